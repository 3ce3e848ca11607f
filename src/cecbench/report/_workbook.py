"""The paper's tables as a workbook, with numbers in full."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from cecbench.report._cells import UNKNOWN, Cell, Table

_LONGEST_NAME = 31
_BOLD = Font(bold=True)


def _made(sheet: Any, value: str | float, bold: bool = False) -> Any:
    """A cell of the stated type. openpyxl would take "=" for a formula, and drop a digit."""
    if not isinstance(value, str) and math.isfinite(value):
        cell = WriteOnlyCell(sheet, repr(float(value)))
        cell.data_type = "n"
    else:
        text = value if isinstance(value, str) else "" if math.isnan(value) else str(value)
        if text in ("", UNKNOWN):
            return None
        cell = WriteOnlyCell(sheet, re.sub("[\x00-\x1f\ud800-\udfff]", " ", text))
        cell.data_type = "s"
    if bold:
        cell.font = _BOLD
    return cell


def _rows(sheet: Any, table: Table) -> Iterator[Sequence[Any]]:
    """A cell with a deviation, a sign or a note takes a column for each."""
    columns = list(zip(*table.rows, strict=True))
    spread = [any(len(cell.numbers) > 1 for cell in column) for column in columns]
    marked = [any(cell.mark for cell in column) for column in columns]
    noted = [any(cell.note for cell in column) for column in columns]

    def kept(i: int, deviation: float | str, sign: str, note: str) -> Iterator[float | str]:
        return itertools.compress((deviation, sign, note), (spread[i], marked[i], noted[i]))

    def parts(i: int, cell: Cell) -> list[Any]:
        first = cell.numbers[0] if cell.numbers else cell.text
        second = cell.numbers[1] if len(cell.numbers) > 1 else ""
        extra = kept(i, second, cell.mark, cell.note)
        return [_made(sheet, first, cell.bold), *(_made(sheet, each) for each in extra)]

    yield [_made(sheet, table.in_words.removesuffix("."))]
    yield [
        _made(sheet, text, bold=True)
        for i, name in enumerate(table.header)
        for text in (name, *kept(i, f"{name} std", f"{name} sign", f"{name} note"))
    ]
    for row in (*table.rows, *table.footer):
        yield [part for i, cell in enumerate(row) for part in parts(i, cell)]


def write_workbook(path: Path, tables: Mapping[str, Table]) -> None:
    """A sheet for each table, named as its LaTeX file as far as a sheet's name goes."""
    book, taken = openpyxl.Workbook(write_only=True), set()
    for i, (name, table) in enumerate(tables.items(), 1):
        title = name[:_LONGEST_NAME]
        if title.lower() in taken:
            title = f"{title[: _LONGEST_NAME - len(str(i)) - 1]}~{i}"
        taken.add(title.lower())
        sheet = book.create_sheet(title)
        for column in range(1, 4 * len(table.header)):
            sheet.column_dimensions[get_column_letter(column)].width = 16
        for row in _rows(sheet, table):
            sheet.append(row)
    if not tables:
        book.create_sheet("no results")
    book.save(path)
