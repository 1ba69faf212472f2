"""Which mode of the model each peak is.

Modes may be missing, as at a sensor on their node, and peaks may be strangers. Each tension is
scored by the log-odds of the peaks being its modes rather than chance. Half the true spacing would
explain every peak too, so a mode that should have been seen and was not counts against.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.signal import find_peaks

from ropesim.frequency.element import Array
from ropesim.identification.estimate import Range, several_fit, undecided
from ropesim.identification.line_model import LineModel, ModelModes

LEAST_PEAKS = 3
# How far a rightly numbered mode may be from the model, besides the error of its peak.
_MODEL_ERROR = 0.005
_STRANGERS = 0.2
_UNSEEN = 0.4
# Amplitudes at the sensor, of the mode's largest, at which it may be and should be seen.
_MAY_SHOW, _SHOULD_SHOW = 0.02, 0.3
_DECISIVE = np.log(20)
_GRID_RATIO = 1.22


class Match(NamedTuple):
    """`modes` has the number of each peak, or 0 for a stranger.

    It is `plausible` if enough of the modes that should show do.
    """

    modes: NDArray[np.int64]
    score: float
    plausible: bool

    @property
    def convincing(self) -> bool:
        matched = np.count_nonzero(self.modes)
        most = matched >= LEAST_PEAKS and matched > 0.55 * len(self.modes)
        return bool(most and self.plausible and self.score > _DECISIVE)


def visibility(modes: ModelModes, sensors: tuple[float, ...]) -> Array:
    """Each mode's largest amplitude at a sensor; 1 if their stations are unknown."""
    if not sensors:
        return np.ones(len(modes.frequencies))
    sizes = np.linalg.norm(modes.shapes, axis=2)
    return np.array([np.interp(sensors, modes.stations, size).max() for size in sizes])


def match(peaks: Array, errors: Array, frequencies: Array, visible: Array) -> Match:
    """`errors` are those of the peaks, as ratios."""
    tolerance = np.hypot(errors, _MODEL_ERROR)
    distances = np.abs(np.log(peaks[:, None] / frequencies)) / tolerance[:, None]
    distances[:, visible < _MAY_SHOW] = np.inf
    nearest, distance = distances.argmin(axis=1), distances.min(axis=1)
    # Of two peaks at one mode, only the nearer is that mode.
    matched = (distance < 3) & (distances[:, nearest].argmin(axis=0) == np.arange(len(peaks)))
    top = min(peaks[-1], frequencies[-1]) * 1.01
    possible = frequencies[(visible >= _MAY_SHOW) & (frequencies < top)]
    # Equal spans have equal frequencies, which offer a peak only one chance between them.
    spacing = top / (1 + np.count_nonzero(np.diff(np.log(possible)) > _MODEL_ERROR))
    odds = spacing * np.exp(-(distance**2) / 2) / (np.sqrt(2 * np.pi) * tolerance * peaks)
    expected = (visible >= _SHOULD_SHOW) & (frequencies < top)
    unseen = expected & (distances.min(axis=0) >= 3)
    # Accelerometers often lose the lowest modes, so those count half.
    above = frequencies > 0.99 * peaks[0]
    score = np.sum(np.log(_STRANGERS + (1 - _STRANGERS) * odds * matched))
    score += np.log(_UNSEEN) * np.sum(unseen * np.where(above, 1.0, 0.5))
    seen_share = 1 - np.sum(unseen & above) / max(np.sum(expected & above), 1)
    # Only every second or third mode: the peaks are those of a tension beyond the range.
    skipping = np.gcd.reduce(np.cumsum(visible >= _MAY_SHOW)[nearest[matched]]) > 1
    plausible = seen_share >= (0.75 if skipping else 0.5)
    return Match(np.where(matched, nearest + 1, 0), float(score), bool(plausible))


def best_match(
    model: LineModel, peaks: Array, errors: Array, sensors: tuple[float, ...], between: Range
) -> tuple[float, Match]:
    """The tension in `between` whose modes are the peaks, to about a per cent."""
    points = 2 + int(np.log(between[1] / between[0]) / np.log(_GRID_RATIO))
    trials = {tension: model.trial(tension) for tension in np.geomspace(*between, points)}
    solved = {tension: modes for tension, modes in trials.items() if modes is not None}
    if len(solved) < 2:
        raise undecided(f"the model failed at the tensions tried. The last time: {model.failure}")
    grid = np.log(list(solved))
    curves = np.log([modes.frequencies for modes in solved.values()]).T
    visibles = [visibility(modes, sensors) for modes in solved.values()]
    logs = np.arange(grid[0], grid[-1], _MODEL_ERROR / 2)
    frequencies = np.exp([np.interp(logs, grid, curve) for curve in curves]).T
    matches = [
        match(peaks, errors, row, visibles[np.argmin(np.abs(grid - log))])
        for log, row in zip(logs, frequencies, strict=True)
    ]
    scores = np.array([one.score for one in matches])
    best = int(np.argmax(scores))
    # Tensions within a tenth of each other are one hill of the score.
    hills = find_peaks(np.pad(scores, 1, constant_values=-np.inf), distance=0.2 / _MODEL_ERROR)[0]
    rivals = [hill for hill in hills - 1 if scores[hill] > scores[best] - _DECISIVE]
    if len(rivals) > 1 and matches[best].convincing:
        raise several_fit(np.exp(logs[rivals]), "number the peaks yourself with --frequency")
    return float(np.exp(logs[best])), matches[best]
