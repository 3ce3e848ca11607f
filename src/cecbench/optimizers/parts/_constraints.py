"""Points with constraints: their evaluation, their measures of violation, and their order.

The `parts` of some points have a row for each: its cost, its mean violation, each g and each h.
"""

import math

import numpy as np

from cecbench.common import Array
from cecbench.optimizers.parts._compiling import apart, in_place, part
from cecbench.optimizers.parts._draws import Draws, uniform
from cecbench.optimizers.parts._population import Indices, copy_row, ranking
from cecbench.optimizers.parts._settings import scattered
from cecbench.optimizers.parts._swarm import evaluate
from cecbench.recorder import Recorder
from cecbench.runtime import TOLERANCE
from cecbench.runtime.numba_type import table_into

#: The columns of `parts`. The constraints begin at the third.
COST, VIOLATION, FIRST_CONSTRAINT = range(3)
#: A large batch is evaluated in pieces, whose tables of so many numbers stay in the cache.
_TABLE_SIZE, _FEWEST_ROWS = 4096, 16


def start_with_parts(
    run: Recorder, rng: np.random.Generator, size: int, spare: int
) -> tuple[Array, Array, int]:
    """Draw a first population from the initial range, and evaluate it. Call it from Python.

    Args:
        rng: The run's generator.
        size: The number of members.
        spare: The pool's further rows, for an archive.

    Returns:
        The pool, the members' parts, and the number of inequalities.
    """
    points = scattered(run, rng, size)
    cost, g, h, _ = run.evaluate(points)
    sizes = np.nan_to_num(
        np.hstack([g, np.where(abs(h) <= TOLERANCE, 0, abs(h))]), nan=np.inf, posinf=np.inf
    )
    means = sum(np.maximum(sizes, 0).T, np.zeros(size)) / max(1, sizes.shape[1])
    parts = np.column_stack([np.where(np.isfinite(cost), cost, np.inf), means, g, h])
    return np.vstack([points, np.empty((spare, run.dim))]), np.ascontiguousarray(parts), g.shape[1]


@in_place
def violation_of(parts: Array, i: int, k: int, inequalities: int) -> float:
    """Measure by how much a point violates one constraint, by the organisers' rule.

    Args:
        i: The point's row.
        k: The constraint, counted from 0.

    Returns:
        A positive g, or the whole of an abs(h) above 1e-4, or else 0. NaN gives infinity.
    """
    value = parts[i, FIRST_CONSTRAINT + k]
    size, allowed = (value, 0.0) if k < inequalities else (abs(value), TOLERANCE)
    return 0.0 if size <= allowed else math.inf if math.isnan(size) else float(size)


@in_place
def _finish(parts: Array, i: int, inequalities: int) -> None:
    """From the recorder's row. That has a sum, which is infinite wherever a part is not finite."""
    m = parts.shape[1] - FIRST_CONSTRAINT
    if not abs(parts[i, COST]) < math.inf:
        parts[i, COST] = math.inf
    if parts[i, VIOLATION] == math.inf:
        parts[i, VIOLATION] = 0.0
        for k in range(m):
            parts[i, VIOLATION] += violation_of(parts, i, k, inequalities)
    parts[i, VIOLATION] /= max(1, m)


@apart
def evaluate_one(run: Recorder, points: Array, parts: Array, inequalities: int) -> None:
    """Evaluate a point, with no new array and no exception at the end of the run.

    Args:
        points: A matrix with that one row, such as `trials[i : i + 1]`.
        parts: Another, which gets its parts. Past the end of the run they are infinite.
    """
    if parts.shape[1] == FIRST_CONSTRAINT:
        evaluate(run, points, 1, parts[0])
        parts[0, VIOLATION] = 0.0
    elif table_into(run, points, parts):
        for k in range(parts.shape[1]):
            parts[0, k] = math.inf
    _finish(parts, 0, inequalities)


