"""The best point that each algorithm has found on a problem."""

import math
from typing import NamedTuple

import numpy as np

from cecbench.common import Array
from cecbench.function import get
from cecbench.results import Series
from cecbench.runtime import violation_of
from cecbench.suites import Case, is_reserved

_FEWEST_DIGITS, _ALL_DIGITS = 7, 17


class Design(NamedTuple):
    """A point, with the variables rounded as the function rounds them.

    Attributes:
        value: Its cost, or NaN if it is infeasible.
        violation: The sum of its positive constraints.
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

    A user's constraints are not at hand, so a point under those keeps all its digits.
    """
    if not case.spec.constrained:
        return _rounded(design.x, _FEWEST_DIGITS)
    if not is_reserved(case.suite):
        return design.x
    constraints = get(str(case.suite), case.number, case.dim).constraints
    shorter = (_rounded(design.x, digits) for digits in range(_FEWEST_DIGITS, _ALL_DIGITS))
    return next((x for x in shorter if (constraints(x) <= 0).all()), design.x)


def best_design(series: Series) -> Design | None:
    """That of the best run; None unless it comes from a store or a record, and found a value."""
    if not series.stored:
        return None
    run = min(series.stored, key=lambda run: (not run.is_feasible, run.best_f))
    if run.best_x is None:
        return None
    x = run.best_x.copy()
    for i, step in enumerate(series.case.spec.steps):
        if step:
            x[i] = np.floor(x[i] / step + 0.5) * step
    if run.is_feasible:
        return Design(x, run.best_f, 0.0, run.is_outside)
    return Design(x, math.nan, violation_of(run.best_f), run.is_outside)
