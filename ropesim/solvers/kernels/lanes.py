"""Stepping four load cases of one linear model at once, one in each SIMD lane.

The matrices, their factor, the scheme, the loads and the recording are the stepper's own. Memory
traffic bounds this loop, so a step is two passes over the nodes, and what few nodes need is marked.
"""

import math
from typing import NamedTuple

from ropesim.model import records
from ropesim.model.records import Array, Output, Records, System
from ropesim.solvers.kernels.algebra import zero
from ropesim.solvers.kernels.compiling import entry, inlined, kernel
from ropesim.solvers.kernels.holds import commit_supports
from ropesim.solvers.kernels.interpolation import nodal_forces, weights_at
from ropesim.solvers.kernels.lane_products import (
    Six,
    minus_factor,
    minus_full,
    minus_row,
    six_of,
    store_six,
)
from ropesim.solvers.kernels.loads import acting_force
from ropesim.solvers.kernels.operators import node_of
from ropesim.solvers.kernels.recording import record_frame, record_step
from ropesim.solvers.kernels.scheme import Scheme, coasted, dynamic_scheme, pushed
from ropesim.solvers.kernels.simd import add_to, load, store
from ropesim.solvers.kernels.tridiagonal import FLOOR, LOWER, PIVOT, UPPER

LANES = 4
# Fields of `Lanes.state`. The second to the fourth are the coasting values of `scheme`.
POSITION, VELOCITY, PSEUDO, ACCELERATION, UNKNOWN, LOCAL_FORCE, RECORDED_ACCELERATION = range(7)
LANE_FIELDS = 7


class Lanes(NamedTuple):
    state: Array  # (field, nodes, 6, lane)
    loads: Records  # of all the cases
    lane_of_load: Array
    watched: Array  # the nodes that recording a step reads
    is_watched: Array
    has_local_force: Array


@inlined
def _nothing() -> Six:
    return zero(), zero(), zero(), zero(), zero(), zero()


@kernel
def _subtract_local(lanes: Lanes, node: int, block: Array, x: Six) -> None:
    force = lanes.state[LOCAL_FORCE]
    store_six(minus_full(six_of(force, node), block, x), force, node)
    lanes.has_local_force[node] = True


@kernel
def _find_local_forces(system: System, lanes: Lanes, time: float) -> None:
    operators, state = system.operators, lanes.state
    terms = (records.STIFFNESS, POSITION), (records.MASS, ACCELERATION), (records.DAMPING, VELOCITY)
    for index in range(len(operators.full_nodes)):
        node, other = operators.full_nodes[index, 0], operators.full_nodes[index, 1]
        for matrix, field in terms:
            _subtract_local(lanes, node, operators.full[matrix, index], six_of(state[field], other))
    for support in system.supports:
        _subtract_local(lanes, support.node, support.spring, six_of(state[POSITION], support.node))
    for index in range(len(lanes.loads)):
        arc, force = acting_force(system, lanes.loads[index], time, system.rope.settings[0].step)
        element, weights = weights_at(system.rope, arc)
        forces, lane = nodal_forces(system.rope, element, weights, force), lanes.lane_of_load[index]
        for end in range(2):
            lanes.has_local_force[element + end] = True
            for row in range(6):
                state[LOCAL_FORCE, element + end, row, lane] += forces[end][row // 3][row % 3]


@kernel
def _sweep_forward(system: System, lanes: Lanes) -> None:
    operators, state, weight = system.operators, lanes.state, system.rope.nodal[records.WEIGHT]
    stiffness, mass = operators.rows[records.STIFFNESS], operators.rows[records.MASS]
    damping, damped = operators.rows[records.DAMPING], system.rope.settings[0].damped
    position, velocity, acceleration = state[POSITION], state[VELOCITY], state[ACCELERATION]
    x, local, floor, before = state[UNKNOWN], state[LOCAL_FORCE], zero() + FLOOR, _nothing()
    for node in range(len(x)):
        total = floor, floor, floor, floor, floor, floor
        if lanes.has_local_force[node]:
            total, lanes.has_local_force[node] = six_of(local, node), False
            store_six(_nothing(), local, node)
        row, (top, bottom) = operators.row_of[node], node_of(weight, node)
        total = (
            total[0] + top[0],
            total[1] + top[1],
            total[2] + top[2],
            total[3] + bottom[0],
            total[4] + bottom[1],
            total[5] + bottom[2],
        )
        total = minus_row(total, stiffness[row], position, node)
        total = minus_row(total, mass[row], acceleration, node)
        if damped:
            total = minus_row(total, damping[row], velocity, node)
        before = minus_factor(total, system.factors, max(node - 1, 0), LOWER, before)
        store_six(before, x, node)


@kernel
def _sweep_back(system: System, lanes: Lanes, scheme: Scheme) -> None:
    """Carries minus the increment, so that every product is a subtraction."""
    state, factors, after = lanes.state, system.factors, _nothing()
    position, velocity, acceleration, x = (
        state[POSITION],
        state[VELOCITY],
        state[ACCELERATION],
        state[UNKNOWN],
    )
    # In Newmark's scheme the two accelerations are one, which spares an array.
    pseudo = acceleration if system.rope.settings[0].spectral_radius == 1 else state[PSEUDO]
    for node in range(len(x) - 1, -1, -1):
        own = minus_factor(_nothing(), factors, node, PIVOT, six_of(x, node))
        after, watched = minus_factor(own, factors, node, UPPER, after), lanes.is_watched[node]
        for row in range(6):
            increment, at = -after[row], 6 * node + row
            motion = pushed(
                scheme, (load(velocity, at), load(pseudo, at), load(acceleration, at)), increment
            )
            coasting = coasted(scheme, motion)
            add_to(increment, position, at)
            store(coasting[0], velocity, at)
            store(coasting[1], pseudo, at)
            store(coasting[2], acceleration, at)
            if watched:
                store(motion[2], state[RECORDED_ACCELERATION], at)


@inlined
def _unpack(system: System, state: Array, lane: int, node: int) -> None:
    for half in range(2):
        for axis in range(3):
            nodal, row = system.rope.nodal, 3 * half + axis
            nodal[records.DISPLACEMENT, node, half, axis] = state[POSITION, node, row, lane]
            nodal[records.ACCELERATION, node, half, axis] = state[
                RECORDED_ACCELERATION, node, row, lane
            ]


@entry
def advance_lanes(system: System, lanes: Lanes, outputs: tuple[Output, ...]) -> None:
    """Step until the outputs, one per lane, are full. Their frames carry no energy balance."""
    settings, frames, first = system.rope.settings[0], 0, outputs[0]
    scheme = dynamic_scheme(settings.step, settings.spectral_radius)
    for row in range(len(first.steps)):
        settings.steps_done += 1
        settings.time = settings.steps_done * settings.step
        _find_local_forces(system, lanes, settings.time)
        _sweep_forward(system, lanes)
        _sweep_back(system, lanes, scheme)
        is_frame = frames < len(first.frames) and first.frames[frames].row == row
        for lane in range(LANES):
            for index in range(lanes.state.shape[1] if is_frame else len(lanes.watched)):
                _unpack(system, lanes.state, lane, index if is_frame else lanes.watched[index])
            commit_supports(system)
            record_step(system, outputs[lane], row)
            if is_frame:
                record_frame(system, outputs[lane], frames)
                frame = outputs[lane].frames[frames]
                frame.kinetic = frame.potential = frame.work = frame.dissipated = math.nan
        frames += is_frame
