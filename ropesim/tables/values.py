"""Turning the cells of one column into numbers in the wanted unit."""

import re

from ropesim import limits
from ropesim.tables.clock import Clock, is_clock
from ropesim.tables.headings import Heading, unit_factor
from ropesim.tables.numbers import Cell, is_missing, shown_marks, split_number

NO_VALUE = "is blank or not a number; fill it in, or delete the row"
_SEXAGESIMAL = re.compile(
    r"([NSEW-]?) ?([\d.]+) ?[°º]? ?(?:([\d.]+) ?['\u2032\u2019] ?)?"
    r"(?:([\d.]+) ?(?:[\"\u2033\u201d]|'') ?)?([NSEW]?)"
)
# Where no cell settles what 1,234 or 1.234 is, the delimiter may: a file has semicolons because
# its commas are decimal.
_CUSTOMARY_MARK = {";": ","}


class NumberReader:
    """Reads one column from top to bottom. Raises ValueError with a message for the user.

    With `unit` None, values stay in the unit that the file gives. `marks` are the decimal marks
    that the column, or else the table, is known to use.
    """

    def __init__(
        self, heading: Heading, unit: str | None, marks: set[str], delimiter: str, is_time: bool
    ) -> None:
        self.heading = heading
        self.factor = unit_factor(heading.unit, unit) if unit is not None else 1.0
        self.clock: Clock | None = None
        self._marks = set(marks)
        self._customary = _CUSTOMARY_MARK.get(delimiter, ".")
        self._unit = heading.unit if unit is None else unit
        self._may_be_clock = is_time

    @property
    def likely_mark(self) -> str:
        """Both marks, if the column mixes them."""
        return "".join(sorted(self._marks)) or self._customary

    def __call__(self, cell: Cell) -> float:
        if is_missing(cell):
            raise ValueError(NO_VALUE)
        if self._may_be_clock and is_clock(str(cell)):
            self.clock = Clock()
        self._may_be_clock = False
        if self.clock:
            return self.clock.seconds(str(cell))
        value = cell * self.factor if isinstance(cell, float) else self._from_text(cell)
        if not abs(value) <= limits.MAGNITUDE:
            raise ValueError(f"is beyond {limits.MAGNITUDE:g}; correct it")
        return value

    def _from_text(self, text: str) -> float:
        if self._unit == "degree" and (angle := _sexagesimal(text)) is not None:
            return angle
        self._marks = self._marks or shown_marks([text])
        mark = self.likely_mark
        certain = len(self._marks) == 1 or (not self._marks and mark in text)
        value, written = split_number(text, mark if certain else None)
        if not written:
            return value * self.factor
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
