"""Poles and residues of the inertance in a band, by least squares over all sensors.

    H_i(s) = s^2 [sum_r R_ir/(s^2 + 2 zeta_r w_r s + w_r^2) + E_i(w)]

E is a parabola that stands for the modes outside the band. R and E are linear, so they are solved
for inside the search over the poles.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from ropesim.frequency.element import Array
from ropesim.frequency.starossek import Complex
from ropesim.identification.inertance import Inertance

_MOST_POINTS = 400
# A misfit above this share of the data, and above the noise, may hide another mode.
_POOR_FIT = 0.02


class Poles(NamedTuple):
    """`omegas` in rad/s, `decays` (zeta w) in 1/s, and `residues` (modes, sensors)."""

    omegas: Array
    decays: Array
    residues: Complex
    misfit: float


def fit_band(inertance: Inertance, band: slice, omegas: Array, decays: Array) -> Poles:
    """Start from the picked peaks, and split one in two if that explains the band far better."""
    picked = np.s_[..., band.start : band.stop : 1 + (band.stop - band.start) // _MOST_POINTS]
    s = inertance.fading + 2j * np.pi * inertance.frequencies[picked]
    data = inertance.values[picked].T
    fit = _fit(s, data, omegas, decays)
    noise = np.linalg.norm(inertance.noise[picked])
    if fit.misfit < max(_POOR_FIT * np.linalg.norm(data), 2 * noise):
        return fit
    splits = []
    for index, (omega, decay) in enumerate(zip(fit.omegas, fit.decays, strict=True)):
        half_width = decay + inertance.fading
        pair = omega + np.array([-0.7, 0.7]) * half_width
        split_omegas = np.r_[np.delete(fit.omegas, index), pair]
        split_decays = np.r_[np.delete(fit.decays, index), decay / 2, decay / 2]
        splits.append(_fit(s, data, split_omegas, split_decays))
    best = min(splits, key=lambda split: split.misfit)
    return best if best.misfit < fit.misfit / 2.5 else fit


def _fit(s: Complex, data: Complex, omegas: Array, decays: Array) -> Poles:
    count, lowest, highest = len(omegas), s[0].imag, s[-1].imag
    width, size = highest - lowest, np.linalg.norm(data)
    background = np.vander((s.imag - lowest) / width, 3)

    def linear_part(scaled: Array) -> tuple[Complex, Complex]:
        omega, decay = lowest + width * scaled[:count], width * scaled[count:]
        modal = 1 / (s[:, None] ** 2 + 2 * decay * s[:, None] + omega**2)
        basis = s[:, None] ** 2 * np.hstack([modal, background / (lowest * width)])
        coefficients = np.asarray(np.linalg.lstsq(basis, data)[0], complex)
        return coefficients[:count], (basis @ coefficients - data).ravel() / size

    start = np.clip(np.r_[omegas - lowest, decays] / width, 1e-3, 1 - 1e-3)
    found = least_squares(lambda x: linear_part(x)[1].view(float), start, bounds=(0, 1)).x
    residues, misfits = linear_part(found)
    omegas, decays = lowest + width * found[:count], width * found[count:]
    return Poles(omegas, decays, residues, float(size * np.linalg.norm(misfits)))
