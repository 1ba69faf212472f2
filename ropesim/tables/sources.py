"""The rows of a delimited text file or of a workbook, a block at a time."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ropesim import limits
from ropesim.errors import InputError
from ropesim.tables.layout import Row
from ropesim.tables.numbers import Cell
from ropesim.tables.text import encoding_of, open_text

SAMPLE_ROWS = 400
_BLOCK_CHARACTERS = 1 << 21
_BLOCK_ROWS = 20_000
_MOST_COLUMNS = 16_384
_MOST_SHEETS = 50
_SHEET_ROWS = 1_048_576
# How many times larger than the limit on files a workbook may be once it is unzipped.
_UNZIPPED = 5


@dataclass(frozen=True)
class Block:
    """`rows` is parsed on demand, so that plain `text` can be handed to numpy instead."""

    rows: Iterator[Row]
    text: str = ""
    first_line: int = 0


@dataclass(frozen=True)
class TextSource:
    path: Path
    encoding: str
    delimiter: str

    def sample(self) -> list[Row]:
        with open_text(self.path, self.encoding) as file:
            lines = file.read(_BLOCK_CHARACTERS).split("\n")
            lines = lines[:-1] if file.read(1) else lines
        try:
            return list(self._rows("\n".join(lines[:SAMPLE_ROWS]), 0))
        except InputError:
            return []

    def blocks(self, skipped_lines: int) -> Iterator[Block]:
        with open_text(self.path, self.encoding) as file:
            done = sum(1 for _ in islice(file, skipped_lines))
            while text := file.read(_BLOCK_CHARACTERS):
                text += file.readline(_BLOCK_CHARACTERS)
                # A quoted cell may go on over several lines.
                quotes = text.count('"')
                for _ in range(100):
                    if quotes % 2 == 0:
                        break
                    line = file.readline(_BLOCK_CHARACTERS)
                    text, quotes = text + line, quotes + line.count('"')
                yield Block(self._rows(text, done), "" if quotes else text, done + 1)
                done += text.count("\n")

    def _rows(self, text: str, before: int) -> Iterator[Row]:
        lines: Iterator[str] = io.StringIO(text)
        if self.delimiter == " ":
            # A unit in brackets belongs to the heading before it.
            lines = (
                re.sub(r" (?=[\[(]\D)", "", " ".join(line.split())).removeprefix("# " * (n == 0))
                for n, line in enumerate(lines, before)
            )
        reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)
        try:
            for cells in reader:
                if len(cells) > _MOST_COLUMNS:
                    raise csv.Error(f"more than {_MOST_COLUMNS} columns")
                yield before + reader.line_num, [cell.strip().strip("\ufeff\x1a") for cell in cells]
        except csv.Error as error:
            raise InputError(
                f"{self.path}: line {before + reader.line_num}: cannot be read ({error});"
                " look for a quote that is never closed"
            ) from None


@dataclass(frozen=True)
class SheetSource:
    path: Path
    sheet: str
    first_rows: list[Row]
    delimiter = ""

    def sample(self) -> list[Row]:
        return self.first_rows

    def blocks(self, skipped_lines: int) -> Iterator[Block]:
        with _workbook(self.path) as book:
            rows = islice(_sheet_rows(book[self.sheet]), skipped_lines, None)
            while block := list(islice(rows, _BLOCK_ROWS)):
                yield Block(iter(block))


Source = TextSource | SheetSource


def possible_sources(path: Path) -> list[Source]:
    """One for each delimiter that the file may have, or for each visible sheet."""
    with path.open("rb") as file:
        signature = file.read(4)
    if signature == b"\xd0\xcf\x11\xe0":
        raise InputError(f"{path}: an old or a locked Excel file; save it as xlsx or CSV")
    if signature != b"PK\x03\x04":
        encoding = encoding_of(path)
        with open_text(path, encoding) as file:
            start = file.read(_BLOCK_CHARACTERS)
        delimiters = [mark for mark in ";\t,| " if mark in start]
        # A single column has no delimiter, and may have decimal commas.
        return [TextSource(path, encoding, mark) for mark in dict.fromkeys(chain(";", delimiters))]
    with _workbook(path) as book:
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        return [
            SheetSource(path, sheet.title, list(islice(_sheet_rows(sheet), SAMPLE_ROWS)))
            for sheet in sheets[:_MOST_SHEETS]
        ]


@contextmanager
def _workbook(path: Path) -> Iterator[Any]:
    import openpyxl

    try:
        with path.open("rb") as file:
            unzipped = sum(item.file_size for item in zipfile.ZipFile(file).infolist())
            if unzipped > _UNZIPPED * limits.TABLE_BYTES:
                raise InputError(f"{path}: {unzipped / 1e6:.0f} MB unzipped; save it as CSV")
            with warnings.catch_warnings():
                # About styles and extensions, which do not change a value.
                warnings.simplefilter("ignore")
                book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            yield book
    except (InputError, MemoryError):
        raise
    except Exception as error:  # A damaged workbook can fail in any layer: zip, XML or openpyxl.
        raise InputError(
            f"{path}: not a readable xlsx workbook ({error}); save it again as xlsx or CSV"
        ) from None


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    # Some programs record a wrong size, which would cut the table short.
    sheet.reset_dimensions()
    for line, values in enumerate(islice(sheet.iter_rows(values_only=True), _SHEET_ROWS), 1):
        yield line, [_cell(value) for value in values]


def _cell(value: Any) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return "" if value is None else str(value).strip()
