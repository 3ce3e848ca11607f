"""The sine cosine algorithm (Mirjalili, 2016), as its author's code runs."""

import math

import numpy as np

from cecbench.common import Array, flag
from cecbench.optimizers import parts
from cecbench.recorder import Recorder


def sca(
    run: Recorder,
    rng: np.random.Generator,
    *,
    population: int = 30,
    amplitude: float = 2.0,
    log: bool = False,
) -> None:
    """Run the sine cosine algorithm, SCA.

    Args:
        population: The number of members.
        amplitude: The first amplitude, which falls to 0.
        log: Log the population, for the report's figures of its diversity and its size.
    """
    x, amplitude = parts.scattered(run, rng, population), parts.number("amplitude", amplitude)
    _search(
        run,
        parts.seeded(rng),
        x,
        np.zeros(run.dim),
        math.ceil(run.remaining / len(x)),
        amplitude,
        flag("log", log),
    )


@parts.search
def _search(
    run: Recorder, s: parts.Draws, x: Array, g: Array, iterations: int, amplitude: float, log: bool
) -> None:
    (n, dim), box = x.shape, (run.lower, run.upper)
    values, waves, u = np.empty(n), np.empty(x.size), np.empty(x.size)
    parts.evaluate(run, x, n, values)
    best = parts.lead(g, math.inf, x, values)
    for k in range(2, iterations + 1):
        if run.done:
            return
        r = amplitude - amplitude * k / iterations
        parts.fill_uniform(s, waves)
        parts.fill_uniform(s, u)
        for at in range(len(waves)):  # a cosine would have the same distribution
            waves[at] = r * parts.sin_turns(waves[at])
        for i in range(n):
            for j in range(dim):
                x[i, j] += waves[i * dim + j] * abs(2 * u[i * dim + j] * g[j] - x[i, j])
        parts.clamp(x, 0, n, box)
        parts.evaluate(run, x, n, values)
        parts.log_population(run, x, log)
        best = parts.lead(g, best, x, values)
