"""IPOP-CMA-ES (Hansen; Auger and Hansen, 2005), with pycma's defaults and active update."""

import math
from typing import Any, NamedTuple

import numpy as np

from cecbench.common import Array, flag, whole
from cecbench.optimizers import parts
from cecbench.optimizers.classics._cmaes_fold import folded, margins, unfolded
from cecbench.optimizers.classics._cmaes_restarts import (
    Watch,
    new_watch,
    steps_settled,
    values_settled,
)
from cecbench.recorder import Recorder

#: On a plateau every restart is short. The population then stops growing at so many numbers.
_MOST_NUMBERS = 2**22
#: The D by D matrices of two restarts, with those that a decomposition needs.
_MATRICES = 11


class _Rates(NamedTuple):
    """The constants for one size of the population, under the names of Hansen's tutorial."""

    mass: float
    c1: float
    cmu: float
    cc: float
    cs: float
    damping: float
    chi: float
    weight_sum: float


def cmaes(
    run: Recorder,
    rng: np.random.Generator,
    *,
    population: int | None = None,
    step_share: float = 0.3,
    growth: float = 2.0,
    log: bool = False,
) -> None:
    """Run CMA-ES, and restart it with a larger population whenever it has converged.

    Args:
        population: The first size, at least 4. By default it is 4 + 3 ln D.
        step_share: The first step size, as a share of each coordinate's width.
        growth: The factor on the size at each restart.
        log: Log the population, for the report's figures of its diversity and its size.
    """
    first = (
        4 + 3 * math.log(run.dim)
        if population is None
        else whole("population", population, 4, 10**7)
    )
    share, growth = (
        parts.number("step_share", step_share, 1e-12, 10),
        parts.number("growth", growth, 1, 100),
    )
    parts.check_memory(run, int(first) + run.dim, _MATRICES)
    s, size, widths = parts.seeded(rng), first, run.init_upper - run.init_lower
    is_relative = parts.has_own_units(run)
    edges = margins(run.lower, run.upper, is_relative)
    while not run.done:
        weights, rates = _constants(int(size), run.dim)
        mean = unfolded(rng.uniform(run.init_lower, run.init_upper), edges)
        g = parts.gaussian(np.array([math.exp(1e-4 * j / run.dim) for j in range(run.dim)]))
        sigma, scales = share * widths.max(), widths / widths.max()
        watch = new_watch(run.dim, int(size), first, sigma * scales, is_relative)
        _search(run, s, g, (mean, scales), sigma, weights, rates, edges, watch, flag("log", log))
        size = min(size * growth, max(first, _MOST_NUMBERS / run.dim))


def _mass(weights: Array) -> float:
    return math.fsum(weights) ** 2 / math.fsum(weights**2)


def _constants(size: int, dim: int) -> tuple[Array, _Rates]:
    raw = np.array([math.log((size + 1) / 2) - math.log(rank) for rank in range(1, size + 1)])
    good, bad = raw[: size // 2], raw[size // 2 :]
    mass = _mass(good)
    c1 = min(1, size / 6) * 2 / ((dim + 1.3) ** 2 + mass)
    cmu = min(1 - c1, 2 * (mass - 1.75 + 1 / mass) / ((dim + 2) ** 2 + mass))
    cc = (4 + mass / dim) / (dim + 4 + 2 * mass / dim)
    cs = min(0.5, (mass + 2) / (dim + mass + 3))
    excess = max(1, 3 * (1 - 0.5 ** (dim / 9))) * math.sqrt((mass - 1) / (dim + 1)) - 1
    chi = math.sqrt(2) * math.exp(math.lgamma((dim + 1) / 2) - math.lgamma(dim / 2))
    against = min(1 + c1 / cmu, 1 + 2 * _mass(bad) / (mass + 2), (1 - c1 - cmu) / (dim * cmu))
    weights = np.append(good / math.fsum(good), -against * bad / math.fsum(bad))
    return weights, _Rates(mass, c1, cmu, cc, cs, 1 + cs + 2 * max(0, excess), chi, 1 - against)


@parts.in_place
def _weigh(
    weights: Array,
    order: Any,
    steps: tuple[Array, Array],
    cmu: float,
    factors: Array,
    mean_step: Array,
) -> None:
    """Find the mean step, and each step's factor in the covariance. Bad steps count against."""
    (z, y), dim = steps, len(mean_step)
    for j in range(dim):
        mean_step[j] = 0.0
    for rank in range(len(weights)):
        i, weight = order[rank], weights[rank]
        if weight > 0:
            for j in range(dim):
                mean_step[j] += weight * y[i, j]
        else:
            square = 0.0
            for j in range(dim):
                square += z[i, j] * z[i, j]
            weight *= dim / (math.sqrt(square) + 1e-9) ** 2
        factors[i] = cmu * weight


@parts.search
def _search(
    run: Recorder,
    s: parts.Draws,
    g: parts.Gaussian,
    place: tuple[Array, Array],
    sigma: float,
    weights: Array,
    r: _Rates,
    edges: Array,
    watch: Watch,
    log: bool,
) -> None:
    """One restart."""
    (mean, scales), n, dim = place, len(weights), run.dim
    z, y, points = np.empty((n, dim)), np.empty((n, dim)), np.empty((n, dim))
    values, factors, mean_step, spreads = np.empty(n), np.empty(n), np.empty(dim), np.empty(dim)
    k, decomposed, unlearnt = 0, 0, 1.0
    while not run.done:
        k += 1
        if k > 1 and (k - decomposed - 1) * 10 * dim * (r.c1 + r.cmu) >= 1:
            decomposed = k - 1
            if not parts.refresh(g):
                break
        parts.draw_steps(s, g, z, y)
        for i in range(n):
            for j in range(dim):
                points[i, j] = folded(mean[j] + sigma * scales[j] * y[i, j], edges, j)
        parts.evaluate(run, points, n, values)
        parts.log_population(run, points, log)
        order = parts.ranking(values)
        _weigh(weights, order, (z, y), r.cmu, factors, mean_step)
        for j in range(dim):
            mean[j] += sigma * scales[j] * mean_step[j]

        square = parts.follow_step(g, mean_step, r.cs, r.mass)
        unlearnt *= (1 - r.cs) ** 2
        moves = square / (1 - unlearnt) < dim * (2 + 4 / (dim + 1))
        parts.learn_covariance(
            g, mean_step, y, factors, (r.cc, r.mass, r.c1, r.cmu * r.weight_sum), moves
        )
        sigma *= parts.quick_exp(
            min(max(r.cs / r.damping * (math.sqrt(square) / r.chi - 1), -1.0), 1.0)
        )
        for j in range(dim):  # no spread may pass a third of the width
            spreads[j], cap = (
                sigma * scales[j] * math.sqrt(g.c[j, j]),
                (run.upper[j] - run.lower[j]) / 3,
            )
            if spreads[j] > cap:
                scales[j], spreads[j] = scales[j] * cap / spreads[j], cap
        if values_settled(watch, k, values, order) or steps_settled(
            watch, k, g, (mean, scales, spreads), sigma
        ):
            break
    for j in range(dim):
        points[0, j] = folded(mean[j], edges, j)
    parts.evaluate(run, points, 1, values)
