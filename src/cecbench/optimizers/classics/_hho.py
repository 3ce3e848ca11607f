"""Harris hawks optimization (Heidari and others, 2019), as its authors' code runs."""

import math

import numpy as np

from cecbench.common import Array, flag
from cecbench.optimizers import parts
from cecbench.recorder import Recorder


def hho(
    run: Recorder,
    rng: np.random.Generator,
    *,
    population: int = 30,
    levy_scale: float = 1.0,
    repair: bool | None = None,
    log: bool = False,
) -> None:
    """Run Harris hawks optimization, HHO.

    An iteration's cost is random, so its time is the share of the budget that is used.

    Args:
        population: The number of hawks.
        levy_scale: The factor on the Lévy steps of a dive. The paper has 0.01, and the code none.
            On a user's problem, the steps also follow a width below 0.1 or above 1000.
        repair: Clamp the points of a dive, which otherwise may lie outside the box. By default
            that is done, unless the run has no strict bounds.
        log: Log the population, for the report's figures of its diversity and its size.
    """
    hawks, scale = parts.scattered(run, rng, population), parts.number("levy_scale", levy_scale)
    widths = run.init_upper - run.init_lower
    units = widths / widths.clip(0.1, 1000) if parts.has_own_units(run) else np.ones(run.dim)
    _search(
        run,
        parts.seeded(rng),
        hawks,
        np.zeros(run.dim),
        scale * units,
        parts.repairs(run, repair),
        flag("log", log),
    )


@parts.apart
def _takes_dive(run: Recorder, x: Array, i: int, pair: Array, values: Array, repair: bool) -> bool:
    """Evaluate the first of a pair, and then hawk i again, as the authors' code does."""
    parts.copy_row(pair, 1, x, i)
    if repair:
        parts.clamp(pair, 0, 1, (run.lower, run.upper))
    parts.evaluate(run, pair, 2, values)
    if values[0] < values[1]:
        parts.copy_row(x, i, pair, 0)
    return bool(values[0] < values[1])


@parts.in_place
def _explore(run: Recorder, s: parts.Draws, x: Array, i: int, g: Array, mean: Array) -> None:
    u, v, lower, upper = parts.uniform(s), parts.uniform(s), run.init_lower, run.init_upper
    if parts.below(s, 2):
        y = parts.below(s, len(x))
        for j in range(len(g)):
            x[i, j] = x[y, j] - u * abs(x[y, j] - 2 * v * x[i, j])
    else:
        for j in range(len(g)):
            x[i, j] = g[j] - mean[j] - u * (lower[j] + v * (upper[j] - lower[j]))


@parts.in_place
def _besiege(x: Array, i: int, g: Array, energy: float, jump: float) -> None:
    for j in range(len(g)):
        if abs(energy) >= 0.5:
            x[i, j] = g[j] - x[i, j] - energy * abs(jump * g[j] - x[i, j])
        else:
            x[i, j] = g[j] - energy * abs(g[j] - x[i, j])


@parts.in_place
def _add_to_mean(mean: Array, x: Array, i: int, weight: float) -> None:
    for j in range(len(mean)):
        mean[j] += weight * x[i, j]


@parts.search
def _search(
    run: Recorder, s: parts.Draws, x: Array, g: Array, levy_scale: Array, repair: bool, log: bool
) -> None:
    (n, dim), box = x.shape, (run.lower, run.upper)
    values, best, mean = np.empty(n), math.inf, np.empty(dim)
    pair, pair_values = np.empty((2, dim)), np.empty(2)
    flights, factors, flown = np.empty(x.size), np.empty(x.size), x.size
    while not run.done:
        t = parts.spent(run)
        parts.clamp(x, 0, n, box)
        parts.evaluate(run, x, n, values)
        parts.log_population(run, x, log)
        best = parts.lead(g, best, x, values)  # dives never change the leader

        for j in range(dim):
            mean[j] = 0.0
        for i in range(n):
            _add_to_mean(mean, x, i, 1 / n)
        for i in range(n):  # in order and in place, so the mean moves along
            energy, jump = 2 * (1 - t) * (2 * parts.uniform(s) - 1), 2 * (1 - parts.uniform(s))
            parts.copy_row(pair, 1, x, i)
            if abs(energy) >= 1:
                _explore(run, s, x, i, g, mean)
            elif parts.below(s, 2):
                _besiege(x, i, g, energy, jump)
            else:
                for j in range(dim):
                    start = x[i, j] if abs(energy) >= 0.5 else mean[j]
                    pair[0, j] = g[j] - energy * abs(jump * g[j] - start)
                if not _takes_dive(run, x, i, pair, pair_values, repair):
                    if flown == x.size:  # the steps of many dives are drawn at once
                        parts.fill_levy(s, flights, factors)
                        parts.fill_uniform(s, factors)
                        flown = 0
                    for j in range(dim):
                        pair[0, j] += factors[flown + j] * levy_scale[j] * flights[flown + j]
                    flown += dim
                    _takes_dive(run, x, i, pair, pair_values, repair)
            _add_to_mean(mean, pair, 1, -1 / n)
            _add_to_mean(mean, x, i, 1 / n)
