"""L-SRTDE (Stanovov and Semenkin, CEC 2024), as its authors' code runs.

Each trial must see the front as the trials before it left it. So trials wait to be evaluated
together only until one would read a position that a waiting trial may overwrite. That gives the
same run as evaluating them one at a time, far sooner.
"""

import numpy as np

from cecbench.common import flag
from cecbench.optimizers import parts as de
from cecbench.recorder import Recorder


def lsrtde(
    run: Recorder,
    rng: np.random.Generator,
    *,
    population: int | None = None,
    final_population: int = 4,
    memory: int = 5,
    f_spread: float = 0.02,
    cr_spread: float = 0.05,
    pressure: float = 3.0,
    log: bool = False,
) -> None:
    """Run L-SRTDE, the winner of CEC 2024.

    Args:
        population: The first size. By default it is 20 D.
        final_population: The last size, at least 4.
        memory: The slots of the success history.
        f_spread: The standard deviation of the factor F.
        cr_spread: That of the crossover rate.
        pressure: How strongly the picks prefer better members.
        log: Log the population, for the report's figures of its diversity and its size.
    """
    first, final = de.sizes(run, population, 20 * run.dim, final_population)
    spreads = de.number("f_spread", f_spread, 0, 10), de.number("cr_spread", cr_spread, 0, 10)
    pressure, slots = de.number("pressure", pressure, 1e-6, 10), de.count("memory", memory)
    _search(run, de.seeded(rng), first, final, slots, spreads, pressure, first, flag("log", log))


@de.search
def _search(
    run: Recorder,
    s: de.Draws,
    first: int,
    final: int,
    slots: int,
    spreads: tuple[float, float],
    pressure: float,
    most_waiting: int,
    log: bool,
) -> None:
    # The pool's rows: the front, then the top with room for a generation's successes.
    pool, drawn = de.start(run, s, first, 2 * first)
    top, top_values, values = pool[first:], np.empty(2 * first), np.empty(first)
    trials, parents, taken = np.empty((first, run.dim)), np.empty(first, np.int64), np.empty(first)
    shares, gains, memory, k = np.empty(first), np.empty(first), np.ones(slots), 0
    box, top_order = (run.lower, run.upper), de.ranking(drawn)
    for i in range(first):
        de.copy_row(top, i, pool, i)
        top_values[i], values[i] = drawn[i], drawn[top_order[i]]
    for i in range(first):
        de.copy_row(pool, i, top, top_order[i])
    n, order, q, success_rate = first, np.arange(first), 0, 0.5

    while not run.done:
        de.log_population(run, pool[:n], log)
        centre = 0.4 + 0.25 * (1 - 2 / (de.exp(10 * success_rate) + 1))  # tanh(5 S)
        elite = max(2, int(0.7 * n * de.exp(-7 * success_rate)))
        successes = waiting = 0
        for made in range(n + 1):
            i = de.below(s, n)
            p = de.pick_elite(s, top_order, elite, i)
            a = de.pick_by_rank(s, order, pressure, (p, -1, -1))
            ahead = min(_steps(q, i, n), _steps(q, a, n))
            if waiting and (made == n or ahead < waiting or waiting == most_waiting):
                trial_values = run(trials[:waiting])
                if run.done:
                    return
                for w in range(waiting):
                    if trial_values[w] <= values[parents[w]]:
                        de.copy_row(top, n + successes, trials, w)
                        de.copy_row(pool, q, trials, w)
                        top_values[n + successes] = values[q] = trial_values[w]
                        shares[successes] = taken[w]
                        gains[successes] = de.gain(values[parents[w]], trial_values[w])
                        successes, q = successes + 1, (q + 1) % n
                waiting = 0
            if made < n:
                b, f = de.pick_other(s, n, p, a), -1.0
                while not 0 <= f <= 1:
                    f = de.normal(s, centre, spreads[0])
                cr = de.draw_cr(s, memory[de.below(s, slots)], spreads[1])
                picks = i, first + p, a, first + b
                count, outside = de.binomial_trial(s, trials, waiting, pool, picks, f, f, cr, box)
                if outside:
                    de.random_repair(s, trials, waiting, box)
                taken[waiting] = count / run.dim
                parents[waiting], waiting = i, waiting + 1

        success_rate = successes / n
        if successes:
            memory[k] = (memory[k] + de.lehmer_mean(shares, gains[:successes], 0.0, 1.0)) / 2
            k = (k + 1) % slots
        size = max(final, int(first + (final - first) * de.spent(run)))
        order, n = de.shrink(pool, values[:n], size)[1], size
        best = de.ranking(top_values[: n + successes])
        for rank in range(n):  # through the trials' rows, which are free now
            de.copy_row(trials, rank, top, best[rank])
            taken[rank], top_order[rank] = top_values[best[rank]], rank
        for rank in range(n):
            de.copy_row(top, rank, trials, rank)
            top_values[rank] = taken[rank]


@de.in_place
def _steps(q: int, position: int, n: int) -> int:
    """How many successes may come before one overwrites this position of the ring."""
    return position - q + n * (position < q) if q < n else (position - q) % n
