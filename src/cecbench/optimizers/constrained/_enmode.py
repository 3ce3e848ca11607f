"""EnMODE (Sallam, Elsayed, Chakrabortty and Ryan, CEC 2020), as its authors' program runs.

It is a differential evolution that heeds only half of the constraints at first.
"""

import math

import numpy as np

from cecbench.common import Array, flag, warn_of_run, whole
from cecbench.optimizers import parts as de
from cecbench.optimizers.parts import COST, FIRST_CONSTRAINT, VIOLATION
from cecbench.recorder import Recorder

#: In a memory: use F = CR = 1.
_SPOILT = -1.0
_MIDPOINT, _LOWER_BOUND, _SHARED_DRAWS = range(3)


def enmode(
    run: Recorder,
    rng: np.random.Generator,
    *,
    population: int | None = None,
    final_population: int = 4,
    elite_share: float = 0.25,
    partial_generations: int = 99,
    log: bool = False,
) -> None:
    """Run EnMODE, which came fourth on the real-world problems of CEC 2020.

    Args:
        population: The first size. By default it is 200 up to D = 30, 150 up to 50, and else 80.
        final_population: The last size, at least 4.
        elite_share: The share of the members that trials move towards.
        partial_generations: For so many generations it heeds only half of the constraints. It warns
            if they take more than half of the budget.
        log: Log the population, for the report's figures of its diversity and its size.
    """
    published = 200 if run.dim <= 30 else 150 if run.dim <= 50 else 80
    first, final = de.sizes(run, population, published, final_population, 3)
    share = de.number("elite_share", elite_share, 0, 1)
    partial = whole("partial_generations", partial_generations, 0, 10**7)
    pool, parts, inequalities = de.start_with_parts(run, rng, first, 3 * first)
    has_several = parts.shape[1] - FIRST_CONSTRAINT > 1
    if has_several and partial > (
        fitting := _generations_in_half(first, final, run.budget, partial)
    ):
        warn_of_run(
            f"EnMODE ignores half of the constraints for {partial} generations, which is more than "
            f"half of this budget. With partial_generations={fitting} they would take half."
        )
    _search(run, de.seeded(rng), pool, parts, inequalities, final, share, partial, flag("log", log))


def _generations_in_half(first: int, final: int, budget: int, most: int) -> int:
    used, generations = 2 * first, 0
    while 2 * used <= budget and generations < most:
        used += int(first + (final - first) * used / budget + 0.5)
        generations += 1
    return generations


@de.search
def _search(
    run: Recorder,
    s: de.Draws,
    pool: Array,
    parts: Array,
    inequalities: int,
    final: int,
    share: float,
    partial: int,
    log: bool,
) -> None:
    first, m, box = len(parts), parts.shape[1] - FIRST_CONSTRAINT, (run.lower, run.upper)
    archive, trials, trial_parts = pool[first:], np.empty((first, run.dim)), np.empty(parts.shape)
    f, cr, scores, lost, before = (
        np.empty(first),
        np.empty(first),
        np.empty(first),
        np.empty(first),
        np.empty(first),
    )
    after, used_archive, heeded = (
        np.empty(first),
        np.empty(first, np.bool_),
        _heeded(parts, inequalities),
    )
    memory_f, memory_cr, k = np.full(first, 0.5), np.full(first, 0.2), 0
    n, archived, archive_chance, generation = first, 0, 0.5, 1
    while not run.done:
        de.log_population(run, pool[:n], log)
        order, elite = de.ranking(de.column(parts, n, COST)), max(2, de.nearest(share * n))
        rule, draws = de.below(s, 3), (de.uniform(s), de.uniform(s))
        for i in range(n):
            slot = de.below(s, first)
            f[i] = 1.0 if memory_f[slot] == _SPOILT else de.draw_f(s, memory_f[slot])
            cr[i] = 1.0 if memory_f[slot] == _SPOILT else de.draw_f(s, memory_cr[slot])
            p, a = de.pick_elite(s, order, elite, -1), de.pick_other(s, n, i, -1)
            b = c = de.pick_other(s, n, i, a)
            used_archive[i] = de.uniform(s) < archive_chance
            while used_archive[i] and c == b:
                c = de.pick_with_archive(s, n, first, archived, i, a)
            if de.binomial_trial(s, trials, i, pool, (i, p, a, c), f[i], f[i], cr[i], box)[1]:
                _into_box(trials, i, pool, box, rule, draws)
        de.evaluate_parts(run, trials[:n], trial_parts, inequalities)
        for i in range(n):
            before[i], after[i] = parts[i, VIOLATION], trial_parts[i, VIOLATION]
            if generation <= partial and m:
                # By a slip, a parent's violation is not divided if just one constraint is heeded.
                before[i] = _violation(parts, i, inequalities, heeded) / (
                    m if len(heeded) > 1 else 1
                )
                after[i] = _violation(trial_parts, i, inequalities, heeded) / m
        _judge(before, after, parts, trial_parts, scores[:n], lost)
        archived = de.cut_at_random(
            s, archive, de.archive_distinct(archive, archived, pool, lost[:n]), 2 * first
        )
        archive_chance = _archive_chance(scores[:n], used_archive) if de.spent(run) <= 0.75 else 0.5
        winners, total = 0, 0.0
        for i in range(n):
            if lost[i]:
                scores[i] = 0.0
            else:
                de.take(pool, parts, i, trials, trial_parts, i)
                before[i], winners, total = after[i], winners + 1, total + scores[i]
        if winners:
            is_sound = 0 < total < math.inf
            memory_f[k] = de.lehmer_mean(f, scores[:n], 0.0, 1.0) if is_sound else _SPOILT
            memory_cr[k], k = de.lehmer_mean(cr, scores[:n], 0.0, 1.0), (k + 1) % first
        size = de.linear_size(first, final, de.spent(run))
        if size < n:
            n = len(de.keep_best(pool, parts, de.ranking_by(before[:n], parts), size))
        generation += 1


