"""RDEx (Tao, Yang, Zhao, Wang, Liu and Gao, CEC 2025) for constraints, as its authors' code runs.

It descends from L-SRTDE, and has the same two lists: the best points so far, called top, and the
latest successes, called front. Each success changes the ranking that the next trial reads, so
trials are evaluated one at a time.
"""

import numpy as np

from cecbench.common import Array, flag
from cecbench.optimizers import parts as de
from cecbench.optimizers.parts import COST, VIOLATION
from cecbench.recorder import Recorder

_JUMP_CHANCE, _JUMP_SCALE = 0.2, 0.1
#: The authors' scale is for boxes of these widths. On applied problems it follows others.
_NARROWEST, _WIDEST = 20, 200
_NO_TRIAL, _PLAIN, _ORDERED = range(3)


def rdex(
    run: Recorder,
    rng: np.random.Generator,
    *,
    population: int | None = None,
    final_population: int = 4,
    memory: int = 5,
    pressure: float = 7.0,
    repair: bool | None = None,
    log: bool = False,
) -> None:
    """Run RDEx, the winner of the constrained track of CEC 2025.

    Args:
        population: The first size. By default it is 10 D.
        final_population: The last size, at least 4.
        memory: The slots of the success history.
        pressure: How strongly the picks prefer better members.
        repair: Keep the jumps inside the box. The authors do not. See `parts.repairs`.
        log: Log the population, for the report's figures of its diversity and its size.
    """
    first, final = de.sizes(run, population, 10 * run.dim, final_population)
    settings = (
        final,
        de.count("memory", memory),
        de.number("pressure", pressure, 1e-6, 10),
        de.repairs(run, repair),
    )
    scales = np.full(run.dim, _JUMP_SCALE)
    if de.has_own_units(run):
        widths = run.init_upper - run.init_lower
        scales *= np.clip(1, widths / _WIDEST, widths / _NARROWEST)
    # The rows: the front, and then the top with room for a generation's successes and a trial.
    pool, parts, inequalities = de.start_with_parts(run, rng, first, 2 * first + 1)
    pool[first : 2 * first], parts = pool[:first], np.resize(parts, (len(pool), parts.shape[1]))
    _search(run, de.seeded(rng), pool, parts, inequalities, scales, settings, flag("log", log))


@de.search
def _search(
    run: Recorder,
    s: de.Draws,
    pool: Array,
    parts: Array,
    inequalities: int,
    scales: Array,
    settings: tuple[int, int, float, bool],
    log: bool,
) -> None:
    final, slots, pressure, repairs = settings
    first, box, penalties = len(pool) // 3, (run.lower, run.upper), np.empty(len(pool))
    top, top_parts, top_penalties = pool[first:], parts[first:], penalties[first:]
    spare, spare_parts = np.empty((first, run.dim)), np.empty((first, parts.shape[1]))
    f, shares, gains = np.empty(first), np.empty(first), np.empty(first)
    noted_costs, noted_kinds = np.empty(first), np.zeros(first, np.int64)
    memory_f, memory_cr, k = np.full(slots + 1, 0.3), np.full(slots + 1, 1.0), 0
    memory_f[slots], memory_cr[slots] = 0.4, 0.9  # only the ordered mutation reads this slot
    n, q, success_rate, ordered_chance, order = first, 0, 0.5, 0.7, np.arange(first)
    while not run.done:
        de.log_population(run, pool[:n], log)
        t, costs, successes = de.spent(run), de.column(parts, n, COST), 0
        level, top_order = _level(de.column(parts, n, VIOLATION), t), np.arange(n)
        for i in range(n):
            penalties[i], top_penalties[i] = (
                _penalty(parts, i, level),
                _penalty(top_parts, i, level),
            )
        de.reorder(order, penalties, parts)
        de.reorder(top_order, top_penalties, top_parts)
        centre = de.power(success_rate, 1 / 3) if success_rate else 0.0
        for _ in range(n):
            i, row = de.below(s, n), first + n + successes
            is_ordered = de.spent(run) >= 0.9 and de.uniform(s) < ordered_chance
            slot, factor = de.below(s, slots + is_ordered), -1.0
            while not 0 <= factor <= 1:
                factor = (
                    de.cauchy(s, memory_f[slot], 0.1) if is_ordered else de.normal(s, centre, 0.05)
                )
            if is_ordered:
                picks = _ordered_picks(
                    s, i, order, top_order, max(2, int(0.17 * n * (1 - t / 2))), parts
                )
            else:
                p = de.pick_elite(s, top_order, max(2, int(0.3 * n)), i)
                a = de.pick_by_rank(s, order, pressure, (p, -1, -1))
                picks = i, first + p, a, first + de.pick_other(s, n, p, a)
            cr = de.draw_cr(s, memory_cr[slot], 0.1)
            if de.uniform(s) < _JUMP_CHANCE:
                taken, outside = (
                    _jumping_trial(s, pool, row, picks, factor, cr, scales, box),
                    repairs,
                )
            else:
                taken, outside = de.binomial_trial(
                    s, pool, row, pool, picks, factor, factor, cr, box
                )
            if outside:
                de.midpoint_repair(pool, row, pool, i, box)
            de.evaluate_one(run, pool[row : row + 1], parts[row : row + 1], inequalities)
            penalty = penalties[row] = _penalty(parts, row, level)
            noted_costs[i], noted_kinds[i] = parts[row, COST], _ORDERED if is_ordered else _PLAIN
            by_cost = (penalty == 0 or penalty == penalties[i]) and parts[row, COST] <= parts[
                i, COST
            ]
            if by_cost or penalty < penalties[i]:
                gain = (
                    de.gain(parts[i, COST], parts[row, COST])
                    if by_cost
                    else de.gain(penalties[i], penalty)
                )
                f[successes], shares[successes], gains[successes] = factor, taken / run.dim, gain
                de.take(pool, parts, q, pool, parts, row)
                penalties[q] = penalty
                _move_within(order, q, penalties, parts)
                successes, q = successes + 1, (q + 1) % n
        ordered_chance, success_rate = (
            _ordered_chance(costs, noted_costs, noted_kinds),
            successes / n,
        )
        n = max(final, int(first + (final - first) * de.spent(run)))
        order = de.keep_best(pool, parts, order, n)
        if successes:
            memory_f[k] = (memory_f[k] + de.lehmer_mean(f, gains[:successes], 1e-8, 1.0)) / 2
            memory_cr[k] = (memory_cr[k] + de.lehmer_mean(shares, gains[:successes], 1e-8, 1.0)) / 2
            k, best = (k + 1) % slots, de.ranking_by(top_penalties[: n + successes], top_parts)
            for rank in range(n):
                de.take(spare, spare_parts, rank, top, top_parts, best[rank])
            for rank in range(n):
                de.take(top, top_parts, rank, spare, spare_parts, rank)


