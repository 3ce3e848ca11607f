"""jSO (Brest, Maučec and Bošković, CEC 2017), as its authors' code runs."""

import math

import numpy as np

from cecbench.common import flag
from cecbench.optimizers import parts as de
from cecbench.recorder import Recorder


def jso(
    run: Recorder,
    rng: np.random.Generator,
    *,
    population: int | None = None,
    final_population: int = 4,
    memory: int = 5,
    archive_rate: float = 1.0,
    elite_share: float = 0.25,
    initial_f: float = 0.3,
    initial_cr: float = 0.8,
    log: bool = False,
) -> None:
    """Run jSO, by Brest, Maučec and Bošković (CEC 2017).

    Args:
        population: The first size. By default it is 25 sqrt(D) ln D.
        final_population: The last size, at least 4.
        memory: The slots of the success history.
        archive_rate: The room in the archive, for each member.
        elite_share: The share of the members that trials move towards. It falls to half of this.
        initial_f: The factor F in all slots at first.
        initial_cr: The crossover rate in all slots at first.
        log: Log the population, for the report's figures of its diversity and its size.
    """
    rate, share = (
        de.number("archive_rate", archive_rate),
        de.number("elite_share", elite_share, 0, 1),
    )
    published = 25 * math.sqrt(run.dim) * math.log(run.dim)
    first, final = de.sizes(run, population, published, final_population, rate)
    initial = de.number("initial_f", initial_f, 0, 1), de.number("initial_cr", initial_cr, 0, 1)
    _search(
        run,
        de.seeded(rng),
        first,
        final,
        de.count("memory", memory),
        rate,
        share,
        initial,
        flag("log", log),
    )


@de.search
def _search(
    run: Recorder,
    s: de.Draws,
    first: int,
    final: int,
    slots: int,
    rate: float,
    share: float,
    initial: tuple[float, float],
    log: bool,
) -> None:
    box, room, archived = (run.lower, run.upper), int(rate * first), 0
    pool, values = de.start(run, s, first, room)
    archive, order, elite = pool[first:], de.ranking(values), max(2, de.nearest(share * first))
    trials, f, cr = np.empty((first, run.dim)), np.empty(first), np.empty(first)
    memory_f, memory_cr, k = np.full(slots, initial[0]), np.full(slots, initial[1]), 0

    while not run.done:
        de.log_population(run, pool[: len(values)], log)
        n, t = len(values), de.spent(run)
        memory_f[-1] = memory_cr[-1] = 0.9  # so the updates of the last slot are never read
        least_cr = 0.7 if t < 0.25 else 0.6 if t < 0.5 else 0.0
        most_f = 0.7 if t < 0.6 else 1.0
        pull = 0.7 if t < 0.2 else 0.8 if t < 0.4 else 1.2
        for i in range(n):
            slot = de.below(s, slots)
            cr[i] = max(least_cr, de.draw_cr(s, memory_cr[slot], 0.1))
            f[i] = min(most_f, de.draw_f(s, memory_f[slot]))
            p, a = de.pick_elite(s, order, elite, i if t < 0.5 else -1), de.pick_other(s, n, i, -1)
            b = de.pick_with_archive(s, n, first, archived, i, a)
            _, outside = de.binomial_trial(
                s, trials, i, pool, (i, p, a, b), pull * f[i], f[i], cr[i], box
            )
            if outside:
                de.midpoint_repair(trials, i, pool, i, box)
        trial_values = run(trials[:n])

        gains, successes = de.gains_of(values, trial_values)
        archived = de.archive_winners(s, archive, archived, room, pool, gains)
        de.replace(pool, values, trials, trial_values, True)
        if successes:
            memory_f[k] = (memory_f[k] + de.lehmer_mean(f, gains, 0.0, 0.5)) / 2
            memory_cr[k] = (memory_cr[k] + de.lehmer_mean(cr, gains, 0.0, de.TERMINAL)) / 2
            k = (k + 1) % slots

        t = de.spent(run)
        values, order = de.shrink(pool, values, de.linear_size(first, final, t))
        if len(values) < n:
            room = int(rate * len(values))
            archived = min(archived, room)
            elite = max(2, de.nearest(share * (1 - t / 2) * len(values)))
