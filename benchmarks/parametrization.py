"""nevergrad with cecbench's parametrization, and with the stock one.

`python benchmarks/parametrization.py` times the same runs with both, in each interface. With the
argument `NGOpt` it times the first evaluations of that optimizer at an official budget.
"""

import sys
import time
import warnings

import nevergrad as ng
import numpy as np

import cecbench
from _common import describe_machine, geometric_mean, table
from cecbench.adapting import seeded_globals
from cecbench_nevergrad import CECFunction, minimize

CASES = [(name, 10) for name in ("OnePlusOne", "TwoPointsDE", "PSO", "CMA", "Portfolio")]
CASES += [(name, 30) for name in ("DE", "TBPSA", "DiagonalCMA")]
BUDGET, ROUNDS = 2000, 3


class Stock(CECFunction):
    _array_class, _generator_class = ng.p.Array, np.random.RandomState


def in_minimize(kind, name, dim):
    function = kind.of(cecbench.get(2017, 5, dim), budget=BUDGET, seed=1)
    start = time.perf_counter()
    minimize(function, name)
    return time.perf_counter() - start


def in_its_own_loop(kind, name, dim, planned=BUDGET):
    function = kind.of(cecbench.get(2017, 5, dim), budget=BUDGET, seed=1)
    with seeded_globals(1):
        start = time.perf_counter()
        optimizer = ng.optimizers.registry[name](function.parametrization, budget=planned)
        while not function.recorder.done:
            candidate = optimizer.ask()
            optimizer.tell(candidate, function(candidate.value))
        return time.perf_counter() - start


def in_a_campaign(kind, name, dim):
    def stock(run, rng):
        minimize(Stock.for_run(run, rng), name)

    settings = {"dim": dim, "functions": 5, "runs": 1, "budget": BUDGET, "progress": False}
    optimizer = stock if kind is Stock else f"nevergrad:{name}"
    return cecbench.run(2017, optimizer, debug=True, **settings).times()["seconds"].sum()


def compared(way, *arguments):
    """Microseconds an evaluation with ours, and how many times as long the stock class takes."""
    times = [[way(kind, *arguments) for kind in (CECFunction, Stock)] for _ in range(ROUNDS)]
    ours, stock = np.min(times, axis=0)
    return ours / BUDGET * 1e6, stock / ours


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    describe_machine()
    if sys.argv[1:] == ["NGOpt"]:
        print("{:.0f} µs, {:.1f} times".format(*compared(in_its_own_loop, "NGOpt", 10, 100_000)))
        sys.exit()
    ways = in_minimize, in_a_campaign, in_its_own_loop
    found = np.array([[compared(way, *case) for way in ways] for case in CASES])
    rows = [
        [*case, f"{each[0, 0]:.0f}", *each[:, 1].round(1)]
        for case, each in zip(CASES, found, strict=True)
    ]
    rows.append(["Geometric mean", "", "", *(f"{geometric_mean(c):.1f}" for c in found[..., 1].T)])
    table(["Optimizer", "D", "µs an evaluation", "`minimize`", "A campaign", "Its own loop"], rows)
