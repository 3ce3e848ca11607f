"""All runs of a campaign are on one problem, and so are all that are compared. None is lost."""

import gzip
import re
import time
from pathlib import Path

import numpy as np
import psutil
import pytest
import scipy.optimize

import cecbench
from guessing import guess
from support import cli, save

IMPORTS = "import itertools, gzip\nimport numpy as np\nimport cecbench\n"
CENTRE = "def centre(run, rng):\n    run((run.lower + run.upper) / 2)\n"


def campaign(*optimizers, on="problems.py:problem", **options):
    usual = {"runs": 1, "budget": 1, "jobs": 1, "out": "results.db"}
    return cecbench.run(on, *optimizers, **usual | options)


def centre(run, rng):
    run((run.lower + run.upper) / 2)


def problem(setup, term):
    cost = f"def cost(x):\n    global CALLS\n    CALLS += 1\n    return x @ x + {term}\n"
    made = "problem = cecbench.define(cost, -1, 1, dim=2)\n"
    save("problems.py", f"{IMPORTS}CALLS = 0\n{setup}\n{cost}{made}")


def values(results):
    return [record.best_f for record in results.records()]


def test_a_problem_is_built_once_and_each_run_has_its_first_state():
    save("helper.py", "LOAD = 1.0\ndef load():\n    return LOAD")
    setup = (
        "import helper\nhelper.LOAD = np.random.rand()\nnoise = np.random.default_rng(0)\n"
        "ticks = itertools.count()\nwith open('imports.txt', 'a') as file:\n    file.write('.')"
    )
    problem(setup, "helper.load() * helper.LOAD + CALLS + noise.normal() + next(ticks)")
    save("mine.py", CENTRE + "def other(run, rng):\n    centre(run, rng)\n")
    results = campaign("mine.py:centre", "mine.py:other", runs=3)
    assert len(values(results)) == 6
    assert len(set(values(results))) == 1
    assert Path("imports.txt").read_text() == "."
    with pytest.raises(ValueError, match=r"helper\.py: LOAD"):
        campaign(centre, debug=True)


def test_what_cannot_be_sent_is_imported_and_checked_and_its_output_survives():
    setup = "LOG = gzip.open('log.gz', 'at')\nSHIFT = {}"
    problem(setup.format(1), "SHIFT + len([print(1, file=LOG), print('refined')])")
    results = campaign("builtin:DE", runs=2, budget=10)
    assert len(values(results)) == 2
    assert len(gzip.decompress(Path("log.gz").read_bytes()).split()) == 20
    problem(setup.format("np.random.rand()"), "SHIFT + LOG.write('')")
    with pytest.raises(ValueError, match=r"got other code or data .*SHIFT"):
        campaign("builtin:DE", out=None)


def test_an_objective_is_heard_under_a_named_optimizer(capsys):
    problem("import warnings", "len([print('refined'), warnings.warn('coarse')])")
    with pytest.warns(UserWarning, match="coarse"):
        campaign("scipy:direct", budget=3, debug=True)
    assert capsys.readouterr().out.count("refined") == 3


def test_unseeded_noise_differs_between_runs_and_repeats():
    problem("noise = np.random.default_rng()", "noise.normal() + np.random.default_rng().normal()")
    campaign(centre, debug=True)
    resumed = values(campaign(centre, runs=3, debug=True))
    assert resumed == values(campaign(centre, runs=3, debug=True, out=None))
    assert len(set(resumed)) == 3


@pytest.mark.long
@pytest.mark.parametrize("signature", ["", "'f8(f8[::1])', "])
def test_numbas_cache_follows_the_data(signature):
    cost = f"@njit({signature}cache=True)\ndef cost(x):\n    return x[0] + DATA.sum()\n"
    data = "from numba import njit\nDATA = np.loadtxt('data.csv')\n"
    save("problems.py", IMPORTS + data + cost + "problem = cecbench.define(cost, -1, 1, dim=2)")
    for n in (1, 100):
        save("data.csv", f"{n}\n{n}\n")
        assert values(campaign(centre, redo=True)) == [2 * n]


