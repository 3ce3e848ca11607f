import json
import zipfile
from pathlib import Path

import iohinspector
import numpy as np
import pandas as pd
import pytest

import cecbench
from support import cli, rows_of


def campaign(suite, label="a", **options):
    options = {"dim": 10, "functions": "1,4", "runs": 6, "budget": 400} | options
    return cecbench.run(suite, {label: "mine.py:solve"}, out="s.db", jobs=1, **options)


@pytest.mark.parametrize(
    ("suite", "name", "shape", "solved"),
    [
        ("cec2005", "my-DE_4_10.txt", (4, 6), 0),
        ("cec2013", "my-DE_4_10.txt", (11, 6), 0),
        ("cec2014", "my-DE_4_10.txt", (14, 6), 0),
        ("cec2015", "my-DE_4_10_expensive_runs.txt", (6, 19), 400),
        ("cec2017", "my-DE_4_10.txt", (14, 6), 0),
        ("cec2020", "my-DE_4_10.txt", (16, 6), 0),
        ("cec2021", "my-DE_(011)_4_10.txt", (16, 6), 0),
        ("cec2022", "my-DE_4_10.txt", (17, 6), 1e-8),
    ],
)
def test_submission_files_read_back_to_the_same_tables(mine, suite, name, shape, solved):
    results = campaign(
        suite, "my:DE", runs=6, functions="1,2,3,4,5" if suite == "cec2005" else "1,4"
    )
    output = cli("export", "s.db", "--format=cec", "--out=files")
    assert "has 6 runs where" in output
    assert "unofficial budget 400" in output
    assert "lacks" in output
    matrix = np.loadtxt(Path("files/my-DE", name))
    assert (matrix.shape, matrix.min()) == (shape, solved)
    cli("export", "s.db", "--zip", "--out=zips")
    assert name in zipfile.ZipFile("zips/my-DE.zip").namelist()
    for source in ("files", "zips/my-DE.zip"):
        back = cecbench.load(source)
        pd.testing.assert_frame_equal(back.summary(), results.summary(), check_exact=True)
        assert back.runs()["error"].tolist() == results.runs()["error"].tolist()
        assert back.runs()["checkpoint"].tolist() == results.runs()["checkpoint"].tolist()
    if suite in ("cec2005", "cec2022"):
        for source, out in (("s.db", "r1"), ("files", "r2")):
            cli("report", source, "--out", out)
        untimed = Path("r1/tables/all.tex").read_text()
        for name in ("seconds", "cpu-seconds", "settings"):  # which files do not hold
            untimed = untimed.replace(
                Path(f"r1/tables/{name}.tex").read_text() + "\\clearpage\n", ""
            )
        assert untimed == Path("r2/tables/all.tex").read_text()


def test_2022_writes_the_evaluation_of_termination(mine):
    records = campaign(2022, functions=1).records()
    cli("export", "s.db")
    assert {record.stop for record in records} == {"target", "budget"}
    assert np.loadtxt("export/a/a_1_10.txt")[16].tolist() == [r.evaluations for r in records]


def test_an_official_set_of_2015_without_its_manifest(mine):
    results = cecbench.run(2015, "a=mine.py:solve", out="s.db")
    assert "Incomplete" not in cli("export", "s.db")
    values, pair = (
        np.loadtxt("export/a/a_3_30_expensive_runs.txt"),
        np.loadtxt("export/a/a_3_30_expensive.txt"),
    )
    np.testing.assert_allclose(pair, [values.mean(0)[-10:], np.median(values, 0)[-10:]])
    Path("export/a/cecbench.json").unlink()
    pd.testing.assert_frame_equal(
        cecbench.load("export/a", suite=2015).summary(), results.summary()
    )


def test_variants_that_names_do_not_show_get_their_own_folder(mine):
    results = campaign(2020, variants="all")
    cli("export", "s.db")
    assert sorted(path.name for path in Path("export").iterdir()) == ["a", "a-nov2019"]
    pd.testing.assert_frame_equal(cecbench.load("export").summary(), results.summary())


def test_files_of_another_export_are_not_mixed_in(mine):
    campaign(2017)
    cli("export", "s.db")
    cli("export", "s.db")
    Path("s.db").unlink()
    campaign(2017, functions=1, budget=50)
    assert "not of this export" in cli("export", "s.db", status=2)


