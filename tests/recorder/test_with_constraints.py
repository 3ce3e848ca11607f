"""A point has a cost and a violation: in the recorder, the store, exports and the report."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba import njit

import cecbench
from support import cli, save

QUICK = {"debug": True, "progress": False}
SPECIAL = st.sampled_from([0.0, 1.0, -1.0, 2.0, 1e-4, 1.1e-4, 1e-20, 3e15, math.nan, math.inf])


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def parts(x):
    return x[0], x[1], x[2]


def plain(objective=parts, **options):
    """A point is its own cost, inequality and equality."""
    return cecbench.define(
        objective, -1e20, 1e20, dim=3, constraints=True, equalities=True, **options
    )


def by_the_rule(cost, g, h):
    violation = max(g, 0) + (abs(h) if abs(h) > 1e-4 else 0)
    if math.isnan(g) or math.isnan(h) or (violation == 0 and not math.isfinite(cost)):
        violation = math.inf
    return violation, math.inf if math.isnan(cost) else cost


@given(st.lists(st.tuples(SPECIAL, SPECIAL, SPECIAL), min_size=1, max_size=12), st.integers(1, 12))
def test_any_batching_gives_the_best_point_of_the_one_order(rows, size):
    points, f = np.array(rows), plain()
    runs = [cecbench.Recorder(f, len(rows), strict_bounds=False) for _ in range(3)]
    for start in range(0, len(rows), size):
        runs[0].evaluate(points[start : start + size])
        runs[1] = pickle.loads(pickle.dumps(runs[1]))
        runs[1](points[start : start + size])
    for x in points:
        runs[2].tell(x, f.evaluate(x))
    assert len({repr((r.record.parts, r.record.errors, r.record.trace)) for r in runs}) == 1
    record, ranked = runs[0].record, [by_the_rule(*row) for row in rows]
    assert f.evaluate(points).violation.tolist() == [violation for violation, _ in ranked]
    if min(ranked)[0] < math.inf:
        assert by_the_rule(record.best_cost, record.best_violation, 0) == min(ranked)
    assert record.first_feasible == next((i for i, r in enumerate(ranked, 1) if not r[0]), None)


def test_a_huge_cost_is_capped_in_the_value_and_whole_in_the_record():
    run = cecbench.Recorder(plain(), 2)
    assert run([[5e15, 0, 0], [2e15, 0, 0]]).tolist() == [math.nextafter(1e15, 0)] * 2
    assert (run.record.best_cost, run.record.feasible) == (2e15, True)
    assert cecbench.load(run).summary()["best"][0] == 2e15


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize("compiled", [lambda f: f, pytest.param(njit, marks=pytest.mark.long)])
def test_rows_past_the_end_are_infinite_in_python_and_in_numba(compiled, vectorized):
    def search(run, points):
        return run.evaluate(points[0]), run.with_constraints(points[:1]), run.evaluate(points)

    objective = (
        (lambda x: (x[:, 0], x[:, 1:], x[:, 2])) if vectorized else lambda x: (x[0], x[1:], x[2])
    )
    run = cecbench.Recorder(plain(compiled(objective), vectorized=vectorized), 4)
    one, (_, joined), batch = compiled(search)(run, np.array([[1.0, 2, -3], [4, -5, 0], [0, 0, 0]]))
    assert (one.cost, *one.g, *one.h, one.violation) == (1, 2, -3, -3, 5)
    assert joined.tolist() == [[2, -3, 3 - 1e-4]]
    assert np.column_stack(batch).tolist() == [[1, 2, -3, -3, 5], [4, -5, 0, 0, 0], [math.inf] * 5]


def test_steps_round_to_a_multiple_within_the_box():
    f = cecbench.define(sum, [0.6, 0.1, -1], [3.4, 0.3, 1], steps=[1, 0.1, 0])
    points = [[0.6, 0.29, 0.123], [3.4, 0.149, 0], [1.5, 0.2, 0]]
    assert f.rounded(points).tolist() == [[1, 0.3, 0.123], [3, 0.1, 0], [2, 0.2, 0]]
    run = cecbench.Recorder(f, 3)
    run(points)
    assert (run.record.best_x, run.best_f) == ((1, 0.3, 0.123), 1 + 0.3 + 0.123)
    assert cecbench.define(sum, 0.3, 2.6, dim=1, steps=1).rounded([[0.3], [2.6]]).tolist() == [
        [1],
        [2],
    ]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"steps": 5}, "no multiple of it lies between its bounds 1 and 2"),
        ({"steps": [1, 1, 1]}, "steps has 3 entries"),
        ({"steps": -1}, "positive or 0"),
        ({"constraints": True}, r"tuple of 2, \(value, constraints\), but it gave 3 items"),
        ({}, "define it with constraints=True"),
        ({"measures": 3}, "measures must be one function"),
    ],
)
def test_bad_input_names_its_cause(options, cause):
    with pytest.raises(ValueError, match=cause):
        cecbench.define(lambda x: (1.0, [0], [0]), 1, 2, dim=2, **options)([1, 1])


def within(low, high):
    return lambda run, rng: run(rng.uniform(low, high, (run.budget, run.dim)))


RIVALS = {"low": within(0, 0.1), "high": within(0.9, 1)}


def profit(**options):
    return cecbench.define(
        lambda x: 10 + x[0], 0, 1, dim=2, name="profit", maximize=True, **options
    )


@pytest.mark.parametrize("f_opt", [None, 11])
def test_the_largest_is_best_in_the_authors_sign(f_opt):
    f = profit(f_opt=f_opt, measures=lambda x: {"twice": 2 * x[0]})
    assert (f([1, 0]), f.objective([1, 0]), f.evaluate([1, 0]).cost, f.f_opt) == (
        -11,
        11,
        -11,
        f_opt,
    )
    results = cecbench.run(f, RIVALS, budget=20, runs=3, **QUICK)
    costs = [record.best_cost for record in results.records("high")]
    high = results.summary().set_index("algorithm").loc["high"]
    assert [high.best, high.worst] == pytest.approx(
        np.subtract([max(costs), min(costs)], f_opt or 0)
    )
    assert results.measures().value[3:].tolist() == pytest.approx(2 * np.subtract(costs, 10))
    comparison = cecbench.compare(results)
    assert comparison.table().loc["profit"].index[0] == "high"
    assert comparison.table().loc["profit", "high"].startswith("1.09")
    assert comparison.plot_convergence(1).lines[0].get_ydata().min() > 10


@pytest.mark.parametrize(
    ("measures", "cause"),
    [(lambda x: 1 / 0, "ZeroDivisionError"), (lambda x: {"a": "b"}, "'a' must be a number")],
)
def test_a_measure_that_fails_loses_no_run(measures, cause):
    with pytest.warns(UserWarning, match=cause):
        results = cecbench.run(profit(measures=measures), RIVALS, budget=5, runs=1, **QUICK)
    assert len(results.records()) == 2
    assert cause in " ".join(results.warnings)


def test_infeasible_runs_are_told_apart_and_survive_each_export():
    f = profit(constraints=lambda x: 0.5 + x[1])
    results = cecbench.run(f, RIVALS, budget=20, runs=5, out="r.db", **QUICK)
    comparison = cecbench.compare(results)
    assert comparison.ranking().algorithm.tolist() == ["low", "high"]
    assert comparison.tests().outcome.tolist() == ["loss"]
    assert r"\textbf{v = 5.0" in comparison.latex()
    assert comparison.plot_violation(1).lines[0].get_ydata().min() >= 0.5
    columns = ["algorithm", "run", "checkpoint", "error", "cost", "violation"]
    expected = results.runs()[columns].sort_values(columns[:3], ignore_index=True)
    assert expected.cost.between(10, 11).all()
    for form in ("csv", "cec"):
        cli("export", "r.db", "--format", form, "--out", form)
        found = cecbench.load(form).runs()[columns].sort_values(columns[:3], ignore_index=True)
        pd.testing.assert_frame_equal(found, expected)


@pytest.mark.parametrize(("heading", "bad", "good"), [("CV", 0.2, 0), ("feasible", False, True)])
def test_a_table_says_which_runs_are_infeasible(heading, bad, good):
    save("t.csv", f"algorithm,function,run,value,{heading}\nA,4,1,0.5,{bad}\nA,4,2,2.0,{good}\n")
    row = cecbench.load("t.csv", suite="engineering").summary().iloc[0]
    assert (row.feasible, row.best) == (0.5, 2.0 - cecbench.get("engineering", 4).f_opt)
