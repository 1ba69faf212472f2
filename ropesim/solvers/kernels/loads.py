"""Prescribed forces, and the wind on the rope."""

import math

from ropesim.model.records import (
    APPLIED,
    MOVING,
    NEXT_DISPLACEMENT,
    NEXT_VELOCITY,
    TABULATED,
    Array,
    Rope,
    System,
    WindWindow,
)
from ropesim.solvers.kernels.algebra import Record, dot, norm, zero
from ropesim.solvers.kernels.compiling import inlined, kernel
from ropesim.solvers.kernels.interpolation import (
    apply_force,
    cubic_of,
    last_at_most,
    reference_of,
    weigh,
    weights_at,
)
from ropesim.solvers.kernels.simd import Vec, load, store, vec
from ropesim.solvers.kernels.travel import arc_of, is_on_line


@kernel
def acting_force(system: System, item: Record, time: float, step: float) -> tuple[float, Vec]:
    """A load's arc and force.

    One that starts or stops counts by the part of the surrounding step in which it acts, which
    keeps the method second order wherever the switch falls.
    """
    arc, force = item.arc, load(item.force)
    if item.kind == MOVING:
        station = item.at + item.speed * time
        arc = arc_of(system.rope.settings[0], system.supports, station)[0]
        if not is_on_line(system.rope, system.supports, station, arc):
            force = zero()
    elif item.kind == TABULATED:
        force = _look_up(system.tables[item.first_row : item.first_row + item.rows], time)
    else:
        force *= math.sin(math.tau * item.frequency * time + item.phase)
    before, after = min((time - item.start) / step, 0.5), min((item.stop - time) / step, 0.5)
    return arc, force * max(before + after, 0.0)


@kernel
def apply_loads(system: System, time: float, step: float) -> None:
    for item in system.loads:
        arc, force = acting_force(system, item, time, step)
        element, weights = weights_at(system.rope, arc)
        apply_force(system.rope, system.rope.nodal[APPLIED], element, weights, force)


@inlined
def _look_up(rows: Array, time: float) -> Vec:
    row = last_at_most(rows[:, 0], time)
    share = min(max((time - rows[row, 0]) / (rows[row + 1, 0] - rows[row, 0]), 0.0), 1.0)
    values = load(rows, row) * (1 - share) + load(rows, row + 1) * share
    return vec(values[1], values[2], values[3], 0.0)


@kernel
def set_wind(wind: WindWindow, time: float) -> None:
    row = last_at_most(wind.times, time)
    share = min(max((time - wind.times[row]) / (wind.times[row + 1] - wind.times[row]), 0.0), 1.0)
    for point in range(len(wind.now)):
        before = load(wind.velocity, row, point)
        store(before + (load(wind.velocity, row + 1, point) - before) * share, wind.now, point)


@inlined
def wind_at(now: Array, place: float) -> Vec:
    """`place` counts the wind's points from the first."""
    point = min(max(int(place), 0), len(now) - 2)
    before = load(now, point)
    return before + (load(now, point + 1) - before) * min(max(place - point, 0.0), 1.0)


@kernel
def apply_rope_drag(rope: Rope, now: Array) -> None:
    """From the relative velocity across each element, so that the wind also damps."""
    settings, nodal = rope.settings[0], rope.nodal
    per_metre = 0.5 / settings.wind_spacing
    for element in range(len(rope.elements)):
        length, rest = rope.elements[element].length, reference_of(rope.elements, element)
        chord = rest[2] - rest[0]
        if not settings.linear:
            chord += load(nodal, NEXT_DISPLACEMENT, element + 1, 0) - load(
                nodal, NEXT_DISPLACEMENT, element, 0
            )
        mean = vec(0.5, length / 12, 0.5, -length / 12)
        relative = wind_at(now, (rope.arcs[element] + rope.arcs[element + 1]) * per_metre)
        relative -= weigh(cubic_of(rope, nodal[NEXT_VELOCITY], element), mean)
        relative -= chord * (dot(relative, chord) / dot(chord, chord))
        force = relative * (settings.rope_drag * length * norm(relative))
        apply_force(rope, nodal[APPLIED], element, mean, force)
