"""What an adapter and its recorder add to a framework's time: `python benchmarks/adapters.py`.

Each framework does the same run twice: on the bare function through the least glue it accepts,
and through the adapter. The two take turns, and the median ratio counts.
Arguments choose frameworks.
"""

import sys
import warnings
from functools import partial

import cma
import mealpy
import minionpy
import nevergrad as ng
import numpy as np
import optuna
import pygmo
import pymoo.optimize
from pymoo.core.problem import Problem
from pymoo.termination.max_eval import MaximumFunctionCallTermination
from scipy import optimize

import cecbench
import cecbench_cma
import cecbench_mealpy
import cecbench_minionpy
import cecbench_nevergrad
import cecbench_optuna
import cecbench_pygmo
import cecbench_pymoo
import cecbench_scipy
from _common import describe_machine, paired, table
from cecbench_pymoo._campaign import algorithm_class


class Bare(Problem):
    def __init__(self, f):
        super().__init__(n_var=f.dim, xl=f.lower, xu=f.upper)
        self.f = f

    def _evaluate(self, x, out):
        out["F"] = self.f(x)


def with_pymoo(name, f, n, adapted):
    if adapted:
        pymoo.optimize.minimize(
            cecbench_pymoo.CEC2017Problem(5, f.dim, budget=n), algorithm_class(name)(), seed=1
        )
    else:
        pymoo.optimize.minimize(
            Bare(f), algorithm_class(name)(), MaximumFunctionCallTermination(n), seed=1
        )


def with_nevergrad(name, f, n, adapted):
    function = cecbench_nevergrad.CEC2017Function(5, f.dim, budget=n, seed=1)
    if adapted:
        cecbench_nevergrad.minimize(function, name)
    else:
        ng.optimizers.registry[name](function.parametrization, budget=n).minimize(f)


def with_optuna(name, f, n, adapted):
    names = [f"x{i}" for i in range(f.dim)]

    def bare(trial):
        return f(np.array([trial.suggest_float(name, -100.0, 100.0) for name in names]))

    study = optuna.create_study(sampler=getattr(optuna.samplers, f"{name}Sampler")(seed=1))
    study.optimize(cecbench_optuna.CEC2017Objective(5, f.dim, budget=n) if adapted else bare, n)


def with_scipy(name, f, n, adapted):
    """SciPy's limits are inexact, so the bare run sets the budget of the adapted one."""
    objective = cecbench_scipy.CEC2017Objective(5, f.dim, budget=n, seed=1)
    if adapted and name == "Nelder-Mead":
        cecbench_scipy.minimize(objective, "minimize", method=name)
    elif adapted:
        cecbench_scipy.minimize(objective, name)
    elif name == "differential_evolution":
        settings = {"tol": 0, "polish": False, "updating": "deferred", "vectorized": True}
        optimize.differential_evolution(
            lambda x: f(x.T), objective.bounds, maxiter=n // (15 * f.dim) - 1, rng=1, **settings
        )
    elif name == "dual_annealing":
        rng = np.random.default_rng(1).spawn(1)[0]
        return optimize.dual_annealing(f, objective.bounds, x0=objective.x0, maxfun=n, rng=rng).nfev
    elif name == "direct":
        return optimize.direct(f, objective.bounds, maxfun=n, maxiter=n, vol_tol=0, len_tol=0).nfev
    else:
        return optimize.minimize(
            f, objective.x0, method=name, bounds=objective.bounds, options={"maxfev": n}
        ).nfev
    return None


def adapted_run(package, name, f, n, **options):
    package.optimizer(name, options)(cecbench.Recorder(f, n), np.random.default_rng(1))


def with_mealpy(name, f, n, adapted):
    if adapted:
        return adapted_run(cecbench_mealpy, name, f, n, pop_size=20)
    task = {"obj_func": f, "bounds": mealpy.FloatVar(f.lower, f.upper), "log_to": None}
    getattr(mealpy.GWO, name)(epoch=n // 20 - 1, pop_size=20).solve(task, seed=1)
    return None


def with_pygmo(name, f, n, adapted):
    if adapted:
        return adapted_run(cecbench_pygmo, name, f, n)

    class Problem:
        def fitness(self, x):
            return (f(x),)

        def get_bounds(self):
            return f.lower, f.upper

    algorithm = pygmo.algorithm(getattr(pygmo, name)(gen=n // 20 - 1, ftol=0, xtol=0, seed=1))
    algorithm.evolve(pygmo.population(Problem(), 20, seed=1))
    return None


def with_cma(name, f, n, adapted):
    if adapted:
        return adapted_run(cecbench_cma, name, f, n)
    options = {"bounds": [-100, 100], "verbose": -9, "seed": 1, "maxfevals": n}
    start = np.random.default_rng(1).uniform(f.lower, f.upper)
    return cma.fmin2(f, start, 60, options)[1].countevals


def with_minionpy(name, f, n, adapted):
    if adapted:
        return adapted_run(cecbench_minionpy, name, f, n)
    settings = {"algo": name, "maxevals": n, "seed": 1, "options": {"x_tol": -1.0}}
    return minionpy.Minimizer(f, [(-100, 100)] * f.dim, **settings).optimize().nfev


CASES = [
    ("pymoo", with_pymoo, "DE", 2000),
    ("pymoo", with_pymoo, "ES", 4000),
    ("pymoo", with_pymoo, "PatternSearch", 1000),
    ("nevergrad", with_nevergrad, "OnePlusOne", 500),
    ("nevergrad", with_nevergrad, "TwoPointsDE", 500),
    ("optuna", with_optuna, "Random", 200),
    ("optuna", with_optuna, "TPE", 40),
    ("SciPy", with_scipy, "differential_evolution", 15_000),
    ("SciPy", with_scipy, "dual_annealing", 5000),
    ("SciPy", with_scipy, "Nelder-Mead", 5000),
    ("SciPy", with_scipy, "direct", 20_000),
    ("mealpy", with_mealpy, "OriginalGWO", 4000),
    ("pygmo", with_pygmo, "sade", 20_000),
    ("pycma", with_cma, "CMA", 1000),
    ("minionpy", with_minionpy, "jSO", 20_000),
]


def row(framework, drive, name, n):
    cells = [f"{framework} {name}"]
    for dim in (10, 100):
        f = cecbench.get(2017, 5, dim)
        spent = drive(name, f, n, False) or n
        bare, ratio = paired(
            partial(drive, name, f, n, False), partial(drive, name, f, spent, True), seconds=6
        )
        cells += [f"{bare / spent * 1e6:.0f}", f"{ratio - 1:+.0%}"]
    return cells


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    describe_machine()
    header = ["Optimizer", "D = 10: µs per evaluation", "added", "D = 100: µs", "added"]
    table(header, (row(*case) for case in CASES if case[0] in (sys.argv[1:] or case)))
