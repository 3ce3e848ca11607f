"""Take errors as equal where they differ only by the rounding of the function's value.

An error is a value less the optimum, so it carries the rounding of that value: at an optimum of
2600, the errors 300 and 300.0000000000005 are neighbours. Where the optimum is 0, errors of 1e-300
and 2e-300 stay distinct.
"""

import sys
from collections.abc import Sequence

import numpy as np

from cecbench.common import Array
from cecbench.results import Series
from cecbench.suites import Case, SuiteSpec


def _tolerance(benchmark: SuiteSpec) -> float:
    """The rounding of a suite's values, as a share of a value."""
    return benchmark.rules.roundings * sys.float_info.epsilon


def rounding_rule(benchmark: SuiteSpec) -> str:
    """The sentence that states the rule in a report."""
    return (
        "Errors count as equal if they differ by no more than the rounding of the function's "
        f"value, which is taken as {_tolerance(benchmark):.1e} times the sum of the sizes of the "
        "optimum and the error."
    )


def evened(errors: Array, case: Case) -> Array:
    """The errors on a problem, with each chain of equal ones set to its least."""
    order = np.argsort(errors)
    ascending = errors[order]
    with np.errstate(invalid="ignore", over="ignore"):
        reach = _tolerance(case.benchmark) * (abs(case.spec.offset) + np.abs(ascending[:-1]))
        begins_chain = np.append(True, ~(np.diff(ascending) <= reach))[: len(errors)]
    evened = np.empty_like(errors)
    evened[order] = ascending[begins_chain][np.cumsum(begins_chain) - 1]
    return evened


def compared(row: Sequence[Series], statistic: str) -> Array:
    """A statistic of several algorithms on one problem, as ranks and bold type see it.

    A larger share of runs with a feasible, finite result beats any statistic but the best run's.
    Where the shares differ, the numbers that this gives only have the right order.
    """
    values = np.array([series.levelled.statistics[statistic] for series in row], dtype=float)
    if not row:
        return values
    shares = np.array([series.found_share for series in row])
    values = evened(np.where(shares == 0, np.inf, values), row[0].case)
    if statistic == "best" or (shares == shares[0]).all():
        return values
    places = np.unique(np.column_stack([-shares, values]), axis=0, return_inverse=True)[1]
    return np.where(np.isnan(values), np.nan, places.ravel())


def compared_means(one: Series, other: Series) -> Array:
    """Two mean errors for the signed-rank test. Fewer feasible runs lose by the widest margin."""
    if one.found_share == other.found_share:
        return compared([one, other], "mean")
    return np.array([0, np.inf] if one.found_share > other.found_share else [np.inf, 0])


def compared_finals(one: Series, other: Series) -> tuple[Array, Array]:
    """The final errors of two algorithms on one problem, as a test sees them."""
    both = np.concatenate([one.levelled.finals, other.levelled.finals])
    both = evened(both, one.case)
    return both[: one.runs], both[one.runs :]
