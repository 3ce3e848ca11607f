"""One contract for every adapter, on the real frameworks."""

import copy
import importlib
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from importlib import metadata
from pathlib import Path

import numpy as np
import optuna
import pytest
from pymoo.algorithms.soo.nonconvex.cmaes import CMAES
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.optimize import minimize
from scipy.optimize import differential_evolution

import cecbench
import cecbench_nevergrad
import cecbench_optuna
import cecbench_pymoo
import cecbench_scipy
from support import AT_TEN, ROOT, SUITES, cli, replay, spy_on


class Pymoo:
    module, suffix = cecbench_pymoo, "Problem"
    repeats_in_threads = metadata.version("pymoo") != "0.6.1.5"  # it has one global generator

    def run(self, problem):
        minimize(problem, DE(pop_size=20), seed=problem._seed % (2**32 - 1))

    def solve(self, problem):
        minimize(problem, CMAES(restarts=9), seed=1)

    def quit(self, problem):
        minimize(problem, DE(pop_size=20), ("n_gen", 2), seed=1)


class Nevergrad:
    module, suffix = cecbench_nevergrad, "Function"
    repeats_in_threads = True

    def run(self, f):
        self.module.minimize(f, "TwoPointsDE")

    def solve(self, f):
        self.module.minimize(f, "CMA", num_workers=1)

    def quit(self, f):
        cecbench_nevergrad._minimize.optimizer_class("PSO")(f.parametrization, budget=40).minimize(
            f
        )


class Optuna:
    module, suffix = cecbench_optuna, "Objective"
    repeats_in_threads = True

    def run(self, objective):
        self.module.minimize(objective, "CmaEs")

    solve = run

    def quit(self, objective):
        optuna.create_study().optimize(objective, n_trials=40)


class Scipy:
    module, suffix = cecbench_scipy, "Objective"
    repeats_in_threads = True

    def run(self, objective):
        self.module.minimize(objective, "differential_evolution")

    solve = run

    def quit(self, objective):
        differential_evolution(objective, objective.bounds, maxiter=1, popsize=2, polish=False)


@pytest.fixture(params=[Pymoo(), Nevergrad(), Optuna(), Scipy()], ids=lambda d: type(d).__name__)
def driver(request):
    return request.param


def make(driver, year, *arguments, seed=1, **options):
    return getattr(driver.module, f"CEC{year}{driver.suffix}")(*arguments, seed=seed, **options)


def assert_equals_replay(adapter, points):
    f, record = adapter.recorder.function, adapter.recorder.record
    expected = replay(f(points), f.f_opt, record.budget, record.checkpoints, f.protocol.target)
    assert (record.errors, record.evaluations, record.stop) == expected


def test_a_class_for_every_year(driver):
    for name in SUITES:
        year, dim = name[3:].replace("-", "").upper(), {"dim": 10} if name in AT_TEN else {}
        assert make(driver, year, 1, **dim).recorder.function.suite == name
    with pytest.raises(ValueError, match="no dimension 11"):
        make(driver, 2017, 1, dim=11)


@pytest.mark.parametrize("budget", [1, 7, 333])
def test_exact_budget_and_checkpoints(driver, budget):
    adapter = make(driver, 2017, 5, dim=10, budget=budget)
    points = spy_on(adapter.recorder)
    driver.run(adapter)
    record = adapter.recorder.record
    assert (record.evaluations, record.stop, record.official) == (budget, "budget", False)
    assert record.out_of_bounds == 0
    assert_equals_replay(adapter, points)


@pytest.mark.parametrize(("year", "number"), [(2019, 2), (2026, 5), ("2013LSGO", 14), (2010, 2)])
@pytest.mark.long
def test_suites_whose_functions_have_one_dimension(driver, year, number):
    adapter = make(driver, year, number, budget=23)
    points = spy_on(adapter.recorder)
    if isinstance(driver, Scipy):  # its default population would have 15,000 members
        driver.module.minimize(adapter, "differential_evolution", popsize=1)
    else:
        (driver.quit if isinstance(driver, Optuna) else driver.run)(adapter)
    record = adapter.recorder.record
    assert (record.evaluations, record.official) == (23, year == 2019)
    assert_equals_replay(adapter, points)


def test_the_target_ends_the_run(driver):
    adapter = make(driver, 2013, 1, dim=2)
    points = spy_on(adapter.recorder)
    driver.solve(adapter)
    record = adapter.recorder.record
    assert record.stop == "target"
    assert len(points) < record.evaluations + 30
    assert_equals_replay(adapter, points)


def test_an_optimizer_that_quits(driver):
    adapter = make(driver, 2017, 5, dim=10)
    driver.quit(adapter)
    record = adapter.recorder.record
    assert (record.evaluations, record.stop) == (40, "quit")
    assert set(record.errors) == {record.best_error}


