"""The line seen from above and unrolled: distance in plan, and the ground below it."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ropesim.scenario.schema import Scenario

Array = NDArray[np.float64]
_VERTICAL = 1e-9


@dataclass(frozen=True)
class Plan:
    """Per support: `positions` (k, 3), `stations` and `distances` in plan. Per span: `headings`."""

    positions: Array
    stations: Array
    distances: Array
    headings: Array
    terrain: Array | None

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        positions = np.array([support.position for support in scenario.supports], dtype=float)
        stations = np.array(scenario.support_stations)
        runs = np.diff(positions, axis=0) * (1, 1, 0)
        lengths = np.linalg.norm(runs, axis=1)
        # A vertical span has no heading of its own: it takes that of the nearest span with one.
        (sloping,) = np.nonzero(lengths > _VERTICAL * np.diff(stations))
        headings = np.tile((1.0, 0.0, 0.0), (len(runs), 1))
        if sloping.size:
            nearest = sloping[np.abs(np.arange(len(runs))[:, None] - sloping).argmin(axis=1)]
            headings = runs[nearest] / lengths[nearest, None]
        distances = np.concatenate([[0.0], np.cumsum(lengths)])
        terrain = np.array(scenario.terrain, dtype=float) if scenario.terrain else None
        return cls(positions, stations, distances, headings, terrain)

    def span_at(self, stations: ArrayLike) -> NDArray[np.intp]:
        return np.asarray(np.searchsorted(self.stations[1:-1], stations, side="right"))

    def unroll(self, points: Array, stations: Array) -> tuple[Array, Array]:
        """The distance along the line, and the offset to its left, of points at these stations."""
        span = self.span_at(stations)
        east, north = (points[..., axis] - self.positions[span, axis] for axis in (0, 1))
        cosine, sine = self.headings[span, 0], self.headings[span, 1]
        return self.distances[span] + east * cosine + north * sine, north * cosine - east * sine

    def ground(self, distances: Any) -> Array:
        """The height of the ground; NaN where the terrain says nothing."""
        if self.terrain is None:
            return np.full(np.shape(distances), np.nan)
        known, heights = self.terrain.T
        # A survey that stops a rounding error short of a support still reaches it.
        slack = 1e-4 * (known[-1] - known[0])
        inside = (distances >= known[0] - slack) & (distances <= known[-1] + slack)
        return np.where(inside, np.interp(distances, known, heights), np.nan)


def left_of(headings: Array) -> Array:
    return np.cross((0.0, 0.0, 1.0), headings)


def hanging_depth(scenario: Scenario) -> float:
    """How far the lowest cabin floor is below the rope."""
    return max((cabin.hanger_length + cabin.floor_depth for cabin in scenario.cabins), default=0.0)
