"""Naming optimizers, seeds, and resuming."""

import functools
import os
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.optimize import minimize

import cecbench
from cecbench.campaign import _plan, _specs, parse
from cecbench.campaign._coordinator import Campaign
from cecbench.campaign._driving import drive
from cecbench.campaign._executors import Executor
from cecbench.store import Finished
from cecbench.suites._years import BUILT_IN, Case
from cecbench_pymoo import CEC2022Problem
from cecbench_pymoo._campaign import ALGORITHMS
from guessing import guess
from support import cli, guessed_records, python, save

SMALL = {"dim": 10, "functions": "1,4", "runs": 2, "budget": 120}
FLAGS = [f"--{name}={value}" for name, value in SMALL.items()]


def seed_of(suite, number, run=1, dim=10, seed=1, variant=""):
    case = Case(suite, dim, variant, number)
    return _plan.Task(None, _plan.settings([case], None, seed, False), case, run).seed


def test_the_default_is_the_official_experiment():
    unset = dict.fromkeys(("dim", "functions", "variants", "runs", "budget", "jobs", "timeout"))
    sizes = {}
    for suite in (
        name for name in BUILT_IN if not BUILT_IN[name].constants
    ):  # as no test downloads
        campaign = Campaign(suite, ["pymoo:DE"], seed=1, strict_bounds=False, debug=True, **unset)
        assert all(case.official for case in campaign.cases)
        sizes[int(suite[3:]) if suite[3:].isdigit() else suite] = (
            len(campaign.cases) * campaign.runs
        )
    assert sizes == {
        "classical": 690,
        2006: 600,
        "cec2010-constrained": 900,
        "engineering": 270,
        2011: 550,
        2010: 500,
        "cec2013-lsgo": 375,
        2019: 500,
        2024: 725,
        2025: 725,
        2026: 725,
        2005: 1875,
        2013: 4284,
        2014: 6120,
        2015: 600,
        2017: 5916,
        2020: 1140,
        2021: 3000,
        2022: 720,
    }


def test_seeds():
    assert [seed_of("cec2021", 1, run, variant=v) for run, v in ((1, "000"), (2, "111"))] == [
        7449,
        8923,
    ]
    assert seed_of("cec2022", 1, seed=99) == 128
    seeds = {number: seed_of("cec2005", number) for number in range(1, 26)}
    groups = {tuple(n for n in seeds if seeds[n] == seed) for seed in seeds.values()}
    assert {g for g in groups if len(g) > 1} == {
        (1, 2, 3, 4),
        (9, 10),
        (15, 16, 17),
        (18, 19, 20),
        (21, 22, 23),
        (24, 25),
    }
    # Pinned: a store that is resumed by a later release must go on with the same seeds.
    assert seed_of("cec2017", 5) == 1508610019
    others = [{"run": 2}, {"dim": 30}, {"seed": 0}]
    assert len({seed_of("cec2017", 5, **change) for change in [{}, *others]}) == 4


@pytest.mark.long
def test_results_do_not_depend_on_workers_order_or_resume(mine):
    names = [
        "pymoo:CMAES",
        *(["pymoo:NRBO"] if "NRBO" in ALGORITHMS else []),  # pymoo 0.6.1.5 lacks it
        "pymoo:DIRECT",
        "nevergrad:CMA",
        "nevergrad:TwoPointsDE(popsize=8)",
        "optuna:TPE",
        "scipy:dual_annealing",
        "mine.py:search",
    ]
    whole = cecbench.run(2005, names, jobs=2, **SMALL)
    cecbench.run(2005, names[::-1], jobs=1, out="parts.db", **SMALL | {"functions": 4, "runs": 1})
    parts = cecbench.run(2005, names, jobs=1, out="parts.db", **SMALL)
    for name in names:
        records = whole.records(name)
        assert records == parts.records(name), name
        assert [record.stop != "quit" for record in records] == [True] * 4, name
        assert len({record.best_f for record in records}) == 4, name


