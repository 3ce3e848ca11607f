"""Do the rivals fare as well through cecbench as when their libraries are used directly?

`python benchmarks/rivals.py [PREFIX or PREFIX:NAME ...]` runs every named optimizer of minionpy,
pygmo, pycma and mealpy both ways on CEC 2017 at D = 10. The direct way is that of the library's
manual, with its defaults and its length fitted to the budget. It prints each pair of medians that a
rank-sum test separates, and fails if one is worse through cecbench after Holm's correction.
"""

import argparse
import contextlib
import importlib
import math
import sys
import warnings

import loky
import numpy as np
from scipy.stats import mannwhitneyu

import cecbench
from _common import table
from cecbench.analysis._statistics import holm
from cecbench.campaign import names_of

#: Long enough for restarts. mealpy has none, and its 200 optimizers are slow.
BUDGETS = {"minionpy": 100_000, "pygmo": 100_000, "cma": 30_000, "mealpy": 3_000}
SHOWN_BELOW = 0.01
PILOT_EPOCHS = 5


def minionpy_directly(name, run, seed):
    import minionpy

    start = np.random.default_rng(seed).uniform(run.lower, run.upper, (1, run.dim)).tolist()
    is_local = name in ("NelderMead", "DA", "L_BFGS", "L_BFGS_B", "GradientDescent")

    def values(points):
        if run.done and not is_local:
            raise cecbench.RunFinished
        if not run.done:
            run(np.array(points))
        return run.function(np.array(points)).tolist()

    bounds = list(zip(run.lower, run.upper, strict=True))
    x0 = start if is_local else None
    minionpy.Minimizer(values, bounds, x0=x0, algo=name, maxevals=run.budget, seed=seed).optimize()


def pygmo_directly(name, run, seed):
    import pygmo

    class Problem:
        def fitness(self, x):
            return [run(x)]

        def get_bounds(self):
            return run.lower, run.upper

    size = 63 if name == "gaco" else 20
    cost = {"ihs": 1, "sea": 1, "bee_colony": 2 * size}.get(name, size)
    lengths = {
        "compass_search": {"max_fevals": run.budget},
        "mbh": {},
        "nlopt": {},
        "simulated_annealing": {"n_T_adj": run.budget // (20 * run.dim), "bin_size": 20},
    }
    algorithm = pygmo.algorithm(
        getattr(pygmo, name)(**lengths.get(name, {"gen": run.budget // cost}))
    )
    if algorithm.has_set_seed():
        algorithm.set_seed(seed)
    algorithm.evolve(pygmo.population(Problem(), size, seed=seed))


def cma_directly(name, run, seed):
    import cma

    rng = np.random.default_rng(seed)
    restarts = {"CMA": {}, "IPOP": {"restarts": 9}, "BIPOP": {"restarts": 9, "bipop": True}}[name]
    options = {"bounds": [-100, 100], "seed": seed, "verbose": -9}
    cma.fmin2(run, lambda: rng.uniform(run.lower, run.upper), 60, options, **restarts)


def mealpy_directly(name, run, seed):
    import mealpy

    def solve(counter, epochs):
        model = mealpy.get_all_optimizers(verbose=False)[name]()
        model.epoch = epochs  # some constructors refuse so few
        box = mealpy.FloatVar(run.lower, run.upper)
        np.random.seed(seed)
        model.solve({"bounds": box, "obj_func": counter, "log_to": None}, seed=seed)
        return model.pop_size

    # An epoch may cost one evaluation or twenty populations.
    pilot = cecbench.Recorder(run.function, 10**6)
    first = solve(pilot, PILOT_EPOCHS)
    solve(run, math.ceil((run.budget - first) * PILOT_EPOCHS / (pilot.evaluations - first)))


DIRECTLY = {
    "minionpy": minionpy_directly,
    "pygmo": pygmo_directly,
    "cma": cma_directly,
    "mealpy": mealpy_directly,
}


def final_errors(spec, number, runs):
    """Through cecbench, and directly."""
    warnings.simplefilter("ignore")
    prefix, name = spec.split(":")
    ours = importlib.import_module(f"cecbench_{prefix}").optimizer(name, {})
    ways = (
        lambda run, seed: ours(run, np.random.default_rng(seed)),
        lambda run, seed: DIRECTLY[prefix](name, run, seed + runs),
    )
    errors = np.empty((2, runs))
    for i, way in enumerate(ways):
        for seed in range(1, runs + 1):
            run = cecbench.Recorder(cecbench.get(2017, number, 10), BUDGETS[prefix])
            # What the library's own use breaks on, such as the end of the budget, is no fault here.
            with contextlib.suppress(cecbench.RunFinished if i == 0 else Exception):
                way(run, seed)
            errors[i, seed - 1] = max(round(run.best_error, 8), 1e-8)
    return errors


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("which", nargs="*", default=list(BUDGETS))
    parser.add_argument("--functions", type=int, nargs="+", default=[10])
    parser.add_argument("--runs", type=int, default=12)
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    specs = [
        spec
        for word in options.which
        for spec in ([word] if ":" in word else (f"{word}:{name}" for name in names_of(word)))
    ]
    found, failed = {}, []
    pool = loky.get_reusable_executor(options.jobs, env={"OMP_NUM_THREADS": "1"})
    futures = {
        (spec, number): pool.submit(final_errors, spec, number, options.runs)
        for spec in specs
        for number in options.functions
    }
    for (spec, number), future in futures.items():
        try:
            found[spec, number] = future.result()
        except Exception as error:
            failed.append(spec)
            print(f"{spec} on F{number} fails: {error!r:.100}", flush=True)
    raw = [np.nan_to_num(mannwhitneyu(*errors).pvalue, nan=1.0) for errors in found.values()]
    rows, handicapped = [], []
    for (spec, number), p, adjusted in zip(found, raw, holm(raw), strict=True):
        ours, direct = np.median(found[spec, number], axis=1)
        if p < SHOWN_BELOW:
            rows.append(
                (spec, f"F{number}", f"{ours:.3g}", f"{direct:.3g}", f"{p:.1e}", f"{adjusted:.2g}")
            )
        if adjusted < 0.05 and ours > direct:
            handicapped.append(spec)
    table(("Optimizer", "Function", "Through cecbench", "Directly", "p", "Holm's p"), rows)
    print(f"{len(found)} pairs; worse through cecbench: {', '.join(handicapped) or 'none'}")
    sys.exit(bool(handicapped or failed))


if __name__ == "__main__":
    main()
