"""What the user says wins, frames are a way in, no budget is invented, and names count."""

import pickle

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy.io import savemat

import cecbench
from support import cli, curves, guess, guessed_records, save, text_of, tiny_campaign


def means(*sources, suite=2017, **options):
    summary = cecbench.load(*sources, suite=suite, **options).summary()
    return {(r.algorithm, r.function): pytest.approx(r.mean) for r in summary.itertuples()}


@pytest.mark.parametrize("options", [{}, {"contents": "values"}, {"columns": {"value": "cost"}}])
def test_one_cost_below_the_optimum_changes_no_other(options):
    save("t.csv", "method,problem,run,cost\nA,2,1,6000\nA,2,2,5000\nA,4,1,1.8\nA,4,2,1.9")
    results = cecbench.load("t.csv", suite="engineering", **options)
    assert results.summary()["mean"][1] == pytest.approx(
        1.85 - cecbench.get("engineering", 4).f_opt
    )
    assert any("line 3: 5000 on F2" in warning for warning in results.warnings)


def test_an_option_beats_headings_names_and_shapes():
    save("t.csv", "function,dim,run,error\n4,10,1,15\n4,10,2,415")
    assert means("A=t.csv", contents="values") == {("A", 4): -185}
    save("u.csv", "function,dim,run,value\n4,10,1,405\n4,10,2,415")
    assert means("A=u.csv", contents="errors") == {("A", 4): 410}
    save("A_4_10.txt", matrix := curves(14, 51))
    turned = cecbench.load("A_4_10.txt", suite=2017, orientation="runs-in-rows")
    assert turned.summary()["mean"][0] == pytest.approx(matrix[:, -1].mean())
    assert any("--orientation" in warning for warning in turned.warnings)
    with pytest.raises(ValueError, match="with --order dim-function"):
        cecbench.load("A_4_10.txt", suite=2017, order="dim-function")


@pytest.mark.parametrize("suite", [2017, 2024])
def test_the_numbering_that_is_stated_holds_for_tables_and_names(suite):
    save("m_D30.csv", "Function,A,B\n" + "".join(f"F{n},{n}.5,7.5\n" for n in range(1, 30)))
    for n in (2, 3):
        save(f"C/C_{n}_30.txt", np.full((51, 1), n + 0.5))
    for numbering, shift in (("program", 0), ("report", 1)):
        found = means("m_D30.csv", "C", suite=suite, numbering=numbering)
        assert found["A", 3 + shift] == found["C", 3 + shift] == 3.5


def test_a_frame_is_a_source():
    rows = [(a, f"F{n}", 10, r, n + r / 8) for a in ("% 1,5", "NA") for n in (4, 5) for r in (1, 3)]
    frame = pd.DataFrame(rows, columns=["algorithm", "function", "dim", "run", "error"])
    expected = {(a, n): n + 0.25 for a in ("% 1,5", "NA") for n in (4, 5)}
    statistics = frame.groupby(["algorithm", "function", "dim"])[["error"]].agg(["mean", "std"])
    for same in (frame, frame.iloc[::-1], frame.set_index(["function", "run"]), statistics):
        assert means(same) == expected
    own = frame[frame.algorithm == "NA"].drop(columns=["algorithm", "dim"])
    assert means({"x": own}, dim=10)["x", 4] == means(own, dim=10)["mine", 4] == 4.25
    with pytest.raises(ValueError, match="no column gives the function"):
        means(frame.drop(columns="function"))
    results = cecbench.load(guessed_records())
    assert cecbench.load(results.runs()).summary().equals(results.summary())


def test_a_refusal_without_a_cure_shows_the_way_in():
    save("A_4_10.txt", "1 2 3\n4 five 6\n1 1 1")
    with pytest.raises(ValueError, match="five") as refusal:
        cecbench.load("A_4_10.txt", suite=2017)
    names = {"rows": [("A", 4, 10, 1, 2.5)]}
    exec("\n".join(line.strip() for line in str(refusal.value).splitlines()[-3:]), names)
    assert names["results"].summary()["mean"].tolist() == [2.5]


