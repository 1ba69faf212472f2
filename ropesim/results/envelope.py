"""The room that the rope and the cabins took up during a run, along the unrolled line."""

from dataclasses import dataclass

import numpy as np

from ropesim.results.peaks import chunks_with_rows
from ropesim.results.plan import Array, Plan
from ropesim.results.reader import Result


@dataclass(frozen=True)
class Envelope:
    """At each of `distances` in plan: the range of heights, and of offsets to the left."""

    distances: Array
    lowest: Array
    lowest_time: Array
    highest: Array
    rightmost: Array
    leftmost: Array


def rope_envelope(result: Result, plan: Plan) -> Envelope:
    """Over all frames, at fixed places: the nodes themselves slide along the line."""
    stations = result["mesh/station"]
    places = np.maximum.accumulate(plan.unroll(result["mesh/empty"], stations)[0])
    low, high = np.full((2, len(places)), np.inf), np.full((2, len(places)), -np.inf)
    lowest_time = np.zeros(len(places))
    for frames, rows in chunks_with_rows(result, "frames/position"):
        distances, offsets = plan.unroll(frames, stations)
        distances = np.maximum.accumulate(distances, axis=1)
        sampled = np.empty((len(frames), 2, len(places)))
        for frame, along in enumerate(distances):
            sampled[frame, 0] = np.interp(places, along, frames[frame, :, 2])
            sampled[frame, 1] = np.interp(places, along, offsets[frame])
        least = sampled.min(axis=0)
        times = result.read("frames/time", rows)[sampled[:, 0].argmin(axis=0)]
        lowest_time = np.where(least[0] < low[0], times, lowest_time)
        low, high = np.minimum(low, least), np.maximum(high, sampled.max(axis=0))
    low[np.isinf(low)] = high[np.isinf(high)] = np.nan
    return Envelope(places, low[0], lowest_time, high[0], low[1], high[1])


def cabin_floors(result: Result, plan: Plan, bodies: Array, rows: slice) -> tuple[Array, Array]:
    """The distance in plan and the height of each floor, for these rows of cabins/body."""
    tables = result.scenario.cabins
    depths = np.array([tables[int(table)].floor_depth for table in result["cabins/table"]])
    distances, _ = plan.unroll(bodies, result.read("cabins/station", rows))
    return distances, bodies[..., 2] - depths


def floor_path(result: Result, plan: Plan, bins: int = 600) -> tuple[Array, Array]:
    """Distances in plan, and the lowest that any cabin floor came there."""
    width = (plan.distances[-1] or 1.0) / bins
    lowest = np.full(bins, np.inf)
    for bodies, rows in chunks_with_rows(result, "cabins/body"):
        distances, floors = cabin_floors(result, plan, bodies, rows)
        on_line = np.isfinite(floors)
        index = np.clip(distances[on_line] / width, 0, bins - 1).astype(int)
        np.minimum.at(lowest, index, floors[on_line])
    return (np.arange(bins) + 0.5) * width, np.where(np.isinf(lowest), np.nan, lowest)
