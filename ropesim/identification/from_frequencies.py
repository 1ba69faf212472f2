"""The tension at which the scenario's model has the measured frequencies.

Sag stiffens the symmetric modes of a slack rope, so their frequencies fall and then rise again as
it is pulled tight. One frequency can therefore belong to three tensions, and all are looked for.
"""

from collections.abc import Mapping

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.signal import find_peaks

from ropesim.errors import InputError
from ropesim.frequency.element import Array
from ropesim.identification.estimate import (
    FREQUENCY_ERROR,
    Range,
    TensionEstimate,
    check_frequency,
    check_options,
    several_fit,
    undecided,
)
from ropesim.identification.frequency_fit import (
    Fit,
    Measured,
    estimate_of,
    polished,
    with_stiffness,
)
from ropesim.identification.line_model import LineModel
from ropesim.scenario.loading import ScenarioLike, as_scenario

# Sag takes a frequency back by under 20 %, so beyond this misfit there is no further root.
_SAG_REVERSAL = np.log(1.3)
# Three standard deviations.
_AS_GOOD = 9.0
_MOST_STRAIN = 0.1


def tension_from_frequencies(
    scenario: ScenarioLike,
    frequencies: Mapping[int, float],
    *,
    direction: str = "vertical",
    between: Range | None = None,
    frequency_error: float = FREQUENCY_ERROR,
) -> TensionEstimate:
    """`frequencies` maps mode numbers, counted from 1 in `direction`, to Hz.

    The scenario's own tension plays no part. With several frequencies EI is fitted too, if they
    determine it.
    """
    check_options(direction, between, frequency_error=frequency_error)
    for mode, hertz in frequencies.items():
        check_frequency(mode, hertz)
    modes = np.array(sorted(frequencies))
    values = np.array([frequencies[mode] for mode in modes], float)
    if not len(modes) or np.any(np.diff(values) < 0):
        raise InputError("frequency: give at least one, and number the modes from the lowest up")
    measured = Measured(modes, values, np.full(len(modes), frequency_error))
    model = LineModel(as_scenario(scenario), direction, int(modes[-1]))
    tensions, misfits = _profile(model, measured, between)
    fit = with_stiffness(_only_fit(model, measured, tensions, misfits))
    _check_reached(fit, tensions, between)
    return estimate_of(fit, 0.0 if fit.free_stiffness else _spread(fit, tensions, misfits))


def _profile(model: LineModel, measured: Measured, between: Range | None) -> tuple[Array, Array]:
    """Closely spaced tensions that hold every root, and the misfits (tensions, modes) there."""
    length = model.scenario.support_stations[-1]
    string = model.section.mass * (2 * length * measured.hertz[-1] / measured.modes[-1]) ** 2
    highest = 1e15 if model.scenario.linear else _MOST_STRAIN * model.section.axial_stiffness
    low, high = between or (0.0, highest)
    high = min(high, highest)
    low = max(low, min(string, high) * 1e-4)
    if low >= high:
        raise InputError("between: the rope cannot have such a tension; check the two values")
    rows, past_all_roots = {}, _SAG_REVERSAL if model.sags else 0.05
    for sense in (1, -1):
        tension, ratio = float(np.clip(string, low, high)), 1.12 if model.sags else 1.6
        for step in range(200):
            rows[tension] = misfits = measured.misfits(model, tension)
            lost = sense < 0 and np.isnan(misfits[0])
            passed = step > 0 and sense * misfits.mean() > past_all_roots
            if lost or passed or tension == (high if sense > 0 else low):
                break
            # Far from the taut string's tension, bending or added mass rules and curves are smooth.
            tension = float(np.clip(tension * (ratio if step < 16 else 1.6) ** sense, low, high))
    solved = sorted(tension for tension, row in rows.items() if np.isfinite(row[0]))
    if len(solved) < 2:
        raise model.failure or undecided("the model has no modes near these frequencies")
    curves = PchipInterpolator(np.log(solved), [rows[tension] for tension in solved])
    tensions = np.geomspace(solved[0], solved[-1], 5000)
    return tensions, curves(np.log(tensions))


def _only_fit(model: LineModel, measured: Measured, tensions: Array, misfits: Array) -> Fit:
    distance = np.sqrt(np.mean(misfits**2, axis=1))
    dips = find_peaks(np.pad(-distance, 1, constant_values=-np.inf))[0] - 1
    near = dips[distance[dips] < distance.min() + 0.02 + 3 * measured.errors.max()]
    fits = [polished(Fit(model, measured, tension)) for tension in tensions[near]]
    fits = [fit for fit in fits if tensions[0] <= fit.tension <= tensions[-1]]
    if not fits:
        return Fit(model, measured, tensions[np.argmin(distance)])
    best, *others = sorted(fits, key=lambda fit: fit.chi_squared)
    rivals = [best]
    for fit in others:
        as_good = fit.chi_squared < best.chi_squared + _AS_GOOD * best.scatter**2
        if as_good and all(abs(np.log(fit.tension / one.tension)) > 0.02 for one in rivals):
            rivals.append(fit)
    if len(rivals) > 1 and distance.min() < 0.03:
        cure = "sag raises the symmetric modes, so add another mode or use a lateral one"
        raise several_fit((fit.tension for fit in rivals), cure)
    return best


def _check_reached(fit: Fit, tensions: Array, between: Range | None) -> None:
    """A best fit at the end of the search, or beside the one frequency given, is no answer."""
    low, high = between or (0.0, np.inf)
    at_end = fit.tension in (tensions[0], tensions[-1]) or not low <= fit.tension <= high
    if at_end or (len(fit.misfits) == 1 and fit.chi_squared > _AS_GOOD):
        searched = between or (tensions[0], tensions[-1])
        raise undecided(
            f"no tension from {searched[0] / 1e3:.4g} to {searched[1] / 1e3:.4g} kN gives these "
            "frequencies; check the mode numbers against `ropesim modes`, and the scenario"
        )


def _spread(fit: Fit, tensions: Array, misfits: Array) -> float:
    """A third of the way to the farthest tension that fits as well, in the same dip.

    Where a frequency turns round, this is more than the slope at the fit suggests.
    """
    chi_squared = np.sum((misfits / fit.measured.errors) ** 2, axis=1)
    fitting = chi_squared < fit.chi_squared + _AS_GOOD * fit.scatter**2
    stretches = np.cumsum(~fitting)
    own = fitting & (stretches == stretches[np.argmin(np.abs(tensions - fit.tension))])
    return float(np.abs(np.log(tensions[own] / fit.tension)).max(initial=0.0) / 3)