def test_a_stored_seed_reproduces_the_run_by_hand():
    results = cecbench.run(2022, "pymoo:PSO(pop_size=10)", **SMALL | {"functions": 1, "runs": 1})
    problem = CEC2022Problem(1, dim=10, budget=120)
    minimize(problem, PSO(pop_size=10), seed=int(results.runs()["seed"][0]))
    assert results.records() == [problem.recorder.record]


def test_no_optimizer_of_a_campaign_starts_at_the_centre():
    names = ["pymoo:DIRECT", "scipy:direct", "optuna:QMC", "optuna:CmaEs", "nevergrad:Powell"]
    options = {"dim": 10, "functions": 1, "variants": "000", "runs": 1, "budget": 20}
    results = cecbench.run(2021, names, debug=True, **options)
    assert [record.best_error > 1e6 for record in results.records()] == [True] * 5


def test_callables_modules_and_labels(mine):
    class Counter:
        calls = 0

        def __call__(self, run, rng):
            self.calls += 1
            run(np.full((self.calls, run.dim), float(os.environ["OPENBLAS_NUM_THREADS"])))

    def some(run, rng, n):
        run(np.zeros((n, run.dim)))

    save("package_of_mine/inner.py", mine.read_text())
    results = cecbench.run(
        2017,
        Counter(),
        functools.partial(some, n=3),
        {"a=b": lambda run, rng: run(run.lower)},
        "m=package_of_mine.inner:search",
        jobs=1,
        **SMALL,
    )
    assert results.algorithms == ("Counter", "some(n=3)", "a=b", "m")
    assert [r.evaluations for r in results.records()] == [1] * 4 + [3] * 4 + [1] * 4 + [120] * 4
    assert results.records()[0].best_x == (1.0,) * 10  # BLAS has one thread
    assert list(results.summary().columns) == [
        "suite",
        "algorithm",
        "function",
        "variant",
        "dim",
        "runs",
        "best",
        "worst",
        "median",
        "mean",
        "std",
    ]


def test_a_notebooks_function():
    output = python("""
        import cecbench
        shift = 2.0
        def optimize(run, rng):
            run([shift] * run.dim)
        print(cecbench.run(2017, optimize, dim=10, functions=1, runs=1).records()[0].best_x[0])
    """)
    assert output.strip() == "2.0"


def test_a_third_partys_prefix(tmp_path):
    save(
        "site/other.py",
        "def make(name, options):\n    return lambda run, rng: run([options['at']] * run.dim)\n",
    )
    save("site/other-1.2.dist-info/METADATA", "Metadata-Version: 2.1\nName: other\nVersion: 1.2\n")
    save("site/other-1.2.dist-info/entry_points.txt", "[cecbench.optimizers]\nthird = other:make\n")
    code = """
        import cecbench
        cecbench.run(2017, "third:Any(at=3)", dim=10, functions=1, runs=1, out="s.db")
    """
    python(code, PYTHONPATH=tmp_path / "site")
    (series,) = cecbench.load("s.db")._series
    assert series.stored[0].record.best_x[0] == 3
    assert '"other": "1.2"' in series.stored[0].versions


