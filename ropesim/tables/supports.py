"""A table of supports, as the keys that [[supports]] would hold."""

from pathlib import Path
from typing import Any

import numpy as np

from ropesim import limits
from ropesim.errors import InputError, warn
from ropesim.tables.headings import aliases, plain
from ropesim.tables.places import HEIGHT_COLUMNS, PLAN_COLUMNS, east_and_north, plan_keys
from ropesim.tables.reader import Column, Table, open_table
from ropesim.tables.scanning import Values
from ropesim.tables.values import NO_VALUE

Record = dict[str, Any]

_NAME = Column(
    "name",
    None,
    aliases(
        "support name, tower name, support, tower, pylon, label, bezeichnung, stütze, nom, nome,"
        " nombre, id, tower id, tower no, no, nr, number"
    ),
)
_TOWER = Column(
    "tower height",
    "m",
    aliases(
        "support height, pylon height, mast height, height above ground, stützenhöhe, masthöhe,"
        " tower h, tower"
    ),
)
_OPTIONS = [
    Column("kind", None, ("type", "support type")),
    Column("tensioner", None),
    Column("hold_down", None),
    Column("tensioner_mass", "kg"),
    Column("stiffness", "N/m"),
    Column("rotational_stiffness", "N m/rad"),
    Column("length", "m", aliases("train length, saddle length")),
    Column("sheaves", "", aliases("sheave count, number of sheaves")),
    Column("friction", "", ("friction coefficient",)),
]
_KINDS = {"pin", "clamp", "sheave", "hanger"}
_ANY_KIND = {"tower", "pylon", "support", "station", "terminal"}
_YES = {"true", "yes", "y", "x", "1", "ja", "wahr", "oui", "vrai", "si", "vero", "on"}
_NO = {"false", "no", "n", "0", "nein", "falsch", "non", "faux", "falso", "off"}
_TALLEST_TOWER = 250.0


def read_supports(path: Path) -> list[Record]:
    table = _open(path)
    table.warn_of_near_misses()
    plan, heights = plan_keys(table), _height_keys(table)
    unused = {column.key for column in (*PLAN_COLUMNS, *HEIGHT_COLUMNS, _TOWER)}
    table.drop(*unused - {*plan, *heights})
    records = table.records(limits.SUPPORTS)
    if len(records) < 2:
        raise InputError(f"{path}: a line needs two supports or more; add a row")
    places = _in_plan(table, plan, [_column(table, records, key) for key in plan])
    positions = np.column_stack([places, _rope_heights(table, records, heights)]).tolist()
    if not any(plain(record.get("kind", "")) in _KINDS for record in records):
        _drop_foreign_kinds(path, records)
    return [
        {"position": position, **_options(path, record)}
        for record, position in zip(records, positions, strict=True)
    ]


def end_rows(path: Path, keys: list[str]) -> tuple[list[float], list[float]] | None:
    """These columns in the first and the last row of a table of supports, if it has them."""
    table = _open(path)
    if not all(key in table for key in keys):
        return None
    columns = table.read(*keys)
    return [column[0] for column in columns], [column[-1] for column in columns]


def _open(path: Path) -> Table:
    table = open_table(path, [_NAME, *PLAN_COLUMNS, *HEIGHT_COLUMNS, _TOWER, *_OPTIONS])
    table.assume({2: ["distance", "z"], 3: ["x", "y", "z"]})
    return table


def _column(table: Table, records: list[Record], key: str) -> Values:
    for record in records:
        if key not in record:
            raise InputError(
                f"{table.path}: line {record['line']}, {table.heading(key).name}: {NO_VALUE}"
            )
    return np.array([record[key] for record in records])


def _in_plan(table: Table, keys: list[str], columns: list[Values]) -> Values:
    if keys[0] == "longitude":
        return east_and_north(table, columns[0], columns[1], [one[0] for one in columns])
    if len(keys) == 2:
        places = np.column_stack(columns)
        if 0 < np.ptp(places, axis=0).max() < 0.2 and 1 < np.abs(places).max() <= 180:
            warn(
                f"{table.path}: x and y look like degrees; if so, head them longitude and latitude"
            )
        return places
    steps = np.diff(columns[0])
    if steps.min() < 0 < steps.max():
        raise InputError(
            f"{table.path}: {table.heading(keys[0]).name} rises and falls; put the rows in order"
            " along the line, and measure from its start and not from the support before"
        )
    return np.column_stack([columns[0], np.zeros_like(columns[0])])


def _height_keys(table: Table) -> list[str]:
    """One column of the rope's height, or the two that add up to it."""
    above = next((key for key in ("tower height", "height") if key in table), None)
    if "ground" in table and above and "z" not in table:
        return ["ground", above]
    level = next((key for key in ("z", "elevation", "height", "ground") if key in table), None)
    if level is None:
        raise table.lacks("no heights", "add a column z, or the columns ground and tower height")
    name = table.heading(level).name
    if level == "ground":
        warn(f"{table.path}: the rope was put at {name!r}; add a column 'tower height' to lift it")
    elif above and above != level and "ground" not in table and "rope" not in plain(name):
        raise InputError(
            f"{table.path}: beside {table.heading(above).name!r}, {name!r} could be the ground or"
            " the rope; head it 'ground' to add the two, or 'rope height' to use it alone"
        )
    return [level]


def _rope_heights(table: Table, records: list[Record], keys: list[str]) -> Values:
    first, *others = (_column(table, records, key) for key in keys)
    if not others:
        return first
    above = others[0]
    if keys[1] == "height" and (above >= first).all() and first.any():
        if above.max() > _TALLEST_TOWER:
            return above
        raise InputError(
            f"{table.path}: {table.heading('height').name!r} could be above the ground or above"
            " the datum; head it 'tower height' or 'rope height'"
        )
    if above.min() < 0:
        line = records[int(above.argmin())]["line"]
        raise InputError(f"{table.path}: line {line}: a tower height is negative; correct it")
    return first + above


def _drop_foreign_kinds(path: Path, records: list[Record]) -> None:
    """A column of kinds in which none is ours belongs to some other program."""
    kinds = {record.pop("kind") for record in records if "kind" in record}
    foreign = sorted(kind for kind in kinds if plain(kind) not in _ANY_KIND)
    if foreign:
        warn(
            f"{path}: the kind {foreign[0]!r} is none of {', '.join(sorted(_KINDS))};"
            " that column is not used"
        )


def _options(path: Path, record: Record) -> Record:
    given = {key: record[key] for key in ("name", *(c.key for c in _OPTIONS)) if key in record}
    if "name" in given:
        given["name"] = " ".join(given["name"].split())
    if "kind" in given:
        given["kind"] = plain(given["kind"])
        if given["kind"] in _ANY_KIND:
            del given["kind"]
    for key in given.keys() & {"tensioner", "hold_down"}:
        if plain(given[key]) not in _YES | _NO:
            raise InputError(
                f"{path}: line {record['line']}, {key}: cannot read {given[key][:40]!r};"
                " write yes or no"
            )
        given[key] = plain(given[key]) in _YES
    # In a table, 0 and "no" fill the cells to which a column does not apply. No stiffness is 0.
    return {key: value for key, value in given.items() if value or "stiffness" in key}
