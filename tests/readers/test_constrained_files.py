"""The constrained competitions' result files, ours and other people's."""

import zipfile
from pathlib import Path

import numpy as np
import pytest
from scipy.io import loadmat, savemat

import cecbench
from cecbench.results import all_series
from guessing import guess
from support import PUBLIC, cli, needs_public, save

REAL, TRACK = "cec2020-real-world", "cec2024-constrained"
COSTS, MEANS = np.linspace(1, 2, 250).reshape(10, 25), np.tile([0.5] + [0] * 24, (10, 1))


def only(*sources, **options):
    (series,) = all_series(cecbench.load(*sources, **options))
    return series


def save_both(name, costs=COSTS, means=MEANS, **options):
    Path("Heron").mkdir(exist_ok=True)
    for part, numbers in (("F", costs), ("CV", means)):
        np.savetxt(Path("Heron", name.format(part)), numbers, **options)


@pytest.mark.parametrize(
    "name",
    [
        "Heron_RC05_{}.txt",
        "Heron_RC5__{}.txt",
        "Heron5_{}.txt",
        "Heron_RC05_{}-new.dat",
        "G3_F5_{}.csv",
        "Heron_5_9_{}.txt",
        "RC05-{}.txt",
    ],
)
@pytest.mark.parametrize("turn", [np.asarray, np.transpose])
def test_a_file_of_costs_is_read_with_its_violations(name, turn):
    save_both(name, turn(COSTS), turn(MEANS))
    for source in ("Heron", Path("Heron", name.format("F"))):
        series = only(source, suite=REAL)
        assert (series.case.number, series.feasible_share) == (5, 0.96)
        assert series.statistics["best"] == COSTS[-1, 1]  # the infeasible run has a lower cost
        assert series.final_violations[0] == 0.5 * 6


@pytest.mark.parametrize(
    ("part", "cause"), [("CV", "CV file of violations"), ("F", "F file of costs")]
)
def test_neither_is_read_alone(part, cause):
    save_both("Heron_RC05_{}.txt")
    Path(f"Heron/Heron_RC05_{part}.txt").unlink()
    with pytest.raises(ValueError, match=cause):
        cecbench.load("Heron", suite=REAL, contents="values")


@pytest.mark.parametrize(
    ("means", "cause"), [(MEANS[:, 1:], "10 x 24 violations"), (-MEANS, "negative")]
)
def test_violations_that_cannot_belong_to_the_costs_are_refused(means, cause):
    save_both("Heron_RC05_{}.txt", means=means)
    with pytest.raises(ValueError, match=cause):
        cecbench.load("Heron", suite=REAL)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Heron_RC05.txt", "3.5\n1.5\n2.5\n"),
        ("t.csv", "algorithm,function,mean\nHeron,5,2.5\n"),
        ("t.csv", "algorithm,function,run,value\nHeron,5,1,2.5\n"),
    ],
)
def test_costs_without_violations_are_read_only_on_the_users_word(name, text):
    save(name, text)
    with pytest.raises(ValueError, match="each run's violation"):
        cecbench.load(name, suite=REAL)
    assert only(name, suite=REAL, contents="values").statistics["mean"] == 2.5


def pairs(rows=2000):
    violations = np.repeat(np.maximum(np.arange(5.0, 5 - rows, -1), 0)[:, None], 25, axis=1)
    violations[:, 3] = 31
    costs = np.where(violations > 0, np.nan, np.arange(25) - np.arange(rows)[:, None] / 8)
    return np.dstack([costs, violations]).reshape(rows, 50)


