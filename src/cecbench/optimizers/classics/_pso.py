"""Particle swarm optimization, in the form that came with GWO and that most papers compare with."""

import math

import numpy as np

from cecbench.common import Array, flag
from cecbench.optimizers import parts
from cecbench.recorder import Recorder

#: A shorter run than the original's is slow by its budget, and not by the box.
_USUAL_ITERATIONS = 500
_USUAL_LIMIT, _USUAL_SHARE = 6.0, 0.03


def pso(
    run: Recorder,
    rng: np.random.Generator,
    *,
    population: int = 30,
    inertia: float = 0.9,
    final_inertia: float = 0.2,
    c1: float = 2.0,
    c2: float = 2.0,
    speed_limit: float | None = None,
    speed_share: float | None = None,
    repair: bool | None = None,
    log: bool = False,
) -> None:
    """Run particle swarm optimization, PSO, with a falling inertia.

    Args:
        population: The number of particles.
        inertia: The first inertia.
        final_inertia: The last inertia.
        c1: The pull towards a particle's own best point.
        c2: The pull towards the swarm's best point.
        speed_limit: The longest step in any coordinate. By default it is the original's 6 on the
            benchmarks. On other problems, and where that could not cross the box, it is 0.03 of
            each coordinate's width, as 6 is of [-100, 100].
        speed_share: In place of that, a limit that is this share of each coordinate's width.
        repair: Clamp every particle. By a slip, the original clamps only the last. By default all
            are clamped, unless the run has no strict bounds.
        log: Log the population, for the report's figures of its diversity and its size.
    """
    x, widths = parts.scattered(run, rng, population), run.init_upper - run.init_lower
    iterations = math.ceil(run.remaining / len(x))
    if speed_share is not None:
        limits = parts.number("speed_share", speed_share) * widths
    elif speed_limit is not None:
        limits = np.full(run.dim, parts.number("speed_limit", speed_limit))
    elif (
        parts.has_own_units(run) or _USUAL_LIMIT * max(iterations, _USUAL_ITERATIONS) < widths.max()
    ):
        limits = _USUAL_SHARE * widths
    else:
        limits = np.full(run.dim, _USUAL_LIMIT)
    named = {"inertia": inertia, "final_inertia": final_inertia, "c1": c1, "c2": c2}
    factors = tuple(parts.number(name, value) for name, value in named.items())
    own_best = x.copy(), np.full(len(x), np.inf)
    first_clamped = 0 if parts.repairs(run, repair) else len(x) - 1
    swarm = x, np.zeros_like(x), np.zeros(run.dim)
    _search(
        run,
        parts.seeded(rng),
        swarm,
        own_best,
        limits,
        factors,
        iterations,
        first_clamped,
        flag("log", log),
    )


@parts.search
def _search(
    run: Recorder,
    s: parts.Draws,
    swarm: tuple[Array, Array, Array],
    own_best: tuple[Array, Array],
    limits: Array,
    factors: tuple[float, ...],
    iterations: int,
    first_clamped: int,
    log: bool,
) -> None:
    (x, v, g), (p, p_values), (first_w, last_w, c1, c2) = swarm, own_best, factors
    (n, dim), box, best = x.shape, (run.lower, run.upper), math.inf
    values, draws = np.empty(n), np.empty(2 * x.size)
    u = draws.reshape((n, 2, dim))
    for k in range(1, iterations + 1):
        parts.clamp(x, first_clamped, n, box)  # and the velocity stays
        parts.evaluate(run, x, n, values)
        parts.log_population(run, x, log)
        if run.done:
            return
        parts.replace(p, p_values, x, values, False)
        best = parts.lead(g, best, x, values)

        w = first_w - (first_w - last_w) * k / iterations
        parts.fill_uniform(s, draws)
        for i in range(n):
            for j in range(dim):
                pulls = c1 * u[i, 0, j] * (p[i, j] - x[i, j]) + c2 * u[i, 1, j] * (g[j] - x[i, j])
                v[i, j] = min(max(w * v[i, j] + pulls, -limits[j]), limits[j])
                x[i, j] += v[i, j]
