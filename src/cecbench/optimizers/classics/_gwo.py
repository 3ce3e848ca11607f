"""The grey wolf optimizer (Mirjalili, Mirjalili and Lewis, 2014), as its authors' code runs."""

import math

import numpy as np

from cecbench.common import Array, flag
from cecbench.optimizers import parts
from cecbench.recorder import Recorder

_LEADERS = 3


def gwo(
    run: Recorder,
    rng: np.random.Generator,
    *,
    population: int = 30,
    demote: bool = False,
    log: bool = False,
) -> None:
    """Run the grey wolf optimizer, GWO.

    Args:
        population: The number of wolves.
        demote: An overwritten leader moves down a place, so that the leaders are the three best
            points so far, as in the paper. In the authors' code it is lost.
        log: Log the population, for the report's figures of its diversity and its size.
    """
    wolves = parts.scattered(run, rng, population)
    leaders, scores = np.zeros((_LEADERS, run.dim)), np.full(_LEADERS, np.inf)  # at the origin
    iterations = math.ceil(run.remaining / len(wolves))
    _search(
        run,
        parts.seeded(rng),
        wolves,
        leaders,
        scores,
        iterations,
        flag("demote", demote),
        flag("log", log),
    )


@parts.in_place
def _challenge(
    leaders: Array, scores: Array, wolves: Array, i: int, value: float, demote: bool
) -> None:
    """A wolf overwrites the first leader that it beats, unless it ties with one above."""
    for place in range(_LEADERS):
        if value < scores[place]:
            for lower in range(_LEADERS - 1 if demote else 0, place, -1):
                parts.copy_row(leaders, lower, leaders, lower - 1)
                scores[lower] = scores[lower - 1]
            parts.copy_row(leaders, place, wolves, i)
            scores[place] = value
        if value <= scores[place]:
            return


@parts.search
def _search(
    run: Recorder,
    s: parts.Draws,
    wolves: Array,
    leaders: Array,
    scores: Array,
    iterations: int,
    demote: bool,
    log: bool,
) -> None:
    (n, dim), box = wolves.shape, (run.lower, run.upper)
    values, draws = np.empty(n), np.empty(wolves.size * 2 * _LEADERS)
    u = draws.reshape((n, _LEADERS, 2, dim))
    for k in range(iterations):
        parts.clamp(wolves, 0, n, box)
        parts.evaluate(run, wolves, n, values)
        parts.log_population(run, wolves, log)
        if run.done:
            return
        for i in range(n):
            _challenge(leaders, scores, wolves, i, values[i], demote)

        a = 2 - 2 * k / iterations
        parts.fill_uniform(s, draws)
        for i in range(n):
            for j in range(dim):
                total = 0.0
                for place in range(_LEADERS):
                    p, big_a, c = (
                        leaders[place, j],
                        2 * a * u[i, place, 0, j] - a,
                        2 * u[i, place, 1, j],
                    )
                    total += p - big_a * abs(c * p - wolves[i, j])
                wolves[i, j] = total / _LEADERS
