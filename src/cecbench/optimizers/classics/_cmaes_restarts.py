"""The reasons for which pycma restarts CMA-ES."""

import math
from typing import Any, NamedTuple

import numpy as np

from cecbench.common import Array
from cecbench.optimizers import parts

#: The ranges of values, in a generation and over its history, that count as flat.
_FLAT, _FLAT_HISTORY = 1e-11, 1e-12
_LEAST_SPREAD, _STANDING_STILL, _DIVERGING = 1e-11, 1e-9, 1000
#: The best and the median value are noted at every so many generations.
_NOTE_EVERY = 5
#: The places of the single numbers in `Watch.state`.
_BEST, _BEST_AT, _FLAT_AT, _ANCHORED_AT = range(4)


class Watch(NamedTuple):
    """What one restart remembers.

    Attributes:
        history: The best values of the latest generations, in a ring.
        notes: The noted best values, and in a second row the medians.
        anchor: Where the mean was when it last moved.
        first_spreads: The first step size of each coordinate.
        state: The best value and its generation, and the last generations that were flat and
            that set the anchor.
        patience: The generations for which the search may stagnate.
        last: The last generation.
        is_relative: Whether the tolerances shrink with values and steps that are below 1.
    """

    history: Array
    notes: Array
    anchor: Array
    first_spreads: Array
    state: Array
    patience: int
    last: int
    is_relative: bool


def new_watch(dim: int, size: int, first_size: float, spreads: Array, is_relative: bool) -> Watch:
    """That of a restart with this size of the population."""
    last = 100 + int(150 * (dim + 3) ** 2 / math.sqrt(first_size))
    history, notes = np.empty(int(10 + 30 * dim / size)), np.empty((2, last // _NOTE_EVERY + 1))
    patience, state = int(100 + 100 * dim**1.5 / first_size), np.array([np.inf, 0, -1, 0])
    return Watch(history, notes, np.full(dim, np.inf), spreads, state, patience, last, is_relative)


@parts.part
def _median(values: Array) -> float:
    order, n = parts.ranking(values), len(values)
    return float(values[order[(n - 1) // 2]] / 2 + values[order[n // 2]] / 2)


@parts.part
def _stagnates(watch: Watch, k: int, size: int) -> bool:
    n, dim = k // _NOTE_EVERY, len(watch.anchor)
    q, is_old = max(watch.patience, n) // 10, k - watch.state[_BEST_AT] > watch.patience / 2
    if not (is_old and n > 100 and n > 2 * q and k > dim * (5 + 100 / size)):
        return False
    for row in range(2):
        if _median(watch.notes[row, n - q : n]) < _median(watch.notes[row, n - 2 * q : n - q]):
            return False
    return True


@parts.part
def values_settled(watch: Watch, k: int, values: Array, order: Any) -> bool:
    """Note generation k's values, and tell whether they are flat or have stopped improving."""
    history, state, size = watch.history, watch.state, len(values)
    best, worst = values[order[0]], values[order[size - 1]]
    history[(k - 1) % len(history)] = least = most = best
    for i in range(min(k, len(history))):
        least, most = min(least, history[i]), max(most, history[i])
    unit = min(1.0, abs(best) + 1e-290) if watch.is_relative else 1.0
    if (worst - best < _FLAT * unit and most - least < _FLAT * unit) or (
        k >= 10 and most - least < _FLAT_HISTORY * unit
    ):
        return True
    if best == values[order[int(0.75 * size)]]:
        if state[_FLAT_AT] == k - 1:
            return True
        state[_FLAT_AT] = k
    if best < state[_BEST]:
        state[_BEST], state[_BEST_AT] = best, k
    if k % _NOTE_EVERY == 0:
        median = values[order[(size - 1) // 2]] / 2 + values[order[size // 2]] / 2
        watch.notes[0, k // _NOTE_EVERY - 1], watch.notes[1, k // _NOTE_EVERY - 1] = best, median
    return k >= watch.last or _stagnates(watch, k, size)


@parts.in_place
def _axis_of_rank(lengths: Array, rank: int) -> int:
    for axis in range(len(lengths)):
        shorter = 0
        for other in range(len(lengths)):
            shorter += lengths[other] < lengths[axis]
        if shorter == rank:
            return axis
    return rank  # some are equal


@parts.apart
def steps_settled(
    watch: Watch, k: int, g: parts.Gaussian, place: tuple[Array, Array, Array], sigma: float
) -> bool:
    """Tell whether the steps have become too small to matter, or far too large."""
    (mean, scales, spreads), anchor, state = place, watch.anchor, watch.state
    axis = _axis_of_rank(g.lengths, k % len(mean))
    are_tiny, axis_is_idle, distance = True, True, 0.0
    for j in range(len(mean)):
        if (
            mean[j] + 0.2 * spreads[j] == mean[j]
            or not spreads[j] <= _DIVERGING * watch.first_spreads[j]
        ):
            return True
        unit = min(1.0, watch.first_spreads[j]) if watch.is_relative else 1.0
        least = _LEAST_SPREAD * unit
        are_tiny &= spreads[j] < least and sigma * scales[j] * g.pc[j] < least
        axis_is_idle &= mean[j] + 0.1 * sigma * scales[j] * g.root[axis, j] == mean[j]
        distance += ((mean[j] - anchor[j]) / unit) ** 2
    if distance > _STANDING_STILL**2:
        state[_ANCHORED_AT] = k
        for j in range(len(mean)):
            anchor[j] = mean[j]
    return bool(are_tiny or axis_is_idle or k - state[_ANCHORED_AT] > 20 + 0.1 * k)
