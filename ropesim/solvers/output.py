"""Room for the kernels' output, and its translation into named arrays."""

import numpy as np

from ropesim.model import records
from ropesim.model.build import Model
from ropesim.model.records import Array, Output, Records

_POSITIONS = ("position", "body")


def make_output(model: Model, steps: int, frame_rows: np.ndarray) -> Output:
    system, nodes = model.system, len(model.mesh.arcs)
    frames = np.zeros(len(frame_rows), records.FRAME_ROW)
    frames["row"] = frame_rows
    return Output(
        np.zeros(steps, records.STEP_ROW),
        np.zeros((steps, len(system.supports)), records.SUPPORT_ROW),
        np.zeros((steps, len(system.probes), 4)),
        np.zeros((steps, len(system.cabins)), records.CABIN_ROW),
        frames,
        np.empty((len(frames), nodes, 3)),
        np.empty((len(frames), nodes - 1)),
    )


def one_row(model: Model) -> Output:
    return make_output(model, 1, np.zeros(1, int))


def named(model: Model, output: Output, steps: int) -> dict[str, Array]:
    """The first `steps` rows, under the result file's names and in the user's coordinates."""
    summary, frames = output.steps[:steps], output.frames[output.frames["row"] < steps]
    cabins = _fields(output.cabins[:steps])
    off_line = np.isnan(cabins["station"])
    for name, values in cabins.items():
        values += model.line.origin if name in _POSITIONS else 0
        values[off_line] = np.nan
    return {
        "time": summary["time"],
        "rope/least_tension": summary["least_tension"],
        "rope/least_tension_station": model.mesh.installation.station_at(summary["least_arc"]),
        **{f"supports/{name}": values for name, values in _fields(output.supports[:steps]).items()},
        **{f"cabins/{name}": values for name, values in cabins.items()},
        "probes/displacement": _without_floor(output.probes[:steps, :, :3]),
        "frames/time": frames["time"],
        "frames/wind": frames["wind"][:, :3],
        "frames/position": output.positions[: len(frames)],
        "frames/tension": output.tensions[: len(frames)],
        **{
            f"energy/{name}": frames[name]
            for name in ("kinetic", "potential", "work", "dissipated")
        },
    }


def _fields(rows: Records) -> dict[str, Array]:
    assert rows.dtype.names
    return {
        name: _without_floor(rows[name][..., :3] if rows[name].ndim > rows.ndim else rows[name])
        for name in rows.dtype.names
    }


def _without_floor(values: Array) -> Array:
    """Round to zero what is left of the floor that keeps denormals out of the solver."""
    return (values + 1e-50) - 1e-50
