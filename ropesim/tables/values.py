"""Turning the cells of one column into numbers in the wanted unit."""

import re
from collections.abc import Sequence

from ropesim.tables.clock import Clock, is_clock
from ropesim.tables.headings import Heading, unit_factor
from ropesim.tables.numbers import Cell, is_missing, shown_marks, split_number

_SEXAGESIMAL = re.compile(
    r"([NSEW-]?) ?([\d.]+) ?[°º]? ?(?:([\d.]+) ?['\u2032\u2019] ?)?"
    r"(?:([\d.]+) ?(?:[\"\u2033\u201d]|'') ?)?([NSEW]?)"
)
# Where no cell settles what 1,234 or 1.234 is, the delimiter may: a file with semicolons has
# them because its commas are decimal. Keys are (delimiter, the mark in the cell).
_CUSTOMARY = {(";", ","), (",", "."), ("\t", "."), ("|", "."), (" ", "."), ("", ".")}


def decimal_mark(own: Sequence[Cell], table_marks: set[str], delimiter: str) -> str | None:
    """A column's decimal mark, by its own cells or else the table's. None if nothing shows it."""
    for marks in (shown_marks(own), table_marks):
        if marks:
            return next(iter(marks)) if len(marks) == 1 else None
    return next(
        (mark for mark in ".," if (delimiter, mark) in _CUSTOMARY and _only(mark, own)), None
    )


def _only(mark: str, cells: Sequence[Cell]) -> bool:
    other = ",."[mark == ","]
    return not any(isinstance(cell, str) and other in cell for cell in cells)


class NumberReader:
    """Reads one column from top to bottom. Raises ValueError with a message for the user.

    With `unit` None, values stay in the unit that the file gives.
    """

    def __init__(self, heading: Heading, unit: str | None, mark: str | None, is_time: bool) -> None:
        self.heading = heading
        self.mark = mark
        self.factor = unit_factor(heading.unit, unit) if unit is not None else 1.0
        self.clock: Clock | None = None
        self._unit = heading.unit or None if unit is None else unit
        self._may_be_clock = is_time

    def __call__(self, cell: Cell) -> float:
        if is_missing(cell):
            raise ValueError("has no value; fill it in, or delete the row")
        if self._may_be_clock and is_clock(str(cell)):
            self.clock = Clock()
        self._may_be_clock = False
        if self.clock:
            return self.clock.seconds(str(cell))
        if isinstance(cell, float):
            return cell * self.factor
        if self._unit == "degree" and (angle := _sexagesimal(cell)) is not None:
            return angle
        value, written = split_number(cell, self.mark)
        if not written:
            return value * self.factor
        if self._unit is None:
            self._unit = written
        return value * unit_factor(written, self._unit)


def _sexagesimal(text: str) -> float | None:
    """46°12'30"N or 7.5 E, in degrees."""
    match = _SEXAGESIMAL.fullmatch(text.replace(",", ".").upper()) if len(text) < 40 else None
    if not match or not (match[3] or match[5] or match[1].isalpha()):
        return None
    try:
        angle = sum(float(match[2 + power] or 0) / 60**power for power in range(3))
    except ValueError:
        return None
    return -angle if {match[1], match[5]} & {"-", "S", "W"} else angle
