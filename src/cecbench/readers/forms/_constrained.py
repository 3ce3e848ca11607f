"""The files of the constrained competitions, in which a violation stands beside each cost.

Their curves may rise, so that only the shape tells which way the runs lie.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cecbench.common import MAX_BUDGET, Array
from cecbench.readers.cells._grid import Grid
from cecbench.readers.forms._reading import COLUMNS, ROWS, Reading, runs_lie_in_columns
from cecbench.results import Series


def _series(grid: Grid, costs: Array, totals: Array, reading: Reading) -> Series:
    """From checkpoints by runs. A feasible point without a cost is missing."""
    if (totals < 0).any():
        raise ValueError(
            f"{grid.where}: {totals[totals < 0][0]:g} stands where a violation should, and none is "
            "negative. Is it a sum of signed constraints? That cannot show what is feasible"
        )
    every = reading.case.benchmark.rules.checkpoints(reading.case.dim, reading.budget)
    if len(costs) not in (1, len(every)):
        reading.warn(
            f"{grid.where}: its {len(costs)} checkpoints are not the {len(every)} of "
            f"{reading.case.suite}, so only the final results were kept"
        )
        costs, totals, reading = costs[-1:], totals[-1:], reading.off_protocol()
    errors = np.where(np.isnan(totals), np.nan, np.where(totals > 0, np.inf, costs))
    series = reading.series(grid, errors, every if len(costs) > 1 else ())
    if not reading.case.spec.constrained:
        return series
    return replace(series, violations=np.where(costs == np.inf, np.inf, totals), unmasked=costs)


def _has_runs_in_columns(grid: Grid, reading: Reading, by_shape: list[bool]) -> bool:
    """The shape says whether they could lie in columns, and whether in rows."""
    return runs_lie_in_columns(reading, grid, None if by_shape[0] == by_shape[1] else by_shape[0])


def of_two_files(costs: Grid, violations: Grid, reading: Reading) -> Series:
    """One problem's file of costs, and its file of mean violations."""
    _check_alike(costs, violations)
    rules, shape = reading.case.benchmark.rules, costs.numbers.shape
    rows = len(rules.checkpoints(reading.case.dim, reading.budget))
    fits = [shape == (rows, rules.runs) or shape[0] in (1, rows), shape[1] in (1, rows)]
    turn = np.asarray if _has_runs_in_columns(costs, reading, fits) else np.transpose
    return _of_means(costs, turn(costs.numbers), turn(violations.numbers), reading)


def _check_alike(costs: Grid, violations: Grid) -> None:
    if costs.numbers.shape != violations.numbers.shape:
        shapes = (" x ".join(map(str, grid.numbers.shape)) for grid in (costs, violations))
        raise ValueError(
            f"{costs.where} has {next(shapes)} costs, but "
            f"{violations.where} has {next(shapes)} violations"
        )


def _of_means(grid: Grid, costs: Array, means: Array, reading: Reading) -> Series:
    return _series(grid, costs, means * max(1, sum(reading.case.spec.counts or ())), reading)


def of_two_sheets(costs: Grid, violations: Grid, reading: Reading) -> Iterator[Series]:
    """The same of all problems' final results. A problem that was not run has NaN throughout."""
    _check_alike(costs, violations)
    numbers = reading.case.benchmark.entered
    fits = [size == len(numbers) for size in costs.numbers.shape]
    if not any(fits):
        raise ValueError(
            f"{costs.where}: it has no row or column for each of {len(numbers)} functions"
        )
    turn = np.asarray if _has_runs_in_columns(costs, reading, fits) else np.transpose
    for number, f, v in zip(numbers, turn(costs.numbers), turn(violations.numbers), strict=True):
        series = _of_means(costs, f[None], v[None], reading.on(number, reading.case.dim))
        if not np.isnan(series.errors).all():
            yield series


def of_pairs(grid: Grid, reading: Reading) -> Series:
    """A column of evaluations, perhaps, and then a cost and a total violation for each run."""
    rules = reading.case.benchmark.rules
    rows = len(rules.checkpoints(reading.case.dim, reading.budget))
    fits = [size - 2 * rules.runs in (0, 1) for size in grid.numbers.shape[::-1]]
    if not (any(fits) or reading.orientation):
        raise ValueError(
            f"{grid.where}: {' x '.join(map(str, grid.numbers.shape))} numbers are not a cost and "
            f"a violation for each of {rules.runs} runs. If they are such pairs for another "
            f"number of runs, give --orientation {COLUMNS} or {ROWS}"
        )
    matrix = grid.numbers if _has_runs_in_columns(grid, reading, fits) else grid.numbers.T
    if matrix.shape[1] % 2:
        counts, matrix = matrix[:, 0], matrix[:, 1:]
        if not (matrix.size and (np.diff(counts) >= 0).all() and 1 <= counts[-1] <= MAX_BUDGET):
            raise ValueError(
                f"{grid.where}: its first column has no partner, and does not count evaluations"
            )
        reading = reading.stating(counts[-1])
    matrix = matrix[len(matrix) == rows + 1 :]  # the first row is then of the initial population
    return _series(grid, matrix[:, ::2], matrix[:, 1::2], reading)
