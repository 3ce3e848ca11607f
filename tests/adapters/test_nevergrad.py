import copy
import multiprocessing
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import nevergrad as ng
import numpy as np
import pytest
from scipy import stats

import cecbench
from cecbench_nevergrad import CEC2005Function, CEC2013Function, CEC2021Function, minimize
from cecbench_nevergrad._experiments import experiments
from support import python, save, spy_on


def function_of(budget, seed=1):
    return CEC2013Function(11, dim=10, budget=budget, seed=seed)


# At D = 10 NgIohTuned solves the sphere before its first model step.
@pytest.mark.parametrize(("name", "dim"), [("NGOpt", 10), ("NgIohTuned", 30), ("MetaModel", 10)])
@pytest.mark.long
def test_meta_models_run_past_their_first_step(name, dim, monkeypatch):
    steps, learn = [], ng.optimization.optimizerlib.learn_on_k_best

    def counted(*arguments, **options):
        steps.append(1)
        return learn(*arguments, **options)

    monkeypatch.setattr(ng.optimization.optimizerlib, "learn_on_k_best", counted)
    threads = set(threading.enumerate())
    record = minimize(CEC2013Function(1, dim=dim, budget=1500, seed=1), name)
    assert steps
    assert record.stop in ("budget", "target")
    assert set(threading.enumerate()) <= threads


def test_the_numpy_warning(monkeypatch):
    monkeypatch.setattr(np, "__version__", "2.4.6")
    with pytest.warns(RuntimeWarning, match='pip install "numpy<2.4"'):
        function_of(10)


def test_plain_minimize_with_a_larger_budget():
    f = function_of(50)
    ng.optimizers.OnePlusOne(f.parametrization, budget=80).minimize(f)
    assert (f.recorder.evaluations, f(np.zeros(10))) == (50, f.recorder.function(np.zeros(10)))


def test_ask_and_tell():
    f = function_of(53)
    optimizer = ng.optimizers.PSO(f.parametrization, budget=53)
    while not f.recorder.done:
        candidate = optimizer.ask()
        optimizer.tell(candidate, f(candidate.value))
    assert optimizer.num_tell == 53
    assert optimizer.current_bests["minimum"].parameter.loss == f.recorder.best_f


@pytest.mark.parametrize("plain", [True, False])
@pytest.mark.parametrize("processes", [True, False])
@pytest.mark.long
def test_pools(processes, plain):
    f = copy.deepcopy(CEC2005Function(4, dim=10, budget=103, seed=1))
    spawn, losses = multiprocessing.get_context("spawn"), []
    with ProcessPoolExecutor(2, spawn) if processes else ThreadPoolExecutor(2) as pool:
        if plain:
            optimizer = ng.optimizers.TwoPointsDE(f.parametrization, budget=103, num_workers=2)
            optimizer.register_callback("tell", lambda _, candidate, loss: losses.append(loss))
            optimizer.minimize(f, executor=pool)
            assert min(losses) == f.recorder.best_f
        else:
            minimize(f, "TwoPointsDE", num_workers=2, executor=pool)
    assert f.recorder.evaluations == 103


def test_copy_descriptors_and_evaluation_function():
    f = CEC2021Function(np.int64(5), dim=np.int32(10), variant="011", budget=20)
    minimize(f, "OnePlusOne")
    twin = f.copy()
    assert (twin.recorder.evaluations, twin.recorder.budget, twin.recorder.function.variant) == (
        0,
        20,
        "011",
    )
    assert {"number": 5, "dim": 10, "suite": "cec2021"}.items() <= twin.descriptors.items()
    twin(np.ones(10))
    assert twin.evaluation_function(twin.parametrization) == twin.recorder.best_error
    assert twin.recorder.evaluations == 1


@pytest.mark.parametrize("name", ["TwoPointsDE", "PSO", "OnePlusOne"])
def test_starts_are_uniform(name):
    firsts = []
    for seed in range(40):
        f = function_of(1, seed)
        points = spy_on(f.recorder)
        minimize(f, name)
        firsts.extend(points[0])
    assert stats.kstest(firsts, stats.uniform(-100, 200).cdf).pvalue > 0.01


