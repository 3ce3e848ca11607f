"""Take errors as equal where they differ only by the rounding of the function's value.

An error is a value less the optimum, so it carries the rounding of that value: at an optimum of
2600, the errors 300 and 300.0000000000005 are neighbours. Where the optimum is 0, errors of 1e-300
and 2e-300 stay distinct.
"""

import sys
from collections.abc import Sequence

import numpy as np

from cecbench.common import Array
from cecbench.results import Series, describe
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


def evened(errors: Array, case: Case, *, are_violations: bool = False) -> Array:
    """The errors on a problem, with each chain of equal ones set to its least."""
    offset = 0 if are_violations else abs(case.spec.offset)
    order = np.argsort(errors)
    ascending = errors[order]
    with np.errstate(invalid="ignore", over="ignore"):
        reach = _tolerance(case.benchmark) * (offset + np.abs(ascending[:-1]))
        begins_chain = np.append(True, ~(np.diff(ascending) <= reach))[: len(errors)]
    evened = np.empty_like(errors)
    evened[order] = ascending[begins_chain][np.cumsum(begins_chain) - 1]
    return evened


def _places(*keys: Array) -> Array:
    """Numbers that only have the order of the keys, of which the first decides first."""
    rows = np.column_stack(keys)
    return np.unique(rows, axis=0, return_inverse=True)[1].ravel().astype(float)


def _infeasibility(row: Sequence[Series], statistic: str) -> list[Array]:
    """What ranks before a statistic: the share of runs without a result, then the violation."""
    if statistic == "best":
        violations = [s.final_violations.min() if s.runs else 0.0 for s in row]
        return [evened(np.array(violations), row[0].case, are_violations=True)]
    violations = [series.mean_violation for series in row]
    shares = np.array([-series.found_share for series in row])
    return [shares, evened(np.array(violations), row[0].case, are_violations=True)]


def _statistic(series: Series, name: str) -> float:
    """That of the feasible runs, or without any, that of all."""
    if series.found_share:
        return series.levelled.statistics[name]
    errors, violations = series.final_errors_of_all, series.final_violations
    return describe(errors[violations == violations.min()] if name == "best" else errors)[name]


def compared(row: Sequence[Series], statistic: str) -> Array:
    """A statistic of several algorithms on one problem, as ranks and bold type see it.

    A larger share of runs with a feasible, finite result beats any statistic but the best run's,
    and so does then a smaller mean violation. Where those differ, the numbers that this gives
    only have the right order.
    """
    if not row:
        return np.empty(0)
    values = evened(np.array([_statistic(series, statistic) for series in row]), row[0].case)
    keys = _infeasibility(row, statistic)
    if all((key == key[0]).all() for key in keys):
        return values
    return np.where(np.isnan(values), np.nan, _places(*keys, np.nan_to_num(values, posinf=np.inf)))


def compared_means(one: Series, other: Series) -> Array:
    """Two mean errors for the signed-rank test. The less feasible loses by the widest margin."""
    places = _places(*_infeasibility([one, other], "mean"))
    return np.where(places, np.inf, 0) if places.any() else compared([one, other], "mean")


def compared_finals(one: Series, other: Series) -> tuple[Array, Array]:
    """The ends of two algorithms' runs on one problem, as a test sees them."""
    both = evened(np.concatenate([s.levelled.final_errors_of_all for s in (one, other)]), one.case)
    if (violations := np.append(one.final_violations, other.final_violations)).any():
        both = _places(evened(violations, one.case, are_violations=True), both)
    return both[: one.runs], both[one.runs :]
