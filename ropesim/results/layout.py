"""What a result file holds. docs/results.md describes it for users."""

import numpy as np
from numpy.typing import NDArray

FORMAT = 1

# Rows of some growing datasets, by path.
Block = dict[str, NDArray[np.float64]]

# path: (units, shape of one row). Letters are counts: k supports, p probes, c cabins,
# n nodes and e elements.
STEP_DATA: dict[str, tuple[str, tuple[str | int, ...]]] = {
    "supports/reaction": ("N", ("k", 3)),
    "supports/moment": ("N m", ("k", 3)),
    "supports/tension": ("N", ("k",)),
    "supports/side_tension": ("N", ("k", 2)),
    "supports/load": ("N", ("k",)),
    "supports/break_angle": ("rad", ("k",)),
    "supports/contact": ("1", ("k",)),
    "supports/slide": ("m", ("k",)),
    "probes/displacement": ("m", ("p", 3)),
    "cabins/station": ("m", ("c",)),
    "cabins/position": ("m", ("c", 3)),
    "cabins/body": ("m", ("c", 3)),
    "cabins/swing": ("rad", ("c", 2)),
    "cabins/force": ("N", ("c", 3)),
    "cabins/haul_force": ("N", ("c",)),
    "cabins/tension": ("N", ("c",)),
    "cabins/acceleration": ("m/s^2", ("c", 3)),
    "rope/least_tension": ("N", ()),
    "rope/least_tension_station": ("m", ()),
    "time": ("s", ()),
}
FRAME_DATA: dict[str, tuple[str, tuple[str | int, ...]]] = {
    "frames/position": ("m", ("n", 3)),
    "frames/tension": ("N", ("e",)),
    "frames/wind": ("m/s", (3,)),
    "energy/kinetic": ("J", ()),
    "energy/potential": ("J", ()),
    "energy/work": ("J", ()),
    "energy/dissipated": ("J", ()),
    "frames/time": ("s", ()),
}
# Written once, before the first step. path: units.
FIXED_DATA = {
    "supports/name": "",
    "supports/position": "m",
    "supports/station": "m",
    "supports/axes": "1",
    "supports/empty_break_angle": "rad",
    "supports/sheave_count": "1",
    "probes/name": "",
    "probes/station": "m",
    "cabins/table": "1",
    "mesh/station": "m",
    "mesh/chord": "m",
    "mesh/empty": "m",
}


def clock_of(path: str) -> str:
    """The time axis of a growing dataset. It is written last, so its length can be trusted."""
    return "frames/time" if path in FRAME_DATA else "time"


def row_shapes(counts: dict[str, int]) -> dict[str, tuple[int, ...]]:
    return {
        path: tuple(counts[size] if isinstance(size, str) else size for size in shape)
        for path, (_, shape) in (STEP_DATA | FRAME_DATA).items()
    }


def expected_bytes(counts: dict[str, int], steps: int, frames: int) -> int:
    return sum(
        8 * int(np.prod(shape)) * (frames if path in FRAME_DATA else steps + 1)
        for path, shape in row_shapes(counts).items()
    )
