"""The exact dynamic stiffness of a straight member: a tensioned beam, and a rod.

The beam obeys EI v'''' - T v'' - m w^2 v = 0 (Huang et al. 2018). Its motion is split into a
symmetric and an antisymmetric part, which leaves tanh as the only hyperbolic function: cosh
overflows on a ropeway span. Every function broadcasts over its arguments.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Counts = NDArray[np.int64]

# Below this root of the discriminant the exact form cancels, and the cubic element is within 1e-9.
_CUBIC_BELOW = 1e-3
# The entries 11, 12, 13, 14, 22 and 24 of the cubic element, for unit length.
_ELASTIC = np.array([12.0, 6, -12, 6, 4, 2])
_GEOMETRIC = np.array([36.0, 3, -36, 3, 4, -1]) / 30
_CONSISTENT_MASS = np.array([156.0, 22, 54, -13, 4, -3]) / 420
_ENTRY = np.array([[0, 1, 2, 3], [1, 4, 3, 5], [2, 3, 0, 1], [3, 5, 1, 4]])
_SIGN = np.array([[1, 1, 1, 1], [1, 1, -1, 1], [1, -1, 1, -1], [1, 1, -1, 1]])
_LENGTH_POWER = np.add.outer([0, 1, 0, 1], [0, 1, 0, 1]) - 3
_BESIDE_POLE = 1e-30


def wavenumbers(load: ArrayLike, inertia: ArrayLike) -> tuple[Array, Array]:
    """a of (sin, cos) and b of (sinh, cosh), for load T L^2/EI and inertia m w^2 L^4/EI."""
    load, inertia = np.asarray(load, float), np.asarray(inertia, float)
    larger = (np.sqrt(load**2 + 4 * inertia) + np.abs(load)) / 2
    # The smaller square would cancel; the product of the two is the inertia.
    smaller = inertia / np.where(larger > 0, larger, 1.0)
    taut = load >= 0
    return np.sqrt(np.where(taut, smaller, larger)), np.sqrt(np.where(taut, larger, smaller))


def beam_stiffness(
    length: ArrayLike, rigidity: float, tension: ArrayLike, mass_omega_squared: ArrayLike
) -> tuple[Array, Counts]:
    """D (..., 4, 4) in the order (v0, v0', v1, v1'), and the count of clamped modes below w."""
    length = np.asarray(length, float)
    load, inertia = np.broadcast_arrays(
        np.asarray(tension) * length**2 / rigidity,
        np.asarray(mass_omega_squared) * length**4 / rigidity,
    )
    a, b = wavenumbers(load, inertia)
    root = a**2 + b**2
    cosine, sine = np.cos(a / 2), np.sinc(a / (2 * np.pi)) / 2
    tangent = np.where(b > 0, np.tanh(b / 2) / np.where(b > 0, b, 1.0), 0.5)
    # These vanish at the symmetric and the antisymmetric clamped modes.
    even = _off_zero(a**2 * sine + b**2 * cosine * tangent)
    odd = _off_zero(sine - cosine * tangent)
    s1, s2, s3 = -inertia * root * sine * tangent / even, inertia * odd / even, root * cosine / even
    t1, t2, t3 = root * cosine / odd, -even / odd, root * sine * tangent / odd
    exact = np.stack([s1 + t1, -s2 - t2, s1 - t1, s2 - t2, s3 + t3, t3 - s3], axis=-1) / 2
    cubic = _ELASTIC + load[..., None] * _GEOMETRIC - inertia[..., None] * _CONSISTENT_MASS
    short = root < _CUBIC_BELOW
    entries = np.where(short[..., None], cubic, exact)
    clamped = np.where(short, 0, np.floor(a / np.pi).astype(np.int64) - (s3 < 0) - (t3 < 0))
    scale = rigidity * _SIGN * length[..., None, None] ** _LENGTH_POWER
    return entries[..., _ENTRY] * scale, clamped


def beam_mass(
    length: Array, rigidity: float, tension: float, mass: float, rotary_inertia: float
) -> Array:
    """M = -dD/d(w^2) at w = 0, by a second-order difference far below the member's first mode."""
    wavenumber = np.pi / length
    step = (
        1e-4
        * (rigidity * wavenumber**4 + abs(tension) * wavenumber**2)
        / (mass + rotary_inertia * wavenumber**2)
    )
    still, near, far = (
        beam_stiffness(length, rigidity, tension - rotary_inertia * squared, mass * squared)[0]
        for squared in (0 * step, step, 2 * step)
    )
    return (3 * still - 4 * near + far) / (2 * step[..., None, None])


def rod_stiffness(
    length: ArrayLike, rigidity: float, mass_omega_squared: ArrayLike
) -> tuple[Array, Counts]:
    """D (..., 2, 2) of stretching or twisting, and the count of held-end modes below w."""
    length = np.asarray(length, float)
    half_waves = length * np.sqrt(np.asarray(mass_omega_squared) / rigidity) / np.pi
    across = -rigidity / length / _off_zero(np.sinc(half_waves))
    direct = -across * np.cos(np.pi * half_waves)
    matrix = np.stack([direct, across, across, direct], axis=-1).reshape(*direct.shape, 2, 2)
    return matrix, np.floor(half_waves).astype(np.int64)


def rod_mass(length: Array, mass: float) -> Array:
    return mass * length[..., None, None] / 6 * np.array([[2.0, 1.0], [1.0, 2.0]])


def _off_zero(value: Array) -> Array:
    return np.where(value == 0, _BESIDE_POLE, value)
