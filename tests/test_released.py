"""What users of a release may hold must keep working. Never remake the files in `released`."""

import dataclasses
import json
import pickle
import shutil
from importlib import metadata
from pathlib import Path

import numba
import numpy as np
import optuna
import pytest
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.optimize import minimize

import cecbench
import cecbench_nevergrad
import cecbench_scipy
from cecbench_pymoo import CEC2017Problem
from support import ROOT, cli, python

HELD = ROOT / "tests" / "released" / "0.1.0"
EXPECTED = json.loads((HELD / "expected.json").read_text())
POINTS = np.linspace(-90, 90, 600).reshape(60, 10)


def held(name, release=HELD):
    return pickle.loads((release / f"{name}.pickle").read_bytes())


def fields(record):
    return json.loads(json.dumps(dataclasses.asdict(record)))


@pytest.fixture
def their_file():
    shutil.copy(HELD / "mine.py.txt", "mine.py")


def test_functions_suites_and_protocols():
    assert held("function")(POINTS[:3]).tolist() == EXPECTED["function"]
    assert held("variant")(POINTS[0]) == cecbench.get(2021, 5, 10, variant="011")(POINTS[0])
    assert held("suite") == cecbench.suite(2021)
    assert held("protocol") == cecbench.get(2005, 4, 10).protocol


def test_a_record():
    assert EXPECTED["recorder"][0].items() <= fields(held("record")).items()
    assert held("record") == held("recorder").record


@pytest.mark.parametrize("again", [False, True])
@pytest.mark.parametrize("name", ["recorder", "pymoo", "nevergrad", "optuna", "scipy"])
def test_a_half_spent_run_goes_on(name, again):
    thing = pickle.loads(pickle.dumps(held(name))) if again else held(name)
    run, (before, after) = getattr(thing, "recorder", thing), EXPECTED[name]
    assert before.items() <= fields(run.record).items()
    run(POINTS[30:] / 20)
    assert after.items() <= fields(run.record).items()


def test_adapters_still_serve_their_frameworks():
    problem, objective = held("pymoo"), held("optuna")
    minimize(problem, DE(pop_size=10), seed=2)
    assert [run.evaluations for run in [*problem.runs, problem.recorder]] == [60, 30, 60]
    optuna.create_study().optimize(objective)
    assert [run.evaluations for run in [*objective.runs, objective.recorder]] == [30, 60]
    assert cecbench_nevergrad.minimize(held("nevergrad"), "OnePlusOne").evaluations == 60
    assert cecbench_scipy.minimize(held("scipy")).evaluations == 60


def test_a_pymoo_checkpoint():
    whole = CEC2017Problem(5, dim=10, budget=60)
    minimize(whole, DE(pop_size=10), seed=1)
    resumed = held("checkpoint").run().problem
    record, expected = resumed.recorder.record, whole.recorder.record
    assert (record.evaluations, record.stop, resumed.runs) == (60, "budget", [])
    if metadata.version("pymoo") != "0.6.1.5":  # it ignores the generator in the checkpoint
        assert record == expected


def test_results_and_exports():
    for results in (held("results"), cecbench.load(HELD / "export.zip")):
        assert results.summary()["mean"].tolist() == EXPECTED["results"]
        assert len(results.runs()) == 3 * 2 * 2 * 12
        assert results.failures().empty


def test_a_campaign_resumes_unedited(their_file):
    shutil.copy(HELD / "mine.db", "results.db")
    before = cecbench.load("results.db").records()
    small = ["--dim=10", "--functions=1,5", "--budget=60", "--jobs=1"]
    output = cli("run", "cec2017", "file=mine.py:optimize", *small, "--runs=3")
    assert "2 runs to do, 4 already stored" in output
    python("""
        import warnings, cecbench, mine
        warnings.simplefilter("error")
        optimizers = {"module": "mine:optimize", "callable": mine.optimize}
        cecbench.run(2017, optimizers, dim=10, functions="1,5", runs=3, budget=60, out="results.db")
    """)
    results = cecbench.load("results.db")
    assert set(before) < set(results.records())
    assert len(results.records()) == 18
    assert not [text for text in (output, *results.warnings) if "code" in text]


def test_a_campaign_still_notices_an_edit(their_file):
    shutil.copy(HELD / "mine.db", "results.db")
    Path("mine.py").write_text(Path("mine.py").read_text().replace("3.0", "4.0"))
    small = ["--dim=10", "--functions=1,5", "--budget=60", "--runs=2"]
    assert "has changed" in cli("run", "cec2017", "file=mine.py:optimize", *small, status=2)


