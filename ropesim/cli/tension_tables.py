"""What `ropesim tension` prints for people."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ropesim.cli.common import print_table

if TYPE_CHECKING:
    from ropesim.identification.estimate import TensionEstimate
    from ropesim.identification.peaks import Peak


def print_estimate(estimate: "TensionEstimate", peaks: Sequence["Peak"]) -> None:
    where = "of the empty rope at the first support"
    if estimate.station is not None:
        where = f"at station {estimate.station:g} m"
    share = estimate.uncertainty / abs(estimate.tension)
    print(f"Tension {where}: {estimate.tension / 1e3:.5g} kN")
    print(f"Method: {estimate.method}")
    print(f"Uncertainty from the measurements: {estimate.uncertainty / 1e3:.3g} kN ({share:.2%})")
    if estimate.bending_stiffness is not None:
        print(
            f"Bending stiffness: {estimate.bending_stiffness:.4g} N m^2, "
            f"uncertainty {estimate.bending_stiffness_uncertainty:.2g}"
        )
    elif len(estimate.modes) > 1:
        print("Bending stiffness: these frequencies do not determine it")
    if estimate.end_stiffnesses:
        first, last = estimate.end_stiffnesses
        print(f"Rotational stiffness of the span's ends, roughly: {first:.3g}, {last:.3g} N m/rad")
    if peaks or len(estimate.modes) > 1:
        print()
        _print_modes(estimate, peaks)
    print()
    print_table(
        ["1 % more in", "changes the tension by"],
        [[name, f"{change:+.2f} %"] for name, change in estimate.sensitivities.items()],
    )


def _print_modes(estimate: "TensionEstimate", peaks: Sequence["Peak"]) -> None:
    used = {mode.measured: mode for mode in estimate.modes}
    listed = [(peak.frequency, used.get(peak.frequency)) for peak in peaks]
    listed = listed or [(mode.measured, mode) for mode in estimate.modes]
    columns = {
        "mode": [str(mode.mode) if mode else "-" for _, mode in listed],
        "measured [Hz]": [f"{hertz:.5g}" for hertz, _ in listed],
    }
    if estimate.modes[0].model:
        columns["model [Hz]"] = [f"{mode.model:.5g}" if mode else "-" for _, mode in listed]
    if peaks and peaks[0].amplitudes:
        columns["damping"] = [f"{peak.damping_ratio:.2%}" for peak in peaks]
    if peaks and len(peaks[0].amplitudes or ()) > 1:
        columns["amplitudes"] = [
            " ".join(f"{value:+.4f}" for value in peak.amplitudes or ()) for peak in peaks
        ]
    print_table(list(columns), list(zip(*columns.values(), strict=True)))
