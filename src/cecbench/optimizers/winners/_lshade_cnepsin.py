"""LSHADE-cnEpSin (Awad, Ali and Suganthan, CEC 2017), as its authors' code runs."""

import numpy as np

from cecbench.common import flag
from cecbench.optimizers import parts as de
from cecbench.recorder import Recorder

_FIXED, _WAVING = 0, 1  # the two sinusoidal schemes


def lshade_cnepsin(
    run: Recorder,
    rng: np.random.Generator,
    *,
    population: int | None = None,
    final_population: int = 4,
    memory: int = 5,
    archive_rate: float = 1.4,
    elite_share: float = 0.11,
    learning_period: int = 20,
    rotation_chance: float = 0.4,
    neighbourhood: float = 0.5,
    repair: bool | None = None,
    log: bool = False,
) -> None:
    """Run LSHADE-cnEpSin, by Awad, Ali and Suganthan (CEC 2017).

    Args:
        population: The first size. By default it is 18 D.
        final_population: The last size, at least 4.
        memory: The slots of the success history.
        archive_rate: The room in the archive, for each member.
        elite_share: The share of the members that trials move towards.
        learning_period: The generations over which its two sinusoidal schemes are judged.
        rotation_chance: The chance that a generation crosses over along its own axes.
        neighbourhood: The share of the members, nearest to the best, that give those axes.
        repair: Keep rotated trials in the box, which the authors' code does not. By default it does
            so, unless the run has no strict bounds.
        log: Log the population, for the report's figures of its diversity and its size.
    """
    rate = de.number("archive_rate", archive_rate)
    rotated_copies = 2
    first, final = de.sizes(run, population, 18 * run.dim, final_population, rate + rotated_copies)
    shares = (
        de.number("elite_share", elite_share, 0, 1),
        de.number("rotation_chance", rotation_chance, 0, 1),
        de.number("neighbourhood", neighbourhood, 0, 1),
    )
    slots, period = de.count("memory", memory), de.count("learning_period", learning_period)
    de.check_memory(run, first + run.dim, 6)  # with its D by D matrices
    _search(
        run,
        de.seeded(rng),
        first,
        final,
        slots,
        rate,
        period,
        shares,
        de.repairs(run, repair),
        flag("log", log),
    )


@de.in_place
def _generations(first: int, final: int, budget: int) -> int:
    """How many generations the budget allows. Those of one size are counted in strides."""
    used, size, generations = first, first, 0
    while used < budget:
        stride, ahead = 1, used + 2 * size
        while ahead < budget and de.linear_size(first, final, ahead / budget) == size:
            stride, ahead = 2 * stride, used + 4 * stride * size
        used, generations = used + stride * size, generations + stride
        size = de.linear_size(first, final, used / budget)
    return generations


@de.search
def _search(
    run: Recorder,
    s: de.Draws,
    first: int,
    final: int,
    slots: int,
    rate: float,
    period: int,
    shares: tuple[float, float, float],
    repair: bool,
    log: bool,
) -> None:
    (share, rotation_chance, neighbourhood), box = shares, (run.lower, run.upper)
    pool, values = de.start(run, s, first, de.nearest(rate * first) + first)
    archive, archived, order = pool[first:], 0, de.ranking(values)
    trials, f, cr, q = np.empty((first, run.dim)), np.empty(first), np.empty(first), np.empty(first)
    memory_f, memory_cr, memory_q = np.full(slots, 0.5), np.full(slots, 0.5), np.full(slots, 0.5)
    wins, tries = np.zeros((period, 2)), np.zeros((period, 2))
    k, g, planned = 0, 0, _generations(first, final, run.budget)

    while not run.done:
        de.log_population(run, pool[: len(values)], log)
        n, g, early = len(values), g + 1, de.spent(run) <= 0.5
        scheme = de.below(s, 2)
        if g > period:
            fixed = wins[:, _FIXED].sum() / tries[:, _FIXED].sum()
            scheme = _FIXED if fixed > wins[:, _WAVING].sum() / tries[:, _WAVING].sum() else _WAVING
        elite, rotated = max(2, de.nearest(share * n)), de.uniform(s) < rotation_chance
        for i in range(n):
            slot = de.below(s, slots)
            cr[i], q[i] = de.draw_cr(s, memory_cr[slot], 0.1), de.draw_f(s, memory_q[slot])
            if not early:
                f[i] = de.draw_f(s, memory_f[slot])
            elif scheme == _FIXED:  # its formula has a sine that is always 0
                f[i] = 0.5
            else:
                f[i] = 0.5 * (1 + de.sin_turns(q[i] * g) * g / planned)
            p, a = de.pick_elite(s, order, elite, -1), de.pick_other(s, n, i, -1)
            b = de.pick_with_archive(s, n, first, archived, i, a)
            now = 1.0 if rotated else cr[i]  # a rotated generation's crossover comes later
            _, outside = de.binomial_trial(s, trials, i, pool, (i, p, a, b), f[i], f[i], now, box)
            if outside:
                de.midpoint_repair(trials, i, pool, i, box)
        if rotated:  # the authors' code does not repair these again
            axes = de.neighbourhood_axes(pool, n, order[0], max(2, de.nearest(neighbourhood * n)))
            de.binomial_along(s, axes, trials[:n], pool, cr)
            for i in range(n if repair else 0):
                de.midpoint_repair(trials, i, pool, i, box)
        trial_values = run(trials[:n])

        gains, successes = de.gains_of(values, trial_values)
        wins[g % period, scheme], tries[g % period, scheme] = successes, n
        wins[g % period, 1 - scheme], tries[g % period, 1 - scheme] = 1, 2
        archived = de.archive_distinct(archive, archived, pool, gains)
        de.replace(pool, values, trials, trial_values, False)
        if successes:
            memory_f[k] = de.lehmer_mean(f, gains, 0.0, 0.5)
            memory_q[k] = de.lehmer_mean(q, gains, 0.0, 0.5)
            if memory_cr[k] != de.TERMINAL:  # the mark stays for good
                memory_cr[k] = de.lehmer_mean(cr, gains, 0.0, de.TERMINAL)
            k = (k + 1) % slots

        values, order = de.shrink(pool, values, de.linear_size(first, final, de.spent(run)))
        archived = de.cut_at_random(s, archive, archived, de.nearest(rate * len(values)))
