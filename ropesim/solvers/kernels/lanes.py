"""Four load cases of one linear model at once, one in each SIMD lane.

The matrices, their factor, the loads and the recording are the stepper's own; only the products
and sweeps are laid out again, with a number of the matrix acting on all four lanes.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ropesim.model import records
from ropesim.model.records import Array, Factors, Output, Records, System
from ropesim.solvers.kernels.algebra import zero
from ropesim.solvers.kernels.compiling import entry, inlined, kernel
from ropesim.solvers.kernels.holds import commit_supports
from ropesim.solvers.kernels.interpolation import nodal_forces, weights_at
from ropesim.solvers.kernels.loads import acting_force
from ropesim.solvers.kernels.recording import record_frame, record_step
from ropesim.solvers.kernels.scheme import Scheme, dynamic_scheme, moved
from ropesim.solvers.kernels.simd import add_to, load, store
from ropesim.solvers.kernels.tridiagonal import FLOOR, LOWER, PIVOT, UPPER

LANES = 4
# Fields of `Lanes.state`; the middle three are the coasting values of `scheme`.
POSITION, VELOCITY, PSEUDO, ACCELERATION, UNKNOWN = range(5)


class Lanes(NamedTuple):
    state: Array  # (field, nodes, 6, lane)
    loads: Records  # of all the cases
    lane_of_load: NDArray[np.int64]
    watched: NDArray[np.int64]  # the nodes that recording a step reads
    scratch: Array  # (2, 6, lane)


@inlined
def _subtract_paired(total: Array, diagonals: Array, x: Array) -> None:
    for axis in range(3):
        value, slope = load(x, axis), load(x, 3 + axis)
        for half in range(2):
            rest = load(total, 3 * half + axis) - value * diagonals[half, 0, axis]
            store(rest - slope * diagonals[half, 1, axis], total, 3 * half + axis)


@kernel
def _subtract_full(total: Array, columns: Array, x: Array) -> None:
    for row in range(6):
        rest = load(total, row)
        for column in range(6):
            rest -= load(x, column) * columns[column, row // 3, row % 3]
        store(rest, total, row)


@kernel
def _coasting_force(system: System, state: Array) -> None:
    operators, weight, last = (
        system.operators,
        system.rope.nodal[records.WEIGHT],
        state.shape[1] - 1,
    )
    terms = (records.STIFFNESS, POSITION), (records.MASS, ACCELERATION), (records.DAMPING, VELOCITY)
    damped = system.rope.settings[0].damped
    for node in range(last + 1):
        row = operators.row_of[node]
        for axis in range(3):
            force, moment = zero() + (weight[node, 0, axis] + FLOOR), zero() + weight[node, 1, axis]
            for term in range(3):
                if term < 2 or damped:
                    diagonals, x = operators.rows[terms[term][0], row], state[terms[term][1]]
                    for side in range(3):
                        other = min(max(node + side - 1, 0), last)
                        value, slope = load(x, other, axis), load(x, other, 3 + axis)
                        force -= (
                            value * diagonals[side, 0, 0, axis]
                            + slope * diagonals[side, 0, 1, axis]
                        )
                        moment -= (
                            value * diagonals[side, 1, 0, axis]
                            + slope * diagonals[side, 1, 1, axis]
                        )
            store(force, state, UNKNOWN, node, axis)
            store(moment, state, UNKNOWN, node, 3 + axis)
    for index in range(len(operators.full_nodes)):
        node, other = operators.full_nodes[index, 0], operators.full_nodes[index, 1]
        for matrix, field in terms:
            _subtract_full(state[UNKNOWN, node], operators.full[matrix, index], state[field, other])
    for support in system.supports:
        _subtract_full(state[UNKNOWN, support.node], support.spring, state[POSITION, support.node])


@kernel
def _add_loads(system: System, lanes: Lanes, time: float) -> None:
    for index in range(len(lanes.loads)):
        arc, force = acting_force(system, lanes.loads[index], time, system.rope.settings[0].step)
        element, weights = weights_at(system.rope, arc)
        forces, lane = nodal_forces(system.rope, element, weights, force), lanes.lane_of_load[index]
        for end in range(2):
            for row in range(6):
                lanes.state[UNKNOWN, element + end, row, lane] += forces[end][row // 3][row % 3]


@inlined
def _subtract(total: Array, factors: Factors, node: int, kind: int, x: Array) -> None:
    if factors.is_paired[node]:
        _subtract_paired(total, factors.paired[node, kind], x)
    else:
        _subtract_full(total, factors.blocks[node, kind], x)


@kernel
def _solve_and_move(factors: Factors, lanes: Lanes, scheme: Scheme) -> None:
    """Leaves the new acceleration in the place of the unknown."""
    state, x, last = lanes.state, lanes.state[UNKNOWN], lanes.state.shape[1] - 1
    for node in range(last):
        _subtract(x[node + 1], factors, node, LOWER, x[node])
    # The sweep back carries minus the increment, so that every product is a subtraction.
    negative = lanes.scratch
    for node in range(last, -1, -1):
        here, after = negative[node % 2], negative[1 - node % 2]
        for row in range(6):
            store(zero(), here, row)
        _subtract(here, factors, node, PIVOT, x[node])
        if node < last:
            _subtract(here, factors, node, UPPER, after)
        for row in range(6):
            increment = -load(here, row)
            motion = (
                load(state, VELOCITY, node, row) + increment * scheme.damping_factor,
                load(state, PSEUDO, node, row) + increment * scheme.pseudo_factor,
                load(state, ACCELERATION, node, row) + increment * scheme.mass_factor,
            )
            coasting = moved(scheme, motion, zero())
            add_to(increment, state, POSITION, node, row)
            store(coasting[0], state, VELOCITY, node, row)
            store(coasting[1], state, PSEUDO, node, row)
            store(coasting[2], state, ACCELERATION, node, row)
            store(motion[2], x, node, row)


@inlined
def _unpack(system: System, state: Array, lane: int, node: int) -> None:
    for half in range(2):
        for axis in range(3):
            nodal, row = system.rope.nodal, 3 * half + axis
            nodal[records.DISPLACEMENT, node, half, axis] = state[POSITION, node, row, lane]
            nodal[records.ACCELERATION, node, half, axis] = state[UNKNOWN, node, row, lane]


@entry
def advance_lanes(system: System, lanes: Lanes, outputs: tuple[Output, ...]) -> None:
    """Step until the outputs, one per lane, are full. Their frames carry no energy balance."""
    settings, frames, first = system.rope.settings[0], 0, outputs[0]
    scheme = dynamic_scheme(settings.step, settings.spectral_radius)
    for row in range(len(first.steps)):
        settings.steps_done += 1
        settings.time = settings.steps_done * settings.step
        _coasting_force(system, lanes.state)
        _add_loads(system, lanes, settings.time)
        _solve_and_move(system.factors, lanes, scheme)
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
