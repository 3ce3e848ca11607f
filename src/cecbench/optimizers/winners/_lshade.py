"""L-SHADE (Tanabe and Fukunaga, CEC 2014), as its competition code runs."""

import numpy as np

from cecbench.common import flag
from cecbench.optimizers import parts as de
from cecbench.recorder import Recorder


def lshade(
    run: Recorder,
    rng: np.random.Generator,
    *,
    population: int | None = None,
    final_population: int = 4,
    memory: int = 6,
    archive_rate: float = 2.6,
    elite_share: float = 0.11,
    archive_trials: bool = True,
    log: bool = False,
) -> None:
    """Run L-SHADE, the winner of CEC 2014.

    Args:
        population: The first size. By default it is 18 D.
        final_population: The last size, at least 4.
        memory: The slots of the success history.
        archive_rate: The room in the archive, for each member.
        elite_share: The share of the members that trials move towards.
        archive_trials: Archive the winning trial, as the competition's code did by mistake. If
            false, it archives the beaten parent, as the paper does.
        log: Log the population, for the report's figures of its diversity and its size.
    """
    rate, share = (
        de.number("archive_rate", archive_rate),
        de.number("elite_share", elite_share, 0, 1),
    )
    first, final = de.sizes(run, population, 18 * run.dim, final_population, rate)
    slots = de.count("memory", memory)
    _search(
        run,
        de.seeded(rng),
        first,
        final,
        slots,
        rate,
        share,
        flag("archive_trials", archive_trials),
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
    archive_trials: bool,
    log: bool,
) -> None:
    box, room, archived = (run.lower, run.upper), de.nearest(rate * first), 0
    pool, values = de.start(run, s, first, room)
    archive, order = pool[first:], de.ranking(values)
    trials, f, cr = np.empty((first, run.dim)), np.empty(first), np.empty(first)
    memory_f, memory_cr, k = np.full(slots, 0.5), np.full(slots, 0.5), 0

    while not run.done:
        de.log_population(run, pool[: len(values)], log)
        n = len(values)
        elite = max(2, de.nearest(share * n))
        for i in range(n):
            slot = de.below(s, slots)
            f[i], cr[i] = de.draw_f(s, memory_f[slot]), de.draw_cr(s, memory_cr[slot], 0.1)
            p, a = de.pick_elite(s, order, elite, -1), de.pick_other(s, n, i, -1)
            b = de.pick_with_archive(s, n, first, archived, i, a)
            _, outside = de.binomial_trial(s, trials, i, pool, (i, p, a, b), f[i], f[i], cr[i], box)
            if outside:
                de.midpoint_repair(trials, i, pool, i, box)
        trial_values = run(trials[:n])  # rows past the end of the run come back as infinity

        gains, successes = de.gains_of(values, trial_values)
        beaten = trials if archive_trials else pool
        archived = de.archive_winners(s, archive, archived, room, beaten, gains)
        de.replace(pool, values, trials, trial_values, True)
        if successes:  # a terminal mark lasts only until its slot's next update
            memory_f[k] = de.lehmer_mean(f, gains, 0.0, 0.5)
            memory_cr[k] = de.lehmer_mean(cr, gains, 0.0, de.TERMINAL)
            k = (k + 1) % slots

        values, order = de.shrink(pool, values, de.linear_size(first, final, de.spent(run)))
        if len(values) < n:
            room = int(rate * len(values))
            archived = min(archived, room)
