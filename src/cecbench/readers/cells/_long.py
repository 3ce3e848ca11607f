"""Read a file, or the body of a long one, at once where it is nothing but sound numbers."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from cecbench.common import Array
from cecbench.readers.cells._grid import number_in
from cecbench.readers.cells._text import Line, lines_of, separator_of

#: A file of fewer lines is read cell by cell, and so are the first lines of any.
_LONG, _HEAD = 4000, 40
#: A curve with more points than any suite has checkpoints.
_LONG_CURVE = 2000
_NUMBERS_AND_GAPS = b"0123456789+-.eE, \t\r\n"
_EMPTY_CELL = re.compile(r"\t *\t|^ *\t|\n *\t")


@dataclass(frozen=True)
class LongText:
    """A file's first lines as cells, and the numeric columns of the others.

    Attributes:
        columns: Which cells of a line those columns are.
    """

    head: list[Line]
    columns: list[int]
    rest: Array

    @property
    def is_all_numbers(self) -> bool:
        """Whether its rows hold no text."""
        return len(self.columns) == len(self.head[-1][1])

    def rows_to_keep(self, axis: int, wanted: Callable[[int], Collection[int]]) -> list[int] | None:
        """The places among all lines that matter of long curves; None if it holds no such.

        Args:
            axis: The column that rises along a curve.
            wanted: From the last count of a curve to those that are checkpoints.
        """
        if axis not in self.columns:
            return None
        counts = self.rest[:, self.columns.index(axis)]
        starts = np.append(0, np.flatnonzero(counts[1:] <= counts[:-1]) + 1)
        if len(starts) * _LONG_CURVE > len(counts):
            return None
        lasts = np.append(starts[1:], len(counts)) - 1
        known = [n for last in set(counts[lasts].tolist()) for n in wanted(max(1, int(last)))]
        in_head = [number_in(cells[axis]) for _, cells in self.head if axis < len(cells)]
        is_kept = np.isin(counts, [*known, *counts[lasts], *filter(None, in_head)])
        return [*range(_HEAD), *(np.flatnonzero(is_kept) + _HEAD).tolist()]


def long_text(kept: list[tuple[int, str]], where: str) -> LongText | None:
    """None if the lines are few, or hold anything that needs a closer look."""
    if len(kept) < _LONG:
        return None
    head, body = lines_of(kept[:_HEAD], where), [line for _, line in kept[_HEAD:]]
    separator, last = separator_of([line for _, line in kept[:_HEAD]]), head[-1][1]
    columns = [i for i, cell in enumerate(last) if number_in(cell) is not None]
    if len(head) < _HEAD or not columns:
        return None
    if separator != "," and "." not in kept[_HEAD - 1][1] and not any("." in line for line in body):
        body = [line.replace(",", ".") for line in body]
    chosen = None if len(columns) == len(last) else columns
    try:
        rest = np.loadtxt(body, delimiter=separator, usecols=chosen, comments=None, ndmin=2)
    except ValueError:
        return None
    is_sound = rest.shape == (len(body), len(columns)) and (rest > -np.inf).all()
    return LongText(head, columns, rest) if is_sound else None


def bare_matrix(text: str) -> Array | None:
    """The numbers of a text that is a full matrix and nothing else, as most result files are."""
    if not text.isascii() or text.encode().translate(None, _NUMBERS_AND_GAPS):
        return None
    lines = [line.rstrip() for line in text.splitlines() if line.strip()]
    if not lines or ("\t" in text and _EMPTY_CELL.search("\n".join(lines))):
        return None
    separator = separator_of(lines) if "," in text else None  # a decimal comma fails below
    try:
        numbers = np.loadtxt(lines, delimiter=separator, comments=None, ndmin=2)
    except ValueError:
        return None
    return numbers if (numbers > -np.inf).all() else None