@de.part
def _level(violations: Array, t: float) -> float:
    """The violation that counts as none. It is that of a share of the front, which falls."""
    place, feasible = int(0.8 * len(violations) * (1 - t) ** 2), 0
    for each in violations:
        feasible += each == 0
    return 0.0 if t > 0.8 or place < feasible else violations[de.ranking(violations)[place]]


@de.in_place
def _penalty(parts: Array, i: int, level: float) -> float:
    return parts[i, VIOLATION] if parts[i, VIOLATION] > level else 0.0


@de.apart
def _ordered_picks(
    s: de.Draws, i: int, order: de.Indices, top_order: de.Indices, elite: int, parts: Array
) -> tuple[int, int, int, int]:
    """The member, and three others in the order of their costs alone."""
    first, n = len(parts) // 3, len(order)
    p = de.pick_by_slope(s, top_order, elite, i, -1)
    a = de.pick_by_slope(s, order, n, p, -1)
    x, y, z = first + p, a, first + de.pick_by_slope(s, top_order, n, p, a)
    x, y = (y, x) if parts[y, COST] < parts[x, COST] else (x, y)
    y, z = (z, y) if parts[z, COST] < parts[y, COST] else (y, z)
    return (i, y, x, z) if parts[y, COST] < parts[x, COST] else (i, x, y, z)


@de.apart
def _jumping_trial(
    s: de.Draws,
    pool: Array,
    row: int,
    picks: tuple[int, int, int, int],
    f: float,
    cr: float,
    scales: Array,
    box: tuple[Array, Array],
) -> int:
    """A trial whose other coordinates jump, even out of the box. Gives the mutant's count."""
    (i, p, a, b), forced, taken = picks, de.below(s, len(scales)), 0
    for j in range(len(scales)):
        x = pool[i, j]
        if de.uniform(s) < cr or j == forced:
            mutant = x + f * (pool[p, j] - x) + f * (pool[a, j] - pool[b, j])
            bounded = min(max(mutant, box[0][j]), box[1][j])
            pool[row, j], taken = mutant if bounded == mutant else (bounded + x) / 2, taken + 1
        else:
            pool[row, j] = de.cauchy(s, x, scales[j])
    return taken


@de.apart
def _move_within(order: de.Indices, row: int, penalties: Array, parts: Array) -> None:
    """Give a changed member its place in the ranking, unless it lies past the front's end."""
    n, old = len(order), 0
    if row >= n:
        return
    for rank in range(n):
        old += rank * (order[rank] == row)
    low, high = 0, n - 1  # among the others
    while low < high:
        middle = (low + high) // 2
        other = order[middle + (middle >= old)]
        is_before = de.comes_first(
            penalties[row], parts[row, COST], penalties[other], parts[other, COST]
        )
        low, high = (low, middle) if is_before else (middle + 1, high)
    between = order[min(low, old) : max(low, old) + 1]
    if low < old:
        for rank in range(len(between) - 1, 0, -1):
            between[rank] = between[rank - 1]
    else:
        for rank in range(len(between) - 1):
            between[rank] = between[rank + 1]
    order[low] = row


@de.apart
def _ordered_chance(costs: Array, noted_costs: Array, noted_kinds: de.Indices) -> float:
    """From each position's cost at the start of the generation, and that of its latest trial."""
    ordered = plain = 0.0
    for i in range(len(costs)):
        fall = 0.0 if noted_kinds[i] == _NO_TRIAL else de.gain(costs[i], noted_costs[i])
        ordered, plain = (
            (ordered + fall, plain) if noted_kinds[i] == _ORDERED else (ordered, plain + fall)
        )
    return ordered / (ordered + plain) if ordered > 0 and plain > 0 else 0.7
