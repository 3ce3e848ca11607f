"""The artificial bee colony (Karaboga and Basturk, 2007), as its authors' code of 2009 runs.

Each try must see the sources as the tries before it left them. So tries wait to be evaluated
together only until one would read what a waiting try may change. That gives the same run as
evaluating them one at a time, far sooner.
"""

import numpy as np
from numpy.typing import NDArray

from cecbench.common import Array, flag, whole
from cecbench.optimizers import parts
from cecbench.recorder import Recorder

#: The sources, their values, their counts of failures, and whether values decide a replacement.
#: The authors' code compares qualities, which cannot tell values below 1e-16 apart.
Colony = tuple[Array, Array, NDArray[np.int64], bool]
#: The waiting tries: their points, their values, and the source and the coordinate of each.
Tries = tuple[Array, Array, NDArray[np.int64], NDArray[np.int64]]


def abc(
    run: Recorder,
    rng: np.random.Generator,
    *,
    population: int = 20,
    limit: int = 100,
    reset_count: bool = False,
    log: bool = False,
) -> None:
    """Run the artificial bee colony, ABC.

    Args:
        population: The number of bees, at least 4. There are half as many sources.
        limit: The failures after which a source is given up.
        reset_count: Give a new source a new count of failures. By a slip, the authors' code does
            not, so that it is replaced in each cycle until a try succeeds.
        log: Log the population, for the report's figures of its diversity and its size.
    """
    sources = parts.scattered(run, rng, whole("population", population, 4) // 2)
    n, limit = len(sources), whole("limit", limit, 0, 2**62)
    colony = sources, np.empty(n), np.zeros(n, np.int64), parts.has_own_units(run)
    tries = np.empty_like(sources), np.empty(n), np.empty(n, np.int64), np.empty(n, np.int64)
    _search(
        run,
        parts.seeded(rng),
        colony,
        tries,
        limit,
        flag("reset_count", reset_count),
        flag("log", log),
    )


@parts.in_place
def _quality(value: float) -> float:
    return 1 / (1 + value) if value >= 0 else 1 + abs(value)


@parts.apart
def _settle(run: Recorder, colony: Colony, tries: Tries, waiting: int) -> None:
    """Evaluate the waiting tries. One of a strictly higher quality replaces its source."""
    (sources, scores, failures, by_value), (points, values, owners, changed) = colony, tries
    parts.evaluate(run, points, waiting, values)
    for t in range(waiting):
        i, value = owners[t], values[t]
        if value < scores[i] if by_value else _quality(value) > _quality(scores[i]):
            sources[i, changed[t]], scores[i], failures[i] = points[t, changed[t]], value, 0
        else:
            failures[i] += 1


@parts.in_place
def _try(run: Recorder, s: parts.Draws, colony: Colony, tries: Tries, waiting: int, i: int) -> int:
    """Add a try of source i, and give the new number of waiting ones."""
    sources, (points, _, owners, changed) = colony[0], tries
    j, other = parts.below(s, run.dim), parts.pick_other(s, len(sources), i, i)
    depends = False
    for t in range(waiting):
        depends |= (owners[t] == i) | ((owners[t] == other) & (changed[t] == j))
    if depends:
        _settle(run, colony, tries, waiting)
        waiting = 0
    parts.copy_row(points, waiting, sources, i)
    moved = sources[i, j] + (2 * parts.uniform(s) - 1) * (sources[i, j] - sources[other, j])
    points[waiting, j] = min(max(moved, run.lower[j]), run.upper[j])
    owners[waiting], changed[waiting] = i, j
    return waiting + 1


@parts.search
def _search(
    run: Recorder, s: parts.Draws, colony: Colony, tries: Tries, limit: int, reset: bool, log: bool
) -> None:
    (sources, scores, failures, _), values = colony, tries[1]
    n, lower, upper = len(sources), run.init_lower, run.init_upper
    chances = np.empty(n)
    parts.evaluate(run, sources, n, scores)
    while not run.done:
        parts.log_population(run, sources, log)
        for are_onlookers in (False, True):
            highest = 0.0
            for i in range(n):
                chances[i] = _quality(scores[i])
                highest = max(highest, chances[i])
            for i in range(n):
                chances[i] = 0.1 + 0.9 * chances[i] / highest if are_onlookers and highest else 1.0
            made = waiting = i = 0
            while made < n:  # round the sources, from the first
                if parts.uniform(s) < chances[i]:
                    made, waiting = made + 1, _try(run, s, colony, tries, waiting, i)
                i = i + 1 if i + 1 < n else 0
            _settle(run, colony, tries, waiting)

        scout = 0
        for i in range(n):
            scout = i if failures[i] >= failures[scout] else scout
        if failures[scout] > limit:
            for j in range(run.dim):
                sources[scout, j] = lower[j] + parts.uniform(s) * (upper[j] - lower[j])
            parts.evaluate(run, sources[scout:], 1, values)
            scores[scout], failures[scout] = values[0], 0 if reset else failures[scout]