@pytest.mark.parametrize(
    ("text", "label", "options"),
    [
        ("pymoo:DE( F=0.5, CR=-1 )", "pymoo:DE(CR=-1, F=0.5)", {"F": 0.5, "CR": -1}),
        ("a:b (c=1)=pymoo:DE(variant='x=y:z')", "a:b (c=1)", {"variant": "x=y:z"}),
        ("odd=dir (1)/f.py:go(p=(1, 2))", "f.py:go(p=(1, 2))", {"p": (1, 2)}),
    ],
)
def test_specs(text, label, options):
    save("odd=dir (1)/f.py", "")
    (optimizer,) = _specs.parse([text])
    assert (optimizer.label, optimizer.options) == (label, options)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["pymoo:de"], "did you mean DE"),
        (["pymo:DE"], "did you mean pymoo"),
        (["DE"], "cannot read the optimizer"),
        (["nevergrad:NGopt"], "did you mean NGOpt"),
        (["optuna:TPE(n_startup=1)"], "did you mean n_startup_trials"),
        (["pymoo:PSO(popsize=5)"], "did you mean pop_size"),
        (["pymoo:DE(pop_size=open('made', 'w'))"], "literal"),
        (["pymoo:DE(5)"], "keyword"),
        (["absent.py:search"], "there is no file absent.py"),
        (["mine.py:serach"], "did you mean search"),
        (["mine.py:troubled"], "must be callable as f(run, rng)"),
        (["broken.py:search"], "SyntaxError"),
        (["needy.py:search"], "No module named 'not_installed'"),
        (["pymoo:DE", "pymoo:DE"], "two optimizers have the label"),
        (["=pymoo:DE"], "a label takes"),
        (["pymoo:DE", "--dim=11"], "no dimension 11"),
        (["pymoo:DE", "--dim=20", "--functions=11"], "F11 has no dimension 20"),
        (["pymoo:DE", "--functions=5-3"], "write it like 1,3-10"),
        (["pymoo:DE", "--runs=0"], "at least 1"),
        (["pymoo:DE", "--timeout=nan"], "positive number of seconds"),
    ],
)
def test_bad_input_is_refused_before_any_run(mine, arguments, message):
    save("broken.py", "def (")
    save("needy.py", "import not_installed")
    assert message in cli("run", "cec2017", *arguments, status=2)
    assert not Path("results.db").exists()
    assert not Path("made").exists()


def test_resume_extends_and_refuses_conflicts(mine):
    def run(*arguments, spec="a=mine.py:search", status=0):
        return cli("run", "cec2017", spec, *FLAGS, *arguments, status=status)

    assert "4 runs to do, 0 already stored" in run()
    assert "0 runs to do, 4 already stored" in run()
    assert "5 runs to do, 4 already stored" in run("--runs=3", "--functions=1,3,4")
    assert "4 runs to do, 4 already stored" in run("b=mine.py:solve")
    before = Path("results.db").read_bytes()
    assert "budget is 120 there and 50 here" in run("--budget=50", "c=mine.py:solve", status=2)
    assert "seed is 1 there and 2 here" in run("--seed=2", status=2)
    assert "spec is mine.py:search there and mine.py:solve here" in run(
        spec="a=mine.py:solve", status=2
    )
    mine.write_text(mine.read_text() + "\n# a comment changes nothing\n")
    assert "0 runs to do" in run()
    mine.write_text(mine.read_text().replace("(7, ", "(8, "))
    assert "code of 'a' in results.db has changed" in run(status=2)
    with closing(sqlite3.connect("results.db")) as store:
        assert store.execute("SELECT count(*) FROM optimizers").fetchone() == (2,)
    assert len(Path("results.db").read_bytes()) == len(before)
    assert "Warning: the code" in run("--accept-edit", "--runs=4")
    assert any("2 versions of its code" in text for text in cecbench.load("results.db").warnings)
    assert "4 runs to do" in cli("run", "cec2014", "a=mine.py:solve", *FLAGS)


@pytest.mark.parametrize(("seconds", "most"), [(1.0, 1), (1e-5, 20)])
def test_runs_go_in_groups_by_their_time_and_few_are_in_flight(seconds, most):
    (optimizer,), settings = parse([guess]), _plan.Settings(20, 1, False)
    drawn, kept, sizes, in_flight = [], [], [], []
    case, finished = Case("cec2017", 10, "", 1), Finished(guessed_records()[0], seconds, "", "", 0)
    tasks = (drawn.append(n) or _plan.Task(optimizer, settings, case, n) for n in range(500))

    def keep(done):
        in_flight.append(len(drawn) - len(kept))
        sizes.append(len(done))
        kept.extend(task.run for task, _ in done)

    with ThreadPoolExecutor(2) as pool:
        executor = Executor(
            lambda group: pool.submit(len, group), lambda f: [finished] * f.result(), 4, 20
        )
        drive(executor, tasks, keep)
    assert sorted(kept) == list(range(500))
    assert max(sizes) == most
    assert max(in_flight) <= 4 * most + 1