@pytest.mark.parametrize("seed", [0, 1, 2**40])
def test_the_seed_decides_the_record(driver, seed):
    adapters = [make(driver, 2005, 4, dim=10, budget=200, seed=s) for s in (seed, seed, seed + 1)]
    for adapter in adapters:
        driver.run(adapter)
    first, second, other = (adapter.recorder.record for adapter in adapters)
    assert first == second != other


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda a: pickle.loads(pickle.dumps(a))])
def test_copies_count_on_their_own(driver, clone):
    adapter = make(driver, 2005, 4, dim=10, budget=60)
    twin = clone(adapter)
    driver.run(twin)
    assert (adapter.recorder.evaluations, twin.recorder.evaluations) == (0, 60)
    driver.run(adapter)
    assert adapter.recorder.record == twin.recorder.record == clone(adapter).recorder.record


def test_no_free_win_at_the_centre(driver):
    adapter = make(driver, 2021, 1, dim=10, variant="000", budget=60)
    driver.solve(adapter)
    assert adapter.recorder.best_error > 1e6


@pytest.mark.parametrize("number", [7, 25])
@pytest.mark.long
def test_unbounded_functions_start_in_the_initial_range_and_can_leave_it(driver, number):
    adapter = make(driver, 2005, number, dim=10, budget=1500)
    points, f = spy_on(adapter.recorder), cecbench.get(2005, number, 10)
    if isinstance(driver, Nevergrad):  # its population methods draw a Gaussian about the start
        driver.module.minimize(adapter, "OnePlusOne")
    else:
        driver.run(adapter)
    assert ((f.init_lower <= points[0]) & (points[0] <= f.init_upper)).all()
    assert (adapter.recorder.best_x < f.init_lower).any()
    assert np.isfinite(adapter.recorder.best_f)


def records(adapter):
    return [run.record for run in (*adapter.runs, adapter.recorder)]


@pytest.mark.filterwarnings("error::cecbench.adapting.RunWarning")
def test_a_second_minimize_is_a_new_run_like_the_first(driver):
    used, fresh = (make(driver, 2005, 4, dim=10, budget=200) for _ in range(2))
    driver.solve(used)
    first = used.recorder.record
    driver.run(used)
    driver.run(fresh)
    assert records(used) == [first, fresh.recorder.record]


@pytest.mark.long
def test_runs_in_threads_get_a_recorder_each(driver):
    shared, alone = (make(driver, 2017, 5, dim=10, budget=400) for _ in range(2))
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(driver.run, [shared] * 3))
    driver.run(alone)
    assert [record.evaluations for record in records(shared)] == [400] * 3
    if driver.repeats_in_threads:
        assert records(shared) == records(alone) * 3


def _whole_run(driver, adapter):
    driver.run(adapter)
    return adapter.recorder.evaluations


@pytest.mark.linux
def test_a_run_on_a_copy_in_another_process_is_warned_of(driver, capfd):
    adapter = make(driver, 2017, 5, dim=10, budget=40)
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        assert list(pool.map(_whole_run, [driver] * 2, [adapter] * 2)) == [40, 40]
    assert capfd.readouterr().err.count("counts on its own") == 1


@pytest.mark.parametrize(
    "spec",
    [
        *("nevergrad:CmaFmin2", "nevergrad:NGOpt", "nevergrad:NLOPT_GN_CRS2_LM"),
        *("nevergrad:NLOPT_GN_DIRECT", "nevergrad:NLOPT_LN_SBPLX", "nevergrad:Carola10"),
        *("pymoo:PatternSearch", "pymoo:BIPOPCMAES", "optuna:NSGAII", "scipy:basinhopping"),
    ],
)
def test_a_sample_of_the_sweep(spec, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    sweep = importlib.import_module("sweep")
    assert sweep.verdict(spec, sweep.SMALL, sweep.SMALL) == ("ok", "")
    assert sweep.verdict(spec, sweep.LARGE, 80) == ("ok", "")


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("scipy:minimize(method='Powell', options={'maxitre': 3})", "maxitre"),
        ("scipy:minimize(method='Powell', jac='2-point')", "does not use"),
        ("scipy:minimize(options={'workers': 2})", "'workers'"),
        ("scipy:dual_annealing(minimizer_kwargs={'options': {'maxitre': 3}})", "maxitre"),
        ("scipy:basinhopping(minimizer_kwargs={'options': {'workers': 2}})", "'workers'"),
        ("scipy:basinhopping(minimizer_kwargs={'metod': 'Powell'})", "did you mean method"),
        ("scipy:shgo(options={'maxitre': 3})", "did you mean maxiter"),
        ("scipy:shgo", "above D = 10"),
        ("pymoo:SimpleCMAES(popsize=5)", "opts={'popsize': 5}"),
        ("pymoo:SimpleCMAES(opts={'popsze': 5})", "did you mean popsize"),
        ("pymoo:NelderMead(init_simplex_scale=0.5)", "ignores"),
        ("pymoo:PSO(initial_velocity='fast')", "pymoo:PSO"),
        ("optuna:CmaEs(restart_strategy='ipop')", "ignores"),
        ("nevergrad:TwoPointsDE(pop_size=8)", "did you mean popsize"),
        ("nevergrad:BOBYQA", "bobyqa"),
        ("nevergrad:PymooCMAES", "pymoo.factory"),
    ],
)
@pytest.mark.long
def test_what_would_be_ignored_or_fail_is_refused_before_any_run(spec, message):
    assert message in cli("run", "cec2017", spec, "--dim=30", status=2)
    assert not Path("results.db").exists()
