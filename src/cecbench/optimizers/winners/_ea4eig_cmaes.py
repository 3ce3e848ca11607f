"""The CMA-ES of EA4eig. It has no mean of its own, and searches about the best members."""

import math
from typing import Any, NamedTuple

import numpy as np

from cecbench.common import Array
from cecbench.optimizers import parts
from cecbench.optimizers.winners._ea4eig_de import Members
from cecbench.recorder import Recorder

#: The places of the single numbers in `Cmaes.state`.
_SIGMA, _DECOMPOSED_AT = range(2)


class Cmaes(NamedTuple):
    """Its state, and its rates, which are those of the first size for good.

    Attributes:
        anchors: The last samples, towards which a coordinate outside the box is repaired.
        scales: Each coordinate's width over the largest. Steps are learnt in these units.
        logs: The logarithms of 0.5, 1, 1.5 and so on, for the weights.
    """

    g: parts.Gaussian
    anchors: Array
    scales: Array
    logs: Array
    state: Array
    first_sigma: float
    cc: float
    cs: float
    c1: float
    cmu: float
    damping: float
    chi: float


def new_cmaes(run: Recorder, points: Array) -> Cmaes:
    """Its first state."""
    dim, mu, widths = run.dim, len(points) // 2, run.init_upper - run.init_lower
    logs = np.array([math.log(k / 2) for k in range(1, 2 * mu + 2)])
    raw = logs[2 * mu] - logs[1::2]
    mass, sigma = math.fsum(raw) ** 2 / math.fsum(raw**2), float(widths.max() / 2)
    cs, c1 = (mass + 2) / (dim + mass + 5), 2 / ((dim + 1.3) ** 2 + mass)
    return Cmaes(
        parts.gaussian(np.ones(dim)),
        points.copy(),
        widths / widths.max(),
        logs,
        np.array([sigma, 0.0]),
        sigma,
        cc=(4 + mass / dim) / (dim + 4 + 2 * mass / dim),
        cs=cs,
        c1=c1,
        cmu=min(1 - c1, 2 * (mass - 2 + 1 / mass) / ((dim + 2) ** 2 + mass)),
        damping=1 + cs + 2 * max(0, math.sqrt((mass - 1) / (dim + 1)) - 1),
        chi=math.sqrt(dim) * (1 - 1 / (4 * dim) + 1 / (21 * dim**2)),
    )


@parts.apart
def _weighted_mean(logs: Array, points: Array, order: Any, weights: Array, mean: Array) -> float:
    """Find each point's weight, and the mean of the better half. Gives their effective number."""
    mu, total, squares = len(order) // 2, 0.0, 0.0
    for rank in range(len(order)):
        weights[order[rank]] = logs[2 * mu] - logs[2 * rank + 1] if rank < mu else 0.0
        total += weights[order[rank]]
    for j in range(len(mean)):
        mean[j] = 0.0
    for i in range(len(order)):
        weights[i] /= total
        squares += weights[i] ** 2
        for j in range(len(mean)):
            mean[j] += weights[i] * points[i, j]
    return 1 / squares


@parts.in_place
def _admit(m: Members, samples: Array, n: int) -> int:
    """In the order drawn, each sample replaces the worst member, if it is strictly better."""
    successes, worst = 0, -1
    for i in range(n):
        if worst < 0:
            worst = 0
            for k in range(n):
                worst = k if m.values[k] > m.values[worst] else worst
        if m.trial_values[i] < m.values[worst]:
            parts.copy_row(m.pool, worst, samples, i)
            m.values[worst], successes, worst = m.trial_values[i], successes + 1, -1
    return successes


@parts.in_place
def _begin_anew(es: Cmaes) -> None:
    g, es.state[_SIGMA] = es.g, es.first_sigma
    for i in range(len(g.c)):
        g.pc[i], g.ps[i], g.lengths[i] = 0.0, 0.0, 1.0
        for j in range(len(g.c)):
            g.c[i, j] = g.axes[i, j] = g.root[i, j] = i == j


@parts.part
def cmaes_generation(
    run: Recorder, s: parts.Draws, m: Members, order: Any, es: Cmaes
) -> tuple[int, bool]:
    """Give the successes, and False if the covariance degenerated and was begun anew."""
    n, dim, sigma, samples = len(order), run.dim, es.state[_SIGMA], es.anchors
    weights, centre, mean_step, y = np.empty(n), np.empty(dim), np.empty(dim), np.empty((n, dim))
    _weighted_mean(es.logs, m.pool, order, weights, centre)
    parts.draw_steps(s, es.g, m.trials[:n], y)
    for i in range(n):
        for j in range(dim):
            x = centre[j] + sigma * es.scales[j] * y[i, j]
            bound = min(max(x, run.lower[j]), run.upper[j])
            samples[i, j] = x if bound == x else (bound + samples[i, j]) / 2
            y[i, j] = (samples[i, j] - centre[j]) / (sigma * es.scales[j])
    parts.evaluate(run, samples, n, m.trial_values)
    successes = _admit(m, samples, n)

    mass = _weighted_mean(es.logs, y, parts.ranking(m.trial_values[:n]), weights, mean_step)
    square = parts.follow_step(es.g, mean_step, es.cs, mass)
    unlearnt = parts.power(1 - es.cs, min(2 * run.evaluations / n, 1e6))
    moves = square / (dim * (1 - unlearnt)) < 2 + 4 / (dim + 1)
    for i in range(n):
        weights[i] *= es.cmu
    parts.learn_covariance(es.g, mean_step, y, weights, (es.cc, mass, es.c1, es.cmu), moves)
    sigma *= parts.exp(min(es.cs / es.damping * (math.sqrt(square) / es.chi - 1), 2000.0))
    es.state[_SIGMA] = sigma if 1e-300 <= sigma <= 1e300 else es.first_sigma
    if run.evaluations - es.state[_DECOMPOSED_AT] > n / (10 * dim * (es.c1 + es.cmu)):
        es.state[_DECOMPOSED_AT] = run.evaluations
        if not parts.refresh(es.g):
            _begin_anew(es)
            return successes, False
    return successes, True
