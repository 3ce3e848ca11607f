"""What swarms share: evaluating in place, keeping to the box, and following a leader."""

import math

import numpy as np

from cecbench.common import Array
from cecbench.optimizers.parts._compiling import in_place
from cecbench.optimizers.parts._variation import Box
from cecbench.recorder import Recorder
from cecbench.runtime.numba_type import evaluate_into


@in_place
def evaluate(run: Recorder, points: Array, n: int, values: Array) -> None:
    """Evaluate some points, as `run(points[:n])` does, but with no new array and no exception.

    Args:
        points: A contiguous array with `run.dim` columns.
        n: How many of its first rows to evaluate.
        values: Gets their values. Past the end of the run these are infinite.

    Raises:
        ValueError: The arrays do not fit.
    """
    if points.shape[1] != run.dim or not 0 <= n <= min(len(points), len(values)):
        raise ValueError("the points or their values have the wrong shape")
    if n and evaluate_into(run, points, n, values):
        for i in range(n):
            values[i] = math.inf


@in_place
def clamp(points: Array, first: int, end: int, box: Box) -> None:
    """Move each coordinate that is outside the box to the bound that it crossed.

    Args:
        points: The points, which are changed.
        first: The first row to clamp.
        end: The row after the last.
    """
    lower, upper = box
    for i in range(first, end):
        for j in range(points.shape[1]):
            x = points[i, j] if points[i, j] > lower[j] else lower[j]
            points[i, j] = x if x < upper[j] else upper[j]


@in_place
def mirrored(x: float, lower: float, upper: float) -> float:
    """Reflect a number in the bounds until it lies between them.

    Args:
        x: The number.
        lower: The lower bound.
        upper: The upper bound.

    Returns:
        The number itself if it lies there already.
    """
    if not (x < lower or x > upper):
        return x
    period = 2.0 * (upper - lower)
    y = x - lower - period * np.floor((x - lower) / period)
    return float(min(max(lower + min(y, period - y), lower), upper))


@in_place
def lead(leader: Array, best: float, points: Array, values: Array) -> float:
    """Let the best of some points replace the leader, if it is better.

    Args:
        leader: The best point so far, which is changed.
        best: Its value.
        points: The points.
        values: Their values.

    Returns:
        The leader's new value.
    """
    winner = -1
    for i in range(len(values)):
        if values[i] < best:
            winner, best = i, values[i]
    if winner >= 0:
        for j in range(len(leader)):
            leader[j] = points[winner, j]
    return best
