"""The statistics that programs and spreadsheets add to runs, which are no runs themselves."""

import re

import numpy as np

from cecbench.common import Array
from cecbench.readers._words import TOTAL
from cecbench.readers.cells._grid import Grid
from cecbench.readers.forms._reading import COLUMNS, Reading

#: A table has at most so many statistics of a problem.
MOST_STATISTICS = 6

_TOTAL = re.compile(TOTAL, re.IGNORECASE)
_MOST_ADDED, _FEWEST_RUNS = 5, 5
#: A printed statistic is off by less than this share of the runs' deviation.
_PRINTING_ERROR = 0.01


def without_totals(grid: Grid, *, columns: bool) -> Grid:
    """Drop the rows, and perhaps columns, of statistics that a spreadsheet adds to the runs."""
    if not any(map(_TOTAL.fullmatch, {*grid.labels, *grid.names})):
        return grid
    rows, kept = (
        [i for i, text in enumerate(texts) if not _TOTAL.fullmatch(text)]
        for texts in (grid.labels, grid.names)
    )
    if not rows or (columns and len(grid.names) - len(kept) > max(1, len(kept))):
        raise ValueError(f"{grid.where}: it holds statistics of one problem, and no runs")
    return grid.part(rows, kept if columns and len(kept) > 1 else None)


def _sum_up(added: Array, runs: Array, official_runs: int) -> bool:
    """Whether each added number is a statistic of the runs, and that is hardly by chance."""
    deviation = runs.std(ddof=1)
    known = [runs.mean(), deviation, runs.std(), np.median(runs), runs.min(), runs.max()]
    agree = np.abs(added[:, None] - np.array(known)) < _PRINTING_ERROR * deviation
    is_new = ~np.isin(added, runs)  # runs often end on the very same value
    has_mean, has_deviation = agree[is_new, 0].any(), agree[is_new, 1:3].any()
    is_telling = has_mean and (len(runs) == official_runs or (has_deviation and is_new.sum() > 1))
    return bool(agree.any(axis=1).all() and is_telling)


def without_bare_statistics(finals: Array, where: str, reading: Reading) -> Array:
    """Final errors, less the last few if those are the mean and so on of the others."""
    official_runs = reading.case.benchmark.rules.runs
    if len(finals) == official_runs or not (np.abs(finals) < 1e150).all():  # or squares overflow
        return finals
    for size in range(max(len(finals) - _MOST_ADDED, _FEWEST_RUNS), len(finals)):
        if _sum_up(finals[size:], finals[:size], official_runs):
            reading.warn(f"{where}: what follows its first {size} numbers only sums them up")
            return finals[:size]
    return finals


def check_row_is_of_runs(grid: Grid, reading: Reading) -> None:
    """Raise ValueError for a few numbers in a row without headings, as statistics are written."""
    count = grid.numbers.shape[1]
    if 1 < count <= MOST_STATISTICS and not any(grid.names) and not reading.orientation:
        raise ValueError(
            f"{grid.where}: cannot tell whether its {count} numbers for a problem are runs. If "
            "they are statistics, give them headings such as mean and std. If they are runs, give "
            f"--orientation {COLUMNS}"
        )
