"""What users of a release have stored must keep opening. Never remake the files in `released`."""

import dataclasses
import json
import pickle
import shutil
from pathlib import Path

import pytest

import cecbench
from support import ROOT, cli, python

FIRST, SECOND, THIRD = (ROOT / "tests" / "released" / f"0.{n}.0" for n in (1, 2, 3))
EXPECTED = json.loads((FIRST / "expected.json").read_text())


def held(release, name):
    return pickle.loads((release / f"{name}.pickle").read_bytes())


def fields(record):
    return json.loads(json.dumps(dataclasses.asdict(record)))


def take_over(release, store):
    for path in release.glob("*.txt"):
        shutil.copy(path, path.stem)
    shutil.copy(release / store, "results.db")
    return cecbench.load("results.db").records()


def edit(name, old, new):
    assert old in Path(name).read_text()
    Path(name).write_text(Path(name).read_text().replace(old, new))


def test_a_record():
    assert EXPECTED["recorder"][0].items() <= fields(held(FIRST, "record")).items()


def test_results_and_exports():
    for results in (held(FIRST, "results"), cecbench.load(FIRST / "export.zip")):
        assert results.summary()["mean"].tolist() == EXPECTED["results"]
        assert len(results.runs()) == 3 * 2 * 2 * 12
        assert results.failures().empty


def test_a_campaign_of_the_first_release_resumes_and_says_once_what_it_cannot_check():
    before = take_over(FIRST, "mine.db")
    command = "run", 2017, "file=mine.py:optimize", "--dim=10", "--functions=1,5", "--budget=60"
    assert "--no-strict-bounds" in cli(*command, "--debug", status=2)
    output = cli(*command, "--debug", "--runs=3", "--no-strict-bounds")
    assert "2 runs to do, 4 already stored" in output
    assert "could not be checked" in output
    assert set(before) < set(cecbench.load("results.db").records())
    edit("mine.py", "3.0", "4.0")
    assert "has changed" in cli(*command, "--debug", "--no-strict-bounds", status=2)


@pytest.mark.parametrize("suite", ["cec2019", "cec2026", "cec2013-lsgo"])
def test_results_of_a_later_suite_open_and_resume(suite):
    take_over(SECOND, "results.db")
    means = json.loads((SECOND / "means.json").read_text())[suite]
    for results in (held(SECOND, "results")[suite], cecbench.load(SECOND / f"{suite}.zip")):
        assert results.summary()["mean"].tolist() == means
    small = ["--functions=4", "--budget=60", "--debug", "--runs=3"]
    assert "1 run to do, 2 already stored" in cli("run", suite, "builtin:jSO", *small)


@pytest.mark.linux
def test_runs_that_a_corrected_adapter_made_say_so():
    take_over(SECOND, "campaigns.db")
    small = ["--dim=10", "--functions=5", "--budget=60", "--debug", "--runs=3"]
    (warning,) = [text for text in cecbench.load("results.db").warnings if "restarts" in text]
    assert "2 runs of BIPOP" in warning
    assert "restarts off" in cli("run", 2017, "BIPOP=minionpy:BIPOP_aCMAES", *small)
    assert "restarts" not in cli("run", 2017, "jSO=minionpy:jSO", *small)


def test_pickled_results_of_a_store_are_whole():
    assert held(SECOND, "stored").records() == cecbench.load(SECOND / "campaigns.db").records()


def test_all_that_the_third_release_kept_opens_whole():
    expected = json.loads((THIRD / "records.json").read_text())
    pickled, stored = held(THIRD, "results"), cecbench.load(THIRD / "results.db")
    for records in (held(THIRD, "records"), pickled.records(), stored.records()):
        for record, own in zip(records, expected, strict=True):
            assert all(
                fields(record)[name] == value for name, value in own.items() if name != "feasible"
            )
    assert pickled.summary().equals(stored.summary())
    strays = stored.summary().query("algorithm == 'stray' and function == 7")
    assert strays["feasible"].tolist() == [0]


@pytest.mark.parametrize("form", ["cec", "csv"])
def test_exports_of_a_users_suite(form):
    expected = cecbench.load(THIRD / "results.db", suite="plant").summary()
    found = cecbench.load(THIRD / f"plant-{form}.zip").summary()
    found = found.sort_values(["algorithm", "function"], ignore_index=True)
    # That release's exports say which runs are infeasible, but not by how much.
    assert found.pop("violation").gt(0).equals(expected.pop("violation").gt(0))
    assert found.equals(expected)


def test_users_code_of_the_third_release_resumes():
    before = take_over(THIRD, "results.db")
    python("""
        import warnings, cecbench, mine
        from pymoo.algorithms.soo.nonconvex.de import DE
        entrants = {
            "file": "mine.py:optimize",
            "callable": mine.optimize,
            "closure": mine.with_step(0.5),
            "object": DE(pop_size=10),
        }
        size = dict(dim=10, functions=5, runs=3, budget=300, out="results.db", debug=True)
        cecbench.run(2017, entrants, **size)
    """)
    cli("run", "problems.py:plant", "PSO=builtin:PSO", "--runs=4", "--debug")
    results = cecbench.load("results.db")
    assert set(before) < set(results.records())
    assert len(results.records()) == len(before) + 6
    assert not [text for text in results.warnings if "of its code" in text or "edit" in text]
    assert "speed_limit" in next(s for s in results._series if s.algorithm == "PSO").sample.settings
    assert len(cecbench.compare(results.select(["DE", "PSO"]), suite="plant").ranking()) == 2


@pytest.mark.parametrize(
    ("name", "old", "new", "named"),
    [
        ("mine.py", "1.0", "0.5", "mine.py: SPREAD"),
        ("problems.py", "** 2).sum", "** 4).sum", "problems.py: cost"),
        ("data.csv", "2", "3", "data.csv"),
    ],
)
def test_an_edit_since_the_third_release_is_noticed(name, old, new, named):
    take_over(THIRD, "results.db")
    edit(name, old, new)
    assert named in cli("run", "problems.py:plant", "file=mine.py:optimize", "--debug", status=2)
