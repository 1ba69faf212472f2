"""What a scene shows, whether it comes from a run or from a mode.

Points are relative to the first support: OpenGL's single precision would make survey coordinates
jump by decimetres.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ropesim.results.peaks import History
from ropesim.results.plan import Array, Plan
from ropesim.scenario.schema import Cabin, Scenario


@dataclass(frozen=True)
class Moment:
    """`rope` and `colours` per node; `stations`, `grips` and `bodies` per cabin, NaN if away."""

    time: float
    rope: Array
    colours: Array
    stations: Array
    grips: Array
    bodies: Array
    reactions: Array | None = None
    wind: Array | None = None


@dataclass(frozen=True)
class Subject:
    """`rest` is the rope's shape at the nodes' `stations`; `reactions` are in tower axes."""

    scenario: Scenario
    plan: Plan
    title: str
    stations: Array
    rest: Array
    cabins: list[Cabin]
    start: float
    stop: float
    moment: Callable[[float], Moment]
    colour_name: str
    colour_unit: str
    colour_range: tuple[float, float]
    magnification: float = 1.0
    notes: tuple[str, ...] = ()
    reactions: History | None = None

    @cached_property
    def supports(self) -> Array:
        """Where the rope is held. On a train or a saddle it rounds off the chords' corner."""
        points = self.plan.positions - self.plan.positions[0]
        for index, support in enumerate(self.scenario.supports):
            if support.length and self.scenario.support_kinds[index] == "sheave":
                points[index] = self.rope_beside(index, np.zeros(1))[0]
        return points

    def rope_beside(self, support: int, offsets: Array) -> Array:
        """The resting rope at these distances along the line from a support between the ends."""
        corners = self.plan.positions[support - 1 : support + 2] - self.plan.positions[0]
        along = unit(unit(np.diff(corners, axis=0)).sum(axis=0))
        first, last = self.plan.stations[[support - 1, support + 1]]
        rope = self.rest[(self.stations >= first) & (self.stations <= last)]
        # By place and not by station, because the rope may have slid through.
        return points_at(offsets, np.maximum.accumulate((rope - corners[1]) @ along), rope)


def points_at(wanted: ArrayLike, stations: Array, points: Array) -> Array:
    """Interpolate (nodes, 3) points at other stations."""
    places = np.asarray(wanted, dtype=float)
    return np.stack([np.interp(places, stations, axis) for axis in points.T], axis=-1)


def unit(vectors: Array) -> Array:
    """Zero stays zero."""
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)
