"""Every library on a user's problem: any box, one call for each evaluation, one rule for all."""

from pathlib import Path

import numpy as np
import pytest
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.optimize import minimize

import cecbench
import cecbench_nevergrad
import cecbench_optuna
import cecbench_pymoo
import cecbench_scipy
from cecbench.campaign._execute import timed_run
from cecbench.campaign._plugins import plugins
from cecbench.campaign._specs import parse

#: Its widths differ a millionfold, and it excludes the origin.
LOWER, WIDTH = np.array([1e-3, 5.0, -9000.0]), np.array([1e-3, 1.0, 1000.0])
#: Each one's budget, and the error that it must then reach. Guessing reaches about 4e-3.
SPECS = {
    "pymoo:DE": (2000, 1e-4),
    "pymoo:CMAES": (600, 1e-6),
    "pymoo:ES": (2400, 2e-3),
    "pymoo:PatternSearch": (300, 1e-6),
    "pymoo:NelderMead": (300, 1e-6),
    "nevergrad:CMA": (600, 1e-6),
    "nevergrad:OnePlusOne": (400, 1e-6),
    "nevergrad:TwoPointsDE": (1000, 1e-4),
    "optuna:CmaEs": (300, 1e-4),
    "optuna:TPE": (100, 1e-2),
    "scipy:differential_evolution": (1500, 1e-4),
    "scipy:dual_annealing": (600, 1e-6),
    "scipy:basinhopping": (600, 1e-6),
    "scipy:minimize(method='Nelder-Mead')": (400, 1e-6),
    "scipy:minimize(method='COBYLA')": (150, 1e-4),
    "mealpy:OriginalGWO": (2000, 2e-3),
    "mealpy:OriginalDE": (2000, 2e-3),
    "pygmo:sade": (1000, 1e-4),
    "pygmo:cmaes": (1000, 1e-5),
    "pygmo:compass_search": (400, 1e-6),
    "cma:CMA": (600, 1e-6),
    "minionpy:LSHADE": (1500, 1e-5),
    "minionpy:CMAES": (600, 1e-5),
    "minionpy:NelderMead": (400, 1e-6),
}


def counted(dim=3, **options):
    """A bowl on the skewed box, and the list of the points at which it was called."""
    calls, lower, width = [], LOWER[:dim], WIDTH[:dim]

    def bowl(x):
        calls.append(x.copy())
        return (((x - lower) / width - 0.3) ** 2).sum()

    return cecbench.define(bowl, lower, lower + width, name="bowl", **options), calls


def run_of(spec, f, budget, seed=1):
    (optimizer,), run = parse([spec]), cecbench.Recorder(f, budget)
    timed_run(optimizer, run, seed)
    return run.record


def test_a_campaigns_rehearsal_does_not_call_the_objective():
    def noted(x):
        with Path("calls.txt").open("a") as calls:
            calls.write(".")
        return x[0]

    cecbench.run(cecbench.define(noted, 1, 2, dim=2), "pymoo:DE", budget=150, runs=2, jobs=1)
    assert Path("calls.txt").stat().st_size == 300


@pytest.mark.linux
@pytest.mark.parametrize("spec", SPECS)
def test_a_skewed_box_is_searched_with_one_call_for_each_evaluation(spec):
    (f, calls), (budget, goal) = counted(f_opt=0), SPECS[spec]
    record = run_of(spec, f, budget)
    assert len(calls) == record.evaluations
    assert record.best_error < goal
    assert record.out_of_bounds == 0 or "COBYLA" in spec


def test_all_eight_libraries_are_tried():
    assert {spec.split(":")[0] for spec in SPECS} == set(plugins()) - {"builtin"}


@pytest.mark.linux
@pytest.mark.parametrize("spec", dict((s.split(":")[0], s) for s in reversed(SPECS)).values())
@pytest.mark.parametrize("dim", [1, 3])
def test_each_library_finds_the_feasible_part(spec, dim):
    f, calls = counted(dim, constraints=lambda x: [0.8 - (x[0] - LOWER[0]) / WIDTH[0]])
    record = run_of(spec, f, 700 if "optuna" not in spec else 150)
    assert (len(calls), record.feasible) == (record.evaluations, True)
    assert 0.25 - 1e-9 <= record.best_f < 0.45


@pytest.mark.parametrize("spec", ["cma:IPOP", "pymoo:CMAES", "pymoo:SimpleCMAES"])
def test_pycma_follows_a_slope_in_one_variable(spec):
    f = cecbench.define(lambda x: abs(x[0] - 0.999), 0, 1, dim=1, f_opt=0)
    assert max(run_of(spec, f, 250, seed).best_error for seed in range(1, 5)) < 1e-3


@pytest.mark.linux
@pytest.mark.parametrize("kind", [ValueError, KeyboardInterrupt])
@pytest.mark.parametrize(
    "spec", ["scipy:differential_evolution", "minionpy:jSO", "minionpy:L_BFGS_B", "pygmo:sade"]
)
def test_the_objectives_exception_comes_through_as_it_is(spec, kind):
    calls = []

    def failing(x):
        calls.append(x)
        if len(calls) == 9:
            raise kind("the simulator broke")
        return np.cos(3 * x).sum()

    with pytest.raises(kind, match="the simulator broke"):
        run_of(spec, cecbench.define(failing, -3, 5, dim=3), 500)
    assert len(calls) == 9


def test_the_adapters_classes_take_any_function():
    f, calls = counted(f_opt=0)
    problem = cecbench_pymoo.CECProblem.of(f, budget=300, seed=1)
    minimize(problem, DE(pop_size=20), seed=1)
    records = [problem.recorder.record]
    for package, kind, name in (
        (cecbench_nevergrad, "CECFunction", "OnePlusOne"),
        (cecbench_optuna, "CECObjective", "Random"),
        (cecbench_scipy, "CECObjective", "dual_annealing"),
    ):
        adapter = getattr(package, kind).of(f, budget=100, seed=1)
        records.append(package.minimize(adapter, name))
    assert [record.evaluations for record in records] == [300, 100, 100, 100]
    assert len(calls) == 600
