"""The table that the constrained competitions ask for: runs in the order of their best points."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cecbench.common import Array
from cecbench.results import Series, describe

#: The runs that are picked out, and then the statistics of all.
OF_ORDERED_RUNS = ("best", "median", "worst", "mean", "std")


class OrderedRuns(NamedTuple):
    """A series at one checkpoint.

    Attributes:
        errors: Those of OF_ORDERED_RUNS, with the infeasible runs among them.
        violations: The same of the mean violation, which is the sum over the number of constraints.
        feasible_rate: The share of runs that are feasible.
        unmet: For the best, the median and the worst run, the numbers of violated constraints by
            size, as in `Parts.unmet`. It is empty for runs from files.
    """

    checkpoint: int
    errors: tuple[float, ...]
    violations: tuple[float, ...]
    feasible_rate: float
    unmet: tuple[tuple[int, ...], ...]


def parts_of(series: Series, zero: float = 0.0) -> tuple[Array, Array]:
    """Every run's errors, feasible or not, and violations. An error below `zero` in size is 0."""
    if series.violations is None or series.unmasked is None:
        errors, violations = series.errors, np.where(series.errors < np.inf, 0.0, np.inf)
    else:
        violations = series.violations
        errors = np.where(violations > 0, series.unmasked, series.errors)
    return np.where(np.abs(errors) < zero, 0.0, series.rules.written(errors)), violations


def ordered(series: Series, row: int = -1, zero: float = 0.0) -> OrderedRuns:
    """The series at one of its checkpoints. Of an even number of runs, the median is the better."""
    errors, totals = (each[row] for each in parts_of(series, zero))
    violations = totals / max(1, sum(series.case.spec.counts or ()))
    picks = np.lexsort((errors, violations))[[0, (series.runs - 1) // 2, -1]].tolist()

    def figures(values: Array) -> tuple[float, ...]:
        spread = describe(values)
        return *values[picks].tolist(), spread["mean"], spread["std"]

    counts = (series.stored[i].parts.unmet for i in picks if series.stored)
    unmet = tuple(tuple(each[row]) for each in counts if len(each))
    rate = float(np.mean(totals == 0))
    return OrderedRuns(series.checkpoints[row], figures(errors), figures(violations), rate, unmet)


def ordered_runs(series: Series) -> Iterator[OrderedRuns]:
    """The series at each distinct checkpoint that its year reports."""
    rows = {checkpoint: row for row, checkpoint in enumerate(series.checkpoints)}
    for row in list(rows.values())[-(series.rules.reported or 0) :] if series.runs else ():
        yield ordered(series, row)
