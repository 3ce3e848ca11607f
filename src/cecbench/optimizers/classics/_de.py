"""Differential evolution (Storn and Price, 1997), as the textbook's DE/rand/1/bin."""

import numpy as np

from cecbench.common import Array, flag
from cecbench.optimizers import parts
from cecbench.recorder import Recorder


def de(
    run: Recorder,
    rng: np.random.Generator,
    *,
    population: int = 50,
    f: float = 0.5,
    cr: float = 0.9,
    log: bool = False,
) -> None:
    """Run differential evolution, DE/rand/1/bin. A coordinate that leaves the box is drawn anew.

    Args:
        population: The number of members, at least 4.
        f: The factor on the difference.
        cr: The crossover rate.
        log: Log the population, for the report's figures of its diversity and its size.
    """
    x = parts.scattered(run, rng, population, least=4)
    _search(
        run,
        parts.seeded(rng),
        x,
        parts.number("f", f, 0, 10),
        parts.number("cr", cr, 0, 1),
        flag("log", log),
    )


@parts.search
def _search(run: Recorder, s: parts.Draws, x: Array, f: float, cr: float, log: bool) -> None:
    (n, dim), box = x.shape, (run.lower, run.upper)
    values, trials, trial_values, u = np.empty(n), np.empty((n, dim)), np.empty(n), np.empty(x.size)
    parts.evaluate(run, x, n, values)
    while not run.done:
        parts.log_population(run, x, log)
        parts.fill_uniform(s, u)
        for i in range(n):
            a, b, c = parts.pick_three(s, n, i)
            u[i * dim + parts.below(s, dim)] = -1.0  # one coordinate is taken for sure
            for j in range(dim):
                own, mutant = x[i, j], x[a, j] + f * (x[b, j] - x[c, j])
                trials[i, j] = mutant if u[i * dim + j] < cr else own
            parts.random_repair(s, trials, i, box)
        parts.evaluate(run, trials, n, trial_values)
        parts.replace(x, values, trials, trial_values, True)
