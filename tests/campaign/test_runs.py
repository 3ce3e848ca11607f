"""No run of a campaign may be empty, miscounted or cut short without a word."""

import contextlib
import copy
import multiprocessing
import pickle
import shutil
import warnings
from pathlib import Path

import numpy as np
import pytest

import cecbench
from support import ROOT, cli, rows_of, save

SMALL = {"dim": 10, "functions": 5, "runs": 1, "budget": 300, "jobs": 1}


def campaign(optimizers, suite=2017, **options):
    with warnings.catch_warnings(action="ignore"):
        return cecbench.run(suite, optimizers, **SMALL | options)


def causes(results):
    return dict(results.failures()[["algorithm", "cause"]].to_numpy())


def test_an_empty_run_is_a_failure():
    optimizers = {
        "idle": lambda run, rng: run.function(run.lower),
        "nan": lambda run, rng: run(np.full((run.budget, run.dim), np.nan)),
        "outside": lambda run, rng: run(run.lower - 1),
    }
    results = campaign(optimizers, strict_bounds=True, debug=True)
    assert not results.records()
    assert "did it call `run.function`" in causes(results)["idle"]
    assert "NaN" in causes(results)["nan"]
    assert "bounds are strict" in causes(results)["outside"]


def test_the_empty_runs_of_an_old_store_open_and_are_not_ranked():
    held = ROOT / "tests" / "released" / "0.1.0"
    shutil.copy(held / "empty.db", "results.db")
    assert [r.evaluations for r in cecbench.load("results.db").records()] == [60] * 4 + [0] * 4
    assert "mine.py:idle: 4 runs failed on F1, 5 at D=10: empty" in cli("report", "results.db")
    assert [row["algorithm"] for row in rows_of("report/ranking.csv")] == ["mine.py:optimize"]
    assert "not ranked" in Path("report/index.html").read_text(encoding="utf-8")
    save("mine.py", "def idle(run, rng):\n    run(run.lower)\n")
    small = ["--dim=10", "--functions=1,5", "--runs=2", "--budget=60"]
    assert "4 runs to do" in cli("run", "cec2017", "mine.py:idle", *small)
    assert [r.evaluations for r in cecbench.load("results.db").records()] == [60] * 4 + [1] * 4


def through_pygmo(run, rng):
    import pygmo

    class Problem:
        def __init__(self, run):
            self.run = run

        def fitness(self, x):
            return [self.run(x)]

        def get_bounds(self):
            return self.run.lower, self.run.upper

    pygmo.algorithm(pygmo.de(gen=100, seed=1)).evolve(pygmo.population(Problem(run), 20, seed=1))


@pytest.mark.linux
def test_a_copy_within_the_process_counts_on_the_run():
    def through(clone):
        def optimize(run, rng):
            points, twin = rng.uniform(-100, 100, (200, run.dim)), clone(run)
            run(points[0])
            clone(twin)(points[twin(points).argmin()])

        return optimize

    clones = copy.copy, copy.deepcopy, lambda run: pickle.loads(pickle.dumps(run))
    optimizers = {f"copy {i}": through(clone) for i, clone in enumerate(clones)}
    results = campaign(optimizers | {"pygmo": through_pygmo}, debug=True)
    assert [record.evaluations for record in results.records()] == [202, 202, 202, 300]


@pytest.mark.linux
def test_a_call_from_another_process_fails_the_run():
    def pickled(run, rng):
        from joblib import Parallel, delayed

        Parallel(n_jobs=2)(delayed(run)(x) for x in np.ones((4, run.dim)))

    def forked(run, rng):
        def work():
            with contextlib.suppress(Exception):
                run(run.lower)

        child = multiprocessing.get_context("fork").Process(target=work)
        child.start()
        child.join()
        run(np.ones((run.budget, run.dim)))

    def told(run, rng):
        points = np.ones((4, run.dim))
        with multiprocessing.get_context("fork").Pool(2) as pool:
            run.tell(points, pool.map(run.function, points))

    results = campaign({"pickled": pickled, "forked": forked, "told": told})
    assert ["run.tell" in cause for cause in causes(results).values()] == [True, True]
    assert [record.evaluations for record in results.records("told")] == [4]


@pytest.mark.linux
def test_no_exception_spoils_a_complete_run():
    def minion(run, rng):
        import minionpy

        bounds = list(zip(run.lower, run.upper, strict=True))
        options = {"algo": "LSHADE", "maxevals": 10**5, "seed": 1, "options": {"x_tol": -1.0}}
        minionpy.Minimizer(run, bounds, **options).optimize()

    def buggy(run, rng):
        run(np.ones((run.budget, run.dim)))
        raise KeyError("plot")

    def inner(run, rng):
        run(run.lower)
        other = cecbench.Recorder(run.function, 1)
        other(run.lower), other(run.lower)

    results = campaign({"minion": minion, "buggy": buggy, "inner": inner})
    assert [record.stop for record in results.records()] == ["budget", "budget", "quit"]
    first, second = (text for text in results.warnings)
    assert "of buggy: After the run was complete, the optimizer raised KeyError: 'plot'" in first
    assert "of inner: The optimizer quit with a RunFinished that was not this run's" in second


def test_the_report_says_how_soon_runs_quit():
    def lazy(run, rng):
        run(np.ones(({1: 30, 3: 90, 4: 150, 5: 300}[run.function.number], run.dim)))

    campaign({"lazy": lazy}, functions="1,3-5", out="results.db", debug=True)
    text = "lazy: 3 of 4 runs quit early, at a median 30% (from 10% to 50%) of the budget"
    assert text in cli("report", "results.db")
    assert text in Path("report/index.html").read_text(encoding="utf-8")


def test_a_free_win_of_a_users_optimizer_is_pointed_out():
    results = campaign(lambda run, rng: run(np.zeros(run.dim)), 2021, variants="000", debug=True)
    assert "exactly at the centre" in results.warnings[0]


def test_the_generator_of_compiled_code_is_seeded():
    save(
        "mine.py",
        "import numba, numpy as np\n@numba.njit\n"
        "def optimize(run, rng):\n    run(np.random.random(run.dim))\n",
    )
    results = campaign({"a": "mine.py:optimize", "b": "mine.py:optimize"}, runs=2)
    assert results.records("a") == results.records("b")
    assert len(set(results.records("a"))) == 2


def test_a_warning_about_a_frameworks_run_is_kept():
    with pytest.warns(UserWarning, match="fixed time"):
        results = cecbench.run(2017, "nevergrad:ImageMetaModel", **SMALL | {"budget": 5})
    assert "fixed time" in results.warnings[0]
