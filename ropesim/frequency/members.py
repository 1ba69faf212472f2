"""Exact members in space: 12 x 12 matrices of (translation, rotation) at both ends, global axes.

`axes` is (..., 3, 3), with the rows along the member, lateral and upward.
"""

import numpy as np
from numpy.typing import ArrayLike

from ropesim.frequency.element import (
    Array,
    Counts,
    beam_mass,
    beam_stiffness,
    rod_mass,
    rod_stiffness,
    wavenumbers,
)
from ropesim.scenario.section import Section

_LATERAL, _VERTICAL, _AXIAL, _TWIST = (1, 5, 7, 11), (2, 4, 8, 10), (0, 6), (3, 9)
# A rising slope is a negative rotation about the lateral axis.
_VERTICAL_SIGNS = np.outer([1, -1, 1, -1], [1, -1, 1, -1])


def member_stiffness(
    section: Section, lengths: Array, axes: Array, tension: ArrayLike, omega: ArrayLike
) -> tuple[Array, Counts]:
    """The dynamic stiffness, and how many modes each member has below `omega` when clamped."""
    tension, squared = np.broadcast_arrays(tension, np.square(omega))
    # Rotary inertia enters the equation of motion exactly as a loss of tension does.
    parts = [
        beam_stiffness(lengths, rigidity, tension - rotary * squared, section.mass * squared)
        for rigidity, rotary in zip(section.bending_stiffness, section.rotary_inertia, strict=True)
    ]
    parts.append(rod_stiffness(lengths, section.axial_stiffness, section.mass * squared))
    parts.append(
        rod_stiffness(lengths, section.torsional_stiffness, section.polar_inertia * squared)
    )
    matrices, counts = zip(*parts, strict=True)
    return _in_space(axes, *matrices), np.sum(counts, axis=0)


def member_mass(section: Section, lengths: Array, axes: Array, tension: float) -> Array:
    """The mass that goes with the exact static shapes."""
    lateral, vertical = (
        beam_mass(lengths, rigidity, tension, section.mass, rotary)
        for rigidity, rotary in zip(section.bending_stiffness, section.rotary_inertia, strict=True)
    )
    axial, twist = rod_mass(lengths, section.mass), rod_mass(lengths, section.polar_inertia)
    return _in_space(axes, lateral, vertical, axial, twist)


def half_waves(section: Section, lengths: Array, tension: float, omega: float) -> Array:
    """How many half waves of the shortest kind fit into each length."""
    per_metre = [
        float(wavenumbers((tension - rotary * omega**2) / ei, section.mass * omega**2 / ei)[0])
        for ei, rotary in zip(section.bending_stiffness, section.rotary_inertia, strict=True)
    ]
    per_metre.append(omega * np.sqrt(section.mass / section.axial_stiffness))
    per_metre.append(omega * np.sqrt(section.polar_inertia / section.torsional_stiffness))
    return lengths * max(per_metre) / np.pi


def _in_space(axes: Array, lateral: Array, vertical: Array, axial: Array, twist: Array) -> Array:
    local = np.zeros((*axial.shape[:-2], 12, 12))
    for freedoms, part in (
        (_LATERAL, lateral),
        (_VERTICAL, vertical * _VERTICAL_SIGNS),
        (_AXIAL, axial),
        (_TWIST, twist),
    ):
        local[..., np.array(freedoms)[:, None], freedoms] = part
    turn = np.zeros((*axes.shape[:-2], 12, 12))
    for first in range(0, 12, 3):
        turn[..., first : first + 3, first : first + 3] = axes
    return turn.mT @ local @ turn
