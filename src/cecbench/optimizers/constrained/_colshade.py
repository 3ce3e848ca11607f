"""COLSHADE (Gurrola-Ramos, Hernández-Aguirre and Dalmau-Cedeño, CEC 2020), as it was submitted.

It is L-SHADE with a second mutation, and with tolerances on the equalities that start wide.
"""

import math

import numpy as np

from cecbench.common import Array, flag
from cecbench.optimizers import parts as de
from cecbench.optimizers.parts import COST, FIRST_CONSTRAINT
from cecbench.recorder import Recorder

_USUAL, _LEVY = range(2)
#: The share of the members that must meet the tolerances before those narrow.
_SHARE_TO_NARROW = 0.2


def colshade(
    run: Recorder,
    rng: np.random.Generator,
    *,
    population: int | None = None,
    final_population: int = 4,
    memory: int = 6,
    archive_rate: float = 2.6,
    elite_share: float = 0.11,
    loose_share: float = 0.6,
    log: bool = False,
) -> None:
    """Run COLSHADE, which came second on the real-world problems of CEC 2020.

    Args:
        population: The first size. By default it is 18 D.
        final_population: The last size, at least 4.
        memory: The slots of each mutation's success history.
        archive_rate: The room in the archive, for each member.
        elite_share: The share of the members that trials move towards.
        loose_share: The share of the budget after which the equalities have their true tolerance.
        log: Log the population, for the report's figures of its diversity and its size.
    """
    rate, share = (
        de.number("archive_rate", archive_rate),
        de.number("elite_share", elite_share, 0, 1),
    )
    first, final = de.sizes(run, population, 18 * run.dim, final_population, rate + 1)
    slots, loose_end = (
        de.count("memory", memory),
        de.number("loose_share", loose_share, 0, 1) * run.budget,
    )
    pool, parts, inequalities = de.start_with_parts(run, rng, first, int((rate + 1) * first) + 1)
    sizes = np.abs(parts[:, FIRST_CONSTRAINT + inequalities :])
    tolerances = sizes.max(axis=0, initial=de.TOLERANCE, where=np.isfinite(sizes))
    settings = final, slots, rate, share, loose_end, de.in_a_competition(run)
    _search(run, de.seeded(rng), pool, parts, inequalities, tolerances, settings, flag("log", log))


@de.search
def _search(
    run: Recorder,
    s: de.Draws,
    pool: Array,
    parts: Array,
    inequalities: int,
    tolerances: Array,
    settings: tuple[int, int, float, float, float, bool],
    log: bool,
) -> None:
    final, slots, rate, share, loose_end, may_block = settings
    first, box, archived, levy_chance = len(parts), (run.lower, run.upper), 0, 0.5
    archive, trials, trial_parts = pool[first:], np.empty((first, run.dim)), np.empty(parts.shape)
    f, cr, tight = np.empty(first), np.empty(first), np.empty(first)
    kinds, gains, strict = (
        np.empty(first, np.int64),
        np.empty((2, first)),
        np.empty(len(tolerances)),
    )
    memories, places = np.empty((2, 2, slots)), np.zeros(2, np.int64)
    memories.fill(0.5)
    strict.fill(de.TOLERANCE)
    n = first
    while not run.done:
        de.log_population(run, pool[:n], log)
        for i in range(n):
            tight[i] = de.excess(parts, i, inequalities, 0.0, strict)
        size = de.linear_size(first, final, de.spent(run)) if run.evaluations > first else n
        order, n = de.keep_best(pool, parts, de.ranking_by(tight[:n], parts), size), size
        archived = de.cut_at_random(s, archive, archived, de.nearest(rate * n))
        _narrow(tolerances, parts[:n], inequalities, loose_end - run.evaluations)
        elite = max(1, math.ceil(share * n))
        for i in range(n):
            kinds[i] = kind = _LEVY if de.uniform(s) < levy_chance else _USUAL
            slot, p = de.below(s, slots), de.pick_elite(s, order, elite, -1)
            f[i], cr[i] = _draw_settings(s, memories[kind, 0, slot], memories[kind, 1, slot], n)
            if kind == _LEVY:
                _levy_trial(s, trials, i, pool, p, f[i], cr[i])
            else:
                a = de.pick_other(s, n, i, -1)
                picks = i, p, a, de.pick_with_archive(s, n, first, archived, i, a)
                if not de.binomial_trial(s, trials, i, pool, picks, f[i], f[i], cr[i], box)[1]:
                    continue
            _near_bounds(s, trials, i, pool, box)
        de.evaluate_parts(run, trials[:n], trial_parts, inequalities)
        for i in range(n):
            own = strict if i == order[0] else tolerances
            gains[0, i], gains[1, i] = _gains(parts, trial_parts, i, inequalities, own, strict)
        is_blocked = _scale(gains, n, may_block)
        for i in range(n):
            gain = gains[0, i] + gains[1, i]
            gains[kinds[i], i], gains[1 - kinds[i], i] = gain, 0.0  # now by mutation
            if gain > 0:
                de.copy_row(archive, archived, pool, i)
                de.take(pool, parts, i, trials, trial_parts, i)
                archived += 1
        usual = _remember(memories[_USUAL], places[_USUAL:], f, cr, gains[_USUAL, :n])
        levy = _remember(memories[_LEVY], places[_LEVY:], f, cr, gains[_LEVY, :n])
        if usual + levy > 0 and not is_blocked:
            levy_chance = min(max(0.25 * levy_chance + 0.75 * levy / (usual + levy), 0.001), 0.999)


