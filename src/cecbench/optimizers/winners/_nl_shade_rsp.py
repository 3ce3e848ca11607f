"""NL-SHADE-RSP (Stanovov, Akhmedova and Semenkin, CEC 2021), as its authors' code runs."""

import numpy as np

from cecbench.common import flag
from cecbench.optimizers import parts as de
from cecbench.recorder import Recorder


def nl_shade_rsp(
    run: Recorder,
    rng: np.random.Generator,
    *,
    population: int | None = None,
    final_population: int = 4,
    memory: int | None = None,
    archive_rate: float = 2.1,
    elite_share: float = 0.2,
    final_elite_share: float = 0.4,
    pressure: float = 1.0,
    initial_f: float = 0.2,
    initial_cr: float = 0.2,
    log: bool = False,
) -> None:
    """Run NL-SHADE-RSP, by Stanovov, Akhmedova and Semenkin (CEC 2021).

    Args:
        population: The first size. By default it is 30 D.
        final_population: The last size, at least 4.
        memory: The slots of the success history. By default there are 20 D.
        archive_rate: The room in the archive, for each member.
        elite_share: The share of the members that trials move towards.
        final_elite_share: That share at the end of the run.
        pressure: How strongly the picks prefer better members.
        initial_f: The factor F in all slots at first.
        initial_cr: The crossover rate in all slots at first.
        log: Log the population, for the report's figures of its diversity and its size.
    """
    rate, pressure = (
        de.number("archive_rate", archive_rate),
        de.number("pressure", pressure, 1e-6, 10),
    )
    first, final = de.sizes(run, population, 30 * run.dim, final_population, rate)
    slots = de.count("memory", 20 * run.dim if memory is None else memory)
    shares = (
        de.number("elite_share", elite_share, 0, 1),
        de.number("final_elite_share", final_elite_share, 0, 1),
    )
    initial = de.number("initial_f", initial_f, 0, 1), de.number("initial_cr", initial_cr, 0, 1)
    _search(
        run,
        de.seeded(rng),
        first,
        final,
        slots,
        (rate, pressure),
        shares,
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
    rates: tuple[float, float],
    shares: tuple[float, float],
    initial: tuple[float, float],
    log: bool,
) -> None:
    (rate, pressure), box = rates, (run.lower, run.upper)
    pool, values = de.start(run, s, first, int(rate * first))
    archive, archived, chance, order = pool[first:], 0, 0.5, de.ranking(values)
    trials, f, cr = np.empty((first, run.dim)), np.empty(first), np.empty(first)
    memory_f, memory_cr, k = np.full(slots, initial[0]), np.full(slots, initial[1]), 0
    from_archive = np.zeros(first, np.bool_)

    while not run.done:
        de.log_population(run, pool[: len(values)], log)
        n, t, last_f = len(values), de.spent(run), 0.5
        for i in range(n):
            slot = de.below(s, slots)
            cr[i], last_f = (
                de.draw_cr(s, memory_cr[slot], 0.1),
                de.positive_cauchy(s, memory_f[slot], 0.1),
            )
            f[i] = min(1.0, last_f)
        de.hand_out_by_rank(cr, order)
        elite = max(2, int((shares[0] + (shares[1] - shares[0]) * t) * n))
        exponential, late_cr = de.uniform(s) < 0.5, max(0.0, 2 * t - 1)
        for i in range(n):
            p = de.pick_elite(s, order, elite, i)
            a = de.pick_other(s, n, p, -1)
            from_archive[i] = archived > 0 and de.uniform(s) < chance
            if from_archive[i]:
                b = first + de.below(s, archived)
            else:
                b = de.pick_by_rank(s, order, pressure, (i, p, a))
            picks = i, p, a, b
            if exponential:
                outside = de.exponential_trial(s, trials, i, pool, picks, f[i], f[i], cr[i], box)
            else:
                _, outside = de.binomial_trial(s, trials, i, pool, picks, f[i], f[i], late_cr, box)
            if outside:
                de.random_repair(s, trials, i, box)
        trial_values = run(trials[:n])

        gains, successes = de.gains_of(values, trial_values)
        uses, with_archive, without = 0, 0.0, 0.0
        for i in range(n):
            if trial_values[i] <= values[i]:
                relative = gains[i] / abs(values[i]) if values[i] else 0.0
                uses += from_archive[i]
                with_archive += relative if from_archive[i] else 0.0
                without += 0.0 if from_archive[i] else relative
                archived = de.archive_one(s, archive, archived, int(rate * n), pool, i)
        de.replace(pool, values, trials, trial_values, True)
        chance = 0.5
        if uses == n and with_archive > 0:
            chance = 0.9
        elif with_archive > 0:
            chance = min(0.9, max(0.1, 1 / (1 + without / (n - uses) / (with_archive / uses))))
        if successes:  # by a slip in the authors' code, F never adapts
            memory_f[k], memory_cr[k] = last_f, de.lehmer_mean(cr, gains, 1e-6, 0.5)
            k = (k + 1) % slots
        else:
            memory_f[k] = memory_cr[k] = 0.5

        values, order = de.shrink(pool, values, de.curved_size(first, final, de.spent(run)))
        archived = min(archived, int(rate * len(values)))
