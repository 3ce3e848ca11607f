"""Comprehensive learning PSO (Liang, Qin, Suganthan and Baskar, 2006), as its authors' code runs.

Each particle must see the own bests as the particles before it left them. So particles wait to be
evaluated together only until one would learn from a waiting one. That gives the same run as
evaluating them one at a time.
"""

import math

import numpy as np
from numpy.typing import NDArray

from cecbench.common import Array, flag
from cecbench.optimizers import parts
from cecbench.recorder import Recorder

Indices = NDArray[np.int64]
#: Each particle's own best point, its value, and the particle's count of failures.
Bests = tuple[Array, Array, Indices]
#: The waiting points, their values, and their particles.
Queue = tuple[Array, Array, Indices]


def clpso(
    run: Recorder,
    rng: np.random.Generator,
    *,
    population: int = 40,
    inertia: float = 0.9,
    final_inertia: float = 0.2,
    pull: float = 1.49445,
    speed_share: float = 0.2,
    refreshing_gap: int = 5,
    reset_on_success: bool = False,
    log: bool = False,
) -> None:
    """Run the comprehensive learning particle swarm optimizer, CLPSO.

    A particle outside the box flies on, and is not evaluated.

    Args:
        population: The number of particles, at least 2.
        inertia: The first inertia, below 1.
        final_inertia: The last inertia, up to 0.9.
        pull: The pull towards the teachers' best points, up to 2.
        speed_share: The longest step, as a share of each coordinate's width.
        refreshing_gap: The failures after which a particle chooses new teachers.
        reset_on_success: Count only failures in a row, as the paper does and the code does not.
        log: Log the population, for the report's figures of its diversity and its size.
    """
    x = parts.scattered(run, rng, population, least=2)
    n = len(x)
    limits = parts.number("speed_share", speed_share, 1e-9, 1) * (run.init_upper - run.init_lower)
    # Past these limits, particles might never come back into the box, and the run never end.
    factors = (
        parts.number("inertia", inertia, 0, 0.999),
        parts.number("final_inertia", final_inertia, 0, 0.9),
        parts.number("pull", pull, 0.01, 2),
    )
    chances = np.array([0.5 * math.expm1(5 * i / (n - 1)) / math.expm1(5) for i in range(n)])
    swarm = x, rng.uniform(-limits, limits, x.shape), np.zeros(x.shape, np.int64)
    bests = x.copy(), np.empty(n), np.zeros(n, np.int64)
    queue = np.empty_like(x), np.empty(n), np.empty(n, np.int64)
    rule = parts.count("refreshing_gap", refreshing_gap), flag("reset_on_success", reset_on_success)
    _search(
        run,
        parts.seeded(rng),
        swarm,
        bests,
        queue,
        (limits, chances),
        factors,
        rule,
        flag("log", log),
    )


@parts.in_place
def _tournament(s: parts.Draws, values: Array) -> int:
    """The better of any two particles, and the second on a tie."""
    one, other = parts.below(s, len(values)), parts.below(s, len(values))
    return one if values[one] < values[other] else other


@parts.apart
def _choose_teachers(
    s: parts.Draws, teachers: Indices, i: int, chance: float, values: Array
) -> None:
    dim, any_learns = teachers.shape[1], False
    for j in range(dim):
        learns = parts.uniform(s) < chance
        teachers[i, j] = _tournament(s, values) if learns else i
        any_learns |= learns
    if not any_learns:
        teachers[i, parts.below(s, dim)] = _tournament(s, values)


@parts.apart
def _settle(run: Recorder, bests: Bests, queue: Queue, waiting: int, reset: bool) -> None:
    (p, p_values, failures), (points, values, owners) = bests, queue
    parts.evaluate(run, points, waiting, values)
    for t in range(waiting):
        i = owners[t]
        if values[t] < p_values[i]:
            parts.copy_row(p, i, points, t)
            p_values[i], failures[i] = values[t], 0 if reset else failures[i]
        else:
            failures[i] += 1


@parts.search
def _search(
    run: Recorder,
    s: parts.Draws,
    swarm: tuple[Array, Array, Indices],
    bests: Bests,
    queue: Queue,
    tables: tuple[Array, Array],
    factors: tuple[float, float, float],
    rule: tuple[int, bool],
    log: bool,
) -> None:
    (x, v, teachers), (p, p_values, failures), (points, _, owners) = swarm, bests, queue
    (limits, chances), (first_w, last_w, pull), (gap, reset) = tables, factors, rule
    (n, dim), lower, upper = x.shape, run.lower, run.upper
    u, k, iterations = np.empty(x.size), 1, (run.remaining + n - 1) // n
    parts.evaluate(run, x, n, p_values)
    for i in range(n):
        _choose_teachers(s, teachers, i, chances[i], p_values)
    while not run.done:
        parts.log_population(run, x, log)
        k, waiting = k + 1, 0
        w = first_w - (first_w - last_w) * min(k, iterations) / iterations
        parts.fill_uniform(s, u)
        for i in range(n):
            refreshes = depends = failures[i] >= gap
            for j in range(dim if waiting else 0):
                depends |= owners[0] <= teachers[i, j] < i
            if depends:
                _settle(run, bests, queue, waiting, reset)
                waiting = 0
            if refreshes:
                failures[i] = 0
                _choose_teachers(s, teachers, i, chances[i], p_values)
            is_inside = True
            for j in range(dim):
                speed = w * v[i, j] + pull * u[i * dim + j] * (p[teachers[i, j], j] - x[i, j])
                v[i, j] = min(max(speed, -limits[j]), limits[j])
                x[i, j] = points[waiting, j] = x[i, j] + v[i, j]
                is_inside &= (x[i, j] >= lower[j]) & (x[i, j] <= upper[j])
            owners[waiting] = i
            waiting += is_inside
        _settle(run, bests, queue, waiting, reset)
