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

import math
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ropesim import limits
from ropesim.errors import InputError, warn
from ropesim.tables.clock import is_clock
from ropesim.tables.headings import DATE, TIME, Column, Heading, unit_factor
from ropesim.tables.layout import Row, is_comment, is_value
from ropesim.tables.matching import assign_headings, choose_table, warn_of_near_misses
from ropesim.tables.numbers import Cell, is_missing, is_number, shown_marks
from ropesim.tables.sources import Block
from ropesim.tables.text import check_file
from ropesim.tables.values import NumberReader, decimal_mark

__all__ = ["TIME", "Column", "Heading", "Table", "open_table"]

Values = NDArray[np.float64]

_TOTALS = {"total", "totals", "sum", "summe", "gesamt", "totale", "mean", "average", "min", "max"}
# Three years: a record that starts later than this counts from 1970, as loggers do.
_EPOCH_SECONDS = 1e8


def open_table(
    path: Path, columns: Sequence[Column], most_bytes: float = limits.TABLE_BYTES
) -> "Table":
    """Find the table and its columns. Only the start of the file is read."""
    check_file(path, most_bytes)
    return Table(path, columns)


class Table:
    def __init__(self, path: Path, columns: Sequence[Column]) -> None:
        self.path = path
        columns = [*columns, DATE] if TIME in columns else columns
        self._columns = {column.key: column for column in columns}
        self._source, self._layout = choose_table(path, columns)
        self._found = assign_headings(path, self._layout, columns)
        self._sample = [cells for _, cells in self._layout.body if not is_comment(cells)]
        self.has_headings = bool(self._layout.headings)
        self._headings = self._layout.headings or [
            Heading(index, f"column {index + 1}")
            for index in range(max(map(len, self._sample)))
            if any(cell != "" for cell in self._cells(index))
        ]
        if TIME in columns and "time" not in self:
            self._find_clock()
        self._numeric = [one for one in self._headings if self._mostly(is_value, one)]
        self._marks = shown_marks(cell for one in self._numeric for cell in self._cells(one.index))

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
        return [one for one in self._unused() if self._mostly(is_number, one)]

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
        readers = [self._reader(item) for item in wanted]
        clock = wanted.index("time") if "time" in wanted else None
        origin, latest = None, -math.inf
        for lines, columns in self._blocks(readers):
            for reader, values in zip(readers, columns, strict=True):
                wrong = ~(np.abs(values) <= limits.MAGNITUDE)
                self._refuse(wrong, lines, reader, "is not a finite number of a likely size")
            if clock is not None:
                time = columns[clock]
                back = np.diff(time, prepend=latest) < 0
                self._refuse(back, lines, readers[clock], "the time runs backwards; sort the rows")
                latest = time[-1]
                if origin is None:
                    origin = time[0] if time[0] > _EPOCH_SECONDS else 0.0
                columns[clock] = time - origin
            yield columns

    def records(self, most_rows: int) -> list[dict[str, float | str]]:
        """The rows of a short table, by key, without their blank cells; "line" is the line."""
        readers = {key: self._reader(key) for key in self._found if self._is_numeric(key)}
        records: list[dict[str, float | str]] = []
        for block in self._source.blocks(self._layout.skipped_lines):
            for line, cells in self._data_rows(block):
                record: dict[str, float | str] = {"line": line}
                for key, heading in self._found.items():
                    cell = cells[heading.index]
                    if key in readers and not is_missing(cell):
                        record[key] = self._number(readers[key], line, cell)
                    elif key not in readers and cell != "":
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

    def _cells(self, index: int) -> list[Cell]:
        return [cells[index] for cells in self._sample if index < len(cells)]

    def _mostly(self, test, heading: Heading) -> bool:
        cells = [cell for cell in self._cells(heading.index) if not is_missing(cell)]
        return bool(cells) and 2 * sum(map(test, cells)) >= len(cells)

    def _find_clock(self) -> None:
        """A column of clock times is the time, whatever its heading."""
        clocks = [one for one in self._headings if self._mostly(lambda c: is_clock(str(c)), one)]
        if clocks:
            self._found["time"] = Heading(clocks[-1].index, clocks[-1].name)

    def _reader(self, wanted: str | Heading) -> NumberReader:
        heading = self.heading(wanted) if isinstance(wanted, str) else wanted
        unit = self._columns[wanted].unit if isinstance(wanted, str) else None
        if unit is not None:
            self.factor(heading, unit)
        mark = decimal_mark(self._cells(heading.index), self._marks, self._source.delimiter)
        return NumberReader(heading, unit, mark, is_time=wanted == "time")

    def _blocks(self, readers: list[NumberReader]) -> Iterator[tuple[Sequence[int], list[Values]]]:
        empty = True
        for block in self._source.blocks(self._layout.skipped_lines):
            lines, columns = self._plain_block(block, readers) or self._any_block(block, readers)
            if lines:
                empty = False
                yield lines, columns
        if empty:
            raise self.lacks("no values", "put them in rows below the headings")

    def _plain_block(
        self, block: Block, readers: list[NumberReader]
    ) -> tuple[Sequence[int], list[Values]] | None:
        return None

    def _any_block(
        self, block: Block, readers: list[NumberReader]
    ) -> tuple[Sequence[int], list[Values]]:
        rows = list(self._data_rows(block))
        columns = [
            np.array([self._number(one, line, cells[one.heading.index]) for line, cells in rows])
            for one in readers
        ]
        return [line for line, _ in rows], columns

    def _data_rows(self, block: Block) -> Iterator[Row]:
        width = self._headings[-1].index + 1
        for line, cells in block.rows:
            if any(cell != "" for cell in cells) and not is_comment(cells):
                yield line, cells + [""] * (width - len(cells))

    def _number(self, reader: NumberReader, line: int, cell: Cell) -> float:
        try:
            return reader(cell)
        except ValueError as error:
            raise InputError(f"{self.path}: line {line}, {reader.heading.name}: {error}") from None

    def _refuse(
        self, wrong: NDArray[np.bool_], lines: Sequence[int], reader: NumberReader, problem: str
    ) -> None:
        if wrong.any():
            line = lines[int(wrong.argmax())]
            raise InputError(f"{self.path}: line {line}, {reader.heading.name}: {problem}")

    def _check_count(self, count: int, most_rows: float) -> None:
        if count > most_rows:
            raise InputError(f"{self.path}: more than the limit of {most_rows} rows; shorten it")
