"""Towers and stations. They are symbols: the model knows only where the rope is held.

Sizes are metres in axes along the line, to its left and up, from the point that holds the rope.
"""

import numpy as np
import pyvista

from ropesim.playback.solids import UP, Solids, frame_of
from ropesim.playback.stage import Stage, cabin_width
from ropesim.playback.subject import Subject, points_at, unit
from ropesim.results.plan import Array, hanging_depth, left_of

_STEEL, _DARK, _CONCRETE, _ROOF = "#8e9aa7", "#4a535c", "#dcdad2", "#5b7a99"
_WHEEL = 0.24
_GROUND_ANCHOR = 2.0


def structures(subject: Subject, stage: Stage) -> pyvista.PolyData:
    plan, scenario, solids = subject.plan, subject.scenario, Solids()
    headings = np.pad(plan.headings, ((1, 1), (0, 0)), mode="edge")
    chords = np.pad(unit(np.diff(plan.positions, axis=0)), ((1, 1), (0, 0)), mode="edge")
    room, depth = _room(subject), hanging_depth(scenario)
    for index, point in enumerate(subject.supports):
        along = unit(chords[index] + chords[index + 1])
        if stage.profile is None:
            solids.frame = frame_of(point, along, stage.size)
            _bearing(solids, scenario.support_kinds[index])
            continue
        solids.frame = frame_of(point, unit(headings[index] + headings[index + 1]), stage.size)
        height = (point[2] - float(stage.ground(plan.distances[index]))) / stage.size
        if 0 < index < len(scenario.supports) - 1:
            _tower(solids, height, room)
            solids.frame = frame_of(point, along, stage.size)
            _rope_seat(solids, subject, index, stage.size)
            continue
        outwards = 1 if index else -1
        above_terrain = plan.positions[index, 2] - plan.ground(plan.distances[index])
        if above_terrain < _GROUND_ANCHOR:
            solids.box((0, -0.8, -max(height, 0) - 1), (1.6 * outwards, 0.8, 0.4), _CONCRETE)
        else:
            _station(solids, height, room, min(depth + 0.2, height), outwards)
    return solids.mesh()


def mast_points(subject: Subject, stage: Stage) -> Array:
    """The top of each mast."""
    lefts = left_of(subject.plan.headings[subject.plan.span_at(subject.plan.stations)])
    return subject.supports + stage.size * (_room(subject) * lefts + 1.2 * UP)


def _room(subject: Subject) -> float:
    """From the rope to the middle of a mast."""
    return max(map(cabin_width, subject.cabins), default=1.0) / 2 + 1.5


def _bearing(solids: Solids, kind: str) -> None:
    """The textbook's symbols, for a beam."""
    if kind == "clamp":
        solids.box((-0.5, -1.6, -2.2), (0.5, 1.6, 2.2), _STEEL)
        return
    if kind == "pin":
        solids.rod((0, 0, 0), (0, 0, -2.2), (0.0, 1.6), _STEEL, sides=4)
    else:
        solids.rod((0, -0.5, -1.1), (0, 0.5, -1.1), 1.1, _STEEL, sides=20)
    solids.box((-1.8, -1.8, -2.5), (1.8, 1.8, -2.2), _DARK)


def _tower(solids: Solids, height: float, room: float) -> None:
    """The mast stands beside the rope, so that the cabins pass it."""
    solids.rod(
        (0, room, -height - 0.5), (0, room, 1.0), (0.3 + min(0.015 * height, 0.6), 0.26), _STEEL, 12
    )
    solids.box((-0.9, room - 0.9, -height - 1), (0.9, room + 0.9, -height + 0.45), _CONCRETE)
    solids.box((-0.2, 0.15, 0.7), (0.2, room + 0.7, 1.1), _STEEL)
    solids.rod((0, 0.5, 0.75), (0, room, -1.3), 0.08, _STEEL)
    solids.box((-0.12, 0.15, -_WHEEL), (0.12, 0.35, 0.7), _DARK)


def _rope_seat(solids: Solids, subject: Subject, index: int, size: float) -> None:
    """Sheaves or a saddle along the rope's own curve: above it, where it bends upwards."""
    support = subject.scenario.supports[index]
    if subject.scenario.support_kinds[index] != "sheave":
        solids.box((-0.3, -0.12, -0.2), (0.3, 0.2, 0.15), _DARK)
        return
    # An enlarged tower keeps its train's true length, if that is enough to see.
    half = max((support.length or 0.0) / 2 / size, 0.3 if size <= 1 else 0.9)
    path = subject.rope_beside(index, size * np.linspace(-half, half, 9))
    path = (path - solids.frame[3]) @ solids.frame[:3].T / size**2
    pressed = support.hold_down and path[0, 2] + path[-1, 2] > 2 * path[4, 2]
    path += (_WHEEL if pressed else -_WHEEL) * UP
    section = np.array([(0, -1, -1), (0, 1, -1), (0, 1, 1), (0, -1, 1)])
    if support.length and not support.sheaves:
        solids.loft(path[:, None] + section * (0, 0.15, 0.8 * _WHEEL), _DARK)
        return
    solids.loft(path[:, None] + section * 0.07 + (0, 0.16, 0), _STEEL)
    count = min(support.sheaves or 1, 1 + int(1.2 * half / _WHEEL))
    for hub in points_at(np.linspace(0, 8, count) if count > 1 else [4], np.arange(9.0), path):
        for radius, width, colour in ((_WHEEL, 0.05, _DARK), (0.6 * _WHEEL, 0.07, _CONCRETE)):
            axle = np.array([0, width, 0])
            solids.rod(hub - axle, hub + axle, 0.92 * radius, colour, sides=10)


def _station(solids: Solids, height: float, room: float, platform: float, outwards: int) -> None:
    """An open hall over the end of the rope, reaching away from the line."""
    front, back = -1.5 * outwards, 9.0 * outwards
    arch = [(y * (room + 0.6), z) for y, z in ((-1, 0.4), (-0.9, 1.2), (-0.5, 1.8))]
    arch += [(-y, z) for y, z in reversed(arch)]
    solids.loft([[(x, y, z) for y, z in arch] for x in (front, back)], _ROOF)
    floor = -max(platform, min(3.0, height))
    solids.box((front, -room, -height - 1.5), (back, room, floor), _CONCRETE)
    solids.box((5.5 * outwards, -room, floor), (back - 0.3 * outwards, room, 0.4), "#f0ece0")
    solids.rod((2.0 * outwards, 0, -0.12), (2.0 * outwards, 0, 0.12), 2.0, _DARK, sides=16)
    for y in (-room + 0.2, room - 0.2):
        solids.rod((outwards, y, floor), (outwards, y, 0.4), 0.18, _STEEL)
