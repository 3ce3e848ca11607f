"""Each way of evaluating, running and reading, on small and large inputs.

`python benchmarks/ways.py [objectives] [suite] [results]`. The last column of each table is a
ratio within this run. One far above 1 is a gap to close.
"""

import sys
import tempfile
import time
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from numba import njit

import cecbench
import cecbench_pygmo
import cecbench_scipy
from _common import describe_machine, one_by_one, race, table, uniform
from cecbench.exports import export
from cecbench.optimizers import jso

BUDGET = 20_000


def plain(x):
    return np.sum((x - 1) ** 2)


def vectorized(points):
    return np.sum((points - 1) ** 2, axis=1)


def spend(optimize, f):
    optimize(run := cecbench.Recorder(f, BUDGET), np.random.default_rng(1))
    return run.evaluations


def scipys(run, rng):
    cecbench_scipy.minimize(cecbench_scipy.CECObjective.for_run(run, rng), "differential_evolution")


def objectives():
    """The yardstick is the bare objective, plus the same optimizer on a built-in sphere."""
    optimizers = {"jSO": jso, "SciPy's DE": scipys, "pygmo's": cecbench_pygmo.optimizer("sade", {})}
    for dim in (5, 100):
        sphere = cecbench.get("classical", 1, dim)
        for kind, objective in {
            "Python": plain,
            "vectorized": vectorized,
            "@njit": njit(plain),
        }.items():
            f = cecbench.define(objective, -100, 100, dim=dim, vectorized=kind == "vectorized")
            points = uniform(f, 100)
            bare = (
                partial(objective, points)
                if kind == "vectorized"
                else one_by_one(objective, points)
            )
            own = race(bare)[0] / len(points)
            for name, optimize in optimizers.items():
                runs = [partial(spend, optimize, each) for each in (f, sphere)]
                ours, usual = np.divide(race(*runs, rounds=2), [run() for run in runs])
                yield kind, dim, name, f"{ours * 1e6:.2f}", f"{ours / (usual + own):.1f}"


def timed(action, *arguments, **options):
    start = time.perf_counter()
    return action(*arguments, **options), time.perf_counter() - start


def guess(run, rng):
    run(rng.uniform(run.lower, run.upper, (run.budget, run.dim)))


def other(run, rng):
    guess(run, rng.spawn(1)[0])


def shifted(shift):
    return cecbench.define(lambda x: plain(x - shift), -5, 5, dim=5, name=f"bowl {shift}")


def steps_of_a_suite(count, folder):
    functions, defining = timed(lambda: [shifted(i / count) for i in range(count)])
    suite, joining = timed(cecbench.define_suite, f"many{count}", functions, budget=20, runs=2)
    campaign = partial(
        cecbench.run, suite, guess, other, out=folder / f"{count}.db", progress=False
    )
    found = {"define": defining + joining, "run": timed(campaign)[1], "resume": timed(campaign)[1]}
    return found | {"compare": timed(lambda: cecbench.compare(folder / f"{count}.db").latex())[1]}


def steps_of_results(runs, folder):
    store = folder / f"runs{runs}.db"
    cecbench.run(2017, guess, other, dim=10, runs=runs, budget=200, out=store, progress=False)
    found = {"load": timed(lambda: cecbench.load(store).summary())[1]}
    found["compare"] = timed(lambda: cecbench.compare(store).latex())[1]
    for form in ("csv", "cec", "ioh"):
        out = folder / f"{form}{runs}"
        found[f"export {form}"] = timed(export, cecbench.load(store), form, out)[1]
    return found | {"load the CSV": timed(cecbench.load, folder / f"csv{runs}")[1]}


def growth(steps, usual):
    """Ten times the size should take ten times as long at most."""
    with tempfile.TemporaryDirectory() as folder:
        _, small, large = (steps(size, Path(folder)) for size in (5, usual, 10 * usual))
    rows = [
        (k, f"{t:.2f}", f"{large[k]:.2f}", f"{large[k] / t / 10:.1f}") for k, t in small.items()
    ]
    table(["Step", f"{usual}: seconds", f"{10 * usual}: seconds", "Growth over tenfold"], rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    describe_machine()
    chosen = sys.argv[1:] or ["objectives", "suite", "results"]
    if "objectives" in chosen:
        table(["Objective", "D", "Optimizer", "µs an evaluation", "Over yardstick"], objectives())
    if "suite" in chosen:
        growth(steps_of_a_suite, 200)
    if "results" in chosen:
        growth(steps_of_results, 51)
