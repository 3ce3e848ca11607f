"""CEC 2019's file: for the best runs, the evaluations to each digit and at the end.

A level that a run did not reach is empty, so rows may be short or blank, and form no grid.
"""

import contextlib
import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cecbench.common import Array
from cecbench.readers.cells._grid import Grid, is_missing, number_in
from cecbench.readers.cells._text import Line
from cecbench.readers.forms._matrix import counts_up
from cecbench.readers.forms._reading import Reading
from cecbench.results import Series, best_half

#: Whole numbers up to this may as well be values or errors.
_SMALL = 10
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(\.\d{3})+")


def _counts_in(cells: list[str]) -> tuple[list[float], int] | None:
    """A line's numbers after its last text, and how many texts it has; None if any is no count."""
    numbers = [math.nan if is_missing(cell) else number_in(cell) for cell in cells]
    texts = [i for i, number in enumerate(numbers) if number is None]
    row = [n for n in numbers[max(texts, default=-1) + 1 :] if n is not None]
    are_counts = all(math.isnan(n) or n == math.inf or (n >= -1 and n % 1 == 0) for n in row)
    return (row, len(texts)) if are_counts else None


def _rows(lines: Sequence[Line]) -> dict[int, list[float]] | None:
    """The numbers by line, without headers and labels; None unless all could be counts."""
    rows: dict[int, list[float]] = {}
    bare = []
    for line, cells in lines:
        if (found := _counts_in(cells)) is None:
            return None
        row, texts = found
        is_header = counts_up(np.array([n for n in row if n > -1])) or len(row) < texts
        if rows or not is_header:
            rows[line] = row
            bare += [] if texts else [row]
    # Where only some lines have a word for a label, the others have a number in its place.
    if len(bare) < len(rows) and all(bare) and counts_up(np.array([row[0] for row in bare])):
        for row in bare:
            del row[0]
    return rows


def _by_level(rows: dict[int, list[float]], height: int) -> dict[int, list[float]] | None:
    """The rows of a file with a line for each run, which may begin with the run's number."""
    if len(set(map(len, rows.values()))) > 1:
        return None
    columns = np.transpose(list(rows.values()))
    if len(columns) == height + 1 and counts_up(columns[0]):
        columns = columns[1:]
    return dict(enumerate(columns.tolist())) if len(columns) == height else None


def _matrix(rows: dict[int, list[float]], height: int, where: str) -> Array:
    """Levels by runs. Blank lines stand for the highest levels, which no run reached."""
    (*levels, end), numbers = rows.values(), list(rows)
    if len(rows) < height:
        first = numbers[-1] - height + 1
        if first < 1 or numbers[:-1] != list(range(first, first + len(levels))):
            raise ValueError(
                f"{where} looks like the evaluations to each digit, but has {len(rows)} of the "
                f"{height} lines. Write 0 for a level not reached, since blank lines get lost"
            )
        levels += [[]] * (height - len(rows))
    width = max(map(len, rows.values()))
    matrix = np.array([[*row, *[math.nan] * (width - len(row))] for row in (*levels, end)])
    matrix = matrix[:, np.isfinite(matrix).any(axis=0)]  # lines may end in a separator
    return matrix[:, 1:] if counts_up(matrix[:-1, 0]) and not matrix[-1, 0] > height else matrix


def digits_in(lines: Sequence[Line], where: str, reading: Reading) -> Series | None:
    """The best runs, if it is such a file."""
    if not reading.case.benchmark.rules.digits:
        return None
    if (series := _best_runs(lines, where, reading)) or reading.orientation:
        return series
    joined = [
        (line, [cell.replace(".", "") if _THOUSANDS.fullmatch(cell) else cell for cell in cells])
        for line, cells in lines
    ]
    with contextlib.suppress(ValueError):
        series = _best_runs(joined, where, reading)
    if series:
        raise ValueError(
            f"{where} looks like the evaluations to each digit, with a mark between the "
            "thousands. Save it without those or, if it holds errors, give --orientation"
        )
    return None


def _best_runs(lines: Sequence[Line], where: str, reading: Reading) -> Series | None:
    height = len(reading.case.benchmark.rules.digits) + 1
    if not (rows := _rows(lines)):
        return None
    while max(rows) - min(rows) >= height and np.isnan(rows[min(rows)]).all():
        del rows[min(rows)]  # a title, with empty cells beside it
    if len(rows) > height and not (rows := _by_level(rows, height)):
        return None
    ends = [n for n in list(rows.values())[-1] if not math.isnan(n)]
    if not reading.certain and (not ends or max(ends) <= _SMALL + 1):
        return None
    matrix = _matrix(rows, height, where)
    counts, spent = np.where(matrix[:-1] > 0, matrix[:-1], np.inf), matrix[-1]
    # Short rows may have lost their columns. These two hold in any order within a row.
    ordered = np.sort(counts, axis=1)
    if (ordered[1:] < ordered[:-1]).any() or not (spent > 0).all() or np.isinf(spent).any():
        raise ValueError(
            f"{where} looks like the evaluations to each digit, but they do not rise from digit "
            "to digit, or a run's last count is missing"
        )
    counts = ordered if (counts[1:] < counts[:-1]).any() else counts
    budget = reading.budget if reading.certain else int(spent.max())
    empty = replace(reading, budget=budget).summary(Grid(where, matrix, (), ()))
    return replace(empty, digit_counts=counts)


def with_all_runs(series: Series, runs: Sequence[Sequence[float | None]]) -> Series:
    """An export's file with the runs that its manifest keeps, if it is still their best half."""
    rules, dim = series.rules, series.case.dim
    checkpoints = rules.checkpoints(dim, series.budget)
    if {len(run) for run in runs} == {len(checkpoints) + len(rules.digits) + 1}:
        matrix = np.nan_to_num(np.array(runs, float).T, nan=np.inf)
        errors, counts, (spent,) = np.split(matrix, [len(checkpoints), -1])
        full = replace(
            series, checkpoints=checkpoints, errors=errors, digit_counts=counts, spent=spent
        )
        if np.array_equal(counts[:, best_half(full)], np.asarray(series.digit_counts)):
            return full
    raise ValueError(f"{series.source} is not what the manifest beside it describes; remove that")
