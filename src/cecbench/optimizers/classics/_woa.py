"""The whale optimization algorithm (Mirjalili and Lewis, 2016), as its authors' code runs."""

import math

import numpy as np

from cecbench.common import Array, flag
from cecbench.optimizers import parts
from cecbench.recorder import Recorder


def woa(
    run: Recorder,
    rng: np.random.Generator,
    *,
    population: int = 30,
    spiral: float = 1.0,
    log: bool = False,
) -> None:
    """Run the whale optimization algorithm, WOA.

    Args:
        population: The number of whales.
        spiral: The constant of the logarithmic spiral.
        log: Log the population, for the report's figures of its diversity and its size.
    """
    whales, spiral = parts.scattered(run, rng, population), parts.number("spiral", spiral, 0, 100)
    iterations = math.ceil(run.remaining / len(whales))
    _search(run, parts.seeded(rng), whales, np.zeros(run.dim), iterations, spiral, flag("log", log))


@parts.search
def _search(
    run: Recorder, s: parts.Draws, x: Array, g: Array, iterations: int, spiral: float, log: bool
) -> None:
    (n, dim), box = x.shape, (run.lower, run.upper)
    values, best = np.empty(n), math.inf
    for k in range(iterations):
        parts.clamp(x, 0, n, box)
        parts.evaluate(run, x, n, values)
        parts.log_population(run, x, log)
        if run.done:
            return
        best = parts.lead(g, best, x, values)

        a = 2 - 2 * k / iterations
        for i in range(n):  # in order and in place; each draw serves a whole point
            big_a, c = 2 * a * parts.uniform(s) - a, 2 * parts.uniform(s)
            if parts.below(s, 2):
                turns = 1 - (2 + k / iterations) * parts.uniform(s)
                factor = parts.quick_exp(spiral * turns) * parts.sin_turns(turns + 0.25)
                for j in range(dim):
                    x[i, j] = g[j] + abs(g[j] - x[i, j]) * factor
            elif abs(big_a) < 1:
                for j in range(dim):
                    x[i, j] = g[j] - big_a * abs(c * g[j] - x[i, j])
            else:
                for j in range(dim):  # another whale for each coordinate
                    y = x[parts.below(s, n), j]
                    x[i, j] = y - big_a * abs(c * y - x[i, j])