def test_the_global_generator_is_restored():
    np.random.seed(7)
    minimize(function_of(50), "CMA")
    assert np.random.random() == np.random.RandomState(7).random()


def test_the_experiments_of_a_plan(monkeypatch):
    monkeypatch.setenv("CECBENCH_OPTIMIZERS", "CMA, PSO")
    plan = list(experiments("cec2022", seed=1))
    assert len(plan) == 24 * 2
    assert {type(seed) for _, _, seed in plan} == {int}
    assert {(name, f.recorder.budget) for f, name, _ in plan} == {
        (n, b) for n in ("CMA", "PSO") for b in (200_000, 1_000_000)
    }


def test_an_unknown_name():
    with pytest.raises(ValueError, match="did you mean NGOpt"):
        minimize(function_of(10), "ngopt")


@pytest.mark.long
def test_the_interpreter_exits():
    output = python(
        """
        import threading, sys, nevergrad as ng
        from cecbench_nevergrad import CEC2013Function, minimize

        class Breaks(CEC2013Function):
            def __call__(self, x):
                return 1 / (20 - self.recorder.evaluations) + super().__call__(x)

        minimize(CEC2013Function(11, dim=10, budget=50), "Powell")
        try:
            minimize(Breaks(11, dim=10, budget=50), "Cobyla")
        except ZeroDivisionError as error:
            kept = error
        print(threading.active_count(), "nevergrad.benchmark" in sys.modules)
        f = CEC2013Function(11, dim=10, budget=50)
        still_referenced = ng.optimizers.Powell(f.parametrization, budget=50)
        still_referenced.minimize(f)
    """,
        timeout=90,
    )
    assert output.split() == ["1", "False"]


def test_a_plain_loop_is_warned_of_what_it_cannot_mend():
    f = CEC2021Function(1, dim=10, variant="000", budget=20)
    with pytest.warns(UserWarning) as caught:
        ng.optimizers.registry["NLOPT_LN_SBPLX"](f.parametrization, budget=40).minimize(f)
    said = " ".join(str(warning.message) for warning in caught)
    assert all(text in said for text in ("is the optimum", "ignores the seed", "new_run()"))


def test_cmafmin2_searches_about_a_uniform_start():
    f = CEC2021Function(1, dim=10, variant="000", budget=10, seed=1)
    points = spy_on(f.recorder)
    minimize(f, "CmaFmin2")
    assert np.corrcoef(np.mean(points, axis=0), f.parametrization.value)[0, 1] > 0.9


def test_a_model_that_follows_the_clock_is_warned_of():
    with pytest.warns(UserWarning, match="same seed"):
        minimize(function_of(5), "ImageMetaModel")


REGISTERED = """
import nevergrad as ng

@ng.optimizers.registry.register
class {name}(ng.optimizers.base.Optimizer):
    def _internal_ask(self):
        return self._rng.normal(size=self.dimension)

mixed = ng.families.ConfPortfolio(optimizers=["{name}", "PSO"]).set_name("Mix", register=True)
"""


@pytest.mark.parametrize("debug", [True, False])
@pytest.mark.long
def test_optimizers_that_register_themselves_run_from_their_file(debug, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(ng.optimizers.registry, "data", dict(ng.optimizers.registry.data))
    save("wander.py", REGISTERED.format(name="Wander"))
    small = {"dim": 10, "functions": 1, "runs": 1, "budget": 20, "jobs": 1, "debug": debug}
    results = cecbench.run("cec2022", "wander.py:Wander", "wander.py:mixed", **small)
    assert [record.evaluations for record in results.records()] == [20, 20]
    save("taken.py", REGISTERED.format(name="CMA"))
    with pytest.raises(ValueError, match="name collision"):
        cecbench.run("cec2022", "taken.py:CMA", **small)
