"""The marine predators algorithm (Faramarzi and others, 2020), as its authors' code runs."""

import math

import numpy as np

from cecbench.common import Array, flag
from cecbench.optimizers import parts
from cecbench.recorder import Recorder

_LEVY_SCALE = 0.05


def mpa(
    run: Recorder,
    rng: np.random.Generator,
    *,
    population: int = 25,
    step_factor: float = 0.5,
    disturbance: float = 0.2,
    log: bool = False,
) -> None:
    """Run the marine predators algorithm, MPA. It evaluates each member twice in an iteration.

    Args:
        population: The number of members.
        step_factor: The factor on every move, which the paper calls P.
        disturbance: The rate of disturbances, which the paper calls FADs.
        log: Log the population, for the report's figures of its diversity and its size.
    """
    prey = parts.scattered(run, rng, population)
    rates = parts.number("step_factor", step_factor), parts.number("disturbance", disturbance, 0, 1)
    iterations = math.ceil(run.remaining / (2 * len(prey)))
    memory = prey.copy(), np.full(len(prey), np.inf)
    _search(
        run, parts.seeded(rng), prey, memory, np.zeros(run.dim), iterations, rates, flag("log", log)
    )


@parts.in_place
def _recall(x: Array, values: Array, memory: tuple[Array, Array], forget: bool) -> None:
    """A member whose memory is better goes back to it. Any other overwrites its memory."""
    points, scores = memory
    for i in range(len(x)):
        if scores[i] < values[i] and not forget:
            parts.copy_row(x, i, points, i)
        else:
            parts.copy_row(points, i, x, i)
            scores[i] = values[i]


@parts.in_place
def _move(
    s: parts.Draws,
    x: Array,
    g: Array,
    phase: tuple[int, bool],
    factors: tuple[float, float],
    draws: Array,
) -> None:
    """The first few members move from their own place, and the others from the leader's.

    `phase` has their number, and whether it is the middle phase. Steps are Brownian, but for
    the first few in the middle phase and for the others outside it, which make Lévy flights.
    """
    (few, is_middle), (p, c), dim = phase, factors, len(g)
    steps, u = draws[: x.size], draws[x.size :]
    for first, end, flies in ((0, few * dim, is_middle), (few * dim, x.size, not is_middle)):
        if flies:
            parts.fill_levy(s, steps[first:end], u[first:end])
            for at in range(first, end):
                steps[at] *= _LEVY_SCALE
        else:
            parts.fill_normal(s, steps[first:end])
    parts.fill_uniform(s, u[: few * dim])
    for i in range(len(x)):
        for j in range(dim):
            b = steps[i * dim + j]
            if i < few:
                x[i, j] += p * u[i * dim + j] * b * (g[j] - b * x[i, j])
            else:
                x[i, j] = g[j] + p * c * b * (b * g[j] - x[i, j])


@parts.in_place
def _disturb(
    run: Recorder, s: parts.Draws, x: Array, before: Array, orders: Array, q: float, c: float
) -> None:
    """One draw decides for the whole population. `before` is a copy of it."""
    (n, dim), lower, upper = x.shape, run.init_lower, run.init_upper
    if parts.uniform(s) < q:
        for i in range(n):
            for j in range(dim):
                if parts.uniform(s) < q:
                    x[i, j] += c * (lower[j] + parts.uniform(s) * (upper[j] - lower[j]))
        return
    r = parts.uniform(s)
    for at in range(2 * n):  # two permutations, one after the other
        other = at - parts.below(s, at % n + 1)
        orders[at] = orders[other]
        orders[other] = at % n
    for i in range(n):
        one, another = int(orders[i]), int(orders[n + i])
        for j in range(dim):
            x[i, j] += (q * (1 - r) + r) * (before[one, j] - before[another, j])


@parts.search
def _search(
    run: Recorder,
    s: parts.Draws,
    x: Array,
    memory: tuple[Array, Array],
    g: Array,
    iterations: int,
    rates: tuple[float, float],
    log: bool,
) -> None:
    n, box, best = len(x), (run.lower, run.upper), math.inf
    values, draws = np.empty(n), np.empty(2 * x.size)
    for half in range(2 * iterations):
        k = half // 2
        parts.clamp(x, 0, n, box)
        parts.evaluate(run, x, n, values)
        parts.log_population(run, x, log)
        if run.done:
            return
        best = parts.lead(g, best, x, values)
        _recall(x, values, memory, k == 0)  # so the first move is kept even if it is worse

        c = parts.power(1 - k / iterations, 2 * k / iterations)
        if half % 2:
            _disturb(run, s, x, memory[0], draws, rates[1], c)
        else:
            is_middle = iterations < 3 * k < 2 * iterations  # 3 k = T belongs to the last phase
            few = n if 3 * k < iterations else n // 2 if is_middle else 0
            _move(s, x, g, (few, is_middle), (rates[0], c), draws)
