"""The submissions of 2019, of 2024 to 2026 and of the large-scale suites, and reading them back."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat

import cecbench
from support import LARGE, cli, rows_of, save

CLOSING_IN = """
import numpy as np

def optimize(run, rng, depth):
    f = run.function
    centre = np.zeros(f.dim) if f.x_opt is None else f.x_opt
    run(centre + rng.normal(size=(40, f.dim)) * np.logspace(0, -depth * rng.random(), 40)[:, None])
"""
BOTH = ["a=near.py:optimize(depth=16)", "b=near.py:optimize(depth=6)"]


@pytest.fixture(autouse=True)
def _near(_in_scratch_folder):
    save("near.py", CLOSING_IN)


def without_manifests():
    for path in Path("export").rglob("cecbench.json"):
        path.unlink()
    return "export"


def assert_same(first, second, table="scores"):
    pd.testing.assert_frame_equal(
        getattr(first, table)(), getattr(second, table)(), check_exact=True
    )


@pytest.mark.long
def test_2019():
    results = cecbench.run(2019, *BOTH, budget=40, out="s.db", debug=True)
    assert "Incomplete" not in cli("export", "s.db")
    assert sorted(path.name for path in Path("export/a").glob("a_[123]_*")) == [
        *("a_1_9.txt", "a_2_16.txt", "a_3_18.txt")
    ]
    written = pd.read_csv("export/a/a_4_10.txt", sep="\t", header=None, skip_blank_lines=False)
    records = results.select("a", functions=4).records()
    solved = sorted(r.digit_evaluations for r in records if r.stop == "target")
    assert (written.shape, len(solved) > 25) == ((11, 25), True)
    assert written.iloc[9].tolist() == sorted(counts[9] for counts in solved)[:25]
    assert {tuple(column[:10]) for column in written.to_numpy().T} <= set(solved)
    stored = cecbench.compare("s.db")
    assert_same(cecbench.load("export"), results, "summary")
    assert_same(cecbench.compare("export"), stored)
    assert_same(cecbench.compare(without_manifests(), suite=2019), stored)

    assert "Official score" in cli("report", "s.db")
    assert [path.name for path in Path("report/tables").glob("compar*")] == ["comparison-all-1.tex"]
    for row in rows_of("report/digits.csv"):
        assert sum(map(int, list(row.values())[-12:-1])) == 50


@pytest.mark.parametrize(
    ("suite", "name"), [(2024, "a_F{}_Min_EV.mat"), (2026, "a_CEC26_SOP_F{}.txt")]
)
def test_from_2024_on(suite, name):
    results = cecbench.run(suite, BOTH[0], functions="1,3,30", runs=3, out="s.db", debug=True)
    cecbench.run(suite, BOTH[0], functions=2, runs=1, out="s.db", debug=True)
    assert "lacks" in cli("export", "s.db")
    assert Path("export/a-unofficial/a_2_30.txt").exists()
    assert "J + 1" in Path("export/a/Readme.txt").read_text()
    for place, number in ((1, 1), (2, 3), (29, 30)):
        path = f"export/a/{name.format(place)}"
        matrix = loadmat(path)["Min_EV"] if suite == 2024 else np.loadtxt(path)
        records = results.select(functions=number).records()
        errors = np.array([(r.first_error, *r.errors) for r in records]).T
        np.testing.assert_array_equal(matrix, np.where(errors < 1e-8, 0, errors))
        assert matrix.shape == (1001, 3)
    assert_same(cecbench.load("export/a"), results, "summary")
    without_manifests()
    assert_same(cecbench.load("export/a", suite=suite), results, "summary")


@pytest.mark.long
def test_a_whole_submission_of_2026_reads_back_to_the_same_score():
    cecbench.run(2026, BOTH[0], out="s.db", debug=True)
    assert "Incomplete" not in cli("export", "s.db", "--zip")
    both = cecbench.compare("s.db", "again=export/a.zip").scores()
    assert both["total"].tolist() == [29 * 50 * 49 / 2] * 2


@pytest.mark.parametrize("suite", LARGE)
def test_large_scale(suite):
    results = cecbench.run(suite, *BOTH, functions="1,13,14", runs=3, out="s.db", debug=True)
    cli("export", "s.db")
    lines = np.loadtxt("export/a/a_results_f13.csv", delimiter=",")
    records = results.select("a", functions=13).records()
    assert lines.tolist() == [
        [n, 13, error] for r in records for n, error in zip(r.checkpoints, r.errors, strict=True)
    ]
    assert_same(cecbench.load("export"), results, "summary")
    # Only a manifest tells of best points outside the box.
    bare = results.summary().drop(columns="outside_box", errors="ignore")
    for source in (without_manifests(), sorted(Path("export").rglob("*_milestones.csv"))):
        pd.testing.assert_frame_equal(cecbench.load(source, suite=suite).summary(), bare)


def test_tables_and_plots_keep_tiny_errors():
    f, runs = cecbench.get(2010, 1), []
    for ulps in (1, 2, 3):
        runs.append(cecbench.Recorder(f))
        runs[-1]([f.lower, f.x_opt + ulps * np.spacing(f.x_opt) * (np.arange(1000) == 0)])
    comparison = cecbench.compare({"a": runs})
    assert "E-28" in comparison.table().to_string().upper()
    assert comparison.plot_convergence(1).get_ylim()[0] < runs[1].best_error
    assert comparison.plot_boxes(1).get_ylim()[1] < 1e-20