@part
def evaluate_parts(run: Recorder, points: Array, parts: Array, inequalities: int) -> None:
    """Do as `evaluate_one` does for a batch, with a row of `parts` for each point."""
    width = parts.shape[1]
    most = max(_FEWEST_ROWS, _TABLE_SIZE // width) // 8 * 8
    room = np.empty(width * min(most, len(points)))
    for first in range(0, len(points), most):
        some = points[first : first + most]
        n = len(some)
        table = room[: width * n]
        if width == FIRST_CONSTRAINT:
            evaluate(run, some, n, table)
            for i in range(n):
                table[n + i] = 0.0
        elif table_into(run, some, table):
            for i in range(width * n):
                table[i] = math.inf
        for i in range(n):
            for k in range(width):
                parts[first + i, k] = table[k * n + i]
            _finish(parts, first + i, inequalities)


@in_place
def redraw(run: Recorder, s: Draws, points: Array) -> None:
    """Fill a matrix with uniform points of the initial range. They are not evaluated."""
    low, high = run.init_lower, run.init_upper
    for i in range(len(points)):
        for j in range(len(low)):
            points[i, j] = low[j] + uniform(s) * (high[j] - low[j])


@in_place
def excess(parts: Array, i: int, inequalities: int, level: float, tolerances: Array) -> float:
    """Measure how far a point lies beyond what its constraints allow.

    Args:
        i: The point's row.
        level: What each constraint is granted on top.
        tolerances: What each equality is allowed.

    Returns:
        The sum of each g and each abs(h) less its tolerance, as far as they are above the level.
    """
    whole = 0.0
    if parts[i, VIOLATION] == 0 or parts[i, VIOLATION] == math.inf:
        return float(parts[i, VIOLATION])
    for k in range(inequalities):
        whole += max(0.0, parts[i, FIRST_CONSTRAINT + k] - level)
    for k in range(len(tolerances)):
        whole += max(
            0.0, abs(parts[i, FIRST_CONSTRAINT + inequalities + k]) - tolerances[k] - level
        )
    return whole


@in_place
def comes_first(measure: float, cost: float, other_measure: float, other_cost: float) -> bool:
    """Compare two points by a measure of violation, and then by their costs.

    Args:
        measure: That of one point.
        cost: Its cost.
        other_measure: That of the other.
        other_cost: Its cost.

    Returns:
        Whether the one is strictly better.
    """
    return (measure < other_measure) | ((measure == other_measure) & (cost < other_cost))


@apart
def reorder(order: Indices, measures: Array, parts: Array) -> None:
    """Sort some rows by `comes_first`. It is quick if they are nearly in order. Ties stay.

    Args:
        measures: The measure of each row.
    """
    for end in range(1, len(order)):
        row, place = order[end], end
        measure, cost = measures[row], parts[row, COST]
        while place and comes_first(
            measure, cost, measures[order[place - 1]], parts[order[place - 1], COST]
        ):
            order[place], place = order[place - 1], place - 1
        order[place] = row


@part
def ranking_by(measures: Array, parts: Array) -> Indices:
    """Rank points by `comes_first`. Ties keep their order.

    Args:
        measures: The measure of each point, from the first row of `parts` on.

    Returns:
        Their rows, best first.
    """
    n, begin = len(measures), 0
    order, rows, keys = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n)
    for violated in range(2):  # each group has one key, and two short rankings are quicker
        size = 0
        for i in range(n):
            rows[size], keys[size] = i, measures[i] if violated else parts[i, COST]
            size += (measures[i] > 0) == violated
            if size == n:
                break
        within = ranking(keys[:size])
        for rank in range(size):
            order[begin + rank] = rows[within[rank]]
        begin += size
    reorder(order, measures, parts)
    return order


@part
def column(parts: Array, n: int, k: int) -> Array:
    """Copy a column of the first rows.

    Args:
        k: The column, such as `COST` or `VIOLATION`.

    Returns:
        A new array.
    """
    found = np.empty(n)
    for i in range(n):
        found[i] = parts[i, k]
    return found


@in_place
def take(pool: Array, parts: Array, i: int, points: Array, their_parts: Array, k: int) -> None:
    """Copy a point with its parts.

    Args:
        i: The row to change.
        their_parts: The parts of the points.
        k: The row of the point.
    """
    copy_row(pool, i, points, k)
    copy_row(parts, i, their_parts, k)


@part
def keep_best(pool: Array, parts: Array, order: Indices, size: int) -> Indices:
    """Drop the worst members, and keep the order of the rest, as `shrink` does.

    Args:
        size: How many to keep.

    Returns:
        The rows of the rest, best first.
    """
    places, kept = np.zeros(len(order), np.int64), 0
    for rank in range(size):
        places[order[rank]] = 1
    for i in range(len(order)):
        if places[i]:
            if kept < i:
                take(pool, parts, kept, pool, parts, i)
            places[i], kept = kept, kept + 1
    for rank in range(size):
        order[rank] = places[order[rank]]
    return order[:size]
