"""The constrained competitions' scores and tables, against the organisers' figures and by hand."""

import csv
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cecbench
from cecbench.analysis import _constrained_scores, ordered_runs, success
from cecbench.analysis._races import constrained_accuracy_and_speed, constrained_u_scores
from cecbench.results import Results, Series, all_series
from cecbench.suites import Case, benchmark
from support import PUBLIC, needs_public

REAL = "cec2020-real-world"
ENTRIES = PUBLIC / "entries" / REAL
#: Slide 12 of the organisers' analysis, and the total with EnMODE's workbook for its files.
PUBLISHED = {
    "SASS": (0.0885, 0.0689, 0.0762, 0.0802, 0.0773),
    "COLSHADE": (0.0868, 0.1690, 0.1101, 0.1161, 0.1108),
    "sCMAgES": (0.1416, 0.2073, 0.2059, 0.1742, 0.1713),
    "EnMODE": (0.1846, 0.2039, 0.2260, 0.1986, 0.2728),
    "BPMAgES": (0.2063, 0.2593, 0.2687, 0.2347, 0.2321),
    "VMCH": (0.3051, 0.2560, 0.2710, 0.2836, 0.2764),
    "DEQL": (0.5763, 0.5642, 0.5426, 0.5660, 0.5652),
    "FCHA": (0.8499, 0.9064, 0.8931, 0.8755, 0.8601),
}


def scores(comparison):
    return comparison.scores().set_index("algorithm")


def place_entries():
    """As if they had been downloaded."""
    with zipfile.ZipFile(ENTRIES / "ranking-workbooks.zip") as workbooks:
        for label in PUBLISHED:
            name = "BiPop" if label == "BPMAgES" else label
            workbooks.extract(f"{name}.xlsx", Path("downloads", REAL, label))
    for label in list(PUBLISHED)[:5]:
        with zipfile.ZipFile(ENTRIES / f"{label}.zip") as files:
            files.extractall(Path("downloads", REAL, label))


@needs_public
def test_the_published_field_has_the_published_ranking():
    place_entries()
    comparison = cecbench.compare("published:all", suite=REAL)
    found = scores(comparison)[["score1", "score2", "score3", "total"]].round(4)
    assert list(found.T.to_dict("list").items()) == [(k, [*v[:4]]) for k, v in PUBLISHED.items()]
    assert "DEQL: lacks 13 of 57" in str(comparison.notes)


@needs_public
def test_the_eight_workbooks_give_the_organisers_other_table():
    found = scores(cecbench.compare(ENTRIES / "ranking-workbooks.zip", suite=REAL))["total"]
    found = found.rename({"BiPop": "BPMAgES"}).round(4)
    assert found.to_dict() == {label: figures[4] for label, figures in PUBLISHED.items()}


@needs_public
def test_the_five_entries_with_files_among_themselves():
    place_entries()
    labels = list(PUBLISHED)[:5]
    found = scores(cecbench.compare([f"published:{label}" for label in labels], suite=REAL))
    expected = [0.132708, 0.390548, 0.411405, 0.691749, 0.464961]
    assert found["total"][labels].round(6).tolist() == expected


@needs_public
def test_colshades_table_of_the_first_problem():
    series = all_series(cecbench.load(ENTRIES / "COLSHADE.zip", suite=REAL))[0]
    (found,) = ordered_runs(series)
    assert found.errors == pytest.approx(
        (189.48406, 210.40554, 209.4529, 217.27435, 25.976442), rel=3e-7
    )
    assert found.violations == pytest.approx((0, 0, 1.1277e-4, 7.0877e-6, 2.3815e-5), rel=1e-4)
    assert found.feasible_rate == 0.88


def made(name, costs, violations, suite=REAL, number=1, dim=None, **more):
    case = Case(suite, benchmark(suite).dim_of(number, dim), "", number)
    budget, errors = case.benchmark.rules.budget(case.dim), np.array([costs], float)
    return Series(
        name,
        case,
        name,
        budget,
        (budget,),
        errors,
        violations=np.array([violations], float),
        unmasked=errors,
        **more,
    )


def test_the_example_of_the_normalised_terms():
    row = [made("a", [10], [0]), made("b", [14], [0]), made("c", [3], [4 * 8]), None]
    assert _constrained_scores.normalised_terms(row, "best").tolist() == [0, 0.5, 1, 1]


