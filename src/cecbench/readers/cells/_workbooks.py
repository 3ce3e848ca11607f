"""Read a workbook as rows of cells."""

import io
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from cecbench.common import require
from cecbench.readers.cells._footers import footer_length
from cecbench.readers.cells._text import Line, closed_up, tidied
from cecbench.readers.finding._files import MAX_FILE, open_zip

MAX_CELLS = 1_000_000
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """Programs also save plain text under a workbook's extension."""
    return content.startswith((_OLD_WORKBOOK, b"PK"))


def _new_sheets(content: bytes) -> Iterator[tuple[str, Iterable[Sequence[object]]]]:
    import openpyxl

    for sheet in openpyxl.load_workbook(
        io.BytesIO(content), read_only=True, data_only=True
    ).worksheets:
        sheet.reset_dimensions()  # the stated size is often wrong
        yield sheet.title, sheet.iter_rows(values_only=True)


def _old_sheets(content: bytes) -> Iterator[tuple[str, Iterable[Sequence[object]]]]:
    import xlrd

    def shown(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype in (xlrd.XL_CELL_DATE, xlrd.XL_CELL_BOOLEAN):  # these are kept as numbers
            return "a date" if cell.ctype == xlrd.XL_CELL_DATE else bool(cell.value)
        is_whole = (
            cell.ctype == xlrd.XL_CELL_NUMBER and abs(cell.value) < 1e15 and cell.value % 1 == 0
        )
        return int(cell.value) if is_whole else cell.value

    for sheet in xlrd.open_workbook(file_contents=content, logfile=io.StringIO()).sheets():
        yield sheet.name, (list(map(shown, row)) for row in sheet.get_rows())


def as_cell(value: object) -> str:
    """A value of a workbook or a frame, as a text file would have it."""
    if isinstance(value, str):
        return closed_up(tidied(value).strip())
    return "" if value is None else str(value)


def _squared(lines: list[Line]) -> list[Line]:
    """Rows of one length, as a CSV file of the sheet would have them, less any empty margin."""
    lines = [line for line in lines if any(line[1])]
    lines = lines[: len(lines) - footer_length([" ".join(cells) for _, cells in lines])]
    width = max((i + 1 for _, cells in lines for i, cell in enumerate(cells) if cell), default=0)
    if width * len(lines) > MAX_CELLS:
        raise ValueError(f"it holds more than the limit of {MAX_CELLS:,} cells")
    return [(number, [*cells, *[""] * width][:width]) for number, cells in lines]


def sheets_of(content: bytes, where: str) -> list[tuple[str, list[Line]]]:
    """The title and the lines of each sheet of a workbook that holds something."""
    require("report", "Reading a workbook")
    is_old = content.startswith(_OLD_WORKBOOK)
    if not is_old:
        with open_zip(where, io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > 4 * MAX_FILE:
                raise ValueError(
                    f"{where} unpacks to more than the limit of {4 * MAX_FILE:,} bytes"
                )
    found, cells = [], 0
    try:
        with warnings.catch_warnings(action="ignore"):
            for title, rows in (_old_sheets if is_old else _new_sheets)(content):
                lines: list[Line] = []
                for number, row in enumerate(rows, 1):
                    if (cells := cells + len(row) + 1) > MAX_CELLS:
                        raise ValueError(f"it holds more than the limit of {MAX_CELLS:,} cells")
                    lines.append((number, list(map(as_cell, row))))
                found.append((title, _squared(lines)))
    except Exception as error:  # a damaged file can make the reader raise anything
        raise ValueError(f"cannot read {where} as a workbook: {error}") from None
    return [(title, lines) for title, lines in found if lines]
