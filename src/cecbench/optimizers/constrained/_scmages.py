"""sCMAgES (Kumar, Das and Zelinka, GECCO 2020), as its authors' program runs.

It is an evolution strategy with a variance for each coordinate, a falling level of violation, a
repair by slopes, and restarts.
"""

import math

import numpy as np

from cecbench.common import Array, flag, whole
from cecbench.optimizers import parts as de
from cecbench.optimizers.parts import COST, FIRST_CONSTRAINT, VIOLATION
from cecbench.recorder import Recorder

_LARGEST_STEP, _MOST_IDLE, _STANDSTILL = 100.0, 300, 1e-25
# The rows of a distribution's state.
_CENTRE, _VARIANCE, _STEP_PATH, _VARIANCE_PATH = range(4)


def scmages(
    run: Recorder,
    rng: np.random.Generator,
    *,
    population: int | None = None,
    step_size: float = 1.0,
    free_slopes: bool = False,
    log: bool = False,
) -> None:
    """Run sCMAgES, which came third on the real-world problems of CEC 2020.

    Args:
        population: The first size, at least 3. By default it is 4 + 3 ln D, rounded down.
        step_size: The step size at each start, whatever the box is.
        free_slopes: Do not count the evaluations that find the constraints' slopes. That is the
            published form, which is stronger. It makes the run unofficial.
        log: Log the population, for the report's figures of its diversity and its size.
    """
    n = 4 + int(3 * math.log(run.dim)) if population is None else whole("population", population, 3)
    step, probe = (
        de.number("step_size", step_size, 1e-300, _LARGEST_STEP),
        de.prober(run, free_slopes),
    )
    is_first = True
    while not run.done:
        points, parts, inequalities = de.start_with_parts(run, rng, n, 0)
        _search(
            run,
            probe,
            de.seeded(rng),
            points,
            parts,
            inequalities,
            step,
            is_first,
            flag("log", log),
        )
        is_first = False
        if n < 8 * run.dim:
            n = int(n * (1.5 if run.dim >= 25 else 1.2))