@pytest.mark.linux
@pytest.mark.filterwarnings("error")
def test_data_are_sent_once_and_options_are_fresh():
    save(
        "mine.py",
        "def go(run, rng, rates):\n    rates[0] /= 2\n    run(rates)",
    )
    data = np.zeros(1_000_000)
    f = cecbench.define(lambda x: x[0] + data[0], -1, 1, dim=2)
    before = psutil.Process().io_counters().write_chars
    assert values(campaign("mine.py:go(rates=[1.0, 1.0])", on=f, runs=12)) == [0.5] * 12
    assert psutil.Process().io_counters().write_chars - before < 2 * data.nbytes


def test_other_problems_are_not_compared_until_the_edit_is_accepted():
    def plant(bias, bound=1):
        return cecbench.define(lambda x: x @ x + bias, -bound, bound, dim=2, name="plant")

    for label, f in {"A": plant(0), "B": plant(100), "C": plant(0, 9), "D": plant(0)}.items():
        campaign({label: guess}, on=f, out=f"{label}.db", debug=True)
    for other, cause in {"B.db": "its code, its data", "C.db": "its bounds"}.items():
        with pytest.raises(ValueError, match=cause):
            cecbench.compare("A.db", other)
    guess(own_loop := cecbench.Recorder(plant(0), 1), np.random.default_rng(0))
    assert len(cecbench.compare("A.db", "D.db", {"E": own_loop}).ranking()) == 3
    assert "--accept-edit" in cli("store", "merge", "A.db", "B.db", status=2)
    cli("store", "merge", "A.db", "B.db", "--accept-edit")
    assert "edit was accepted" in " ".join(cecbench.compare("A.db").notes["Warning"])


def test_one_label_in_two_stores_is_one_optimizer():
    for number, optimizer in enumerate([guess, centre], 3):
        size = {"dim": 10, "functions": number, "out": f"{number}.db", "debug": True}
        campaign({"mine": optimizer}, on=2017, **size)
    with pytest.raises(ValueError, match="label=path"):
        cecbench.load("3.db", "4.db")


def test_a_run_without_a_finite_value_is_the_worst():
    def lucky(run, rng):
        run([0.1 * rng.random() if rng.random() < 0.3 else -1, 0])

    def steady(run, rng):
        run([0.2 + 0.1 * rng.random(), 0])

    f = cecbench.define(lambda x: x[0] if x[0] >= 0 else np.nan, -1, 1, dim=2)
    results = campaign(lucky, steady, on=f, runs=20, debug=True)
    assert results.summary()[["runs", "worst"]].to_numpy().tolist()[0] == [20, np.inf]
    comparison = cecbench.compare(results)
    assert comparison.ranking()["algorithm"].tolist() == ["steady", "lucky"]
    assert re.search(r"\{\d/20\}", comparison.table()["lucky"].iloc[0])
    assert campaign(lucky, on=f, runs=20, debug=True).records() == results.records("lucky")


@pytest.mark.parametrize("dim", [2, 30])
def test_a_transposed_objective_is_refused_on_a_square_batch(dim):
    f = cecbench.define(scipy.optimize.rosen, -5, 5, dim=dim, vectorized=True)
    for call in (f, cecbench.Recorder(f)):
        with pytest.raises(ValueError, match="Each row is a point"):
            call(np.ones((dim, dim)))


def test_without_a_store_finished_runs_outlast_an_interrupt_and_nothing_else_stays():
    def interrupted(run, rng):
        if run.function.number == 5 and Path("flag").exists():
            raise KeyboardInterrupt
        run(run.lower)

    size = {"on": 2017, "dim": 10, "functions": "3-5", "debug": True}
    save("flag", "")
    with pytest.raises(KeyboardInterrupt) as caught:
        campaign(interrupted, out=None, **size)
    (path,) = Path().glob("*.db")
    assert f"out='{path.absolute()}'" in caught.value.__notes__[0]
    assert len(cecbench.load(path).records()) == 2
    Path("flag").unlink()
    assert len(campaign(interrupted, out=path, **size).records()) == 3
    before = set(Path().iterdir())
    campaign(interrupted, out=None, **size)
    assert set(Path().iterdir()) == before


def test_the_time_of_a_run_leaves_out_compilation():
    def compiling(run, rng):
        from numba.core.compiler_lock import global_compiler_lock

        with global_compiler_lock:
            time.sleep(0.3)
        run(run.lower)

    import numba  # noqa: F401

    results = campaign(compiling, on=2017, dim=10, functions=1, debug=True)
    assert results.times()["seconds"][0] < 0.3
