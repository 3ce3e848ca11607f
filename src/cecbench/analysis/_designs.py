"""The best point that each algorithm has found on a problem."""

import math
from typing import NamedTuple

import numpy as np

from cecbench.common import Array
from cecbench.function import get
from cecbench.results import Series
from cecbench.suites import Case, is_reserved

_FEWEST_DIGITS, _ALL_DIGITS = 7, 17


class Design(NamedTuple):
    """A point, with the variables rounded as the function rounds them.

    Attributes:
        value: Its objective, with the author's sign. Before format 5 an infeasible one's is NaN.
        violation: Its violation.
        is_outside: Whether it lies outside the bounds.
    """

    x: Array
    value: float
    violation: float
    is_outside: bool


def _rounded(x: Array, digits: int) -> Array:
    return np.array([float(f"{each:.{digits}g}") for each in x])


def as_printed(design: Design, case: Case) -> Array:
    """A feasible design's point, with as few digits as keep it feasible, and at least seven.

    A user's constraints, or those with downloaded data, may not be at hand. A point under those
    keeps all its digits.
    """
    if not case.spec.constrained:
        return _rounded(design.x, _FEWEST_DIGITS)
    if not is_reserved(case.suite) or case.benchmark.constants:
        return design.x
    constraints = get(str(case.suite), case.number, case.dim).constraints
    shorter = (_rounded(design.x, digits) for digits in range(_FEWEST_DIGITS, _ALL_DIGITS))
    return next((x for x in shorter if (constraints(x) <= 0).all()), design.x)


def best_design(series: Series) -> Design | None:
    """That of the best run; None unless it comes from a store or a record, and found a value."""
    if not series.stored:
        return None
    run = min(
        series.stored, key=lambda r: (not r.is_feasible, r.parts.violations[-1], r.parts.costs[-1])
    )
    if run.best_x is None:
        return None
    x = run.best_x.copy()
    for i, step in enumerate(series.case.spec.steps if is_reserved(run.suite) else ()):
        if step:  # before format 5, a record had the point as the optimizer gave it
            x[i] = np.floor(x[i] / step + 0.5) * step
    violation = run.parts.violations[-1] or (0.0 if run.is_feasible else math.inf)
    return Design(x, series.case.spec.sign * run.parts.costs[-1], violation, run.is_outside)
