"""Each framework's constraints: the form, the count, and what its own results then say."""

import json
import sqlite3
from pathlib import Path

import numpy as np
import optuna
import pytest
import scipy.optimize
from pymoo.algorithms.soo.nonconvex.cmaes import SimpleCMAES
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.optimize import minimize

import cecbench
import cecbench_optuna
import cecbench_pymoo
import cecbench_scipy
from cecbench.adapting import until_done
from cecbench.campaign._plugins import plugins
from cecbench.campaign._specs import parse

linux = pytest.mark.linux
pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def searched(spec, f, budget, seed=1):
    (named,) = parse([spec])
    run = cecbench.Recorder(f, budget, history=True)
    with until_done(run):
        plugins()[named.prefix].load()(named.name, named.options)(run, np.random.default_rng(seed))
    return run


def wall():
    return cecbench.define(lambda x: x @ x, 0, 1, dim=2, constraints=lambda x: [1.5 - x[0]])


NATIVE = [
    "pymoo:GA(pop_size=10)",
    "pymoo:SRES(n_offsprings=20)",
    "scipy:minimize",
    "scipy:minimize(method='COBYLA')",
    "scipy:shgo",
    "scipy:differential_evolution(constraints='native', popsize=4)",
    "optuna:NSGAII(population_size=10)",
    "nevergrad:OnePlusOne(constraints='native')",
    "cma:CMA",
    pytest.param("pygmo:nlopt", marks=linux),
    pytest.param("pygmo:ihs(constraints='native')", marks=linux),
]


@pytest.mark.parametrize("spec", NATIVE)
def test_each_function_is_called_once_a_counted_point_and_gets_whole_numbers(spec):
    calls = {"f": [], "g": [], "h": []}

    def noted(name, function):
        return lambda x: (calls[name].append(x.tolist()), function(x))[1]

    f = cecbench.define(
        noted("f", lambda x: 5 - x @ x if x[1] < 2.5 else np.nan),
        [0, -3, 0],
        [4, 3, 3],
        constraints=noted("g", lambda x: [1 - x[0], np.inf if x[2] > 2.8 else -1]),
        equalities=noted("h", lambda x: x[1] - x[2] / 2),
        steps=[1, 0, 0],
        maximize=True,
    )
    run = searched(spec, f, 45)
    assert calls["f"] == calls["g"] == calls["h"] == run.history.x.tolist()
    assert run.evaluations > 5
    assert np.isfinite(run.history.x).all()
    assert all(x[0].is_integer() for x in calls["f"])
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize("number", [4, 6, 7])
@pytest.mark.parametrize("method", ["SLSQP", pytest.param("COBYLA", marks=pytest.mark.long)])
def test_local_solvers_end_at_a_feasible_optimum(method, number):
    f, spec = cecbench.get("engineering", number), f"scipy:minimize(method={method!r})"
    assert sum(searched(spec, f, 1000, seed).best_error < 0.01 for seed in range(1, 6)) >= 3


@pytest.mark.parametrize("spec", ["scipy:minimize", pytest.param("pygmo:nlopt", marks=linux)])
def test_an_equality_is_met(spec):
    f = cecbench.define(lambda x: x @ x, -5, 5, dim=3, equalities=lambda x: x.sum() - 3)
    assert searched(spec, f, 400).best_f == pytest.approx(3, abs=1e-3)


def test_pymoo_tells_the_truth_unless_it_is_to_get_the_value():
    answer = minimize(problem := cecbench_pymoo.CECProblem.of(wall(), budget=30), GA(10), seed=1)
    assert answer.X is None
    assert answer.pop.get("CV").min() == problem.recorder.record.best_violation
    f = cecbench.get("engineering", 4)
    cost, g = cecbench_pymoo.CECProblem.of(f).evaluate(f.upper)
    assert [cost[0], *g] == [f.objective(f.upper), *f.constraints(f.upper)]
    assert cecbench_pymoo.CECProblem.of(f, constraints="value").evaluate(f.upper) == f(f.upper)


def test_searches_that_ignore_constraints_are_still_led_to_them():
    problem = cecbench_pymoo.CECProblem.of(wall(), budget=200)
    minimize(problem, SimpleCMAES(), seed=1)
    record = cecbench_optuna.minimize(
        cecbench_optuna.CECObjective.of(wall(), budget=80, seed=1), "CmaEs"
    )
    assert max(problem.recorder.record.best_violation, record.best_violation) < 0.53


def test_sres_heeds_its_main_setting():
    f = cecbench.get("engineering", 4)
    ends = {searched(f"pymoo:SRES(n_offsprings=20, PF={p})", f, 80).best_f for p in (0.0, 1.0)}
    assert len(ends) == 2
    with pytest.raises(ValueError, match="ignores the option 'PF' unless"):
        searched("pymoo:SRES(PF=0.2, constraints='value')", f, 10)


@pytest.mark.parametrize(
    "spec",
    [
        "scipy:direct(constraints='native')",
        "scipy:minimize(method='Powell', constraints='native')",
        "cma:CMA(constraints='penalty')",
        pytest.param("pygmo:sade(constraints='native')", marks=linux),
    ],
)
def test_a_form_that_cannot_be_had_is_refused(spec):
    with pytest.raises(ValueError, match="'value'"):
        searched(spec, wall(), 10)


def test_an_optuna_study_has_constraints_and_steps_and_resumes():
    f = cecbench.define(
        lambda x: x.sum(), [1, 0], [4, 1], constraints=lambda x: 9 - x[0], steps=[1, 0.25]
    )
    for _ in range(2):
        study = optuna.create_study(storage="sqlite:///s.db", study_name="s", load_if_exists=True)
        study.optimize(objective := cecbench_optuna.CECObjective.of(f), n_trials=3)
    best = min((t.constraints["g1"], t.value) for t in study.trials)
    record = objective.recorder.record
    assert (record.evaluations, record.best_violation, record.best_cost) == (6, *best)
    assert type(study.trials[0].params["x0"]) is int
    assert study.trials[0].distributions["x1"].step == 0.25


def test_scipy_in_the_users_own_call():
    objective = cecbench_scipy.CECObjective.of(
        cecbench.get("engineering", 6), seed=1, constraints="native"
    )
    settings = {"bounds": objective.bounds, "constraints": objective.constraints}
    found = scipy.optimize.minimize(objective, objective.x0, **settings)
    assert found.fun == pytest.approx(objective.recorder.best_f, abs=1e-3)
    assert objective.recorder.best_error < 0.01


def test_a_stored_label_keeps_the_form_in_which_it_began():
    def campaign(spec, runs, out):
        small = {"functions": 6, "budget": 30, "debug": True, "progress": False}
        return cecbench.run("engineering", {"a": spec}, runs=runs, out=out, **small).records()

    spec = "scipy:minimize(method='SLSQP')"
    campaign(spec, 1, "new.db"), campaign(spec, 1, "old.db")
    assert "constraints=native" in str(cecbench.compare("new.db").write("r").read_text()).replace(
        " = ", "="
    ).replace("&#39;", "")
    with sqlite3.connect("old.db") as db:
        db.execute("UPDATE optimizers SET settings = ?", [json.dumps({"optimizer": "scipy"})])
    as_value = campaign(spec.replace(")", ", constraints='value')"), 2, None)
    assert campaign(spec, 2, "old.db")[1] == as_value[1] != campaign(spec, 2, "new.db")[1]
    with pytest.raises(ValueError, match="native constraints"):
        cecbench.load("old.db", "new.db")
