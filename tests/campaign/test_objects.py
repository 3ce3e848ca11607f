"""A framework's own objects and classes in a campaign."""

import warnings

import mealpy
import nevergrad as ng
import numpy as np
import optuna
import pygmo
import pytest
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.operators.crossover.sbx import SBX

import cecbench
from cecbench_optuna import CEC2017Objective, minimize
from cecbench_pymoo import CEC2017Problem
from support import cli, python, save

SMALL = {"dim": 10, "functions": 5, "runs": 2, "budget": 120, "jobs": 1}


def objects(size, seed):
    return {
        "pymoo": GA(pop_size=size, crossover=SBX(eta=size), seed=seed),
        "nevergrad": ng.families.DifferentialEvolution(popsize=size),
        "optuna": optuna.samplers.TPESampler(n_startup_trials=size, seed=seed),
        "mealpy": mealpy.GWO.OriginalGWO(pop_size=size),
        "pygmo": pygmo.de(gen=100, F=size / 50, seed=seed),
    }


@pytest.mark.long
def test_objects_equal_names_whatever_their_own_seed():
    names = {
        "pymoo": "pymoo:DE(pop_size=10)",
        "class": "pymoo:DE",
        "nevergrad": "nevergrad:PSO",
        "optuna": "optuna:CmaEs",
        "mealpy": "mealpy:OriginalGWO(pop_size=10)",
        "pygmo": "pygmo:sade",
    }
    things = {
        "pymoo": DE(pop_size=10, seed=9),
        "class": DE,
        "nevergrad": ng.optimizers.PSO,
        "optuna": optuna.samplers.CmaEsSampler(seed=9),
        "mealpy": mealpy.GWO.OriginalGWO(pop_size=10),
        "pygmo": pygmo.algorithm(pygmo.sade(gen=50, seed=9)),
    }
    found, expected = (cecbench.run(2017, each, **SMALL).records() for each in (things, names))
    assert found == expected
    assert len(set(found)) == 12
    assert things["pymoo"].problem is things["mealpy"].problem is None


@pytest.mark.long
def test_their_settings_enter_the_resume_check():
    options = SMALL | {"runs": 1, "budget": 30, "out": "results.db"}
    for seed in (1, 2):
        assert len(cecbench.run(2017, objects(10, seed), **options).records()) == 5
    for label, thing in objects(12, 1).items():
        with pytest.raises(ValueError, match=f"'{label}' .*(has changed|popsize=12. here)"):
            cecbench.run(2017, {label: thing}, **options)


NOTEBOOK = """
    import numpy as np, nevergrad as ng, optuna, mealpy, pygmo, cecbench
    from pymoo.algorithms.soo.nonconvex.de import DE

    class MyDE(DE):
        def _infill(self):
            return super()._infill()[:3]
        def _advance(self, infills=None, **options):
            pass

    class MyWalk(ng.optimization.base.Optimizer):
        def _internal_ask(self):
            return self._rng.normal(size=self.dimension)

    class MySampler(optuna.samplers.RandomSampler):
        def __init__(self):
            super().__init__()
            self.own = np.random.default_rng(3)
        def sample_independent(self, study, trial, name, distribution):
            return self.own.uniform(-100, 100)

    class MyGWO(mealpy.GWO.OriginalGWO):
        pass

    class MySteps:
        def evolve(self, population):
            population.set_x(0, np.random.uniform(-100, 100, 10))
            return population

    things = [MyDE(pop_size=10), MyWalk, MySampler(), MyGWO(pop_size=10)]
    things.append(pygmo.algorithm(MySteps()))
    results = cecbench.run(2017, things, out="results.db", **{small})
    records = results.records()
    print(len(set(records)), {{r.evaluations for r in records}}, results.warnings)
"""


@pytest.mark.long
def test_subclasses_from_a_notebook_run_and_resume():
    for runs, hashing in ((2, 1), (3, 2)):
        output = python(NOTEBOOK.format(small=SMALL | {"runs": runs}), PYTHONHASHSEED=hashing)
        assert output == f"{5 * runs} {{120}} ()\n"


@pytest.mark.long
def test_objects_and_classes_in_a_file():
    text = "import pygmo\nfrom pymoo.algorithms.soo.nonconvex.ga import GA\n"
    save("mine.py", text + "ga = GA(pop_size=10)\nsade = pygmo.sade(gen=50)\nn = 3")
    flags = [f"--{name}={value}" for name, value in SMALL.items()]
    cli("run", "cec2017", "mine.py:ga", "mine.py:GA(pop_size=10)", "mine.py:sade", *flags)
    results = cecbench.load("results.db")
    assert results.records("mine.py:ga") == results.records("mine.py:GA(pop_size=10)")
    assert "0 runs to do" in cli("run", "cec2017", "mine.py:ga", "mine.py:sade", *flags)
    save("mine.py", text + "ga = GA(pop_size=12)\nn = 3")
    assert "GA.pop_size" in cli("run", "cec2017", "mine.py:ga", *flags, status=2)
    assert "neither a function" in cli("run", "cec2017", "mine.py:n", status=2)


def test_a_length_that_does_not_fit_the_budget_is_pointed_out():
    things = {"a": pygmo.pso(), "b": pygmo.gwo(gen=500), "c": mealpy.GWO.OriginalGWO(7, 10)}
    with warnings.catch_warnings(action="ignore"):
        results = cecbench.run(2017, things, debug=True, **SMALL)
    assert {record.evaluations for record in results.records()} == {120}
    a, b, c = results.warnings
    assert ("gen=5," in a, "gen=5," in b, "follow the budget" in c) == (True, True, True)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: DE().setup(CEC2017Problem(5, 10)), "set up for a problem already"),
        (SBX, "is no algorithm"),
        (lambda: ng.optimizers.PSO(3, budget=9), "as a class"),
        (lambda: pygmo.rosenbrock(), "is no algorithm"),
        (lambda: np.float64(3), "an optimizer is a name"),
    ],
)
def test_other_objects_are_refused(make, message):
    with pytest.raises(ValueError, match=message):
        cecbench.run(2017, make(), **SMALL)


def test_optunas_minimize_takes_a_sampler():
    objective, sampler = CEC2017Objective(5, 10, budget=30, seed=1), optuna.samplers.TPESampler()
    assert (
        minimize(objective, sampler) == minimize(objective, sampler) == minimize(objective, "TPE")
    )


def test_a_sampler_that_holds_a_lock():
    import optuna

    sampler = optuna.samplers.NSGAIISampler(population_size=5)
    results = cecbench.run(2017, {"a": sampler}, **SMALL | {"runs": 1, "budget": 30, "out": "s.db"})
    assert [record.evaluations for record in results.records()] == [30]
