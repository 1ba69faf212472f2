"""What a column's heading says: its name, its unit, and which wanted column it is."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

from ropesim.units import conversion_factor

_BRACKETED = re.compile(r"(.*?)[\s_]*(?:\[([^\[\]]*)\]|\(([^()]*)\)|\{([^{}]*)\})[\s:*]*")
_BEFORE_UNIT = re.compile(r"\s+in\s+|[\s_,/-]+", re.IGNORECASE)
# In any letter case. mN and MN are left out: there, case is all that tells them apart.
_USUAL = (
    "m mm cm km ft in s ms min h N kN daN kgf lbf kip kg t m/s km/h mph Hz Pa kPa MPa GPa deg rad"
    " N/m kN/m N/mm kN/mm Nm kNm Nm/rad kNm/rad"
)
_USUAL_UNITS = {unit.lower(): unit for unit in _USUAL.split()}
_OTHER_SPELLINGS = {
    "m": "masl mamsl mum muber mslm msm msnm mnn mnhn meters metres",
    "km/h": "kmh kph kmph",
    "m/s": "mps",
    "knot": "kt kts knots",
    "s": "sec secs sek seconds",
    "degree": "degrees grad dd",
}
# What people put in brackets that is no unit: a clock's format, a time zone, a map datum.
_REMARK = re.compile(
    r"-?|1|.*(hh?:mm|mm:ss|yy).*|(utc|gmt|ces?t|local|wgs|lv|utm|epsg|east|north)[\w :+-]*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Column:
    """A column to look for.

    `unit` is what its numbers are converted to: "" for a pure number, None for text. `aliases`
    are other headings for it, the best first; letter case, accents and punctuation do not matter.
    """

    key: str
    unit: str | None
    aliases: tuple[str, ...] = ()

    @cached_property
    def spellings(self) -> list[str]:
        return [plain(name) for name in (self.key, *self.aliases)]


@dataclass(frozen=True)
class Heading:
    """A column that the file has. `unit` is as written, or "" if there is none."""

    index: int
    name: str
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.name} [{self.unit}]" if self.unit else self.name


def aliases(text: str) -> tuple[str, ...]:
    return tuple(text.split(", "))


TIME = Column(
    "time",
    "s",
    aliases(
        "t, elapsed, elapsed time, seconds, zeit, temps, tempo, tiempo, timestamp, date time,"
        " time of day, clock, clock time, uhrzeit, zeitstempel"
    ),
)


def plain(name: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold())))


def parse_heading(index: int, text: str) -> Heading:
    text = " ".join(text[:200].split()).lstrip("#%\ufeff ")
    match = _BRACKETED.fullmatch(text)
    if not match:
        return Heading(index, text)
    return Heading(index, match[1], (match[2] or match[3] or match[4] or "").strip())


def match_heading(heading: Heading, column: Column) -> tuple[int, Heading] | None:
    """How good a name this is for the column (0 is best), and the heading with its unit."""
    for name, unit in _readings(heading):
        if plain(name) not in column.spellings:
            continue
        if unit and column.unit is None:
            continue
        # Without brackets, only its dimension shows that a word is a unit.
        if unit and not heading.unit and not _converts(unit, column.unit or ""):
            continue
        return column.spellings.index(plain(name)), Heading(heading.index, name, unit)
    return None


def is_unit(text: str) -> bool:
    """Whether a cell below a heading looks like its unit."""
    return (
        not parse_heading(0, text).name
        or text.lower() in _USUAL_UNITS
        or bool(re.fullmatch(r"[-%°g]|[µu]m/m|m/s\^?[2²]|N/mm\^?[2²]|°C|hh:mm.*", text))
        or any(plain(text) in others.split() for others in _OTHER_SPELLINGS.values())
    )


@lru_cache(maxsize=1000)
def unit_factor(written: str, unit: str) -> float:
    """Like `conversion_factor`, but for units as they are written in headings."""
    if _REMARK.fullmatch(written):
        return 1.0
    guesses = [_USUAL_UNITS[written.lower()]] if written.lower() in _USUAL_UNITS else []
    guesses += [name for name, text in _OTHER_SPELLINGS.items() if plain(written) in text.split()]
    for guess in guesses:
        try:
            return conversion_factor(guess, unit)
        except ValueError:
            continue
    return conversion_factor(written, unit)


def _readings(heading: Heading) -> Iterator[tuple[str, str]]:
    """Each way to split a heading into a name and a unit."""
    yield heading.name, heading.unit
    if heading.unit:
        yield f"{heading.name} {heading.unit}", ""
        return
    for gap in _BEFORE_UNIT.finditer(heading.name):
        if unit := heading.name[gap.end() :]:
            yield heading.name[: gap.start()], unit.replace("_", "/")


def _converts(written: str, unit: str) -> bool:
    try:
        return written != "1" and unit_factor(written, unit) > 0
    except ValueError:
        return False
