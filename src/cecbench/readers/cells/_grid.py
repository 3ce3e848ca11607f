"""From rows of cells to a matrix of numbers, with the header and the labels set aside."""

import contextlib
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cecbench.common import Array
from cecbench.readers._words import EVALUATIONS, RUN
from cecbench.readers.cells._text import Line

_FORTRAN = re.compile(r"(?<=[\d.])[dD](?=[-+]?\d+$)")
_AXIS = re.compile(rf"{EVALUATIONS}|checkpoints?|({RUN})s?|func(tion)?")
_MISSING = re.compile(
    r"|[-+]?nan|n[/.]?a\.?|<na>|null|none|missing|/|#(n/a|(div/0|num|value|ref)!|name\?)"
    r"|[-\u2010-\u2015]{1,3}( ?[(±] ?[-\u2010-\u2015]{1,3}\)?)?",
    re.IGNORECASE,
)
_BROKEN_NUMBER = re.compile(r"[-+.]?\d|#[A-Z]{1,5}[/!?]|NA$")


@dataclass(frozen=True)
class Grid:
    """A file's numbers.

    Attributes:
        names: The header's cell above each column, in lower case, or "".
        labels: The text before each row's numbers, or "".
    """

    where: str
    numbers: Array
    names: tuple[str, ...]
    labels: tuple[str, ...]

    def part(
        self, rows: Sequence[int] | None = None, columns: Sequence[int] | None = None
    ) -> "Grid":
        """Some rows and columns, in the order given."""
        numbers = self.numbers if rows is None else self.numbers[list(rows)]
        columns = range(len(self.names)) if columns is None else columns
        return Grid(
            self.where,
            numbers[:, list(columns)],
            tuple(self.names[i] for i in columns),
            self.labels if rows is None else tuple(self.labels[i] for i in rows),
        )


def is_missing(cell: str) -> bool:
    """Whether a cell stands for no value."""
    return bool(_MISSING.fullmatch(cell))


def number_in(cell: str) -> float | None:
    """A cell's number, if it is one."""
    if cell.isascii() and "_" not in cell:
        try:
            return float(cell)
        except ValueError:
            if _FORTRAN.search(cell):
                return number_in(_FORTRAN.sub("e", cell))
    return None


@dataclass(frozen=True)
class _Row:
    """A line as the cells up to its last text, and the numbers after those."""

    line: int
    cells: list[str]
    label: list[str]
    values: list[float]
    size: int  # with empty cells at the end

    @classmethod
    def of(cls, line: int, cells: list[str]) -> "_Row":
        size, cells = len(cells), cells.copy()
        while not cells[-1]:
            cells.pop()
        if (whole := "".join(cells)).isascii() and "_" not in whole:
            with contextlib.suppress(ValueError):  # most lines hold nothing but numbers
                return cls(line, cells, [], list(map(float, cells)), size)
        values: list[float] = []
        for cell in reversed(cells):
            if (value := number_in(cell)) is None:
                break
            values.append(value)
        return cls(line, cells, cells[: len(cells) - len(values)], values[::-1], size)

    @property
    def is_comment(self) -> bool:
        return self.cells[0].startswith(("#", "%")) and not _BROKEN_NUMBER.match(self.cells[0])

    @property
    def has_text_among_numbers(self) -> bool:
        if len(self.label) < 2:
            return False
        return number_in(self.label[0]) is not None or bool(_BROKEN_NUMBER.match(self.label[-1]))

    def is_heading(self, width: int) -> bool:
        """Whether a line above the numbers is a title or a header, and not a spoilt row."""
        numeric = sum(number_in(cell) is not None for cell in self.cells)
        if (
            len(self.cells) == width
            and numeric == width - 1
            and _BROKEN_NUMBER.match(self.label[-1])
        ):
            return False
        if len(self.cells) == width > 1 and number_in(self.cells[0]) is not None:
            return False
        counts = self.label and len(self.values) > 1 and (np.diff(self.values) == 1).all()
        short = self.label and number_in(self.cells[0]) is None and 2 * numeric <= width
        return bool(2 * numeric <= len(self.cells) or counts or short)


def _fault(where: str, row: _Row, label: int, width: int) -> ValueError:
    if len(row.label) > label or (row.label and not row.values):
        bad = next((c for c in row.label[label:] if number_in(c) is None), row.label[-1])
        what = f"{bad[:40]!r} is not a number" if bad else "a cell is empty"
        return ValueError(f"{where}, line {row.line}: {what}")
    return ValueError(
        f"{where}, line {row.line}: {len(row.values)} numbers, ending in {row.cells[-1][:40]!r}, "
        f"where the other lines have {width}"
    )


