"""EA4eig (Bujok and Kolenovsky, CEC 2022), as its authors' code runs.

Four methods share one population, and a lottery gives each generation to one of them. The three
differential evolutions are in `_ea4eig_de`, and CMA-ES is in `_ea4eig_cmaes`.
"""

import math
from typing import Any

import numpy as np

from cecbench.common import Array, flag, whole
from cecbench.optimizers import parts
from cecbench.optimizers.winners._ea4eig_cmaes import Cmaes, cmaes_generation, new_cmaes
from cecbench.optimizers.winners._ea4eig_de import (
    Ide,
    Jso,
    Members,
    cobide_generation,
    draw_pair,
    ide_generation,
    jso_generation,
    new_ide,
    new_jso,
)
from cecbench.recorder import Recorder

_COBIDE, _IDE, _CMAES, _JSO = range(4)
#: Each method's tally at first. All return to it when one falls below this share of their sum.
_FIRST_TALLY, _LEAST_SHARE = 2.0, 0.05
#: IDE needs so many different members.
_FEWEST = 5


def ea4eig(
    run: Recorder,
    rng: np.random.Generator,
    *,
    population: int = 100,
    final_population: int | None = None,
    rotation_chance: float = 0.4,
    archive_rate: float = 2.6,
    repair: bool | None = None,
    restart: bool = False,
    mend_ide: bool = False,
    log: bool = False,
) -> None:
    """Run EA4eig, the winner of CEC 2022.

    Args:
        population: The first size, at least 5.
        final_population: The last size. By default it is 10, or the first if that is smaller.
        rotation_chance: The chance that a generation crosses over along the population's axes.
        archive_rate: The room in jSO's archive, for each member.
        repair: Mirror jSO's rotated trials into the box. The authors' code does not, and its
            results on CEC 2022 F9 and F12 rest on points outside. By default they are mirrored,
            unless the run has no strict bounds.
        restart: When CMA-ES's covariance degenerates, begin it anew. In the authors' code that
            ends the whole run, often before the budget is spent.
        mend_ide: Let IDE pick any superior member whenever its base is inferior, as in the paper.
        log: Log the population, for the report's figures of its diversity and its size.
    """
    x = parts.scattered(run, rng, population, least=_FEWEST)
    first = len(x)
    final = (
        min(10, first)
        if final_population is None
        else whole("final_population", final_population, _FEWEST, first)
    )
    rate = parts.number("archive_rate", archive_rate, 0, 100)
    parts.check_memory(run, first + run.dim, 11 + rate)
    pool = np.vstack([x, np.empty((int(rate * first + 0.5), run.dim))])
    values, own_f, own_cr, trial_values = np.empty((4, first))
    members = Members(pool, values, own_f, own_cr, np.empty_like(x), trial_values)
    states = new_ide(run, first, flag("mend_ide", mend_ide)), new_jso(first), new_cmaes(run, x)
    chance = parts.number("rotation_chance", rotation_chance, 0, 1)
    switches = parts.repairs(run, repair), flag("restart", restart)
    _search(
        run, parts.seeded(rng), members, *states, final, (chance, rate), switches, flag("log", log)
    )


@parts.in_place
def _pick_method(s: parts.Draws, tallies: Array) -> int:
    total, least = 0.0, math.inf
    for method in range(len(tallies)):
        total, least = total + tallies[method], min(least, tallies[method])
    left, picked = parts.uniform(s) * total, 0
    while picked < len(tallies) - 1 and left >= tallies[picked]:
        left, picked = left - tallies[picked], picked + 1
    if least < _LEAST_SHARE * total:  # and the pick stands
        for method in range(len(tallies)):
            tallies[method] = _FIRST_TALLY
    return picked


@parts.in_place
def _shrink(m: Members, n: int, order: Any, size: int) -> None:
    """Drop the worst members. The others keep their own F and CR."""
    for rank in range(size, n):
        m.own_f[order[rank]] = -1.0
    kept = 0
    for i in range(n):
        if m.own_f[i] >= 0:
            parts.copy_row(m.pool, kept, m.pool, i)
            m.values[kept], m.own_f[kept], m.own_cr[kept] = m.values[i], m.own_f[i], m.own_cr[i]
            kept += 1


@parts.search
def _search(
    run: Recorder,
    s: parts.Draws,
    m: Members,
    ide: Ide,
    jso: Jso,
    cmaes: Cmaes,
    final: int,
    rates: tuple[float, float],
    switches: tuple[bool, bool],
    log: bool,
) -> None:
    (rotation_chance, archive_rate), (repair, restart) = rates, switches
    first = n = len(m.values)
    tallies, archived = np.empty(4), 0
    for method in range(4):
        tallies[method] = _FIRST_TALLY
    parts.evaluate(run, m.pool, n, m.values)
    for i in range(n):
        draw_pair(s, m, i)
    while not run.done:
        parts.log_population(run, m.pool[:n], log)
        method, order = _pick_method(s, tallies), parts.ranking(m.values[:n])
        is_rotated = parts.uniform(s) < rotation_chance
        if method == _CMAES:
            successes, is_sound = cmaes_generation(run, s, m, order, cmaes)
            if not is_sound and not restart:
                return
        elif method == _COBIDE:
            successes = cobide_generation(run, s, m, order, is_rotated)
        elif method == _IDE:
            successes = ide_generation(run, s, m, order, is_rotated, ide)
        else:
            archive = archived, parts.nearest(archive_rate * n)
            successes, archived = jso_generation(
                run, s, m, order, (is_rotated, repair), jso, archive
            )
        tallies[method] += successes

        size = parts.linear_size(first, final, parts.spent(run))
        if size < n:
            _shrink(m, n, parts.ranking(m.values[:n]), size)
            n = size
            archived = parts.cut_at_random(
                s, m.pool[first:], archived, parts.nearest(archive_rate * n)
            )