def test_the_tidy_table(mine):
    records = campaign(2017).records()
    cli("export", "s.db", "--format=csv")
    rows = rows_of("export/runs.csv")
    assert (
        " ".join(rows[0])
        == "suite algorithm function variant dim run seed checkpoint error evaluations stop"
    )
    assert [float(row["error"]) for row in rows] == [e for record in records for e in record.errors]
    assert [row["stop"] for row in rows[::14]] == [record.stop for record in records]


def test_iohinspector_loads_the_logs(mine):
    records = campaign(2021, "__import__('os')", variants="011,111").records()
    cli("export", "s.db", "--format=ioh")
    manager = iohinspector.DataManager()
    manager.add_folder("export")
    assert set(manager.overview["algorithm_name"]) == {"__import__('os')"}
    assert len(set(manager.overview["function_id"])) == 4
    data = manager.load(monotonic=False).to_pandas().groupby("data_id")
    loaded = sorted(
        zip(data["raw_y"].first(), data["raw_y"].min(), data["evaluations"].max(), strict=True)
    )
    assert loaded == sorted((r.first_error, r.best_error, r.evaluations) for r in records)


def test_labels_stay_inside_the_folder_and_are_no_formulas(mine, tmp_path):
    labels = ["../../up", "/root", "..", "=1+1", "@x", "-2", "CON", "de", "DE", "C:\\x", "é" * 200]
    cecbench.run(
        2017,
        dict.fromkeys(labels, "mine.py:search"),
        dim=10,
        functions=1,
        runs=1,
        budget=9,
        out="s.db",
    )
    before = set(tmp_path.parent.rglob("*.txt"))
    for form in ("cec", "ioh", "csv"):
        cli("export", "s.db", "--format", form, "--out", f"deep/{form}")
    folders = [path.name.lower() for path in Path("deep/cec").iterdir()]
    assert len(set(folders)) == len(labels)
    assert "con" not in folders
    assert all(
        p.parent.parent == tmp_path / "deep/cec"
        for p in set(tmp_path.parent.rglob("*.txt")) - before
    )
    assert set(cecbench.load("deep/cec").algorithms) == set(labels)
    assert {
        json.loads(p.read_text())["algorithm"]["name"] for p in Path("deep/ioh").rglob("*.json")
    } == set(labels)
    assert {"'=1+1", "'@x", "'-2"} < {row["algorithm"] for row in rows_of("deep/csv/runs.csv")}


def test_long_labels_leave_room_in_a_windows_path(mine):
    labels = dict.fromkeys(("x" * 199 + end for end in "ab"), "mine.py:search")
    cecbench.run(2021, labels, dim=10, functions=1, variants="011", runs=2, budget=9, out="s.db")
    cli("export", "s.db")
    cli("export", "s.db", "--format=ioh", "--out=logs")
    cli("report", "s.db")
    assert max(len(str(path)) for path in Path().rglob("*")) < 130
    assert cecbench.load("export").algorithms == tuple(labels)


def test_ioh_logs_are_exact_at_five_targets_to_a_decade_and_can_be_averaged():
    def descend(run, rng):
        x, way = run.function.x_opt, rng.uniform(-1, 1, run.dim)
        run(x + way * np.geomspace(10, 1e-7, run.budget)[:, None])

    size = {"runs": 1, "budget": 3000, "out": "s.db", "debug": True}
    (record,) = cecbench.run(2017, descend, dim=10, functions=1, **size).records()
    cecbench.run("engineering", "builtin:DE", functions=4, **size)
    cli("export", "s.db", "--format=ioh")
    rows = np.loadtxt(next(Path("export").rglob("*f1_DIM10.dat")), skiprows=1)
    run = cecbench.Recorder(cecbench.get(2017, 1, 10), 3000, history=True)
    descend(run, np.random.default_rng(cecbench.load("s.db").runs()["seed"][0]))
    assert run.record.crossings == record.crossings != ()
    for target in 10.0 ** (np.arange(-25, 35) / 5):
        first = np.argmax(run.history.f - 100 <= target) + 1
        assert rows[np.argmax(rows[:, 1] <= target), 0] == first
    assert np.loadtxt(next(Path("export").rglob("*f4_DIM4.dat")), skiprows=1).max() <= 1e18