@pytest.mark.long
def test_a_users_numba_cache_misses_quietly(their_file):
    code = """
        import warnings, cecbench, mine
        warnings.simplefilter("error")
        run = cecbench.Recorder(cecbench.get(2017, 5, 10))
        print(mine.once(run) == run.function(run.lower), len(mine.once.stats.cache_hits))
    """
    python(code, NUMBA_CACHE_DIR="")
    (index,) = Path("__pycache__").glob("*.nbi")
    with (HELD / "once.nbi").open("rb") as file:
        pickle.load(file)  # numba would not read on after the number of another version
        index.write_bytes(pickle.dumps(numba.__version__) + file.read())
    outputs = [python(code, NUMBA_CACHE_DIR="").split() for _ in range(2)]
    assert outputs == [["True", "0"], ["True", "1"]]


SECOND = HELD.with_name("0.2.0")
LATER_SUITES = ["cec2019", "cec2026", "cec2013-lsgo"]


@pytest.mark.parametrize("suite", LATER_SUITES)
def test_a_half_spent_run_of_a_later_suite_goes_on(suite):
    run, record, protocol = held(suite, SECOND)
    assert (run.record, run.function.protocol) == (record, protocol)
    whole = cecbench.Recorder(cecbench.get(suite, 4, run.dim), run.budget)
    points = np.linspace(whole.lower, whole.function.x_opt, run.budget)
    whole(points)
    run(points[run.evaluations :])
    found, expected = dataclasses.asdict(run.record), dataclasses.asdict(whole.record)
    if run.dim == 1000:  # that release summed the groups in another order
        for name in ("errors", "first_error", "trace"):
            np.testing.assert_allclose(found.pop(name), expected.pop(name), rtol=1e-12)
    assert found == expected


@pytest.mark.parametrize("suite", LATER_SUITES)
def test_results_of_a_later_suite_open_and_resume(suite):
    shutil.copy(SECOND / "results.db", "results.db")
    means = json.loads((SECOND / "means.json").read_text())[suite]
    exported = cecbench.load(SECOND / f"{suite}.zip")
    for results in (held("results", SECOND)[suite], exported):
        assert results.summary()["mean"].tolist() == means
    small = ["--functions=4", "--budget=60", "--jobs=1", "--runs=3"]
    assert "1 run to do, 2 already stored" in cli("run", suite, "builtin:jSO", *small)


@pytest.fixture
def their_campaigns():
    for name in ("mine.py", "steps.py"):
        shutil.copy(SECOND / f"{name}.txt", name)
    shutil.copy(SECOND / "campaigns.db", "results.db")


THEIR_SIZE = ["--dim=10", "--functions=5", "--budget=60", "--jobs=1", "--runs=3"]


def test_users_code_of_the_second_release_resumes(their_campaigns):
    before = cecbench.load("results.db").records()
    python("""
        import warnings, cecbench, mine
        from pymoo.algorithms.soo.nonconvex.de import DE
        warnings.filterwarnings("error", ".*has changed")
        entrants = {
            "file": "mine.py:optimize",
            "callable": mine.optimize,
            "closure": mine.with_step(0.5),
            "object": DE(pop_size=10),
        }
        cecbench.run(2017, entrants, dim=10, functions=5, runs=3, budget=60, out="results.db")
    """)
    results = cecbench.load("results.db")
    assert set(before) < set(results.records())
    assert len(results.records()) == len(before) + 4
    assert not [text for text in results.warnings if "versions of its code" in text]


def test_an_edit_since_the_second_release_is_noticed(their_campaigns):
    Path("steps.py").write_text(Path("steps.py").read_text().replace("run.init_lower", "0"))
    assert "steps.py: draw" in cli("run", 2017, "file=mine.py:optimize", *THEIR_SIZE, status=2)


@pytest.mark.linux
def test_runs_that_a_corrected_adapter_made_say_so(their_campaigns):
    (warning,) = [text for text in cecbench.load("results.db").warnings if "restarts" in text]
    assert "2 runs of BIPOP" in warning
    assert "restarts off" in cli("run", 2017, "BIPOP=minionpy:BIPOP_aCMAES", *THEIR_SIZE)
    assert "restarts" not in cli("run", 2017, "jSO=minionpy:jSO", *THEIR_SIZE)


def test_pickled_results_of_a_store_are_whole():
    assert held("stored", SECOND).records() == cecbench.load(SECOND / "campaigns.db").records()


@pytest.mark.parametrize("name", ["winners", pytest.param("libraries", marks=pytest.mark.linux)])
def test_pickled_optimizers_run(name):
    for optimize in held(name, SECOND):
        run = cecbench.Recorder(cecbench.get(2017, 5, 10), 60)
        optimize(run, np.random.default_rng(1))
        assert run.evaluations == 60