def _missing_as_nan(lines: list[Line]) -> list[Line]:
    """Write NaN for what is missing in columns of numbers."""
    width = Counter(len(cells) for _, cells in lines).most_common(1)[0][0]
    full = [cells for _, cells in lines if len(cells) == width]
    odd = {cell for cells in full for cell in cells if not cell[-1:].isdecimal()}
    if not any(map(is_missing, odd)):
        return lines
    numeric = []
    for i, column in enumerate(zip(*full, strict=True)):
        present = [cell for cell in column if not is_missing(cell)]
        if 2 * sum(number_in(cell) is not None for cell in present) > len(present) or (
            not present and all(column)
        ):
            numeric.append(i)

    def filled(cells: list[str]) -> list[str]:
        own = [cells[i] for i in numeric] if len(cells) == width else []
        is_corner = cells is full[0] and not cells[0] and all(cells[1:]) and _is_axis(cells[1:])
        if (
            is_corner
            or not any(own)
            or any(number_in(c) is None and not is_missing(c) for c in own)
        ):
            return cells
        return ["nan" if i in numeric and is_missing(c) else c for i, c in enumerate(cells)]

    return [(n, filled(cells)) for n, cells in lines]


def _is_axis(cells: list[str]) -> bool:
    """Whether these could be a header of run numbers or checkpoints."""
    return bool((np.diff([number_in(cell) or 0 for cell in cells]) >= 0).all())


def _text_columns_first(lines: list[Line]) -> list[Line]:
    """Move columns of remarks or labels to the front, where a row's label is looked for."""
    last = lines[-1][1]
    texts = [i for i, cell in enumerate(last) if cell and number_in(cell) is None]
    if texts == list(range(len(texts))):
        return lines
    alike = [cells for _, cells in lines if len(cells) == len(last)]
    texts = [
        i
        for i in texts
        if all(number_in(c[i]) is None and not _BROKEN_NUMBER.match(c[i]) for c in alike)
    ]
    order = texts + [i for i in range(len(last)) if i not in texts]
    return [
        (n, [c[i] for i in order] if len(c) == len(last) and len(alike) > 2 else c)
        for n, c in lines
    ]


def _names(header: _Row | None, row: _Row) -> tuple[str, ...]:
    """Line the header up with a row's numbers, if it can be done with certainty."""
    cells, width = [cell.lower() for cell in header.cells] if header else [], len(row.values)
    if header and (header.size == row.size or len(cells) == len(row.cells)):
        return (*cells[len(row.label) :], *[""] * width)[:width]
    if len(cells) in (width, width - 1):  # the labels or the index have no heading
        return ("", *cells)[-width:]
    return ("",) * width


def _axis_first(grid: Grid) -> Grid:
    """Move a column that the header shows to count something to the front."""
    axes = [i for i, name in enumerate(grid.names) if _AXIS.fullmatch(name)]
    if len(axes) == len(grid.names):
        raise ValueError(f"{grid.where}: it has no numbers besides the column {grid.names[0]!r}")
    return (
        grid.part(columns=axes + [i for i in range(len(grid.names)) if i not in axes])
        if len(axes) == 1
        else grid
    )


def _usual_form(data: Sequence[_Row]) -> tuple[int, int]:
    """The numbers in the commonest form of line, and the cells of its label.

    A tie goes to the wider form, and then to the one without a label.
    """
    forms = Counter((len(row.values), not row.label) for row in data)
    width, is_bare = max(forms, key=lambda form: (forms[form], form))
    labelled = (len(row.label) for row in reversed(data) if len(row.values) == width and row.label)
    return width, 0 if is_bare else next(labelled)


def _header_and_body(rows: Sequence[_Row], where: str) -> tuple[_Row | None, list[_Row]]:
    data = [row for row in rows if row.values and not row.is_comment]
    if not data and len(rows) == 1:
        raise ValueError(f"{_fault(where, rows[0], 0, 0)}, and there is no other line")
    if not data:
        raise ValueError(f"{_fault(where, rows[-1], 0, 0)}, and no line ends in one")
    width, label = _usual_form(data)
    header = None
    body: list[_Row] = []
    for row in rows:
        fits = (len(row.values), not row.label) == (width, not label) and not row.is_comment
        if fits and row.has_text_among_numbers:
            raise _fault(where, row, 0, width)
        if fits:
            body.append(row)
        elif not body and (row.is_comment or row.is_heading(width)):
            header = row
        elif not row.is_comment:
            raise _fault(where, row, label, width)
    return header, body


def grid_of(lines: list[Line], where: str, more: Array | None = None) -> Grid:
    """The matrix, with `more` rows below it if it is long.

    Any line that does not fit it is an error, unless it is a heading above it.
    """
    lines = [line for line in lines if any(line[1])]
    if not lines:
        raise ValueError(f"{where} is empty")
    rows = [_Row.of(*line) for line in _text_columns_first(_missing_as_nan(lines))]
    header, body = _header_and_body(rows, where)
    numbers = np.array([row.values for row in body])
    for index, column in np.argwhere(np.isneginf(numbers))[:1]:
        cell = body[index].cells[column - numbers.shape[1]]
        raise ValueError(f"{where}, line {body[index].line}: {cell!r} cannot be a run's error")
    labels = tuple(" ".join(row.label) for row in body)
    if more is not None:
        numbers, labels = np.vstack([numbers, more]), labels + ("",) * len(more)
    return _axis_first(Grid(where, numbers, _names(header, body[0]), labels))
