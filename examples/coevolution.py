"""Cooperative coevolution over the true groups of a large-scale function, compiled.

    cecbench run cec2013-lsgo examples/coevolution.py:optimize --functions 8 --runs 1

Differential evolution works on one group at a time, while the other variables stay at the best
point. After a turn for each, the group that gained most goes next, since weights differ widely.
"""

import sys
import time

import numpy as np
from numba import njit

import cecbench

MEMBERS = 50
GENERATIONS = 100  # in one turn
SEPARABLE_AT_ONCE = 50


def optimize(run: cecbench.Recorder, rng: np.random.Generator) -> None:
    """Minimise until the budget is spent."""
    f = run.function
    starts = range(0, len(f.separable), SEPARABLE_AT_ONCE)
    groups = [*f.groups, *(f.separable[i : i + SEPARABLE_AT_ONCE] for i in starts)]
    members = rng.uniform(run.lower, run.upper, (MEMBERS, run.dim))
    run(members)
    gains = np.full(len(groups), np.inf)
    while not run.done:
        k = np.argmax(gains) if gains.any() and rng.random() < 0.9 else rng.integers(len(groups))
        before = run.best_f
        turn(run, rng, members, groups[k], run.best_x)
        gains[k] = before - run.best_f


@njit(cache=True)
def turn(run, rng, members, group, point):
    """Evolve the members' variables of one group, one evaluation at a time."""
    values, lower, upper = np.full(MEMBERS, np.inf), run.lower, run.upper
    for generation in range(GENERATIONS + 1):  # the first only values them beside this point
        elite = np.argsort(values)[: MEMBERS // 5]
        for i in range(MEMBERS):
            if run.done:
                return
            best = elite[rng.integers(0, len(elite))]
            a, b = rng.integers(0, MEMBERS), rng.integers(0, MEMBERS)
            scale, rate = rng.uniform(0.4, 0.9), 0.9 if generation else 0.0
            for j in group:
                own = point[j] = members[i, j]
                if rng.random() < rate:
                    step = scale * (members[best, j] - own + members[a, j] - members[b, j])
                    point[j] = min(max(own + step, (own + lower[j]) / 2), (own + upper[j]) / 2)
            value = run(point)
            if value <= values[i]:
                values[i] = value
                for j in group:
                    members[i, j] = point[j]


if __name__ == "__main__":
    budget = int(sys.argv[1]) if len(sys.argv) > 1 else None
    run, start = cecbench.Recorder(cecbench.get("cec2013-lsgo", 8), budget), time.perf_counter()
    optimize(run, np.random.default_rng(1))
    print(f"{run} in {time.perf_counter() - start:.0f} s")
