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
    """target[i] = source[k]."""
    for j in range(source.shape[1]):
        target[i, j] = source[k, j]


@part
def start(run: Recorder, s: Draws, size: int, spare: int) -> tuple[Array, Array]:
    """A pool with uniform points of the initial range and some spare rows, and their values."""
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
    """The indices from the least value to the greatest. Ties keep their order.

    Counting the smaller values has no branches, and at the usual sizes beats a sort several times.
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
    """How much better the trial is; 0 if it is not."""
    return min(parent - trial, _LARGEST_GAIN) if trial < parent else 0.0


@part
def gains_of(values: Array, trial_values: Array) -> tuple[Array, int]:
    """Each trial's gain, and the number of successes."""
    gains, successes = np.empty(len(values)), 0
    for i in range(len(values)):
        gains[i] = gain(values[i], trial_values[i])
        successes += gains[i] > 0
    return gains, successes


@in_place
def replace(pool: Array, values: Array, trials: Array, trial_values: Array, ties: bool) -> None:
    """Put each better trial in its parent's place; with `ties`, each that is no worse."""
    for i in range(len(values)):
        if (trial_values[i] < values[i]) | (ties & (trial_values[i] == values[i])):
            copy_row(pool, i, trials, i)
            values[i] = trial_values[i]


@in_place
def spent(run: Recorder) -> float:
    """The share of the budget that is used."""
    return run.evaluations / run.budget


@in_place
def linear_size(first: int, final: int, t: float) -> int:
    """The size after a share t of the budget."""
    return max(final, nearest(first + (final - first) * t))


@in_place
def curved_size(first: int, final: int, t: float) -> int:
    """The size of the NL-SHADE algorithms, which falls sooner."""
    return linear_size(first, final, power(t, 1.0 - t))


@part
def shrink(pool: Array, values: Array, size: int) -> tuple[Array, Indices]:
    """Drop the worst members, and keep the order of the rest. Gives their values and ranking."""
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
