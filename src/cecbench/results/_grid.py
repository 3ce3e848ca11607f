"""From rows of cells to a matrix of numbers, with the header and the labels set aside."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from cecbench.kernels._layout import Array
from cecbench.results._text import Line

_FORTRAN = re.compile(r"(?<=[\d.])[dD](?=[-+]?\d+$)")
_BROKEN_NUMBER = re.compile(r"[-+.]?\d|#[A-Z]{1,5}[/!?]|NA$")


@dataclass(frozen=True)
class Grid:
    """A file's numbers.

    Attributes:
        header: The cells of the last line above the numbers, if there is one.
        labels: The text before each row's numbers.
    """

    where: str
    numbers: Array
    header: tuple[str, ...] = ()
    labels: tuple[str, ...] = ()

    def column_names(self) -> list[str]:
        """The header's cell above each column, in lower case; none if it is too short."""
        width = self.numbers.shape[1]
        return [cell.lower() for cell in self.header[-width:]] if len(self.header) >= width else []

    def having(self, numbers: Array) -> "Grid":
        """The same file with part of its numbers."""
        return replace(self, numbers=numbers)


def _number(cell: str) -> float | None:
    if cell.isascii() and "_" not in cell:
        try:
            return float(cell)
        except ValueError:
            if _FORTRAN.search(cell):
                return _number(_FORTRAN.sub("e", cell))
    return None


@dataclass(frozen=True)
class _Row:
    """A line as the cells up to its last text, and the numbers after those."""

    line: int
    cells: list[str]
    label: list[str]
    values: list[float]

    @classmethod
    def of(cls, line: int, cells: list[str]) -> "_Row":
        while not cells[-1]:
            cells.pop()
        values: list[float] = []
        for cell in reversed(cells):
            if (value := _number(cell)) is None:
                break
            values.append(value)
        return cls(line, cells, cells[: len(cells) - len(values)], values[::-1])

    @property
    def is_comment(self) -> bool:
        return self.cells[0].startswith(("#", "%")) and not _BROKEN_NUMBER.match(self.cells[0])

    def is_heading(self, width: int) -> bool:
        """Whether a line above the numbers is a title or a header, and not a spoilt row."""
        numeric = sum(_number(cell) is not None for cell in self.cells)
        if (
            len(self.cells) == width
            and numeric == width - 1
            and _BROKEN_NUMBER.match(self.label[-1])
        ):
            return False
        counts = self.label and len(self.values) > 1 and (np.diff(self.values) == 1).all()
        short = self.label and _number(self.cells[0]) is None and 2 * numeric <= width
        return bool(2 * numeric <= len(self.cells) or counts or short)


def _fault(where: str, row: _Row, label: int, width: int) -> ValueError:
    if len(row.label) > label or (row.label and not row.values):
        bad = next((c for c in row.label[label:] if _number(c) is None), row.label[-1])
        what = f"{bad[:40]!r} is not a number" if bad else "a cell is empty"
        return ValueError(f"{where}, line {row.line}: {what}")
    return ValueError(
        f"{where}, line {row.line}: {len(row.values)} numbers, ending in {row.cells[-1][:40]!r}, "
        f"where the other lines have {width}"
    )


def grid_of(lines: list[Line], where: str) -> Grid:
    """The matrix. Any line that does not fit it is an error, unless it is a heading above it."""
    rows = [_Row.of(number, cells) for number, cells in lines if any(cells)]
    if not rows:
        raise ValueError(f"{where} is empty")
    data = [row for row in rows if row.values and not row.is_comment]
    if not data:
        raise _fault(where, rows[-1], 0, 0)
    # The commonest form of line. A tie goes to the wider, then to the one without a label.
    forms = Counter((len(row.values), not row.label) for row in data)
    width, bare = max(forms, key=lambda form: (forms[form], form))
    label = (
        0
        if bare
        else next(len(r.label) for r in reversed(data) if len(r.values) == width and r.label)
    )
    header: list[str] = []
    body: list[_Row] = []
    for row in rows:
        fits = (len(row.values), not row.label) == (width, bare) and not row.is_comment
        if fits and row.label and _number(row.label[0]) is not None:
            raise _fault(where, row, 0, width)  # the text stands among the numbers
        if fits:
            body.append(row)
        elif not body and (row.is_comment or row.is_heading(width)):
            header = row.cells
        elif not row.is_comment:
            raise _fault(where, row, label, width)
    numbers = np.array([row.values for row in body])
    for index, column in np.argwhere(np.isnan(numbers) | np.isneginf(numbers))[:1]:
        cell = body[index].cells[column - width]
        raise ValueError(f"{where}, line {body[index].line}: {cell!r} cannot be a run's error")
    return Grid(where, numbers, tuple(header), tuple(" ".join(row.label) for row in body))
