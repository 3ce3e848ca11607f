"""SASS (Kumar, Das and Zelinka, GECCO 2020), as its authors' released program runs.

That is a SHADE with a falling level of violation, a repair by slopes, and restarts. The paper's
projection is exactly binomial crossover there.
"""

import math

import numpy as np

from cecbench.common import Array, flag
from cecbench.optimizers import parts as de
from cecbench.optimizers.parts import COST, FIRST_CONSTRAINT, VIOLATION
from cecbench.recorder import Recorder

_REPAIR_CHANCE, _LARGEST_REPAIRED = 0.2, 100
_SPREAD = 1e-8


def sass(
    run: Recorder,
    rng: np.random.Generator,
    *,
    population: int = 60,
    memory: int = 6,
    archive_rate: float = 2.6,
    elite_share: float = 0.1,
    restart_spread: float | None = None,
    free_slopes: bool = False,
    log: bool = False,
) -> None:
    """Run SASS, the winner on the real-world problems of CEC 2020.

    Args:
        population: The size, at least 4.
        memory: The slots of the success history.
        archive_rate: The room in the archive, for each member.
        elite_share: The share of the members that trials move towards.
        restart_spread: It restarts when the costs, or the violations of an infeasible population,
            deviate by less. By default that is 1e-8, and outside the competitions 1e-8 of the first
            population's deviation if that is below 1.
        free_slopes: Do not count the evaluations that find the constraints' slopes. That is the
            published form, which is stronger. It makes the run unofficial.
        log: Log the population, for the report's figures of its diversity and its size.
    """
    rate, share = (
        de.number("archive_rate", archive_rate),
        de.number("elite_share", elite_share, 0, 1),
    )
    n, _ = de.sizes(run, population, 0, 4, rate + 1)
    spread = _SPREAD if restart_spread is None else de.number("restart_spread", restart_spread)
    slots, probe = de.count("memory", memory), de.prober(run, free_slopes)
    pool, parts, inequalities = de.start_with_parts(run, rng, n, int((rate + 1) * n) + 1)
    spreads = np.full(2, spread)
    if restart_spread is None and not de.in_a_competition(run):
        spreads *= [_scale_of(parts[:, k]) for k in (COST, VIOLATION)]
    settings = slots, int(rate * n + 0.5), max(2, int(share * n + 0.5))
    _search(
        run, probe, de.seeded(rng), pool, parts, inequalities, spreads, settings, flag("log", log)
    )


def _scale_of(values: Array) -> float:
    modest = values[np.abs(values) < 1e150]
    return min(1.0, float(modest.std()) if len(modest) else 0.0) or 1.0


