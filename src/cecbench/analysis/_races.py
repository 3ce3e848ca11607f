"""The scores from 2024 on, in which every run races every other.

Each takes a list with, for every algorithm, an array of checkpoints by runs.
"""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np
import scipy

from cecbench.common import Array
from cecbench.suites import ZERO

#: The U-score takes a smaller violation for none.
_SLIGHT = 1e-4
#: The share by which two ends may differ in the script of 2026.
_RELATIVE_TIE = 1e-12


def places(*keys: Array, ties: Literal["average", "min", "ordinal"] = "average") -> Array:
    """Ranks from 1, by the first key and then by the next."""
    classes = np.unique(np.column_stack(keys), axis=0, return_inverse=True)[1].ravel()
    return np.asarray(scipy.stats.rankdata(classes, ties), float)


def _by_algorithm(points: Array, curves: Sequence[Array]) -> Array:
    parts = np.split(points, np.cumsum([own.shape[1] for own in curves])[:-1])
    return np.array([part.sum() for part in parts])


def rank_sums(found: Array, curves: Sequence[Array]) -> Array:
    """From the runs' places: how many runs of the others each algorithm's have beaten."""
    runs = np.array([own.shape[1] for own in curves])
    return np.asarray(_by_algorithm(len(found) + 1 - found, curves) - runs * (runs + 1) / 2)


def _mean(finals: Array) -> float:
    """The mean of equal numbers can round to below them, and then none would meet it."""
    return float(max(math.fsum(finals / len(finals)), finals.min()))


def u_scores(curves: Sequence[Array], *, ties_as_listed: bool = False) -> Array:
    """From errors. The target is the mean final error.

    Runs rank by the first checkpoint that meets it. Those that meet it at the last, or never,
    rank among themselves by their final errors.
    """
    errors = np.hstack(curves)
    finals, last = errors[-1], len(errors) - 1
    met = errors <= _mean(finals)
    first = np.where(met.any(axis=0), met.argmax(axis=0), last)
    keys = first, np.where(first == last, finals, 0.0)
    return rank_sums(places(*keys, ties="ordinal" if ties_as_listed else "average"), curves)


def constrained_u_scores(
    costs: Sequence[Array], violations: Sequence[Array], statistic: str, *, as_scripted: bool
) -> Array:
    """The target is a statistic of all final costs, those of infeasible runs too.

    Feasible runs that meet it rank by their time, the other feasible ones by their cost, and the
    rest by their violation. The script's time is the last feasible checkpoint above the target.
    """
    f, v = np.nan_to_num(np.hstack(costs), nan=np.inf, posinf=np.inf), np.hstack(violations)
    is_feasible = v < _SLIGHT
    met = f <= (np.median(f[-1]) if statistic == "median" else _mean(f[-1]))
    time = (is_feasible & met).argmax(axis=0)
    if as_scripted:
        above = is_feasible & ~met
        last_above = len(f) - 1 - above[::-1].argmax(axis=0)
        time = np.where(above.any(axis=0), last_above, is_feasible.argmax(axis=0))
    group = np.where(is_feasible[-1], ~met[-1], 2)
    return rank_sums(places(group, np.choose(group, [time, f[-1], v[-1]])), costs)


def _duels(curves: Array, slack: float = 0.0) -> Array:
    """Each run's points against each, for the lower end and for reaching the higher end sooner."""
    ends = curves[-1]
    first = np.array(
        [
            np.searchsorted(-curve, -(np.maximum(end, ends) + slack))
            for curve, end in zip(np.minimum.accumulate(curves).T, ends, strict=True)
        ]
    )
    are_equal = ends[:, None] == ends
    if slack:
        with np.errstate(invalid="ignore"):
            gaps, sizes = np.abs(ends[:, None] - ends), np.maximum.outer(abs(ends), abs(ends))
        are_equal |= (gaps <= np.maximum(slack, _RELATIVE_TIE * sizes)) & np.isfinite(gaps)
    accuracy = np.where(are_equal, 0.5, ends[:, None] < ends)
    return np.array([accuracy, np.where(first == first.T, 0.5, first < first.T)])


def _totals(duels: Array, curves: Sequence[Array]) -> tuple[Array, Array]:
    accuracy, speed = duels.sum(axis=2) - 0.5  # no run meets itself
    return _by_algorithm(accuracy, curves), _by_algorithm(speed, curves)


def accuracy_and_speed(curves: Sequence[Array]) -> tuple[Array, Array]:
    """The points of 2026, from errors."""
    return _totals(_duels(np.hstack(curves)), curves)


def constrained_accuracy_and_speed(
    costs: Sequence[Array], violations: Sequence[Array], *, as_scripted: bool
) -> tuple[Array, Array]:
    """Two feasible runs race by their costs, and any other two by their violations."""
    f, v, slack = np.hstack(costs), np.hstack(violations), ZERO * as_scripted
    v = np.where(v < slack, 0.0, v)
    f = np.where(np.isnan(f) | ((v > 0) & (not as_scripted)), np.inf, f)
    both_feasible = np.logical_and.outer(v[-1] == 0, v[-1] == 0)
    return _totals(np.where(both_feasible, _duels(f, slack), _duels(v, slack)), costs)
