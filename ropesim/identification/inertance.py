"""Acceleration over force, from the records of one or more blows at the same point."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike

import numpy as np
from scipy import fft

from ropesim.errors import InputError
from ropesim.frequency.element import Array
from ropesim.frequency.starossek import Complex
from ropesim.identification.records import Record, read_record

# A rope rings far longer than anyone records, so every signal is faded to exp(-7) by its end.
_FADING = 7.0
_PADDING = 4
_CONTACT = 0.05
_LEAST_FORCE = 0.1
_LEAST_QUIET = 32


@dataclass(frozen=True)
class Inertance:
    """`values` and their standard `noise` are (sensors, frequencies).

    Fading both signals by exp(-fading t) gives the transfer function at s = fading + i w, exactly:
    it adds `fading` (1/s) to the decay rate of every mode and changes nothing else.
    """

    frequencies: Array
    values: Complex
    noise: Array
    fading: float
    unit: str


def read_inertance(
    paths: Sequence[str | PathLike[str]], columns: Sequence[str], sensors: int
) -> Inertance:
    """H = sum(conj(F) A)/sum(|F|^2) over the blows, up to where the hammer's spectrum dies."""
    if not paths:
        raise InputError("hammer: no record was given; name one file for each blow")
    records = [read_record(path, columns, sensors, with_force=True) for path in paths]
    step, unit = records[0].step, records[0].unit
    for path, record in zip(paths, records, strict=True):
        if abs(record.step / step - 1) > 1e-3 or record.unit != unit:
            raise InputError(
                f"{path}: its time step or unit differs from that of {paths[0]}; record every "
                "blow with the same settings"
            )
    contacts = [_contact(path, record) for path, record in zip(paths, records, strict=True)]
    samples = min(len(one.force) - at.start for one, at in zip(records, contacts, strict=True))
    window = np.exp(-_FADING * np.arange(samples) / samples)
    size = fft.next_fast_len(_PADDING * samples)
    blows = (_blow(one, at, window, size) for one, at in zip(records, contacts, strict=True))
    cross, power, variance = (np.sum(part, axis=0) for part in zip(*blows, strict=True))
    weak = np.flatnonzero(power < _LEAST_FORCE**2 * np.max(power))
    band = slice(1, max(weak[0], 2) if len(weak) else None)
    return Inertance(
        frequencies=fft.rfftfreq(size, step)[band],
        values=cross[:, band] / power[band],
        noise=np.sqrt(variance[:, band]) / power[band],
        fading=_FADING / (samples * step),
        unit=f"({unit})/N",
    )


def _contact(path: str | PathLike[str], record: Record) -> slice:
    """The samples in which the hammer touches, with a margin for the feet of its pulse."""
    force = np.abs(record.force - np.median(record.force))
    touching = np.flatnonzero(force > _CONTACT * force.max())
    margin = len(touching) + 2
    if touching[-1] - touching[0] > 0.25 * (len(force) - touching[0]) or (
        len(force) - touching[0] < 100
    ):
        raise InputError(
            f"{path}: force: not one short blow with the ringing after it; give one file for each "
            "blow, and check that this column is the hammer's"
        )
    return slice(max(touching[0] - margin, 0), touching[-1] + margin + 1)


def _blow(record: Record, contact: slice, window: Array, size: int) -> tuple[Complex, Array, Array]:
    """One blow's conj(F) A and |F|^2, and the variance that noise gives the first."""
    pulse = (record.force - np.median(record.force))[contact][: len(window)]
    force = fft.rfft(pulse * window[: len(pulse)], size)
    ringing = record.accelerations[:, contact.start : contact.start + len(window)]
    # A held rope's mean acceleration is the sensor's offset; the taper keeps the ringing out of it.
    offset = np.average(ringing, axis=1, weights=np.hanning(len(window)))
    response = fft.rfft((ringing - offset[:, None]) * window, size)
    if contact.start >= _LEAST_QUIET:
        variance = record.accelerations[:, : contact.start].var(axis=1) * np.sum(window**2)
    else:
        # The squared spectrum of noise is exponentially distributed.
        variance = np.quantile(np.abs(response) ** 2, 0.25, axis=1) / -np.log(0.75)
    power = np.abs(force) ** 2
    return force.conj() * response, power, np.outer(variance, power)
