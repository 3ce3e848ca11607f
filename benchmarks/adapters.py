"""What an adapter and its recorder add to a framework's time: `python benchmarks/adapters.py`.

Each framework does the same run twice: on the bare function through the least glue it accepts,
and through the adapter. The two take turns, and the median ratio counts.
"""

import warnings
from functools import partial

import nevergrad as ng
import numpy as np
import optuna
import pymoo.optimize
from pymoo.core.problem import Problem
from pymoo.termination.max_eval import MaximumFunctionCallTermination
from scipy import optimize

import cecbench
import cecbench_nevergrad
import cecbench_optuna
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
]


def row(framework, drive, name, n):
    cells = [f"{framework} {name}"]
    for dim in (10, 100):
        f = cecbench.get(2017, 5, dim)
        spent = drive(name, f, n, False) or n
        bare, ratio = paired(
            partial(drive, name, f, n, False), partial(drive, name, f, spent, True), seconds=10
        )
        cells += [f"{bare / spent * 1e6:.0f}", f"{ratio - 1:+.0%}"]
    return cells


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    describe_machine()
    header = ["Optimizer", "D = 10: µs per evaluation", "added", "D = 100: µs", "added"]
    table(header, (row(*case) for case in CASES))
