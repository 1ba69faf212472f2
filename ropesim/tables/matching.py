"""Choosing the table in a file, and the heading for each column that is wanted."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path

from ropesim.errors import InputError, warn
from ropesim.tables.headings import Column, Heading, is_unit, match_heading, plain
from ropesim.tables.layout import Layout, Row, find_layout, is_comment, is_value
from ropesim.tables.numbers import Cell
from ropesim.tables.sources import SheetSource, Source, possible_sources

# The likeliest first: a comma or a space is also found inside values. "" is a single column.
_DELIMITERS = (";", "\t", "|", ",", "", " ")


def choose_table(path: Path, columns: Sequence[Column]) -> tuple[Source, Layout]:
    samples = [(source, source.sample()) for source in possible_sources(path)]
    found = [(source, layout) for source, rows in samples if (layout := find_layout(rows, columns))]
    if not found:
        raise InputError(
            f"{path}: holds no table of numbers; give a CSV or xlsx file with a row of headings"
            " and the values below it"
        )
    most = max(layout.score[0] for _, layout in found)
    best = [pair for pair in found if pair[1].score[0] == most]
    if isinstance(best[0][0], SheetSource):
        if len(best) > 1:
            names = [getattr(source, "sheet", "") for source, _ in best]
            warn(f"{path}: several sheets fit ({', '.join(names)}); the first was read")
        return best[0]
    fitting = _fitting_delimiters({source.delimiter: rows for source, rows in samples})
    source, layout = min(best, key=lambda pair: _place(pair[0], pair[1], fitting))
    if not layout.headings and all(map(_is_pair, layout.sample)):
        raise InputError(
            f"{path}: {layout.sample[0][0]!r} could be one number or two; add a row of headings"
        )
    return source, layout


def _fitting_delimiters(samples: dict[str, list[Row]]) -> list[str]:
    """Those that split about as many of the later rows, which are no titles, as any other does."""
    counts = {
        delimiter: sum(len(cells) > 1 and any(map(is_value, cells)) for cells in _later(rows))
        for delimiter, rows in samples.items()
    }
    counts[""] = sum(len(cells) == 1 and is_value(cells[0]) for cells in _later(samples[";"]))
    return [one for one in _DELIMITERS if counts.get(one, 0) >= 0.75 * max(counts.values())]


def _later(rows: list[Row]) -> list[list[Cell]]:
    filled = [cells for _, cells in rows if any(cells) and not is_comment(cells)]
    return filled[-max(2, len(filled) // 3) :]


def _place(source: Source, layout: Layout, fitting: list[str]) -> int:
    delimiter = source.delimiter
    if delimiter == ";" and delimiter not in fitting:
        delimiter = ""
    if delimiter and len(layout.headings) == 1:
        return len(fitting)
    if delimiter == "," and "" in fitting:
        # 1,5 is two numbers only below two headings, and "Force, kN" is one.
        names = [one.name for one in layout.headings]
        if len(names) < 2 or (len(names[-1]) > 1 and is_unit(names[-1])):
            return len(fitting)
    return fitting.index(delimiter) if delimiter in fitting else len(fitting)


def _is_pair(cells: Sequence[Cell]) -> bool:
    return len(cells) == 1 and bool(re.fullmatch(r"-?\d+,\d+", str(cells[0])))


def assign_headings(path: Path, layout: Layout, columns: Sequence[Column]) -> dict[str, Heading]:
    """Each column, in turn, takes the heading that is its best alias and still free."""
    assigned: dict[str, Heading] = {}
    for column in columns:
        taken = {heading.index for heading in assigned.values()}
        matches = [
            match
            for heading in layout.headings
            if heading.index not in taken and (match := match_heading(heading, column))
            if column.unit is not None or not _better_as_numbers(heading, layout, columns)
        ]
        matches.sort(key=lambda match: match[0])
        if len(matches) > 1 and matches[0][0] == matches[1][0]:
            first, second = (heading.index + 1 for _, heading in matches[:2])
            raise InputError(
                f"{path}: columns {first} and {second} are both {column.key!r}; rename one"
            )
        if matches:
            assigned[column.key] = matches[0][1]
    return assigned


def _better_as_numbers(heading: Heading, layout: Layout, columns: Sequence[Column]) -> bool:
    """A column "Tower" names the rows if it comes first or holds words, and is else a height."""
    return (
        heading.index > 0
        and all(map(is_value, layout.cells(heading)))
        and any(match_heading(heading, column) for column in columns if column.unit is not None)
    )


def warn_of_near_misses(path: Path, unused: Sequence[Heading], absent: Sequence[Column]) -> None:
    """Extra columns are welcome, but a misspelt one must not vanish without a word."""
    keys = {plain(column.key): column.key for column in absent}
    for heading in unused:
        first_word = plain(heading.name.replace("_", " ").partition(" ")[0])
        near = get_close_matches(plain(heading.name), keys, n=1, cutoff=0.8)
        near += [first_word] * (first_word in keys)
        if near:
            warn(f"{path}: the column {str(heading)!r} is not used; is it {keys[near[0]]!r}?")
