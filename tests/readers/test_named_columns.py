"""Tables with named columns, in other spellings, orders and separators."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cecbench
from made_up import COUNTS, M, only
from support import cli, save, text_of

FINALS = {
    (a, f): M[-1, 4 * i : 4 * i + 4]
    for i, (a, f) in enumerate(zip("AABB", (4, 5) * 2, strict=True))
}
MEANS = {key: pytest.approx(runs.mean()) for key, runs in FINALS.items()}
SPELLINGS = {
    "algorithm": ["algorithm", "Optimizer", "method", "algo"],
    "function": ["function", "Func", "fid", "problem", "f"],
    "dim": ["dim", "D", "Dimension"],
    "run": ["run", "Trial", "run_id", "seed"],
    "error": ["error", "final_error", "Err", "best_error"],
    "seconds": ["time", "runtime_s", "whatever"],
}


def means(*sources, **options):
    found = cecbench.load(*sources, suite=2017, **options).summary()
    return found.set_index(["algorithm", "function"])["mean"].to_dict()


@settings(max_examples=60)
@given(
    st.fixed_dictionaries({k: st.sampled_from(v) for k, v in SPELLINGS.items()}),
    st.permutations(list(SPELLINGS)),
    st.sampled_from([",.", ";,", "\t.", " .", "\t,"]),
    st.sampled_from(["{}", "F{}", "f{:02}"]),
    st.booleans(),
)
def test_a_long_table_in_any_guise(names, order, marks, function, index):
    rows = [
        (a, function.format(f), 10, i + 1, error, 0.5 + i)
        for (a, f), runs in FINALS.items()
        for i, error in enumerate(runs)
    ]
    frame = pd.DataFrame(rows, columns=list(SPELLINGS)).sample(frac=1, random_state=0)
    frame[order].rename(columns=names).to_csv("t.csv", sep=marks[0], decimal=marks[1], index=index)
    assert means("t.csv") == MEANS


def cell(a, f, form):
    return form.format(FINALS[a, f].mean(), FINALS[a, f].std())


def by_function(header, form, separator=","):
    rows = (separator.join([f"F{f}", *(cell(a, f, form) for a in "AB")]) for f in (4, 5))
    return "\n".join([header, *rows, ""])


TABLES = {
    "plus-minus": by_function("Function,A,B", "{} ± {}") + "Mean rank,1.5,1.5\n",
    "signs": by_function("Fun;A;B", "{} ({}) +", ";").replace(".", ",") + "+/=/-;;2/0/0\n",
    "spaces": by_function("Problem A B", "{} +/- {}", " "),
    "titled": "CEC 2017, 51 runs\n" + by_function(",A,B", "{}"),
    "suffixes": by_function("F,A_mean,A_std,B_mean,B_std", "{},{}"),
    "bare means": by_function("F,A,A std,B,B std", "{},{}"),
    "two headers": by_function(",A,,B,\nFunction,Mean,Std,Mean,Std", "{},{}"),
    "statistics in rows": "Function,Metric,A,B\n"
    + "".join(f"F{f},Mean,{cell('A', f, '{}')},{cell('B', f, '{}')}\n,Std,1,2\n" for f in (4, 5)),
    "algorithms in rows": "Method,F4,F5\n"
    + "".join(f"{a},{cell(a, 4, '{}')},{cell(a, 5, '{}')}\n" for a in "AB"),
    "runs in columns": "algorithm,function,run1,run2,run3,run4\n"
    + "".join(f"{a},{f},{text_of(runs[None], ',')}" for (a, f), runs in FINALS.items()),
    "function values": "algorithm,function,fitness\n"
    + "".join(f"{a},{f},{e + 100 * f}\n" for (a, f), runs in FINALS.items() for e in runs),
}


@pytest.mark.parametrize("form", TABLES)
def test_wide_tables(form):
    assert means(save("table_D10.csv", TABLES[form])) == MEANS


@pytest.mark.parametrize("header", ["", "FEs error\n", "iteration best_error\n"])
def test_runs_listed_one_below_the_other(header):
    stacked = np.column_stack([np.tile(COUNTS, 51), M.T.ravel()])
    series, _ = only(save("a_5_10.txt", header + text_of(stacked)))
    assert series.errors.tolist() == M.tolist()


@pytest.mark.parametrize(
    "matrix",
    [np.column_stack([M, COUNTS]), np.column_stack([M.T, range(51)]), np.vstack([M, range(1, 52)])],
)
def test_a_counter_at_the_end_is_no_run(matrix):
    assert only(save("a_5_10.txt", matrix))[0].errors.tolist() == M.tolist()


def test_one_curve_is_not_many_runs():
    curve = np.geomspace(900, 3, 200)[:, None]
    with pytest.raises(ValueError, match="--orientation"):
        only(save("a_5_10.txt", curve))
    assert means(save("a_avg_5_10.txt", curve)) == {("a", 5): pytest.approx(3)}


@pytest.mark.parametrize(
    "text",
    ["min: 1\naverage: 2,5\nsd: 1\ntime: 9", "F5 D=10\nMean\t2.5\nBest\t1", "Best,1\nMean,2.5"],
)
def test_keys_and_values(text):
    assert means(save("a_5_10.txt", text)) == {("a", 5): 2.5}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("function,run,error\n4,1,2.5\n4,1,3.5", "lines 2 and 3"),
        ("function,run,error\n4,1,2.5\n4,2,oops", "line 3: 'oops'"),
        ("function,run,error\n4,1,2.5\n44,1,3.5", "line 3: cec2017 has no function 44"),
        ("function,run,error\n4,1,2.5\n4,2\n4,3,1.5", "line 3: 2 cells"),
        ("function,kind,error\n4,x,2.5\n4,x,3.5\n4,y,1.5\n4,y,0.5", "'kind' holds algorithms"),
    ],
)
def test_an_unclear_table_is_refused(text, message):
    with pytest.raises(ValueError, match=message):
        means(save("t_D10.csv", text))


@pytest.mark.parametrize("suite", [2005, 2015, 2017, 2021, 2022])
def test_our_own_tables_come_back(suite, mine):
    options = {"dim": 10, "functions": "1,3", "runs": 3, "budget": 3000, "debug": True}
    made = cecbench.run(suite, {"-a": "mine.py:solve"}, out="s.db", **options)
    cli("export", "s.db", "--format=csv", "--out=x")
    cli("report", "s.db", "--out=x", "--variants=all")
    columns = ["algorithm", "function", "variant", "best", "mean"]
    for name in ("x/runs.csv", "x/summary.csv", "x"):
        pd.testing.assert_frame_equal(
            cecbench.load(name).summary()[columns], made.summary()[columns]
        )
    columns = ["run", "checkpoint", "error", "evaluations"]
    pd.testing.assert_frame_equal(cecbench.load("x/runs.csv").runs()[columns], made.runs()[columns])


def test_side_files_are_skipped_and_the_reading_is_told():
    for name in ("a_5_10", "a_cputime_5_10", "a_diversity_5_10", "times/a_5_10", "M_5_D10"):
        save(f"a/{name}.txt", M)
    results = cecbench.load("a", suite=2017)
    assert len(results.skipped) == 4
    assert results.readings == ("a: 14 checkpoints by 51 runs, errors, on 1 problem",)


def test_an_earlier_report_among_the_files_is_not_read():
    save("a/a_5_10.txt", M)
    cli("report", "old=a", "--suite=2017", "--out=a/report")
    assert cecbench.load("a", suite=2017).algorithms == ("a",)


def test_a_run_that_breaks_off_has_no_final_error():
    stacked = np.column_stack([np.repeat(range(51), 14), np.tile(COUNTS, 51), M.T.ravel()])
    series, warnings = only(save("a_5_10.txt", "run FEs error\n" + text_of(stacked[:-3])))
    assert series.finals.tolist() == M[-1, :50].tolist()
    assert "1 run left out" in warnings


def test_tabs_keep_empty_cells_and_spaces():
    text = "method\tvariant\tfunction\tmean error\nmy DE\t\tF4\t1,5\nmy DE\t\tF5\t\n"
    assert means(save("t_D10.tsv", text)) == {("my DE", 4): 1.5}


def test_run_numbers_with_a_gap_are_no_errors():
    matrix = np.delete(np.column_stack([M.T, range(1, 52)]), 7, axis=0)
    assert only(save("a_5_10.txt", matrix))[0].errors.tolist() == np.delete(M, 7, axis=1).tolist()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("DE,PSO\n2.5,1\n4.5,3\n3.5,2", {"DE": 3.5, "PSO": 2}),
        ("# my note\n1 2.5\n2 4.5\n3 0.5", {"a": 2.5}),
        ("Run,accuracy\n1,2.5\n2,3.5", {"a": 3}),
        ("FEs,V1,V2\n10,9,8\n500,5,4\n100000,1,2", {"a": 1.5}),
        ("algorithm,run,10,100000\nx,1,9,2.5\nx,2,8,3.5", {"x": 3}),
        ("error,evaluations\n0,400\n0,410\n3,100000", {"a": 1}),
    ],
)
def test_what_other_columns_stand_for(text, expected):
    assert means(save("a_5_10.csv", text)) == {(a, 5): mean for a, mean in expected.items()}


@pytest.mark.parametrize("text", ["Run,Time\n1,9.5\n2,5.5", "Population = 100\nSeconds = 4"])
def test_times_and_settings_are_no_runs(text):
    with pytest.raises(ValueError, match=r"a_5_10\.csv"):
        means(save("a_5_10.csv", text))