def test_a_column_chooses_a_variable_of_a_matlab_file():
    for run in (1, 2):
        held = {"Best_score": 400.0 + run, "Convergence_curve": np.linspace(900, 410 + run, 500)}
        savemat(f"A_F4_D10_run{run}.mat", held | {"Best_pos": np.ones(10), "other": np.ones(3)})
    assert means("A=.", columns={"value": "Best_score"}) == {("A", 4): 1.5}
    assert means("A=.", columns={"value": "Convergence_curve"}) == {("A", 4): 11.5}
    assert means("A=.", columns={"error": "best_score"}) == {("A", 4): 401.5}
    with pytest.raises(ValueError, match="--column error=NAME"):
        means(".")


OTHER_PROTOCOLS = {
    "iterations": text_of(curves(500, 51)),
    "runs": text_of(curves(14, 30)),
    "counted iterations": text_of(np.column_stack([np.arange(1, 15) * 50, curves(14, 51)])).join(
        ["iteration " + " ".join(f"run{i}" for i in range(51)) + "\n", ""]
    ),
    "title": "Max_iter = 500\n" + text_of(curves(1, 51).T),
    "column": "run,iterations,error\n" + "".join(f"{r},500,1.{r}\n" for r in range(51)),
}


@pytest.mark.parametrize("kind", OTHER_PROTOCOLS)
def test_files_of_another_protocol_have_no_budget_until_it_is_stated(kind):
    for name in ("A", "B"):
        save(f"theirs/{name}_1_10.txt", OTHER_PROTOCOLS[kind])
    alone, mine = cecbench.compare("theirs", suite=2017), guessed_records()
    assert len(alone.ranking()) == 2
    assert "unknown budget" in alone.latex()
    assert "100,000" not in alone.latex() + cli("read", "theirs", "--suite=2017")
    assert cecbench.compare("theirs", mine).ranking().empty
    assert cecbench.compare("theirs/A_1_10.txt", "theirs/B_1_10.txt", suite=2017).ranking().empty
    stated = cecbench.compare("theirs", mine, budget="2D")
    assert len(stated.ranking()) == 3
    assert "20 evaluations" in stated.latex()


def test_files_that_fit_have_an_assumed_budget_and_one_that_is_stated_stays():
    save("A_1_10.txt", curves(14, 51))
    comparison = cecbench.compare("A_1_10.txt", suite=2017)
    assert "100,000 evaluations (assumed)" in comparison.latex()
    assert "assumed" in comparison.notes["Note"][0]
    assert "assumed" in cecbench.compare(pickle.loads(pickle.dumps(comparison.results))).latex()
    save("t.csv", "function,dim,budget,mean\n1,10,500,2.5")
    assert "500 evaluations" in cecbench.compare("t.csv", suite=2017, budget=900).latex()


def test_a_single_dim_is_that_of_files_that_give_none():
    save("A/F4.txt", curves(14, 51))
    save("A/A_5_10.txt", curves(14, 51))
    assert cecbench.load("A", suite=2017, dim=30).summary()["dim"].tolist() == [10, 30]
    save("t.csv", "function,mean\nSphere,1.5\nBranin,0.4")
    assert cecbench.load("t.csv", suite="classical", dim=50).summary()["dim"].tolist() == [2, 50]
    assert "D=50" in cli("read", "t.csv", "--suite=classical", "--dim=50")


