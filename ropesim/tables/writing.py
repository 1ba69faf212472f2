"""Writing tables as CSV or xlsx, row by row. Text stays text: no name can become a formula."""

import csv
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count, islice
from pathlib import Path
from typing import Any

from ropesim.errors import InputError
from ropesim.files import replacing

SUFFIXES = (".csv", ".xlsx")
SHEET_ROWS = 1_048_576
_SHEET_COLUMNS = 16_384
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Sheet:
    """Cells are text, numbers or None. A `note` goes above the headings, as a comment."""

    name: str
    headings: Sequence[str]
    rows: Iterable[Sequence[Any]]
    note: str = ""


def with_unit(name: str, unit: str) -> str:
    return f"{name} [{unit}]" if unit else name


def write_csv(path: Path, sheet: Sheet) -> None:
    texts = [*sheet.headings, sheet.note]
    rows = iter(sheet.rows)
    first_rows = list(islice(rows, 1000))
    texts += [cell for row in first_rows for cell in row if isinstance(cell, str)]
    # Excel needs the mark to see UTF-8, but it trips simpler readers; ASCII goes without.
    encoding = "utf-8" if all(map(str.isascii, texts)) else "utf-8-sig"
    with (
        replacing(path) as scratch,
        scratch.open("w", encoding=encoding, errors="replace", newline="") as file,
    ):
        writer = csv.writer(file, lineterminator="\n")
        if sheet.note:
            writer.writerow([f"# {sheet.note}"])
        for part in ([sheet.headings], first_rows, rows):
            writer.writerows([_csv_cell(cell) for cell in row] for row in part)


def write_xlsx(path: Path, sheets: Iterable[Sheet]) -> None:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    with replacing(path) as scratch:
        try:
            for sheet in sheets:
                if len(sheet.headings) > _SHEET_COLUMNS:
                    raise InputError(
                        f"{path}: {len(sheet.headings)} columns are more than a sheet holds;"
                        " write a CSV file instead"
                    )
                _add_pages(book, sheet)
        finally:
            for page in book.worksheets:
                page.close()
        book.save(scratch)


def _add_pages(book: Any, sheet: Sheet) -> None:
    """Rows that one sheet cannot hold go on in the next."""
    from openpyxl.utils import get_column_letter

    top = [[f"# {sheet.note}"], sheet.headings] if sheet.note else [sheet.headings]
    rows = iter(sheet.rows)
    following = list(islice(rows, 1))
    for number in count(1):
        page = book.create_sheet(sheet.name if number == 1 else f"{sheet.name} {number}")
        page.freeze_panes = f"B{len(top) + 1}"
        for index, heading in enumerate(sheet.headings, 1):
            page.column_dimensions[get_column_letter(index)].width = (
                min(max(len(heading), 16), 50) + 2
            )
        for part in (top, following, islice(rows, SHEET_ROWS - len(top) - 1)):
            for row in part:
                page.append([_xlsx_cell(page, cell) for cell in row])
        if not (following := list(islice(rows, 1))):
            return


def _csv_cell(cell: Any) -> Any:
    if isinstance(cell, str):
        # Where the list separator is a semicolon, a spreadsheet starts a cell after each.
        return re.sub(r"(^|[;\t\r\n])(?=\s*[-=+@])", r"\1'", cell)
    return None if isinstance(cell, float) and math.isnan(cell) else cell


def _xlsx_cell(page: Any, cell: Any) -> Any:
    if isinstance(cell, float) and not math.isfinite(cell):
        return None if math.isnan(cell) else str(cell)
    if not isinstance(cell, str):
        return cell
    cell = _NOT_IN_XML.sub("\ufffd", cell)
    # openpyxl would make a formula or an error value of these.
    if not cell.startswith(("=", "#")):
        return cell
    from openpyxl.cell import WriteOnlyCell

    text = WriteOnlyCell(page, cell)
    text.data_type = "s"
    return text