@de.search
def _search(
    run: Recorder,
    probe: Recorder,
    s: de.Draws,
    points: Array,
    parts: Array,
    inequalities: int,
    sigma: float,
    is_first: bool,
    log: bool,
) -> None:
    """From one start until the next is due."""
    (n, dim), box, is_hard = (
        points.shape,
        (run.lower, run.upper),
        de.is_hard(run, parts, inequalities),
    )
    steps, measures, weights, state = (
        np.empty((n, dim)),
        np.empty(n),
        _weights(n // 3),
        np.zeros((4, dim)),
    )
    strict = np.full(parts.shape[1] - FIRST_CONSTRAINT - inequalities, de.TOLERANCE)
    lowest = de.best_violations(de.column(parts, n, VIOLATION))
    first_level = (lowest[(len(lowest) - 1) // 2] + lowest[len(lowest) // 2]) / 2
    order, rates = np.empty(n, np.int64), _rates(dim, weights)
    _sort(order, measures, parts, inequalities, first_level, strict)
    for j in range(dim):
        state[_VARIANCE, j] = 1.0
        for rank in range(len(weights)):
            state[_CENTRE, j] += points[order[rank], j] * (
                1 / len(weights) if is_first else weights[rank]
            )
    # The first row holds the champion, and the second a copy to repair.
    best, best_parts = np.empty((2, dim)), np.empty((2, parts.shape[1]))
    de.take(best, best_parts, 0, points, parts, order[0])
    generation, idle, last_cost, has_champion = 0, 0, math.nan, is_first
    while not run.done:
        de.fill_normal(s, steps.reshape(-1))
        _sample(points, steps, state, sigma, box)
        de.evaluate_parts(run, points, parts, inequalities)
        de.log_population(run, points, log)
        is_due = generation % dim == 0
        for i in range(n if is_due else 0):
            if parts[i, VIOLATION] > 0 and (not is_hard or de.uniform(s) < 0.2):
                _repair(
                    run,
                    probe,
                    points[i : i + 1],
                    parts[i : i + 1],
                    inequalities,
                    3000 if is_hard else 4,
                )
                for j in range(dim):
                    steps[i, j] = (points[i, j] - state[_CENTRE, j]) / sigma
        level = de.level_at(first_level, generation)
        _sort(order, measures, parts, inequalities, level, strict)
        sigma, move = _learn(state, sigma, steps, order, weights, rates, 2 * run.evaluations / n)
        if level:
            _sort(order, measures, parts, inequalities, 0.0, strict)
        leader = order[0]
        idle = 0 if _challenge(best, best_parts, points, parts, leader, has_champion) else idle + 1
        if is_hard and is_due and best_parts[0, VIOLATION] > 0:
            de.take(best, best_parts, 1, best, best_parts, 0)
            _repair(run, probe, best[1:], best_parts[1:], inequalities, 5000)
            _challenge(best, best_parts, best, best_parts, 1, True)
        stands_still = (move < _STANDSTILL) | (abs(parts[leader, COST] - last_cost) < _STANDSTILL)
        if generation > de.LEVEL_GENERATIONS and (stands_still or idle > _MOST_IDLE):
            return
        generation, last_cost, has_champion = generation + 1, parts[leader, COST], True


@de.part
def _weights(mu: int) -> Array:
    weights, total = np.empty(mu), 0.0
    for k in range(mu):
        weights[k] = de.log(mu + 0.5) - de.log(k + 1.0)
        total += weights[k]
    for k in range(mu):
        weights[k] /= total
    return weights


@de.apart
def _sort(
    order: de.Indices, measures: Array, parts: Array, inequalities: int, level: float, strict: Array
) -> None:
    for i in range(len(parts)):
        order[i], measures[i] = i, de.excess(parts, i, inequalities, level, strict)
    de.reorder(order, measures, parts)


@de.apart
def _sample(
    points: Array, steps: Array, state: Array, sigma: float, box: tuple[Array, Array]
) -> None:
    """Turn normal numbers into steps y and points. A clamped point gets its true step."""
    for j in range(points.shape[1]):
        centre, root = state[_CENTRE, j], math.sqrt(state[_VARIANCE, j])
        for i in range(len(points)):
            x = centre + sigma * (root * steps[i, j])
            points[i, j] = min(max(x, box[0][j]), box[1][j])
            steps[i, j] = (
                root * steps[i, j] if points[i, j] == x else (points[i, j] - centre) / sigma
            )


@de.part
def _repair(
    run: Recorder, probe: Recorder, y: Array, parts: Array, inequalities: int, limit: int
) -> None:
    de.evaluate_one(run, y, parts, inequalities)  # this is wasted, but the authors count it
    de.repair(run, probe, y, parts, inequalities, limit)


@de.in_place
def _challenge(
    best: Array, best_parts: Array, points: Array, parts: Array, i: int, exists: bool
) -> bool:
    """Let a point become the champion, unless that exists and is better."""
    if exists and de.comes_first(
        best_parts[0, VIOLATION], best_parts[0, COST], parts[i, VIOLATION], parts[i, COST]
    ):
        return False
    de.take(best, best_parts, 0, points, parts, i)
    return True


@de.in_place
def _rates(dim: int, weights: Array) -> tuple[float, float, float, float]:
    """M, c_s, c_c and c_mu."""
    m = 0.0
    for weight in weights:
        m += weight * weight
    m = 1 / m
    share = 2 / (m * (dim + math.sqrt(2)) ** 2) + (1 - 1 / m) * min(
        1.0, (2 * m - 1) / ((dim + 2) ** 2 + m)
    )
    return m, (m + 2) / (dim + m + 3), 4 / (dim + 4), min(1.0, (dim + 2) / 3 * share)


@de.apart
def _learn(
    state: Array,
    sigma: float,
    steps: Array,
    order: de.Indices,
    weights: Array,
    rates: tuple[float, float, float, float],
    age: float,
) -> tuple[float, float]:
    """Update the distribution, and give the next step size and the centre's largest move."""
    dim, move, length = steps.shape[1], 0.0, 0.0
    m, c_s, c_c, c_mu = rates
    # The rows of the two worst samples take the weighted means of the steps and of their squares.
    means, squares = steps[order[-1]], steps[order[-2]]
    for j in range(dim):
        mean = square = 0.0
        for rank in range(len(weights)):
            mean += weights[rank] * steps[order[rank], j]
            square += weights[rank] * steps[order[rank], j] ** 2
        means[j], squares[j], move = mean, square, max(move, abs(sigma * mean))
        state[_CENTRE, j] += sigma * mean
        state[_STEP_PATH, j] *= 1 - c_s
        state[_STEP_PATH, j] += math.sqrt(c_s * (2 - c_s) * m / state[_VARIANCE, j]) * mean
        length += state[_STEP_PATH, j] ** 2
    bias = de.power(1 - c_s, age) if age * c_s < 40 else 0.0
    pull = math.sqrt(c_c * (2 - c_c) * m) * (length / (dim * (1 - bias)) < 2 + 4 / (dim + 1))
    least, largest, is_sound = math.inf, 0.0, True
    for j in range(dim):
        path = state[_VARIANCE_PATH, j] = (1 - c_c) * state[_VARIANCE_PATH, j] + pull * means[j]
        variance = (1 - c_mu) * state[_VARIANCE, j] + path**2 / m + c_mu * (1 - 1 / m) * squares[j]
        state[_VARIANCE, j], least, largest = variance, min(least, variance), max(largest, variance)
        is_sound &= 0 < variance < math.inf
    growth = c_s / 2 * (length / dim - 1)
    sigma = min(_LARGEST_STEP, sigma * de.exp(growth)) if growth < 700 else _LARGEST_STEP
    if not is_sound or largest > 1e32 * least or sigma * math.sqrt(largest) < 1e-128:
        for j in range(dim):
            state[_VARIANCE, j] = 1.0
    return sigma, move
