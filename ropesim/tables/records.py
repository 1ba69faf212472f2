"""Load histories and wind records."""

from pathlib import Path

import numpy as np

from ropesim.errors import InputError, warn
from ropesim.tables.headings import aliases
from ropesim.tables.reader import TIME, Column, Table, open_table
from ropesim.tables.scanning import Values

_COMPONENTS = [
    Column(f"f{axis}", "N", aliases(f"force {axis}, load {axis}, kraft {axis}, {axis}{more}"))
    for axis, more in (("x", ""), ("y", ""), ("z", ", vertical force, vertical load"))
]
_FORCE = Column("force", "N", aliases("load, f, kraft, last, forza, fuerza"))
_WIND = [
    Column(
        "speed",
        "m/s",
        aliases(
            "wind speed, wind, velocity, wind velocity, ws, wspd, mean speed, geschwindigkeit,"
            " windgeschwindigkeit, vitesse"
        ),
    ),
    Column("direction", "degree", aliases("towards, dir, angle, richtung")),
    Column("from", "degree", aliases("wind from, direction from, coming from, compass")),
    Column("wind direction", "degree", aliases("wind dir, wd, wdir, windrichtung")),
    Column("u", "m/s", aliases("vx, ux, wind x")),
    Column("v", "m/s", aliases("vy, uy, wind y")),
]


def read_load_history(path: Path) -> list[list[float]]:
    """Rows of (t, Fx, Fy, Fz)."""
    table = open_table(path, [TIME, *_COMPONENTS, _FORCE])
    table.assume({2: ["time", "force"], 4: ["time", "fx", "fy", "fz"]})
    table.warn_of_near_misses()
    given = [column.key for column in _COMPONENTS if column.key in table]
    if given and "fz" not in given and "force" in table:
        raise table.lacks("'force' has no direction", "call it fz if it is vertical, or remove it")
    if not given and "force" not in table:
        raise table.lacks("no force", "head the columns fx, fy and fz, or one column force")
    time, *forces = _read_record(table, given or ["force"])
    components = dict(zip(given or ["fz"], forces, strict=True))
    if not given and forces[0].min() >= 0 and forces[0].any():
        warn(f"{path}: a positive force acts upwards; negate it for a weight, or head it fz")
    zero = np.zeros_like(time)
    return _rows(time, *(components.get(column.key, zero) for column in _COMPONENTS))


def read_wind_record(path: Path) -> list[list[float]]:
    """Rows of (t, speed) or (t, speed, direction that it blows towards, from +x to +y)."""
    table = open_table(path, [TIME, *_WIND])
    table.assume({2: ["time", "speed"], 3: ["time", "speed", "direction"]})
    table.warn_of_near_misses()
    if "speed" not in table and "u" in table and "v" in table:
        time, along_x, along_y = _read_record(table, ["u", "v"])
        direction = np.degrees(np.arctan2(along_y, along_x))
        return _rows(time, np.hypot(along_x, along_y), np.unwrap(direction, period=360))
    speed_key = next((key for key in ("speed", "u", "v") if key in table), "speed")
    key = next((key for key in ("from", "direction", "wind direction") if key in table), None)
    if key is None:
        return _rows(*_read_record(table, [speed_key]))
    time, speed, direction = _read_record(table, [speed_key, key])
    if key == "wind direction":
        warn(
            f"{path}: {table.heading(key).name!r} was read as where the wind blows towards, from +x"
            " to +y; head it 'from' if it is a compass bearing, or 'towards' if that is right"
        )
    # Unwrapped, so that from 359 to 1 degrees the wind does not swing through the south.
    towards = 270 - direction if key == "from" else direction
    return _rows(time, speed, np.unwrap(towards, period=360))


def _read_record(table: Table, keys: list[str]) -> list[Values]:
    time, *values = table.read("time", *keys)
    if len(time) < 2:
        raise InputError(f"{table.path}: a record needs two rows or more; add one")
    repeated = time[1:][np.diff(time) == 0]
    if len(repeated):
        raise InputError(
            f"{table.path}: the time {repeated[0]:g} s comes twice; delete one of the two rows,"
            " or save the times with more digits"
        )
    return [time, *values]


def _rows(*columns: Values) -> list[list[float]]:
    return np.column_stack(columns).tolist()
