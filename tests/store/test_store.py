"""Stores of every released format must open, whole. Never remake the files in `stores`."""

import dataclasses
import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from urllib.parse import urlparse

import pytest

import cecbench
from cecbench.store._schema import FORMAT
from support import ROOT, cli, python, tiny_campaign

STORES = ROOT / "tests" / "stores"
SMALL = ["--dim=10", "--functions=1", "--runs=1", "--budget=9", "--debug"]
RUN = ["run", "cec2017", "scipy:direct", *SMALL]


@pytest.fixture(params=range(1, FORMAT + 1))
def old(request):
    shutil.copy(STORES / f"format{request.param}.db", "results.db")
    return json.loads((STORES / f"format{request.param}.json").read_text())


def test_a_released_store_opens_whole(old):
    before, results = Path("results.db").read_bytes(), cecbench.load("results.db")
    runs = [run for series in results._series for run in series.stored]
    for run, expected in zip(runs, old["runs"], strict=True):
        record = json.loads(json.dumps(dataclasses.asdict(run.record)))
        assert expected.pop("record").items() <= record.items()
        assert {name: getattr(run, name) for name in expected} == expected
    assert results.failures()["cause"].tolist() == old["failures"]
    assert Path("results.db").read_bytes() == before
    assert "choose with --suite" in cli("report", "results.db", status=2)
    assert "Unofficial ranking" in cli("report", "results.db", "--suite=2021")


def test_a_released_store_can_be_extended(old):
    arguments = [
        "run",
        "cec2021",
        "pymoo:DE(pop_size=10)",
        "--dim=10",
        "--functions=1",
        "--variants=011",
        "--budget=200",
        "--debug",
    ]
    assert "1 run to do, 2 already stored" in cli(*arguments, "--runs=3")
    assert len(cecbench.load("results.db").records()) == len(old["runs"]) + 1


def make(kind):
    path = Path("results.db")
    if kind == "text":
        path.write_text("my notes")
        return path
    if kind != "foreign":
        shutil.copy(STORES / "format1.db", path)
    if kind == "cut":
        path.write_bytes(path.read_bytes()[:9000])
        return path
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(
            f"PRAGMA journal_mode = WAL; CREATE TABLE t (x); PRAGMA user_version = {FORMAT + 1}"
        )
    return path


@pytest.mark.parametrize(
    ("kind", "message"),
    [
        ("text", "not a cecbench store"),
        ("foreign", "not a cecbench store"),
        ("newer", "from a newer cecbench"),
        ("cut", "is damaged"),
    ],
)
def test_other_files_are_refused_untouched(kind, message):
    before = make(kind).read_bytes()
    for arguments in (RUN, ["export", "results.db"], ["report", "results.db"]):
        assert message in cli(*arguments, status=2)
    assert Path("results.db").read_bytes() == before


def test_odd_paths_and_labels_stay_text():
    label, path = "x'); DROP TABLE runs; --", Path("a b?#%é") / "s.db"
    tiny_campaign({label: "scipy:direct"}, out=path, debug=True)
    assert cecbench.load(path).algorithms == (label,)
    assert cecbench.load(f"new={path}").algorithms == ("new",)


def test_a_migration_that_is_killed_half_way_changes_nothing():
    shutil.copy(STORES / "format1.db", "results.db")
    before = cecbench.load("results.db").records()
    python("""
        import os, pathlib
        from cecbench import store
        with store.writing(pathlib.Path("results.db"), "cec2017") as writer:
            writer._db.execute("PRAGMA cache_size = 0")  # so that pages reach the file early
            writer.enrol(os._exit(0) for _ in "x")
    """)
    assert cecbench.load("results.db").records() == before
    with closing(sqlite3.connect("results.db")) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (1,)
    cli(*RUN)
    assert set(before) < set(cecbench.load("results.db").records())


def test_a_store_is_never_opened_by_an_address_with_a_host(tmp_path, monkeypatch):
    """SQLite refuses a "file:" address with a host, as a network path or a mapped drive has."""
    asked, connect = [], sqlite3.connect
    monkeypatch.setattr(sqlite3, "connect", lambda *a, **k: asked.append(a[0]) or connect(*a, **k))
    path = Path(f"/{tmp_path}" if tmp_path.root == "/" else tmp_path, "s.db")  # two slashes
    cli(*RUN, "--out", path)
    assert len(cecbench.load(path).records()) == 1
    assert asked
    assert not any(urlparse(str(name)).netloc for name in asked if str(name).startswith("file:"))


@pytest.mark.long
def test_the_counts_of_digits_survive_a_merge_into_an_old_store(old):
    made = cecbench.run(2019, "builtin:jSO", functions=6, runs=2, out="new.db", debug=True)
    assert all(made.records()[0].digit_evaluations)
    cli("store", "merge", "results.db", "new.db")
    assert cecbench.load("results.db").select("builtin:jSO").records() == made.records()
