"""The spectrum of a rope shaken by the wind, and those of its peaks that are not chance."""

from collections.abc import Sequence
from itertools import pairwise
from os import PathLike

import numpy as np
from scipy.signal import find_peaks, welch
from scipy.special import chdtri

from ropesim.frequency.element import Array
from ropesim.identification.peaks import MOST_PEAKS, Peak, Spectrum
from ropesim.identification.records import Record, read_record

_OVERLAP = 0.75
# Degrees of freedom of Welch's estimate with a Hann window at that overlap, per segment.
_FREEDOM_PER_SEGMENT = 1.05
_LEAST_SEGMENT = 64
# Removing each segment's trend makes a hump of the lowest bins.
_FIRST_BIN = 4
_NARROWINGS = 4
# Chance of one bin passing either bound. A false peak needs both, in each of thousands of bins.
_CHANCE = 0.1


def ambient_peaks(
    path: str | PathLike[str], *, sensors: Sequence[float] = (), columns: Sequence[str] = ()
) -> Spectrum:
    """Read a table of time and accelerations. `sensors` gives the station of each of `columns`.

    Long segments part close peaks, and many segments lift weak ones out of the scatter. The
    length that shows the most peaks is used.
    """
    record = read_record(path, columns, len(sensors))
    samples = record.accelerations.shape[1]
    lengths = [samples // 2**n for n in range(2, 14) if samples // 2**n >= _LEAST_SEGMENT]
    spectra = (_spectrum(record, length, tuple(sensors)) for length in lengths)
    return max(spectra, key=lambda spectrum: len(spectrum.peaks))


def _spectrum(record: Record, length: int, sensors: tuple[float, ...]) -> Spectrum:
    samples, overlap = record.accelerations.shape[1], int(_OVERLAP * length)
    hertz, densities = welch(
        record.accelerations, 1 / record.step, nperseg=length, noverlap=overlap, detrend="linear"
    )
    hertz, densities = hertz[1:-1], np.maximum(densities[:, 1:-1], 1e-300)
    power = np.sum(densities / densities.mean(axis=1, keepdims=True), axis=0)
    # A peak must stand above its valleys by more than chance can part two bins of one level.
    freedom = _FREEDOM_PER_SEGMENT * (1 + (samples - length) // (length - overlap))
    chance = _CHANCE / len(hertz)
    prominence = np.log(chdtri(freedom, chance) / chdtri(freedom, 1 - chance))
    tops = find_peaks(np.log(np.maximum(power, 1e-12 * power.max())), prominence=prominence)[0]
    bounds = [0, *tops[: MOST_PEAKS + 1], len(power)][: MOST_PEAKS + 2]
    valleys = [low + np.argmin(power[low:high]) for low, high in pairwise(bounds)]
    peaks = [
        _peak(hertz[low : high + 1], power[low : high + 1], top - low, samples * record.step)
        for top, (low, high) in zip(tops, pairwise(valleys), strict=False)
        if top >= _FIRST_BIN - 1
    ]
    quantity = f"Spectral density [({record.unit})²/Hz]"
    return Spectrum(hertz, densities, quantity, sensors, peaks)


def _peak(hertz: Array, power: Array, top: int, duration: float) -> Peak:
    """The median of the power around a top, which scatters far less than its highest bin does.

    The quartiles of a resonance are its half-power points. The band closes in on them, so that a
    slope or a weak neighbour cannot pull the median aside.
    """
    bin_width = hertz[1] - hertz[0]
    edges = np.append(hertz, hertz[-1] + bin_width) - bin_width / 2
    excess = np.maximum(power - np.quantile(power, 0.25), 0)
    area = np.append(0, np.cumsum(excess))
    centre = hertz[top]
    reach = min(centre - edges[0], edges[-1] - centre)
    for _ in range(_NARROWINGS):
        first, last = np.interp([centre - reach, centre + reach], edges, area)
        lower, centre, upper = np.interp(np.linspace(first, last, 5)[1:4], area, edges)
        reach = min(reach, 2.5 * (upper - lower))
    # A resonance driven by noise wanders in phase, which limits what a record of it can tell.
    return Peak(float(centre), float(np.sqrt((upper - lower) / duration) / 2))
