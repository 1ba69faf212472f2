"""Finding a table's time, and checking that it is one."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ropesim.errors import InputError
from ropesim.tables.clock import is_clock, without_midnight
from ropesim.tables.headings import Heading
from ropesim.tables.layout import Layout
from ropesim.tables.numbers import Cell
from ropesim.tables.scanning import Values

# Three years: a record that starts later than this counts from some epoch, as loggers do.
_EPOCH_SECONDS = 1e8
_EPOCH_MILLISECONDS = 1e11
# The years 2000 to 2100, in the days by which spreadsheets count.
_SPREADSHEET_DATES = (36_526, 73_051)


def find_clock(layout: Layout, headings: Sequence[Heading]) -> Heading | None:
    """A column of clock times is the time, whatever its heading."""
    clocks = [one for one in headings if layout.mostly(lambda cell: is_clock(str(cell)), one)]
    clocks.sort(key=lambda one: layout.mostly(_is_date, one))
    return Heading(clocks[0].index, clocks[0].name) if clocks else None


def date_and_time(
    layout: Layout, headings: Sequence[Heading], time: Heading | None
) -> tuple[int, int] | None:
    """The places of a column of dates and of the times of day that go with them."""
    if time is None or not layout.mostly(lambda cell: ":" in str(cell)[:3], time):
        return None
    return next(((one.index, time.index) for one in headings if layout.mostly(_is_date, one)), None)


class TimeAxis:
    """Follows the time through the chunks of one pass."""

    def __init__(self, path: Path, heading: Heading) -> None:
        self._path = path
        self._heading = heading
        self._origin: float | None = None
        self._latest = -math.inf

    def checked(self, time: Values, lines: Sequence[int]) -> Values:
        back = np.diff(time, prepend=self._latest) < 0
        if back.any():
            raise InputError(
                f"{self._path}: line {lines[int(back.argmax())]}: the time runs backwards;"
                " sort the rows by time, or correct this one"
            )
        self._latest = time[-1]
        if self._origin is None:
            self._check_unit(time[0])
            self._origin = time[0] if time[0] > _EPOCH_SECONDS else 0.0
        # So large a number has no digits to spare below a microsecond.
        return (time - self._origin).round(6) if self._origin else time

    def _check_unit(self, first: float) -> None:
        if self._heading.unit:
            return
        if _SPREADSHEET_DATES[0] <= first < _SPREADSHEET_DATES[1]:
            other, unit = "a spreadsheet's date", "d"
        elif first > _EPOCH_MILLISECONDS:
            other, unit = "milliseconds", "ms"
        else:
            return
        raise InputError(
            f"{self._path}: the time {first:.15g} could be seconds or {other};"
            f" head the column 'time [s]' or 'time [{unit}]'"
        )


def _is_date(cell: Cell) -> bool:
    return is_clock(str(cell)) and ":" not in without_midnight(str(cell))
