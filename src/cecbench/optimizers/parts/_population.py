"""The population: its start, ranking, selection and shrinking.

Points lie in one array, the pool: the members in its first rows, and the archive behind them.
"""

import numpy as np
from numpy.typing import NDArray

from cecbench.common import Array
from cecbench.optimizers.parts._compiling import in_place, part
from cecbench.optimizers.parts._draws import Draws, uniform
from cecbench.optimizers.parts._portable import nearest, power
from cecbench.recorder import Recorder

Indices = NDArray[np.int64]
#: So that a sum of gains stays finite when a parent's value is not.
_LARGEST_GAIN = 1e290
#: Above this many values, sorting is faster than counting the smaller ones.
_MOST_COUNTED = 600


@in_place
def copy_row(target: Array, i: int, source: Array, k: int) -> None:
    """Copy a row, far sooner than `target[i] = source[k]` does in numba.

    Args:
        target: The matrix to change.
        i: Its row.
        source: The matrix to read.
        k: Its row.
    """
    for j in range(source.shape[1]):
        target[i, j] = source[k, j]


@part
def start(run: Recorder, s: Draws, size: int, spare: int) -> tuple[Array, Array]:
    """Draw a first population from the initial range, and evaluate it.

    Args:
        size: The number of members.
        spare: The pool's further rows, for an archive.

    Returns:
        The pool and the members' values.
    """
    pool, low, high = np.empty((size + spare, run.dim)), run.init_lower, run.init_upper
    for i in range(size):
        for j in range(run.dim):
            pool[i, j] = low[j] + uniform(s) * (high[j] - low[j])
    return pool, run(pool[:size])


@part
def _merged_ranking(values: Array) -> Indices:
    """`ranking` by a merge sort. NumPy's would take seconds to compile."""
    n, width = len(values), 1
    order, merged = np.empty(n, np.int64), np.empty(n, np.int64)
    for i in range(n):
        order[i] = i
    while width < n:
        for begin in range(0, n, 2 * width):
            middle, end = min(begin + width, n), min(begin + 2 * width, n)
            left, right = begin, middle
            for k in range(begin, end):
                if right == end or (left < middle and values[order[left]] <= values[order[right]]):
                    merged[k], left = order[left], left + 1
                else:
                    merged[k], right = order[right], right + 1
        order, merged, width = merged, order, 2 * width
    return order


@part
def ranking(values: Array) -> Indices:
    """Rank some values. Ties keep their order.

    Counting the smaller values has no branches, and at the usual sizes beats a sort several times.

    Args:
        values: Numbers, none of which is NaN.

    Returns:
        The indices from the least value to the greatest.
    """
    n = len(values)
    if n > _MOST_COUNTED:
        return _merged_ranking(values)
    order, ties = np.empty(n, np.int64), np.empty(n, np.int64)
    for i in range(n):
        ties[i] = 0
    for first in range(0, n, 4):  # four at a time share their reads
        a, b = values[first], values[min(first + 1, n - 1)]
        c, d = values[min(first + 2, n - 1)], values[min(first + 3, n - 1)]
        packed = 0
        for k in range(n):
            v = values[k]
            packed += (v < a) + ((v < b) << 16) + ((v < c) << 32) + ((v < d) << 48)
        for i in range(first, min(first + 4, n)):
            smaller, packed = packed & 0xFFFF, packed >> 16
            order[smaller + ties[smaller]] = i
            ties[smaller] += 1
    return order


@in_place
def gain(parent: float, trial: float) -> float:
    """Measure a trial's success.

    Args:
        parent: The parent's value.
        trial: The trial's value.

    Returns:
        How much better it is than its parent, or 0 if it is not better.
    """
    return min(parent - trial, _LARGEST_GAIN) if trial < parent else 0.0


@part
def gains_of(values: Array, trial_values: Array) -> tuple[Array, int]:
    """Measure the success of a generation.

    Args:
        trial_values: The trials' values.

    Returns:
        Each trial's `gain`, and the number of successes.
    """
    gains, successes = np.empty(len(values)), 0
    for i in range(len(values)):
        gains[i] = gain(values[i], trial_values[i])
        successes += gains[i] > 0
    return gains, successes


@in_place
def replace(pool: Array, values: Array, trials: Array, trial_values: Array, ties: bool) -> None:
    """Put each better trial in its parent's place.

    Args:
        trial_values: The trials' values.
        ties: Do so also with a trial that is only as good.
    """
    for i in range(len(values)):
        if (trial_values[i] < values[i]) | (ties & (trial_values[i] == values[i])):
            copy_row(pool, i, trials, i)
            values[i] = trial_values[i]


@in_place
def spent(run: Recorder) -> float:
    """Tell how far a run has come.

    Returns:
        The share of the budget that is spent.
    """
    return run.evaluations / run.budget


@in_place
def linear_size(first: int, final: int, t: float) -> int:
    """Find the size of a population that shrinks evenly over the budget.

    Args:
        first: The first size.
        final: The last size.
        t: The share of the budget that is spent.

    Returns:
        The size now.
    """
    return max(final, nearest(first + (final - first) * t))


@in_place
def curved_size(first: int, final: int, t: float) -> int:
    """Find the population's size in the NL-SHADE algorithms, where it falls sooner.

    Args:
        first: The first size.
        final: The last size.
        t: The share of the budget that is spent.

    Returns:
        The size now.
    """
    return linear_size(first, final, power(t, 1.0 - t))


@part
def shrink(pool: Array, values: Array, size: int) -> tuple[Array, Indices]:
    """Drop the worst members, and keep the order of the rest.

    Args:
        size: How many to keep.

    Returns:
        The values of the rest, and their `ranking`.
    """
    order = ranking(values)
    if size >= len(values):
        return values, order
    places, kept = np.zeros(len(values), np.int64), 0
    for rank in range(size):
        places[order[rank]] = 1
    for i in range(len(values)):
        if places[i]:
            copy_row(pool, kept, pool, i)
            values[kept], places[i] = values[i], kept
            kept += 1
    for rank in range(size):
        order[rank] = places[order[rank]]
    return values[:size], order[:size]


@part
def log_population(run: Recorder, points: Array, log: bool) -> None:
    """Log a population, if the user has asked for that.

    Args:
        log: The optimizer's setting of that name.
    """
    if log:
        run.log(population=points)