@de.part
def _heeded(parts: Array, inequalities: int) -> de.Indices:
    """Half of the constraints. By a slip their order is applied twice, which shuffles it."""
    sums = np.zeros(parts.shape[1] - FIRST_CONSTRAINT)
    for i in range(len(parts)):
        for k in range(len(sums)):
            sums[k] += de.violation_of(parts, i, k, inequalities)
    order, heeded = de.ranking(sums), np.empty((len(sums) + 1) // 2, np.int64)
    for k in range(len(heeded)):
        heeded[k] = order[order[k]]
    return heeded


@de.in_place
def _violation(parts: Array, i: int, inequalities: int, heeded: de.Indices) -> float:
    total = 0.0
    for k in heeded:
        total += de.violation_of(parts, i, k, inequalities)
    return total


@de.in_place
def _into_box(
    trials: Array,
    i: int,
    pool: Array,
    box: tuple[Array, Array],
    rule: int,
    draws: tuple[float, float],
) -> None:
    """By the generation's rule. The second takes the lower bound, whichever was crossed."""
    if rule == _MIDPOINT:
        de.midpoint_repair(trials, i, pool, i, box)
    for j in range(pool.shape[1]):
        lower, upper = box[0][j], box[1][j]
        if trials[i, j] < lower or trials[i, j] > upper:
            draw = draws[0] if trials[i, j] < lower else draws[1]
            trials[i, j] = (
                lower if rule == _LOWER_BOUND else min(upper, lower + draw * (upper - lower))
            )


@de.in_place
def _fall(before: float, after: float, whole: float) -> float:
    share = (before - after) / whole
    return share if share > 0 else 0.0


@de.apart
def _judge(
    before: Array, after: Array, parts: Array, trial_parts: Array, scores: Array, lost: Array
) -> None:
    """Score each trial, and mark those that lose. A feasible one scores whether or not it wins."""
    largest = 0.0
    for i in range(len(scores)):
        cost, trial_cost = parts[i, COST], trial_parts[i, COST]
        wins = after[i] < before[i] or (after[i] == before[i] == 0 and trial_cost < cost)
        size = 1.0 if cost == 0 and after[i] == 0 else abs(cost)
        score = _fall(before[i], after[i], before[i]) + _fall(cost, trial_cost, size)
        lost[i], scores[i] = not wins, score if wins or after[i] == 0 else 0.0
        largest = max(largest, scores[i] if after[i] > 0 else 0.0)
    for i in range(len(scores)):
        scores[i] += largest if after[i] == 0 else 0.0


@de.apart
def _archive_chance(scores: Array, used_archive: np.ndarray) -> float:
    with_it = without = 0.0
    users = 0
    for i in range(len(scores)):
        users += used_archive[i]
        with_it += scores[i] if used_archive[i] else 0.0
        without += 0.0 if used_archive[i] else scores[i]
    if with_it == 0 or without == 0:
        return 0.5
    chance = (with_it / users) / (with_it / users + without / (len(scores) - users))
    return 0.9 if math.isnan(chance) else min(max(chance, 0.1), 0.9)
