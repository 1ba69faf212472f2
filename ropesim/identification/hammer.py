"""Frequencies, damping and amplitudes of the modes in a hammer test."""

from collections.abc import Iterator, Sequence
from os import PathLike

import numpy as np
from numpy.typing import NDArray
from scipy.signal import find_peaks, peak_widths

from ropesim.errors import warn
from ropesim.frequency.element import Array
from ropesim.frequency.starossek import Complex
from ropesim.identification.inertance import Inertance, read_inertance
from ropesim.identification.peaks import MOST_PEAKS, Peak, Spectrum
from ropesim.identification.pole_fit import fit_band

_ABOVE_NOISE = 5.0
# What the fading leaves of the ringing at the record's end makes ripples of about this size.
_RIPPLE = 2e-3
# A mode is fitted over this many half-power widths to each side.
_REACH = 2.5


def hammer_peaks(
    paths: Sequence[str | PathLike[str]],
    *,
    sensors: Sequence[float] = (),
    columns: Sequence[str] = (),
    peak_picking: bool = False,
) -> Spectrum:
    """Read one table of time, force and accelerations for each blow.

    The modes come from a pole/residue fit, or with `peak_picking` straight from the peaks, which
    suits only modes that are well apart.
    """
    paths = [paths] if isinstance(paths, str | PathLike) else paths
    inertance = read_inertance(paths, columns, len(sensors))
    level = np.linalg.norm(inertance.values, axis=0)
    tops = _tops(inertance, level)
    # The width at half the power above the valleys, which a near neighbour cannot spoil.
    widths = peak_widths(level**2, tops)[0]
    if peak_picking:
        peaks = [_picked(inertance, level, *pair) for pair in zip(tops, widths, strict=True)]
        if np.any(np.diff(tops) < 1.5 * (widths[1:] + widths[:-1])):
            warn("some peaks overlap, which biases peak picking; use the pole/residue fit")
    else:
        peaks = sorted(_fitted(inertance, tops, widths), key=lambda peak: peak.frequency)
    levels, quantity = np.abs(inertance.values), f"Inertance [{inertance.unit}]"
    return Spectrum(inertance.frequencies, levels, quantity, tuple(sensors), peaks[:MOST_PEAKS])


def _tops(inertance: Inertance, level: Array) -> NDArray[np.intp]:
    noise = np.linalg.norm(inertance.noise, axis=0)
    least = np.maximum(_ABOVE_NOISE * noise, _RIPPLE * level.max())
    tops, found = find_peaks(level, height=least, prominence=least / 2)
    # Below a few cycles in the record there is only drift.
    ringing = 2 * np.pi * inertance.frequencies[tops] > 3 * inertance.fading
    return tops[ringing & (found["prominences"] > 0.1 * level[tops])][: MOST_PEAKS + 1]


def _picked(inertance: Inertance, level: Array, top: int, width: float) -> Peak:
    # Near a resonance w^2/|H|^2 is a parabola in w, whatever the spacing of the bins.
    near, bin_width = slice(top - 1, top + 2), inertance.frequencies[0]
    before, middle, after = (inertance.frequencies[near] / level[near]) ** 2
    shift = np.clip((before - after) / (2 * (before - 2 * middle + after)), -width, width)
    hertz = inertance.frequencies[top] + shift * bin_width
    decay = max(np.pi * width * bin_width - inertance.fading, 0.0)
    return _peak(inertance, 2 * np.pi * hertz, decay, inertance.values[:, top])


def _fitted(inertance: Inertance, tops: NDArray[np.intp], widths: Array) -> Iterator[Peak]:
    """Peaks whose bands overlap are fitted together."""
    reach = np.maximum(_REACH * widths, 12).astype(int)
    starts, stops = np.maximum(tops - reach, 0), tops + reach + 1
    breaks = np.flatnonzero(np.diff(tops) > np.maximum(reach[1:], reach[:-1]) * 1.3) + 1
    for group in np.split(np.arange(len(tops)), breaks) if len(tops) else []:
        band = slice(starts[group].min(), stops[group].max())
        decays = np.pi * widths[group] * inertance.frequencies[0] - inertance.fading
        poles = fit_band(inertance, band, 2 * np.pi * inertance.frequencies[tops[group]], decays)
        lowest, highest = 2 * np.pi * inertance.frequencies[band][[1, -2]]
        for omega, decay, residues in zip(*poles[:3], strict=True):
            # A pole that has run to the band's edge only mimics a mode outside it.
            if lowest < omega < highest and decay < (highest - lowest) / 4:
                yield _peak(inertance, omega, decay, residues)


def _peak(inertance: Inertance, omega: float, decay: float, shape: Complex) -> Peak:
    hertz = omega / (2 * np.pi)
    nearest = np.argmin(np.abs(inertance.frequencies - hertz))
    noise, level = (np.linalg.norm(x[:, nearest]) for x in (inertance.noise, inertance.values))
    blur = float(noise / level)
    error = (decay + inertance.fading) / (2 * np.pi) * blur
    amplitudes = (shape / shape[np.argmax(np.abs(shape))]).real
    return Peak(float(hertz), float(error), float(decay / omega), tuple(amplitudes.tolist()), blur)
