"""All cabins as one mesh, whose points are moved in place."""

import numpy as np

from ropesim.playback.solids import UP, Solids, move_points
from ropesim.playback.stage import Stage, cabin_width
from ropesim.playback.subject import Moment, Subject, points_at, unit
from ropesim.results.plan import Array, left_of
from ropesim.scenario.schema import Cabin

PAINT = "#e5261f"
_GLASS, _DARK, _ROOF = "#27435c", "#3a4047", "#f4f4f2"
_USUAL_FLOOR_DEPTH = 1.1


class Fleet:
    """Each cabin has two rigid parts, both built about its point on the rope: a carriage that
    follows the rope's slope, and a hanger with its body that points at the swinging mass."""

    def __init__(self, subject: Subject, stage: Stage) -> None:
        self.subject, self.size = subject, stage.size
        # On a test rig a hanger is as long as it is; only its mass is a symbol.
        self.stretch = stage.size if stage.profile is not None and stage.distant else 1.0
        solids, ends = Solids(), []
        for cabin in subject.cabins:
            _carriage(solids, cabin, self.stretch / self.size)
            ends.append(solids.count)
            if cabin.hanger_length:
                _hanging(solids, cabin, self.stretch / self.size)
            ends.append(solids.count)
        self.mesh = solids.mesh()
        self.template = stage.size * np.array(self.mesh.points)
        self.part = np.searchsorted(ends, np.arange(solids.count), side="right")
        self.hangers = np.array([cabin.hanger_length for cabin in subject.cabins])

    def centres(self, moment: Moment) -> Array:
        """Where the bodies are drawn."""
        return moment.grips + self.stretch * (moment.bodies - moment.grips)

    def show(self, moment: Moment) -> None:
        plan, nodes = self.subject.plan, self.subject.stations
        away = np.isnan(moment.stations)
        stations = np.where(away, 0.0, moment.stations)
        left = left_of(plan.headings[plan.span_at(stations)])
        ahead, behind = (
            points_at(stations + way * self.size, nodes, moment.rope) for way in (1, -1)
        )
        along = unit(ahead - behind)
        hanger = np.where(self.hangers[:, None] > 0, moment.grips - moment.bodies, UP)
        frames = np.stack([_axes(unit(np.cross(along, left)), left), _axes(unit(hanger), left)], 1)
        origins = np.stack([moment.grips, moment.grips], axis=1)
        # The body is drawn at its mass, whatever a suspension adds to the hanger.
        origins[:, 1] = self.centres(moment) + (self.stretch * self.hangers)[:, None] * unit(hanger)
        # A cabin that is off the line shrinks to nothing.
        frames[away], origins[away] = 0.0, 0.0
        turned = np.einsum("pi,pij->pj", self.template, frames.reshape(-1, 3, 3)[self.part])
        move_points(self.mesh, turned + origins.reshape(-1, 3)[self.part])


def _axes(up: Array, left: Array) -> Array:
    along = unit(np.cross(left, up))
    return np.stack([along, np.cross(up, along), up], axis=1)


def _carriage(solids: Solids, cabin: Cabin, metre: float) -> None:
    half = max(metre * cabin.wheelbase / 2, 0.45)
    if not cabin.hanger_length:
        solids.box((-max(half, 1.0), -0.7, -0.7), (max(half, 1.0), 0.7, 0.7), PAINT)
        return
    solids.box((-half, -0.22, -0.08), (half, 0.06, 0.16), _DARK)
    solids.rod((0, -0.2, 0.1), (0, -0.2, -0.45), 0.1, _DARK)
    for x in (-half, half) if cabin.attachment == "wheels" else ():
        solids.rod((x, -0.1, 0.22), (x, 0.1, 0.22), 0.22, _DARK, sides=10)


def _hanging(solids: Solids, cabin: Cabin, metre: float) -> None:
    """`metre` is the length in these axes of a metre of hanger."""
    length, half = metre * cabin.hanger_length, cabin_width(cabin) / 2
    below = metre * cabin.floor_depth or min(_USUAL_FLOOR_DEPTH, half)
    above = min(_USUAL_FLOOR_DEPTH, half, 0.6 * length)
    floor, roof = -length - below, -length + above
    solids.rod((0, -0.2, 0), (0, 0, roof), 0.09, _DARK)
    corners = np.array([(1, 0.62), (0.72, 0.9), (-0.72, 0.9), (-1, 0.62)])
    outline = half * np.vstack([corners, -corners])
    # From the floor up: (part of the height, part of the width) at the edges of each band.
    bands = {
        PAINT: ((0.0, 0.8), (0.14, 0.94), (0.46, 1.0)),
        _GLASS: ((0.46, 0.99), (0.84, 0.92)),
        _ROOF: ((0.93, 0.8), (1.0, 0.45)),
    }
    for colour, edges in [*bands.items(), (PAINT, ((0.84, 0.94), (0.93, 0.86)))]:
        heights = [np.full((8, 1), floor + rise * (roof - floor)) for rise, _ in edges]
        rings = [np.hstack([outline * w, z]) for (_, w), z in zip(edges, heights, strict=True)]
        solids.loft(rings, colour)
    for x, y in outline:
        sill, lintel = (floor + rise * (roof - floor) for rise in (0.46, 0.84))
        solids.rod((x, y, sill), (0.93 * x, 0.93 * y, lintel), 0.05, PAINT, sides=4)
