"""A ground profile, as heights along the line in plan."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

from ropesim.errors import InputError, warn
from ropesim.tables.places import HEIGHT_COLUMNS, PLAN_COLUMNS, east_and_north, plan_keys
from ropesim.tables.reader import Table, open_table
from ropesim.tables.scanning import Values
from ropesim.tables.supports import end_rows

# Metres to the side of the line, beyond which a point says little about the ground below it.
_CORRIDOR = 30.0


def read_terrain(
    path: Path, supports: Sequence[Sequence[float]], supports_file: Path | None
) -> list[list[float]]:
    """Rows of (distance in plan from the first support, z), by rising distance."""
    table = open_table(path, [*PLAN_COLUMNS, *HEIGHT_COLUMNS])
    table.assume({2: ["distance", "z"], 3: ["x", "y", "z"]})
    level = next((key for key in ("ground", "z", "elevation", "height") if key in table), None)
    if level is None:
        raise table.lacks("no heights", "add a column z")
    corners = np.array(supports)[:, :2]
    distance, height = _profile(table, level, corners, supports_file)
    # Where two points share a distance, the higher one decides the clearance.
    order = np.lexsort((-height, distance))
    distance, first = np.unique(distance[order], return_index=True)
    length = np.linalg.norm(np.diff(corners, axis=0), axis=1).sum()
    if len(distance) < 2 or distance[-1] <= 0 or distance[0] >= length:
        raise InputError(
            f"{path}: does not run along the line; give two points or more, in the same"
            " coordinates as the supports"
        )
    return np.column_stack([distance, height[order][first]]).tolist()


def _profile(
    table: Table, level: str, corners: Values, supports_file: Path | None
) -> tuple[Values, Values]:
    keys = plan_keys(table)
    ends = None
    if keys[0] == "longitude":
        ends = end_rows(supports_file, keys) if supports_file else None
        if ends is None and "distance" not in table:
            raise InputError(
                f"{table.path}: longitude and latitude need a table of supports that has them too;"
                " add them there, or add a column distance here"
            )
        keys = keys if ends else ["distance"]
    if keys == ["x"] and np.ptp(corners[:, 1]) > 0:
        raise table.lacks("x alone does not place a point on this line", "add y, or distance")
    *plan, height = table.read(*keys, level)
    if keys == ["distance"]:
        ends = end_rows(supports_file, keys) if supports_file else None
        (start,), (stop,) = ends or ([0.0], [1.0])
        return (plan[0] - start) * (1 if stop >= start else -1), height
    if ends:
        points = east_and_north(table, plan[0], plan[1], ends[0]) + corners[0]
    else:
        points = np.column_stack([*plan, np.full_like(height, corners[0, 1])][:2])
    distance, offset = _project(points, corners)
    near = offset <= _CORRIDOR
    if near.any() and not near.all():
        warn(f"{table.path}: {(~near).sum()} points over {_CORRIDOR:g} m off the line are not used")
    return distance[near], height[near]


def _project(points: Values, corners: Values) -> tuple[Values, Values]:
    """Distance along, and offset from, a polyline whose end legs go on for ever."""
    legs = [(start, stop) for start, stop in pairwise(corners) if (start != stop).any()]
    distance, offset = np.zeros(len(points)), np.full(len(points), np.inf)
    travelled = 0.0
    for index, (start, stop) in enumerate(legs):
        length = float(np.linalg.norm(stop - start))
        direction = (stop - start) / length
        lowest, highest = (0 if index else -np.inf), (length if index + 1 < len(legs) else np.inf)
        along = np.clip((points - start) @ direction, lowest, highest)
        aside = np.hypot(*(points - start - along[:, None] * direction).T)
        nearer = aside < offset
        distance[nearer], offset[nearer] = travelled + along[nearer], aside[nearer]
        travelled += length
    return distance, offset