@pytest.mark.parametrize(
    ("suite", "cell", "number"),
    [
        ("engineering", "Tension/compression spring design", 1),
        ("engineering", "PRESSURE-VESSEL", 2),
        ("engineering", "3-bar truss", 6),
        ("engineering", "Cantilever", 7),
        ("classical", "Generalized Rastrigin's Function", 9),
        ("classical", "schwefel_2_21", 4),
        ("classical", "F5 (Rosenbrock)", 5),
        ("cec2020-real-world", "Wind farm layout", 44),
        ("cec2020-real-world", "RC08", 8),
        ("cec2006", "g06", 6),
        ("cec2022", "CEC22-F11", 11),
        ("cec2022", "F12 (CEC 2022)", 12),
        ("cec2022", "F122022", 12),
    ],
)
def test_a_function_by_its_name(suite, cell, number):
    save("t.csv", f"Algorithm,Benchmark,Mean\nA,{cell},0.5")
    assert means("t.csv", suite=suite, dim=10, contents="errors") == {("A", number): 0.5}


def test_names_in_headings_files_and_patterns():
    expected = {("A", 1): 1.5, ("A", 6): 2.5, ("A", 9): 3.5}
    save("t.csv", "Algorithm,Sphere,Step,Rastrigin\nA,1.5,2.5,3.5")
    assert means("t.csv", suite="classical") == expected
    for name, error in (("A_sphere", 1.5), ("Step_A", 2.5), ("A_Rastrigin_D30", 3.5)):
        save(f"A/{name}.txt", np.full((30, 1), error))
    assert means("A", suite="classical") == expected
    save("B/Six-hump camel/B.log", np.full((30, 1), -1.0))
    assert [*means("B", suite="classical", pattern="{function}/{algorithm}.log")] == [("B", 16)]


@pytest.mark.parametrize(
    ("cell", "cause"), [("Shekel", "'Shekel' fits F14"), ("Rastrign", "did you mean Rastrigin")]
)
def test_a_name_that_fits_two_or_none_is_refused(cell, cause):
    for rows in (f"A,{cell},1", f"A,Sphere,1\nA,Ackley,1\nA,{cell},1"):
        with pytest.raises(ValueError, match=cause):
            means(save("t.csv", f"Algorithm,Problem,Mean\n{rows}"), suite="classical")


def test_rows_of_another_suite_are_left_out():
    save("t.csv", "Function,Dim,Mean\nF4_CEC2017,10,1.5\nF5_CEC2022,10,2.5")
    assert means("A=t.csv") == {("A", 4): 1.5}


