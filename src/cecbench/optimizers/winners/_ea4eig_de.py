"""The three differential evolutions of EA4eig. Each generation gives its number of successes."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cecbench.common import Array
from cecbench.optimizers import parts
from cecbench.recorder import Recorder

Indices = NDArray[np.int64]
#: jSO's memories have one slot more than these, which holds 0.9 for good.
_LEARNING_SLOTS = 4


class Members(NamedTuple):
    """The population. jSO's archive lies in the pool, behind the rows of the first members."""

    pool: Array
    values: Array
    own_f: Array
    own_cr: Array
    trials: Array
    trial_values: Array


class Ide(NamedTuple):
    """IDE's state.

    Attributes:
        counts: Its generations, the one after which they are late, and the failed ones in a row.
        planned: The generations that it expects.
    """

    counts: Indices
    ranks: Indices
    planned: int
    is_mended: bool


class Jso(NamedTuple):
    """jSO's memories with their next slot, and this generation's F, CR and gains."""

    memory_f: Array
    memory_cr: Array
    slot: Indices
    f: Array
    cr: Array
    gains: Array


def new_ide(run: Recorder, size: int, is_mended: bool) -> Ide:
    """IDE's first state."""
    planned = max(1, int(run.budget / size + 0.5))
    return Ide(
        np.array([0, planned // 2, 0], np.int64), np.empty(size, np.int64), planned, is_mended
    )


def new_jso(size: int) -> Jso:
    """jSO's first state."""
    memory_f, memory_cr = (np.array([first] * _LEARNING_SLOTS + [0.9]) for first in (0.3, 0.8))
    return Jso(memory_f, memory_cr, np.zeros(1, np.int64), *np.empty((3, size)))


@parts.apart
def draw_pair(s: parts.Draws, m: Members, i: int) -> None:
    """Give a member a new F and CR of its own."""
    f = -1.0
    while f < 0:
        f = parts.cauchy(s, 0.65 if parts.below(s, 2) else 1.0, 0.1)
    cr = parts.cauchy(s, 0.1 if parts.below(s, 2) else 0.95, 0.1)
    m.own_f[i], m.own_cr[i] = min(f, 1.0), min(max(cr, 0.0), 1.0)


@parts.apart
def _mirror(run: Recorder, trials: Array, n: int) -> None:
    lower, upper = run.lower, run.upper
    for i in range(n):
        for j in range(trials.shape[1]):
            trials[i, j] = parts.mirrored(trials[i, j], lower[j], upper[j])


@parts.part
def _cross(s: parts.Draws, m: Members, order: Indices, cr: Array, is_rotated: bool) -> None:
    """Cross the mutants with their parents. One coordinate is forced only if none was taken.

    A rotated generation does so along the axes of the better half, with each member's own CR.
    """
    n, dim, pool, trials = len(order), m.pool.shape[1], m.pool, m.trials
    taken = np.empty(n * dim)
    parts.fill_uniform(s, taken)
    for i in range(n):
        rate, count = m.own_cr[i] if is_rotated else cr[i], 0.0
        for j in range(dim):
            taken[j * n + i] = taken[j * n + i] < rate
            count += taken[j * n + i]
        if count == 0:
            taken[parts.below(s, dim) * n + i] = 1.0
    if is_rotated:
        axes = parts.axes_of(pool, order[: parts.nearest(n / 2)], order[0])
        parts.cross_along(axes, trials[:n], pool, taken)
        return
    for i in range(n):
        for j in range(dim):
            trials[i, j] = trials[i, j] if taken[j * n + i] else pool[i, j]


@parts.apart
def _select(run: Recorder, m: Members, n: int) -> int:
    """Evaluate the trials. Each that is no worse replaces its parent."""
    parts.evaluate(run, m.trials, n, m.trial_values)
    successes = 0
    for i in range(n):
        successes += m.trial_values[i] <= m.values[i]
    parts.replace(m.pool, m.values[:n], m.trials, m.trial_values, True)
    return successes


@parts.part
def cobide_generation(
    run: Recorder, s: parts.Draws, m: Members, order: Indices, is_rotated: bool
) -> int:
    """CoBiDE. A member whose trial fails gets a new F and CR."""
    n, pool = len(order), m.pool
    for i in range(n):
        a, b, c = parts.pick_three(s, n, i)
        for j in range(pool.shape[1]):
            m.trials[i, j] = pool[a, j] + m.own_f[i] * (pool[b, j] - pool[c, j])
    _mirror(run, m.trials, n)
    _cross(s, m, order, m.own_cr, is_rotated)
    _mirror(run, m.trials, n)
    successes = _select(run, m, n)
    for i in range(n):
        if m.trial_values[i] > m.values[i]:
            draw_pair(s, m, i)
    return successes


@parts.apart
def _rate_near(s: parts.Draws, centre: float) -> float:
    while True:
        rate = parts.normal(s, centre, 0.1)
        if 0 < rate <= 1:
            return rate


@parts.in_place
def _ide_picks(
    s: parts.Draws, order: Indices, ide: Ide, i: int, superior: int, is_late: bool
) -> tuple[int, int, int, int]:
    n, ranks = len(order), ide.ranks
    a, b, c = parts.pick_three(s, n, i)
    o = i
    while o in (i, a, b, c):
        o = parts.below(s, n)
    among = 0
    for member in (i, o, a, b, c):
        among += ranks[member] < superior
    o = o if is_late else i
    if ranks[o] >= superior and (ide.is_mended or ranks[a] >= superior):
        a = order[parts.below(s, max(1, superior if ide.is_mended else superior - among))]
    return o, a, b, c


@parts.part
def ide_generation(
    run: Recorder, s: parts.Draws, m: Members, order: Indices, is_rotated: bool, ide: Ide
) -> int:
    """IDE, whose F and CR grow with a member's rank."""
    (n, dim), pool, trials = (len(order), m.pool.shape[1]), m.pool, m.trials
    g, switch, lower, upper = ide.counts[0], ide.counts[1], run.init_lower, run.init_upper
    share = 0.1 + 0.9 * parts.quick_exp(math.log(10) * min(5 * (g / ide.planned - 1), 5.0))
    for rank in range(n):
        ide.ranks[order[rank]] = rank
    for i in range(n):
        o, a, b, c = _ide_picks(s, order, ide, i, int(share * n), g > switch)
        f, cr = _rate_near(s, (ide.ranks[o] + 1) / n), _rate_near(s, (ide.ranks[i] + 1) / n)
        base, forced = i if parts.below(s, 2) else o, parts.below(s, dim)
        for j in range(dim):
            last = pool[c, j]
            if parts.uniform(s) < 0.1 * share:
                last = lower[j] + parts.uniform(s) * (upper[j] - lower[j])
            mutant = pool[base, j] + f * (pool[a, j] - pool[o, j]) + f * (pool[b, j] - last)
            is_taken = is_rotated | (j == forced) | (parts.uniform(s) < cr)
            trials[i, j] = mutant if is_taken else pool[i, j]
        if not is_rotated:
            parts.random_repair(s, trials, i, (run.lower, run.upper))
    if is_rotated:
        _cross(s, m, order, m.own_cr, is_rotated)
        _mirror(run, trials, n)
    successes = _select(run, m, n)
    ide.counts[0], ide.counts[2] = g + 1, 0 if successes else ide.counts[2] + 1
    if g < switch and ide.counts[2] >= ide.planned / 10:
        ide.counts[1] = g
    return successes


@parts.in_place
def _remember(jso: Jso, n: int) -> None:
    k, gains = jso.slot[0], jso.gains[:n]
    mean_cr = parts.lehmer_mean(jso.cr, gains, 0.0, parts.TERMINAL)
    mean_cr = parts.TERMINAL if jso.memory_cr[k] == parts.TERMINAL else mean_cr
    jso.memory_f[k] = (jso.memory_f[k] + parts.lehmer_mean(jso.f, gains, 0.0, 0.5)) / 2
    jso.memory_cr[k] = (jso.memory_cr[k] + mean_cr) / 2
    jso.slot[0] = (k + 1) % _LEARNING_SLOTS


@parts.part
def jso_generation(
    run: Recorder,
    s: parts.Draws,
    m: Members,
    order: Indices,
    switches: tuple[bool, bool],
    jso: Jso,
    archive: tuple[int, int],
) -> tuple[int, int]:
    """This jSO, which differs from the original in details. It also gives the archive's size."""
    (is_rotated, repair), (archived, room) = switches, archive
    n, first, t, pool = len(order), len(m.values), parts.spent(run), m.pool
    least_cr, most_f = 0.7 if t < 0.25 else 0.6 if t < 0.5 else 0.0, 0.7 if t < 0.6 else 1.0
    pull = 0.7 if t < 0.2 else 0.8 if t < 0.4 else 1.2
    elite = max(2, math.ceil(0.25 * (1 - t / 2) * n))
    for i in range(n):
        slot = parts.below(s, _LEARNING_SLOTS + 1)
        jso.cr[i] = min(max(parts.normal(s, jso.memory_cr[slot], math.sqrt(0.1)), least_cr), 1.0)
        jso.f[i] = f = min(most_f, parts.draw_f(s, jso.memory_f[slot]))
        p, a = order[parts.below(s, elite)], parts.pick_other(s, n, i, i)
        b = parts.pick_with_archive(s, n, first, archived, i, a)
        for j in range(pool.shape[1]):
            m.trials[i, j] = (
                pool[i, j] + pull * f * (pool[p, j] - pool[i, j]) + f * (pool[a, j] - pool[b, j])
            )
    _cross(s, m, order, jso.cr, is_rotated)
    if repair or not is_rotated:
        _mirror(run, m.trials, n)
    parts.evaluate(run, m.trials, n, m.trial_values)
    successes = 0
    for i in range(n):
        jso.gains[i] = parts.gain(m.values[i], m.trial_values[i])
        successes += jso.gains[i] > 0
    archived = parts.archive_winners(s, pool[first:], archived, room, pool, jso.gains[:n])
    parts.replace(pool, m.values[:n], m.trials, m.trial_values, True)
    if successes:  # it learns from its CR also where a rotated generation did not use that
        _remember(jso, n)
    return successes, archived
