"""Starossek's closed form for a shallow, sagging, damped cable whose ends move harmonically.

The dynamic tension is uniform along the cable, and nothing has inertia or damping along the chord.
Local axes: u along the chord from the first end, v normal to it towards the sag, w across.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Complex = NDArray[np.complex128]

# Below this |W| the differences that are divided by W^2 would cancel; the static limit is as good.
_STATIC_BELOW = 1e-3


@dataclass(frozen=True)
class SaggingCable:
    """`tension` is the horizontal force over the cosine of the chord's `inclination` (rad)."""

    length: float
    mass: float
    axial_stiffness: float
    tension: float
    inclination: float
    gravity: float

    @property
    def sag_parameter(self) -> float:
        """Epsilon: eight times the sag normal to the chord, over the length."""
        return self.mass * self.gravity * self.length * math.cos(self.inclination) / self.tension

    @property
    def effective_length(self) -> float:
        return self.length * (1 + self.sag_parameter**2 / 8)

    @property
    def irvine_parameter(self) -> float:
        """Lambda squared."""
        strain = self.tension / self.axial_stiffness
        return self.sag_parameter**2 * self.length / (strain * self.effective_length)

    @property
    def within_range(self) -> bool:
        """Whether the paper's conditions hold. One within a degree of level counts as level."""
        slope, sag = abs(math.degrees(self.inclination)), self.sag_parameter
        if self.tension > 0.01 * self.axial_stiffness:
            return False
        if slope <= 1:
            return sag / 8 <= 1 / 20
        shallow = (slope <= 60 + 1e-6 and sag <= 0.10) or (slope <= 30 + 1e-6 and sag <= 0.24)
        return shallow and self.irvine_parameter <= 24

    def stiffness(self, omega_squared: complex) -> Complex:
        """The end forces (6, 6) for the end motions (u1, u2, v1, v2, w1, w2).

        Viscous damping c per length makes `omega_squared` w^2 - i w c/m.
        """
        wave = self._wave(omega_squared)
        axial, lever = self._stretching(wave)
        matrix = np.zeros((6, 6), complex)
        matrix[:4, :4] = axial * np.outer(lever, lever)
        string = np.array([[np.cos(wave), -1], [-1, np.cos(wave)]]) / np.sinc(wave / np.pi)
        matrix[2:, 2:] += self.tension / self.length * np.kron(np.eye(2), string)
        return matrix

    def displacement(self, omega_squared: complex, fraction: float) -> Complex:
        """(u, v, w) at this fraction of the chord, as a (3, 6) map of the end motions."""
        wave, sag = self._wave(omega_squared), self.sag_parameter
        axial, lever = self._stretching(wave)
        added_tension = np.append(axial * lever, [0, 0])
        pull = added_tension * sag * self.length / self.tension
        string, string_area = _string(wave, fraction)
        bulge, bulge_area = _bulge(wave, fraction)
        ends = np.eye(6)
        normal = string @ ends[2:4] - bulge * pull
        # The stretch up to here, less the length that the change of shape takes up.
        along = (
            ends[0]
            + added_tension * self.effective_length * fraction / self.axial_stiffness
            - sag * ((0.5 - fraction) * normal - ends[2] / 2)
            - sag * (string_area @ ends[2:4] - bulge_area * pull)
        )
        return np.array([along, normal, string @ ends[4:]])

    def _wave(self, omega_squared: complex) -> complex:
        wave = self.length * np.sqrt(complex(omega_squared) * self.mass / self.tension)
        # At odd multiples of pi two infinite terms cancel, so step aside.
        return wave * (1 + 1e-7) if abs(np.cos(wave / 2)) < 1e-8 else wave

    def _stretching(self, wave: complex) -> tuple[complex, Complex]:
        """The added tension is the first times (the second . (u1, u2, v1, v2))."""
        mean_bulge = _bulge(wave, 1.0)[1]
        softening = 1 + self.irvine_parameter * mean_bulge
        normal = self.sag_parameter * wave**2 * mean_bulge / 2
        axial = self.axial_stiffness / (self.effective_length * softening)
        return axial, np.array([-1, 1, normal, normal])


def _string(wave: complex, z: float) -> tuple[NDArray[Any], NDArray[Any]]:
    """A taut string's shape at z for a unit motion of either end, and its integral from 0 to z."""
    rest = 1 - z
    shape = np.array([rest, z]) * np.sinc(wave * np.array([rest, z]) / np.pi)
    whole, from_rest, from_z = (
        x**2 / 2 * np.sinc(wave * x / (2 * np.pi)) ** 2 for x in (1.0, rest, z)
    )
    divisor = np.sinc(wave / np.pi)
    return shape / divisor, np.array([whole - from_rest, from_z]) / divisor


def _bulge(wave: complex, z: float) -> tuple[complex, complex]:
    """Its shape at z under a uniform load, with the ends held, and the integral of that."""
    if abs(wave) < _STATIC_BELOW:
        return z * (1 - z) / 2, z**2 / 4 - z**3 / 6
    shape, area = _string(wave, z)
    return (shape.sum() - 1) / wave**2, (area.sum() - z) / wave**2