RUNS = curves(14, 5).T
ENDS = RUNS[:, -1].tolist()
SPELLINGS = {
    "one nested list": str(RUNS.tolist()),
    "tuples": "\n".join(str(tuple(row)) for row in RUNS.tolist()),
    "numpy's scalars": "\n".join(str(list(row)) for row in RUNS),
    "a wrapped array": repr(RUNS),
    "wrapped rows": "\n".join(map(str, RUNS)),
    "labelled lists": "\n".join(f"Run {i}: {row}" for i, row in enumerate(RUNS.tolist(), 1)),
    "indented": pd.Series(RUNS.tolist()).to_json(orient="values", indent=1),
    "a footer": text_of(RUNS.T) + "Optimum: 400\nMean: 3.2\nHits = 0\nElapsed 8.8 s",
    **{
        form: "\n".join(form.format(i, end) for i, end in enumerate(ENDS, 1))
        for form in (
            "Final error of run {}: {}",
            "The best error in trial #{} is {}",
            "Error (run {}) = {}",
            "Run {} finished with error {}",
        )
    },
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_runs_as_programs_print_them(spelling, encoding):
    text = SPELLINGS[spelling].replace("\n", "\r\n" if encoding == "utf-16" else "\n")
    assert means(save("A_F4_D10.txt", text.encode(encoding))) == {("A", 4): np.mean(ENDS)}


@pytest.mark.parametrize("form", ["Iter_{}", "generation {}", "it{}", "{}", "FEs={}000"])
def test_a_column_for_each_iteration(form):
    titles = ",".join(form.format(i) for i in range(1, 15))
    rows = "".join(f"A,F9,0.3,{line}\n" for line in text_of(RUNS, ",").splitlines())
    save("t.csv", f"Optimizer,objfname,Time,{titles}\n{rows}")
    assert means("t.csv", suite="classical") == {("A", 9): np.mean(ENDS)}


@pytest.mark.parametrize("place", ["A/txt", "A/rounded", "A"])
@pytest.mark.parametrize("form", ["%.3f", "%.4e"])
def test_a_rounded_copy_is_no_second_result(place, form):
    save("A/A_4_10.csv", text_of(RUNS.T, ","))
    np.savetxt(copy := save(f"{place}/A_4_10.txt", ""), RUNS.T, form)
    assert cecbench.load("A", suite=2017).summary()["mean"].tolist() == pytest.approx(
        [np.mean(ENDS)], rel=1e-12
    )
    assert means("A") == {("A", 4): np.mean(ENDS)}
    np.savetxt(copy, RUNS.T + 0.01, form)
    if place != "A/rounded":
        with pytest.raises(ValueError, match="two files"):
            means("A")


@pytest.mark.parametrize("cell", ["\u20137896.5", "\u2212 7 896.5", "\u22127.8965 \xd7 10\xb3"])
def test_a_typesetters_number_is_the_same_in_a_workbook_and_in_text(cell):
    book = openpyxl.Workbook()
    for row in (rows := [("Function", "Algorithm", "Mean"), ("F8", "A", cell)]):
        book.active.append(row)
    book.save("t.xlsx")
    save("u.csv", "\n".join(map(";".join, rows)))
    error = -7896.5 - cecbench.get("classical", 8).f_opt
    assert (
        means("t.xlsx", suite="classical") == means("u.csv", suite="classical") == {("A", 8): error}
    )


def test_a_named_source_is_never_merely_skipped():
    save("A_4_10.txt", curves(14, 51))
    for source in (save("t.csv", "what,ever\n1,2"), save("B/notes.md", "none").parent):
        with pytest.raises(ValueError, match=str(source)):
            means("A_4_10.txt", source)
    assert len(means("A_4_10.txt", "t.csv", skip="t.csv")) == 1


def test_warnings_that_repeat_are_given_once():
    for n in range(3, 20):
        save(f"A/A_{n}_10.txt", curves(100 + n, 30))
    assert len(cecbench.load("A", suite=2017).warnings) == 2


def test_a_users_own_loop_reaches_a_submission():
    results = cecbench.load({"mine": (records := guessed_records())})
    results.save("a.db")
    results.save("a.db")
    cecbench.load({"mine": guessed_records(30)}).save("b.db")
    cli("store", "merge", "a.db", "b.db")
    again = cecbench.load("a.db").select(dim=10)
    assert again.records() == records
    assert again.runs().equals(results.runs())
    assert again.times()["seconds"].isna().all()
    assert "mine" in cli("export", "a.db") + cli("store", "list", "a.db")
    assert cli("export", "a.db", "--format=ioh", "--out=ioh")
    with pytest.raises(ValueError, match="these results conflicts"):
        cecbench.load({"mine": guessed_records(seeds=[7])}).save("a.db")
    with pytest.raises(ValueError, match="no records"):
        cecbench.load(results.runs()).save("c.db")


def test_a_saved_campaign_resumes_on_its_own_problem():
    f, plan = cecbench.define(sum, 0, 1, dim=2, name="plane"), {"budget": 20, "debug": True}
    cecbench.run(f, guess, runs=2, **plan).save("a.db")
    whole = cecbench.run(f, guess, runs=3, out="a.db", **plan)
    assert whole.records() == cecbench.run(f, guess, runs=3, **plan).records()
    assert not whole.warnings
    with pytest.raises(ValueError, match="has changed"):
        cecbench.run(cecbench.define(max, 0, 1, dim=2, name="plane"), guess, out="a.db", **plan)
    assert tiny_campaign(guess, out="a.db", debug=True).records()
