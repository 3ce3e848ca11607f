"""What SASS and sCMAgES share: a repair by the method of Levenberg and Marquardt, and a level.

Each bound and each inequality gets a slack variable, whose square turns it into an equation. The
unknowns are a matrix with the rows x, a and b, and then the inequalities' s. The residuals are
p = x - a^2 - lower, q = x + b^2 - upper, and r = g + s^2 or r = h.
"""

import math

import numpy as np

from cecbench.common import MAX_BUDGET, Array, flag
from cecbench.optimizers.parts._compiling import apart, in_place, part
from cecbench.optimizers.parts._constraints import (
    FIRST_CONSTRAINT,
    evaluate_one,
    evaluate_parts,
    take,
)
from cecbench.optimizers.parts._population import copy_row, ranking
from cecbench.optimizers.parts._portable import log, power
from cecbench.optimizers.parts._swarm import clamp
from cecbench.optimizers.parts._variation import Box
from cecbench.recorder import Recorder, disqualify, endless

_X, _A, _B, _S = range(4)
_P, _Q, _R = range(3)
_STEP, _MOST_REJECTIONS = 2.0**-26, 11
#: The level is 0 from this generation on.
LEVEL_GENERATIONS = 500


def prober(run: Recorder, free_slopes: object) -> Recorder:
    """Check the setting `free_slopes`. Call it from Python.

    Args:
        free_slopes: Whether the evaluations for slopes go uncounted. The run is then unofficial.

    Returns:
        The recorder with which to take slopes: the run itself, or one that nobody reads.
    """
    if not flag("free_slopes", free_slopes):
        return run
    disqualify(run, "With free_slopes=True, the evaluations that find slopes are not counted.")
    return endless(run.function, MAX_BUDGET)


@in_place
def is_hard(run: Recorder, parts: Array, inequalities: int) -> bool:
    """Tell whether a problem gets long repairs.

    Returns:
        Whether it has an equality, and 20 variables or more.
    """
    return parts.shape[1] > FIRST_CONSTRAINT + inequalities and run.dim >= 20


@part
def best_violations(violations: Array) -> Array:
    """Pick the violations from which a first level is taken.

    Args:
        violations: Those of a first population.

    Returns:
        The smallest nine tenths in rising order, as far as they are finite; or else one 0.
    """
    order, found, n = ranking(violations), np.zeros(len(violations)), 0
    while 10 * n < 9 * len(order) and violations[order[n]] < math.inf:
        found[n], n = violations[order[n]], n + 1
    return found[: max(1, n)]


@in_place
def level_at(first: float, generation: int) -> float:
    """Find the violation that each constraint is granted. It does not follow the budget.

    Args:
        first: The first level.
        generation: The generation, counted from 0.

    Returns:
        The level.
    """
    if generation < 2 or first == 0:
        return first
    if generation >= LEVEL_GENERATIONS:
        return 0.0
    exponent = max(3.0, (-5 - log(first)) / log(0.05))
    return first * power(1 - generation / LEVEL_GENERATIONS, exponent)


@part
def _find_slopes(probe: Recorder, y: Array, parts: Array, inequalities: int, slopes: Array) -> None:
    """By forward differences, which go downwards at the upper bound."""
    dim, lower, upper = y.shape[1], probe.lower, probe.upper
    points, found = np.empty((dim, dim)), np.empty((dim, parts.shape[1]))
    for j in range(dim):
        copy_row(points, j, y, 0)
        step = _STEP * max(abs(y[0, j]), upper[j] - lower[j])
        points[j, j] = max(lower[j], y[0, j] + (step if y[0, j] + step <= upper[j] else -step))
    evaluate_parts(probe, points, found, inequalities)
    for j in range(dim):
        inverse = 1 / (points[j, j] - y[0, j])
        for k in range(len(slopes)):
            slope = (found[j, FIRST_CONSTRAINT + k] - parts[0, FIRST_CONSTRAINT + k]) * inverse
            slopes[k, j] = slope if abs(slope) < math.inf else 0.0


@apart
def _squared_residuals(
    unknowns: Array, y: Array, parts: Array, slopes: Array, box: Box, residuals: Array
) -> float:
    """Fill in the residuals. Beyond the box, the constraints go on along their slopes from y."""
    whole = 0.0
    for k in range(len(slopes)):
        residuals[_R, k] = parts[0, FIRST_CONSTRAINT + k] + unknowns[_S, k] ** 2
    for j in range(y.shape[1]):
        x = unknowns[_X, j]
        residuals[_P, j] = x - unknowns[_A, j] ** 2 - box[0][j]
        residuals[_Q, j] = x + unknowns[_B, j] ** 2 - box[1][j]
        whole += residuals[_P, j] ** 2 + residuals[_Q, j] ** 2
        for k in range(len(slopes) if x != y[0, j] else 0):
            residuals[_R, k] += slopes[k, j] * (x - y[0, j])
    for k in range(len(slopes)):
        whole += residuals[_R, k] ** 2
    return whole


