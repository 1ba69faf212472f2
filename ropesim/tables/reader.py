"""The one reader of CSV and xlsx tables. docs/tables.md says what it accepts.

    table = open_table(path, [TIME, Column("force", "N", aliases=("load",))])
    if "force" in table:
        time, force = table.read("time", "force")         # arrays in s and N
    for time, *others in table.chunks("time", *table.channels()):
        ...                                               # a long record, piece by piece

`TIME` takes seconds or clock times, and refuses time that runs backwards. A channel is any other
column of numbers: a `Heading` with a `name` and a `unit`. Its values come as written, and
`table.factor(channel, "m/s^2")` converts them. Every refusal is an InputError.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ropesim import limits
from ropesim.errors import InputError, warn
from ropesim.tables.headings import TIME, Column, Heading, unit_factor
from ropesim.tables.layout import is_value
from ropesim.tables.matching import assign_headings, choose_table, warn_of_near_misses
from ropesim.tables.numbers import is_missing, is_number, shown_marks, shown_unit
from ropesim.tables.scanning import Scanner, Values
from ropesim.tables.text import check_file
from ropesim.tables.time_column import TimeAxis, date_and_time, find_clock
from ropesim.tables.values import NumberReader

__all__ = ["TIME", "Column", "Heading", "Table", "open_table"]


def open_table(
    path: Path, columns: Sequence[Column], most_bytes: float = limits.TABLE_BYTES
) -> "Table":
    """Find the table and its columns. Only the start of the file is read."""
    check_file(path, most_bytes)
    return Table(path, columns)


class Table:
    def __init__(self, path: Path, columns: Sequence[Column]) -> None:
        self.path = path
        self._columns = {column.key: column for column in columns}
        self._source, self._layout = choose_table(path, columns)
        self._found = assign_headings(path, self._layout, columns)
        self.has_headings = bool(self._layout.headings)
        self._headings = self._layout.headings or self._layout.numbered_headings()
        if TIME in columns and (clock := find_clock(self._layout, self._headings)):
            named = self._found.get("time")
            # Where there are both, elapsed seconds are the finer.
            if named is None or not self._layout.mostly(is_number, named):
                self._found["time"] = clock
        self._numeric = [one for one in self._headings if self._layout.mostly(is_value, one)]
        self._marks = shown_marks(cell for one in self._numeric for cell in self._layout.cells(one))

    def __contains__(self, key: str) -> bool:
        return key in self._found

    def heading(self, key: str) -> Heading:
        if key not in self._found:
            raise self.lacks(f"no column {key!r}", "add it, or rename the column that holds it")
        return self._found[key]

    def lacks(self, what: str, cure: str) -> InputError:
        seen = ", ".join(repr(str(heading)[:40]) for heading in self._layout.headings[:20])
        has = f"its headings are {seen}" if seen else "it has no row of headings"
        return InputError(f"{self.path}: {what} ({has}); {cure}")

    def channels(self) -> list[Heading]:
        """The columns of numbers that no wanted column has taken."""
        numeric = [one for one in self._unused() if self._layout.mostly(is_number, one)]
        return [
            replace(one, unit=one.unit or shown_unit(self._layout.cells(one))) for one in numeric
        ]

    def factor(self, heading: Heading, unit: str) -> float:
        """What converts a channel to `unit`. One without a unit is taken to be in it."""
        try:
            return unit_factor(heading.unit, unit)
        except ValueError as error:
            raise InputError(f"{self.path}: column {str(heading)!r}: {error}") from None

    def assume(self, orders: Mapping[int, Sequence[str]]) -> None:
        """Name the columns of a table that has no headings, by how many there are."""
        keys = orders.get(len(self._numeric))
        if keys and not self.has_headings:
            self._found = dict(zip(keys, self._numeric, strict=True))
            warn(f"{self.path} has no headings; its columns were read as {', '.join(keys)}")

    def assume_time(self) -> None:
        """Without headings, a first column that rises steadily beside others is the time."""
        if self.has_headings or "time" in self or len(self._numeric) < 2:
            return
        steps = np.diff(next(self.chunks(self._numeric[0]))[0])
        if len(steps) and 0 < steps.min() > steps.max() / 2:
            self._found["time"] = self._numeric[0]
            warn(f"{self.path} has no headings; its first column was read as the time in seconds")

    @property
    def says_incomplete(self) -> bool:
        """Whether it begins with the note of an export from a run that had stopped early."""
        return any(str(cell).startswith("# incomplete") for cell in self._source.sample()[0][1])

    def warn_of_near_misses(self) -> None:
        absent = [column for key, column in self._columns.items() if key not in self]
        warn_of_near_misses(self.path, self._unused(), absent)

    def read(self, *wanted: str | Heading, most_rows: float = limits.RECORD_ROWS) -> list[Values]:
        """Whole columns, by key or by channel."""
        pieces, count = [], 0
        for piece in self.chunks(*wanted):
            pieces.append(piece)
            count += len(piece[0])
            self._check_count(count, most_rows)
        return [np.concatenate(column) for column in zip(*pieces, strict=True)]

    def chunks(self, *wanted: str | Heading) -> Iterator[list[Values]]:
        """The same columns in pieces of bounded size, none of them empty."""
        axis = TimeAxis(self.path, self.heading("time")) if "time" in wanted else None
        for lines, columns in self._scanner().columns([self._reader(item) for item in wanted]):
            if axis:
                index = wanted.index("time")
                columns[index] = axis.checked(columns[index], lines)
            yield columns

    def records(self, most_rows: int) -> list[dict[str, Any]]:
        """The rows of a short table, by key, without their blank cells; "line" is the line."""
        readers = {key: self._reader(key) for key in self._found if self._is_numeric(key)}
        scanner = self._scanner()
        records: list[dict[str, Any]] = []
        for line, cells in scanner.rows():
            record: dict[str, Any] = {"line": line}
            for key, heading in self._found.items():
                cell = cells[heading.index]
                if key in readers and not is_missing(cell):
                    record[key] = scanner.number(readers[key], line, cell)
                elif key not in readers and cell not in ("", "-"):
                    record[key] = f"{cell:.15g}" if isinstance(cell, float) else cell
            records.append(record)
            self._check_count(len(records), most_rows)
        return records

    def drop(self, *keys: str) -> None:
        """Treat these columns as extra ones, so that what is in them does not matter."""
        for key in keys:
            self._found.pop(key, None)

    def _is_numeric(self, key: str) -> bool:
        return self._columns[key].unit is not None

    def _unused(self) -> list[Heading]:
        taken = {heading.index for heading in self._found.values()}
        return [heading for heading in self._headings if heading.index not in taken]

    def _scanner(self) -> Scanner:
        places = [one.index for one in self._numeric]
        width = self._headings[-1].index + 1
        join = date_and_time(self._layout, self._headings, self._found.get("time"))
        return Scanner(self._source, self._layout, places, width, join)

    def _reader(self, wanted: str | Heading) -> NumberReader:
        heading = self.heading(wanted) if isinstance(wanted, str) else wanted
        unit = self._columns[wanted].unit if isinstance(wanted, str) else None
        if unit is not None:
            self.factor(heading, unit)
        marks = shown_marks(self._layout.cells(heading)) or self._marks
        return NumberReader(heading, unit, marks, self._source.delimiter, wanted == "time")

    def _check_count(self, count: int, most_rows: float) -> None:
        if count > most_rows:
            raise InputError(f"{self.path}: more than the limit of {most_rows} rows; shorten it")