def test_a_part_of_the_real_world_suite_has_an_unofficial_score():
    costs = {("a", 1): 1, ("b", 1): 2, ("a", 2): 5, ("b", 2): 4}  # the weights are 1 and 2
    series = [made(name, [f] * 25, [0] * 25, number=n) for (name, n), f in costs.items()]
    comparison = cecbench.compare(Results(series, []))
    assert scores(comparison)["total"].to_dict() == pytest.approx({"b": 1 / 3, "a": 2 / 3})
    comparison.write("report")
    assert "Unofficial score" in Path("report/index.html").read_text()


def test_ranks_by_feasibility_then_violation_then_cost():
    runs = {
        "sure": ([9, 9, 9], [0, 0, 0]),
        "tiny": ([9, 9, 9], [0, 0, 0]),
        "mostly": ([1, 1, -5], [0, 0, 7]),
        "near": ([0, 0, 0], [1, 1, 4]),
        "far": ([-9, -9, -9], [0.5, 0.5, 9]),
    }
    row = [made(name, *each, "cec2017-constrained", dim=10) for name, each in runs.items()]
    assert _constrained_scores.ranks_by_feasibility(row, "mean", 1e-8).tolist() == [1, 1, 3, 4, 5]
    assert _constrained_scores.ranks_by_feasibility(row, "median", 1e-8).tolist() == [2, 2, 1, 5, 4]
    tiny = [made("a", [f], [0], "cec2017-constrained", dim=10) for f in (1e-9, -1e-12, -1e-7)]
    assert _constrained_scores.ranks_by_feasibility(tiny, "mean", 1e-8).tolist() == [2, 2, 1]


def test_success_in_2006_is_over_the_successful_runs():
    series = made(
        "a", [0, 0, 0, 5], [0] * 4, "cec2006", successes=np.array([1e3, 2e3, 6e3, np.inf])
    )
    best, _, median, _, worst, mean, _, rate, performance = success(series)
    assert (best, median, worst, mean, rate, performance) == (1e3, 2e3, 6e3, 3e3, 0.75, 4e3)


def test_the_four_measures_of_2006_leave_out_f20():
    def entry(name, error, count, on_20):
        for n in range(1, 25):
            counts, violation = np.full(25, count), on_20 * (n == 20)
            yield made(name, [error] * 25, [violation] * 25, "cec2006", n, successes=counts)

    field = [
        *entry("exact", 0, 900.0, 9),
        *entry("quick", 1e-5, 100.0, 0),
        *entry("stuck", 1, np.inf, 0),
    ]
    cecbench.compare(Results(field, [])).write("report")
    with Path("report/scores.csv").open() as file:
        found = {row[0]: list(map(float, row[1:])) for row in list(csv.reader(file))[1:]}
    assert found == {"exact": [5, 1, 1, 1, 2], "quick": [5, 2, 1, 1, 1], "stuck": [10, 3, 1, 3, 3]}


# For P, Q and R: two runs, each with a cost and a violation at four checkpoints.
EXAMPLE = np.array(
    [
        [[(9, 2), (8, 0), (3, 0), (1, 0)], [(7, 0), (6, 0), (6, 0), (5, 0)]],
        [[(4, 5), (2, 0), (2, 0), (2, 0)], [(0, 9), (0, 4), (0, 4), (0, 1)]],
        [[(8, 1), (5, 0), (2, 0), (2, 0)], [(6, 3), (7, 2), (7, 2), (7, 2)]],
    ],
    float,
).transpose(3, 0, 2, 1)


def test_the_worked_example_of_the_races():
    assert constrained_u_scores(*EXAMPLE, "median", as_scripted=False).tolist() == [4, 5, 3]
    assert constrained_u_scores(*EXAMPLE, "median", as_scripted=True).tolist() == [4, 4.5, 3.5]
    accuracy, speed = constrained_accuracy_and_speed(*EXAMPLE, as_scripted=False)
    assert (accuracy.tolist(), speed.tolist()) == ([7, 4.5, 3.5], [5, 4.5, 5.5])


@given(st.integers(0, 10**6), st.integers(1, 4), st.integers(1, 5), st.booleans())
def test_the_races_hand_out_a_fixed_sum(seed, m, n, as_scripted):
    rng = np.random.default_rng(seed)
    violations = -np.sort(-rng.choice([0, 0, 1e-9, 1e-5, 2, np.inf], (m, 4, n)), axis=1)
    costs = np.where(violations > 1, np.nan, rng.choice([-1, 0, 1e-9, 3.0], (m, 4, n)))
    for target in ("median", "mean"):
        found = constrained_u_scores(costs, violations, target, as_scripted=as_scripted)
        assert found.sum() == n * n * m * (m - 1) / 2
    points = constrained_accuracy_and_speed(costs, violations, as_scripted=as_scripted)
    assert np.sum(points) == m * n * (m * n - 1)