@de.apart
def _narrow(tolerances: Array, parts: Array, inequalities: int, evaluations_left: float) -> None:
    """They narrow only while enough members meet them, and reach their end all at once."""
    meeting = 0
    for i in range(len(parts) if len(tolerances) and evaluations_left > 0 else 0):
        meeting += de.excess(parts, i, inequalities, 0.0, tolerances) == 0
    for k in range(len(tolerances)):
        if evaluations_left <= 0:
            tolerances[k] = de.TOLERANCE
        elif meeting >= _SHARE_TO_NARROW * len(parts):
            factor = de.power(de.TOLERANCE / tolerances[k], min(2.0, len(parts) / evaluations_left))
            tolerances[k] = max(de.TOLERANCE, tolerances[k] * factor)


@de.in_place
def _draw_settings(s: de.Draws, memory_f: float, memory_cr: float, n: int) -> tuple[float, float]:
    """F and CR. F has a floor, which depends on CR before that is clipped."""
    cr = 0.0 if memory_cr < 0 else de.normal(s, memory_cr, 0.1)
    floor = math.sqrt(max(0.0, 1 - cr / 2) / n)
    return min(1.0, floor + de.positive_cauchy(s, memory_f - floor, 0.1)), min(max(cr, 0.0), 1.0)


@de.in_place
def _levy_trial(
    s: de.Draws, trials: Array, i: int, pool: Array, p: int, f: float, cr: float
) -> None:
    """Each coordinate that crosses over takes a step of its own towards the elite member."""
    forced = de.below(s, pool.shape[1])
    for j in range(pool.shape[1]):
        trials[i, j] = pool[i, j]
        if de.uniform(s) < cr or j == forced:
            trials[i, j] += f * 0.01 / de.normal(s, 0.0, 1.0) ** 2 * (pool[p, j] - pool[i, j])


@de.in_place
def _near_bounds(s: de.Draws, trials: Array, i: int, pool: Array, box: tuple[Array, Array]) -> None:
    """A coordinate outside the box comes back by up to a tenth of the way to its parent's."""
    for j in range(pool.shape[1]):
        bound = min(max(trials[i, j], box[0][j]), box[1][j])
        if bound != trials[i, j]:
            r = 0.1 * de.uniform(s)
            trials[i, j] = min(max((1 - r) * bound + r * pool[i, j], box[0][j]), box[1][j])


@de.apart
def _gains(
    parts: Array, trial_parts: Array, i: int, inequalities: int, loose: Array, strict: Array
) -> tuple[float, float]:
    """A trial's gain in cost and its gain in violation. At most one is above 0."""
    before = de.excess(parts, i, inequalities, 0.0, loose)
    after = de.excess(trial_parts, i, inequalities, 0.0, loose)
    if after < before:
        return 0.0, de.gain(before, after)
    if after == before == 0 and trial_parts[i, COST] < parts[i, COST]:
        return parts[i, COST] - trial_parts[i, COST], 0.0
    if len(strict) == 0:
        return 0.0, 0.0
    before = de.excess(parts, i, inequalities, 0.0, strict)
    return 0.0, de.gain(before, de.excess(trial_parts, i, inequalities, 0.0, strict))


@de.apart
def _scale(gains: Array, n: int, may_block: bool) -> bool:
    """Divide each kind of gain by its largest. Gives whether an infinite one has blocked its kind.

    The submitted results need that. Where a cost is often undefined it would stall the search.
    """
    is_blocked = False
    for row in gains:
        largest = 0.0
        for i in range(n):
            row[i] = row[i] if may_block else de.gain(row[i], 0.0)
            largest = max(largest, row[i])
        is_blocked |= largest == math.inf
        for i in range(n):
            row[i] = max(row[i] / largest, 1e-300) if row[i] > 0 and largest < math.inf else 0.0
    return is_blocked


@de.apart
def _remember(memory: Array, place: de.Indices, f: Array, cr: Array, gains: Array) -> float:
    """Update one mutation's memories, and give the sum of its gains. A terminal mark stays."""
    whole, k = 0.0, place[0]
    for each in gains:
        whole += each
    if whole > 0:
        memory[0, k] = de.lehmer_mean(f, gains, 0.0, 0.5)
        if memory[1, k] != de.TERMINAL:
            memory[1, k] = de.lehmer_mean(cr, gains, 0.0, de.TERMINAL)
        place[0] = (k + 1) % memory.shape[1]
    return whole