@pytest.mark.parametrize(
    ("name", "form"),
    [
        ("Heron_F4_D30.txt", np.nan_to_num),
        ("Heron_F4_D30.txt", np.transpose),
        ("Heron_4_30.mat", np.asarray),  # a text, despite its extension
        ("heron_csop_F4_Min_EV.mat", np.asarray),
        ("Heron_CEC26_CSOP_F4.txt", lambda m: np.column_stack([np.arange(2001) * 300, [m[0], *m]])),
        ("Heron_CP4.mat", lambda m: np.column_stack([np.arange(2001) * 300, [m[0], *m]])),
    ],
)
def test_fifty_columns_are_twenty_five_runs(name, form):
    if "Min_EV" in name or "CP" in name:
        savemat(name, {"Min_EV": form(pairs())})
    else:
        np.savetxt(name, form(pairs()), fmt="%g")
    series = only(name, suite=TRACK)
    assert (series.case.number, series.errors.shape, series.budget) == (4, (2000, 25), 600_000)
    assert (series.finals[0], series.feasible_share, series.final_violations[3]) == (
        -1999 / 8,
        0.96,
        31,
    )


@pytest.mark.parametrize(
    ("matrix", "cause"), [(pairs() - 1, "signed constraints"), (np.ones((2000, 30)), "25 runs")]
)
def test_what_is_no_cost_and_violation_is_refused(matrix, cause):
    np.savetxt("Heron_F4_D30.txt", matrix, fmt="%g")
    with pytest.raises(ValueError, match=cause):
        cecbench.load("Heron_F4_D30.txt", suite=TRACK)


@needs_public
def test_the_one_real_entry_of_the_tracks():
    with zipfile.ZipFile(PUBLIC / "entries" / TRACK / "CL-SRDE.zip") as files:
        files.extractall(Path("downloads", TRACK, "CL-SRDE"))
    found = {
        s.case.number: s
        for s in all_series(cecbench.load("published:CL-SRDE", suite="cec2026-constrained"))
    }
    assert [n for n, s in found.items() if s.feasible_share < 1] == [17, 19, 26, 28]
    assert [found[n].final_violations.min() for n in (17, 19)] == pytest.approx([31, 42749.8161])
    medians = [found[n].statistics["median"] for n in (3, 4, 7, 21)]
    assert medians == pytest.approx([471.103421, 47.7577314, -816.948938, 28.3261126], rel=1e-8)


@pytest.mark.parametrize(
    ("suite", "plan", "name"),
    [
        (2006, {"functions": [4, 5]}, "guess_F5_CV.txt"),
        ("cec2010-constrained", {"functions": [1, 2], "dim": 10}, "guess_F2_D10_CV.txt"),
        (REAL, {"functions": [8, 9, 31]}, "guess_RC09_CV.txt"),
        pytest.param(TRACK, {"functions": [1, 3]}, "guess_CP3.mat", marks=needs_public),
        pytest.param(
            "cec2026-constrained",
            {"functions": [1, 3]},
            "guess_CEC26_CSOP_F3.txt",
            marks=needs_public,
        ),
    ],
)
def test_a_submission_reads_back_as_it_was_run(constants, suite, plan, name):
    results = cecbench.run(suite, guess, runs=3, budget=4000, out="results.db", debug=True, **plan)
    cli("export", "results.db", "--out", "out")
    (path,) = Path("out").rglob(name)
    ours = all_series(results)
    for own, read in zip(ours, all_series(cecbench.load("out")), strict=True):
        np.testing.assert_array_equal(read.errors, own.errors)
        np.testing.assert_array_equal(read.violations, own.violations)
        np.testing.assert_array_equal(read.final_errors_of_all, own.final_errors_of_all)
    if "CV" in name:
        own = ours[1]
        np.testing.assert_array_equal(np.loadtxt(path), own.violations / sum(own.case.spec.counts))
        path.unlink()
        with pytest.raises(ValueError, match="CV file"):
            cecbench.load("out")
    else:
        rows = loadmat(path)["Min_EV"] if name.endswith(".mat") else np.loadtxt(path)
        assert rows.shape == (2001, 7)
        assert rows[:3, 0].tolist() == [1, 2, 4]
        assert np.isnan(rows[:, 1::2]).all()
        assert (np.diff(rows[:, 2::2], axis=0) <= 0).all()