@apart
def _solve(unknowns: Array, residuals: Array, slopes: Array, damping: float, system: Array) -> None:
    """Find the change of x by least squares, and leave it in the last row of the system.

    The bounds give a diagonal system, and Givens rotations fold each constraint's equation into it.
    """
    dim = slopes.shape[1]
    row = system[dim]
    for j in range(dim):
        wa = damping / (4 * unknowns[_A, j] ** 2 + damping)
        wb = damping / (4 * unknowns[_B, j] ** 2 + damping)
        for i in range(j, dim):
            system[j, i] = 0.0
        system[j, j] = math.sqrt(damping + wa + wb)
        system[j, dim] = (wa * residuals[_P, j] + wb * residuals[_Q, j]) / system[j, j]
    for k in range(len(slopes)):
        weight = math.sqrt(damping / (4 * unknowns[_S, k] ** 2 + damping))
        for j in range(dim):
            row[j] = weight * slopes[k, j]
        row[dim] = weight * residuals[_R, k]
        for j in range(dim):
            if row[j] != 0:
                upper, lower = system[j, j:], row[j:]
                inverse = 1 / math.sqrt(upper[0] ** 2 + lower[0] ** 2)
                cos, sin = upper[0] * inverse, lower[0] * inverse
                for i in range(len(upper)):
                    upper[i], lower[i] = (
                        cos * upper[i] + sin * lower[i],
                        cos * lower[i] - sin * upper[i],
                    )
    for j in range(dim - 1, -1, -1):
        rest = system[j, dim]
        for i in range(j + 1, dim):
            rest -= system[j, i] * row[i]
        row[j] = rest / system[j, j]


@apart
def _step(
    unknowns: Array, residuals: Array, slopes: Array, damping: float, dx: Array, candidate: Array
) -> tuple[float, float]:
    """Fill in the candidate, and give the lengths of the change and of the candidate."""
    for j in range(slopes.shape[1]):
        a, b = unknowns[_A, j], unknowns[_B, j]
        candidate[_X, j] = unknowns[_X, j] - dx[j]
        candidate[_A, j] = a + 2 * a * (residuals[_P, j] - dx[j]) / (4 * a * a + damping)
        candidate[_B, j] = b - 2 * b * (residuals[_Q, j] - dx[j]) / (4 * b * b + damping)
    for k in range(len(slopes)):
        slack, rest = unknowns[_S, k], residuals[_R, k]
        for j in range(slopes.shape[1]):
            rest -= slopes[k, j] * dx[j]
        candidate[_S, k] = slack - 2 * slack * rest / (4 * slack * slack + damping)
    change = size = 0.0
    for k in range(len(unknowns)):
        for j in range(unknowns.shape[1]):
            change += (candidate[k, j] - unknowns[k, j]) ** 2
            size += candidate[k, j] ** 2
    return math.sqrt(change), math.sqrt(size)


@in_place
def _first_unknowns(y: Array, parts: Array, inequalities: int, box: Box, unknowns: Array) -> None:
    """An equality's s is 0, and stays so."""
    for j in range(y.shape[1]):
        unknowns[_X, j] = y[0, j]
        unknowns[_A, j], unknowns[_B, j] = (
            math.sqrt(y[0, j] - box[0][j]),
            math.sqrt(box[1][j] - y[0, j]),
        )
    for k in range(inequalities):
        unknowns[_S, k] = math.sqrt(max(0.0, -parts[0, FIRST_CONSTRAINT + k]))


@part
def repair(
    run: Recorder, probe: Recorder, y: Array, parts: Array, inequalities: int, limit: int
) -> None:
    """Move a point towards its constraints, and evaluate the result, even if that is worse.

    Args:
        probe: The recorder for the slopes, from `prober`.
        y: A matrix with that one point of the box, such as `trials[i : i + 1]`. It is changed.
        parts: Another with its parts, which are changed too.
        limit: The most steps. Each takes an evaluation, and D more where the slopes are due.
    """
    dim, m, box = y.shape[1], parts.shape[1] - FIRST_CONSTRAINT, (run.lower, run.upper)
    room = np.zeros((14, max(dim, m)))
    unknowns, candidate, residuals, new_residuals = room[:4], room[4:8], room[8:11], room[11:]
    slopes, system = np.empty((m, dim)), np.empty((dim + 1, dim + 1))
    new_y, new_parts = np.empty((1, dim)), np.empty((1, parts.shape[1]))
    _first_unknowns(y, parts, inequalities, box, unknowns)
    error = _squared_residuals(unknowns, y, parts, slopes, box, residuals)
    damping, rejections = 0.01, 0
    for _ in range(limit if error < math.inf else 0):
        if rejections == 0:
            _find_slopes(probe, y, parts, inequalities, slopes)
        _solve(unknowns, residuals, slopes, damping, system)
        change, size = _step(unknowns, residuals, slopes, damping, system[dim], candidate)
        if run.done or not change < math.inf:
            break
        for j in range(dim):
            new_y[0, j] = candidate[_X, j]
        clamp(new_y, 0, 1, box)
        evaluate_one(run, new_y, new_parts, inequalities)
        new_error = _squared_residuals(candidate, new_y, new_parts, slopes, box, new_residuals)
        if new_error < error:
            unknowns, candidate, residuals, new_residuals = (
                candidate,
                unknowns,
                new_residuals,
                residuals,
            )
            take(y, parts, 0, new_y, new_parts, 0)
            damping, rejections, error = (
                damping if rejections else max(damping / 10, 1e-300),
                0,
                new_error,
            )
            if error == 0 or change < 1e-12 * (_STEP + size):
                break
        else:
            damping, rejections = 10 * damping, rejections + 1
            if rejections == _MOST_REJECTIONS:
                break
    evaluate_one(run, y, parts, inequalities)
