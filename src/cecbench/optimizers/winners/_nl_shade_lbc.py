"""NL-SHADE-LBC (Stanovov, Akhmedova and Semenkin, CEC 2022), as its submitted runs show it."""

import numpy as np

from cecbench.common import flag
from cecbench.optimizers import parts as de
from cecbench.recorder import Recorder


def nl_shade_lbc(
    run: Recorder,
    rng: np.random.Generator,
    *,
    population: int | None = None,
    final_population: int = 4,
    memory: int | None = None,
    archive_rate: float = 1.0,
    archive_chance: float = 0.5,
    elite_share: float = 0.2,
    final_elite_share: float = 0.3,
    pressure: float = 4.0,
    attempts: int = 100,
    initial_f: float = 0.5,
    initial_cr: float = 0.9,
    log: bool = False,
) -> None:
    """Run NL-SHADE-LBC, by Stanovov, Akhmedova and Semenkin (CEC 2022).

    Args:
        population: The first size. By default it is 23 D.
        final_population: The last size, at least 4.
        memory: The slots of the success history. By default there are 20 D.
        archive_rate: The room in the archive, for each member.
        archive_chance: The chance that a difference ends on an entry of the archive.
        elite_share: The share of the members that trials move towards.
        final_elite_share: That share at the end of the run.
        pressure: How strongly the picks prefer better members.
        attempts: How often a trial outside the box is made anew before it is repaired.
        initial_f: The factor F in all slots at first.
        initial_cr: The crossover rate in all slots at first.
        log: Log the population, for the report's figures of its diversity and its size.
    """
    rates = (
        de.number("archive_rate", archive_rate),
        de.number("archive_chance", archive_chance, 0, 1),
        de.number("pressure", pressure, 1e-6, 10),
    )
    first, final = de.sizes(run, population, 23 * run.dim, final_population, rates[0])
    counts = (
        de.count("memory", 20 * run.dim if memory is None else memory),
        de.count("attempts", attempts),
    )
    shares = (
        de.number("elite_share", elite_share, 0, 1),
        de.number("final_elite_share", final_elite_share, 0, 1),
    )
    initial = de.number("initial_f", initial_f, 0, 1), de.number("initial_cr", initial_cr, 0, 1)
    _search(run, de.seeded(rng), first, final, counts, rates, shares, initial, flag("log", log))


@de.search
def _search(
    run: Recorder,
    s: de.Draws,
    first: int,
    final: int,
    counts: tuple[int, int],
    rates: tuple[float, float, float],
    shares: tuple[float, float],
    initial: tuple[float, float],
    log: bool,
) -> None:
    (slots, attempts), (rate, chance, pressure), box = counts, rates, (run.lower, run.upper)
    pool, values = de.start(run, s, first, int(rate * first))
    archive, archive_values, archived = pool[first:], np.empty(int(rate * first)), 0
    trials, f, cr = np.empty((first, run.dim)), np.empty(first), np.empty(first)
    memory_f, memory_cr, k = np.full(slots, initial[0]), np.full(slots, initial[1]), 0
    order = de.ranking(values)

    while not run.done:
        de.log_population(run, pool[: len(values)], log)
        n, t, slot = len(values), de.spent(run), 0
        for i in range(n):
            slot = de.below(s, slots)
            cr[i], f[i] = de.draw_cr(s, memory_cr[slot], 0.1), de.draw_f(s, memory_f[slot])
        de.hand_out_by_rank(cr, order)
        elite = max(2, int((shares[0] + (shares[1] - shares[0]) * t) * n))
        for i in range(n):
            for attempt in range(attempts):
                if attempt:  # about the last member's slot, as in the authors' code
                    f[i] = de.draw_f(s, memory_f[slot])
                p = de.pick_elite(s, order, elite, i)
                a = de.pick_other(s, n, p, -1)
                if archived > 0 and de.uniform(s) < chance:
                    b = first + de.below(s, archived)
                else:
                    b = de.pick_by_rank(s, order, pressure, (i, p, a))
                picks = i, p, a, b
                _, outside = de.binomial_trial(s, trials, i, pool, picks, f[i], f[i], cr[i], box)
                if not outside:
                    break
            else:
                de.midpoint_repair(trials, i, pool, i, box)
        trial_values = run(trials[:n])

        (gains, successes), room = de.gains_of(values, trial_values), int(rate * n)
        for i in range(n):
            if trial_values[i] <= values[i] and room > 0:
                place, archived = archived, min(archived + 1, room)
                for _ in range(room + 1 if place == room else 0):  # spare the better entries
                    place = de.below(s, room)
                    if archive_values[place] >= values[i]:
                        break
                de.copy_row(archive, place, pool, i)
                archive_values[place] = values[i]
        de.replace(pool, values, trials, trial_values, True)

        t = de.spent(run)
        if successes:
            memory_f[k] = (memory_f[k] + de.biased_mean(f, gains, 3.5 - 2 * t)) / 2
            memory_cr[k] = (memory_cr[k] + de.biased_mean(cr, gains, 1 + 0.5 * t)) / 2
            k = (k + 1) % slots
        else:
            memory_f[k] = memory_cr[k] = 0.5
        values, order = de.shrink(pool, values, de.curved_size(first, final, t))
        archived = min(archived, int(rate * len(values)))