@de.search
def _search(
    run: Recorder,
    probe: Recorder,
    s: de.Draws,
    pool: Array,
    parts: Array,
    inequalities: int,
    spreads: Array,
    settings: tuple[int, int, int],
    log: bool,
) -> None:
    (slots, room, elite), n, box = settings, len(parts), (run.lower, run.upper)
    # The last row holds the champion, and the one before it a copy to repair.
    trials, trial_parts = np.empty((n + 2, run.dim)), np.empty((n + 2, parts.shape[1]))
    f, cr, gains, order = np.empty(n), np.empty(n), np.empty(n), np.arange(n)
    memory_f, memory_cr, k, archived = np.full(slots, 0.5), np.full(slots, 0.5), 0, 0
    strict = np.full(parts.shape[1] - FIRST_CONSTRAINT - inequalities, de.TOLERANCE)
    is_hard, first_level, generation = de.is_hard(run, parts, inequalities), 0.0, 0
    lowest = de.best_violations(de.column(parts, n, VIOLATION))
    for each in lowest:
        first_level += each / len(lowest)
    for i in range(n):
        gains[i] = de.excess(parts, i, inequalities, first_level, strict)
    de.take(trials, trial_parts, n + 1, pool, parts, de.ranking_by(gains, parts)[0])
    while not run.done:
        de.log_population(run, pool[:n], log)
        for i in range(n):
            slot = de.below(s, slots)
            f[i], cr[i] = de.draw_f(s, memory_f[slot]), _draw_cr(s, memory_cr[slot])
            p, a = de.pick_elite(s, order, elite, -1), de.pick_other(s, n, i, -1)
            picks = i, p, a, de.pick_with_archive(s, n, n, archived, i, a)
            if de.binomial_trial(s, trials, i, pool, picks, f[i], f[i], cr[i], box)[1]:
                de.midpoint_repair(trials, i, pool, i, box)
        de.evaluate_parts(run, trials[:n], trial_parts, inequalities)
        is_due, successes = (generation + 1) % run.dim == 0, 0
        for i in range(n):
            if (
                is_due
                and 0 < trial_parts[i, VIOLATION] < _LARGEST_REPAIRED
                and de.uniform(s) < _REPAIR_CHANCE
            ):
                limit = 3000 if is_hard else 4
                de.repair(
                    run, probe, trials[i : i + 1], trial_parts[i : i + 1], inequalities, limit
                )
            gains[i] = de.gain(parts[i, COST], trial_parts[i, COST])  # whatever the violations
            successes += gains[i] > 0
        archived = de.cut_at_random(
            s, pool[n:], de.archive_distinct(pool[n:], archived, pool, gains), room
        )
        if successes:
            memory_f[k] = de.lehmer_mean(f, gains, 0.0, 0.5)
            if memory_cr[k] != de.TERMINAL:
                memory_cr[k] = de.lehmer_mean(cr, gains, 0.0, de.TERMINAL)
            k = (k + 1) % slots
        _select(
            pool,
            parts,
            trials,
            trial_parts,
            inequalities,
            de.level_at(first_level, generation),
            strict,
        )
        previous, order = order, de.ranking_by(de.column(parts, n, VIOLATION), parts)
        if is_hard:
            _challenge(trials, trial_parts, pool, parts, previous, order)
        if is_hard and is_due and trial_parts[n + 1, VIOLATION] > 0:
            de.take(trials, trial_parts, n, trials, trial_parts, n + 1)
            de.repair(run, probe, trials[n : n + 1], trial_parts[n : n + 1], inequalities, 5000)
            if _is_better(trial_parts, n, trial_parts, n + 1):
                de.take(trials, trial_parts, n + 1, trials, trial_parts, n)
        if _is_stuck(parts, order[0], spreads):
            de.redraw(run, s, pool[:n])
            de.evaluate_parts(run, pool[:n], parts, inequalities)
            order = np.arange(n)
        generation += 1


@de.apart
def _challenge(
    trials: Array,
    trial_parts: Array,
    pool: Array,
    parts: Array,
    previous: de.Indices,
    order: de.Indices,
) -> None:
    """By a slip, the champion's challenger is whoever now has the rank that the best had before."""
    champion = len(order) + 1
    for rank in range(len(order)):
        if previous[rank] == order[0] and not _is_better(trial_parts, champion, parts, order[rank]):
            de.take(trials, trial_parts, champion, pool, parts, order[rank])


@de.apart
def _select(
    pool: Array,
    parts: Array,
    trials: Array,
    trial_parts: Array,
    inequalities: int,
    level: float,
    strict: Array,
) -> None:
    """A trial replaces its parent unless that is better at this level."""
    for i in range(len(parts)):
        before = de.excess(parts, i, inequalities, level, strict)
        after = de.excess(trial_parts, i, inequalities, level, strict)
        if not de.comes_first(before, parts[i, COST], after, trial_parts[i, COST]):
            de.take(pool, parts, i, trials, trial_parts, i)


@de.in_place
def _draw_cr(s: de.Draws, centre: float) -> float:
    if centre < 0:
        return 0.0
    return min(1.0, max(0.0, centre + 0.1 * math.sqrt(math.pi) * (_arc_sine(s) - _arc_sine(s))))


@de.in_place
def _arc_sine(s: de.Draws) -> float:
    """asin(U), which has the density cos t. Drawing it by rejection needs no system library."""
    while True:
        t = math.pi / 2 * de.uniform(s)
        u, square = de.uniform(s), t * t
        if u < 1 - square / 2 or (
            u < 1 - square / 2 + square * square / 24 and u < de.sin_turns(0.25 - t / math.tau)
        ):
            return t


@de.in_place
def _is_better(parts: Array, i: int, others: Array, k: int) -> bool:
    return de.comes_first(
        parts[i, VIOLATION], parts[i, COST], others[k, VIOLATION], others[k, COST]
    )


@de.in_place
def _is_stuck(parts: Array, best: int, spreads: Array) -> bool:
    is_level = parts[best, VIOLATION] > 0 and _deviation(parts, VIOLATION) < spreads[VIOLATION]
    return bool(is_level or _deviation(parts, COST) < spreads[COST])


@de.apart
def _deviation(parts: Array, k: int) -> float:
    mean = squares = 0.0
    for i in range(len(parts)):
        mean += parts[i, k]
    for i in range(len(parts)):
        squares += (parts[i, k] - mean / len(parts)) ** 2
    return math.sqrt(squares / (len(parts) - 1))
