"""The user can say what the files are, and what a file states is heeded."""

import re

import numpy as np
import pytest

import cecbench
from support import cli, save, text_of

PATTERN = "D{dim}/{algorithm}-{function}-*.log"


@pytest.fixture
def theirs():
    for algorithm, start in (("Wren", 1), ("L-Kite", 5)):
        for n in (4, 5):
            rows = "".join(f"{run};{start + n + run};0,7\n" for run in (1, 2, 3))
            save(f"theirs/D30/{algorithm}-{n}-2024.10.log", "essai;ecart;taux\n" + rows)
    save("theirs/D30/Wren-6-notes.xlsx", b"no workbook")
    return "theirs"


def test_pattern_columns_and_skip(theirs):
    said = {"pattern": PATTERN.removesuffix(".log"), "columns": {"error": "ecart"}}
    results = cecbench.load(theirs, suite=2017, skip="*.xlsx", **said)
    rows = results.summary()[["algorithm", "function", "dim", "runs", "mean"]]
    assert sorted(rows.to_numpy().tolist()) == [
        ["L-Kite", 4, 30, 3, 11],
        ["L-Kite", 5, 30, 3, 12],
        ["Wren", 4, 30, 3, 7],
        ["Wren", 5, 30, 3, 8],
    ]
    assert results.skipped == ("theirs/D30/Wren-6-notes.xlsx: --skip names it",)


def test_read_prints_how_and_draws_nothing(theirs, tmp_path):
    output = cli("read", theirs, "--suite=2017", "--pattern", PATTERN, "--column", "error=ecart")
    assert "the ends of 3 runs" in output
    assert "Wren-6-notes.xlsx" in output
    assert [path.name for path in tmp_path.iterdir()] == ["theirs"]


@pytest.mark.parametrize(
    ("said", "cause"),
    [
        ({"pattern": "{name}.log"}, "name"),
        ({"pattern": "{function}.nothing"}, "pattern"),
        ({"pattern": PATTERN, "columns": {"eror": "ecart"}}, "eror"),
        ({"pattern": PATTERN, "columns": {"error": "erreur"}}, "erreur|--column"),
    ],
)
def test_what_is_said_wrongly_is_named(theirs, said, cause):
    with pytest.raises(ValueError, match=cause):
        cecbench.load(theirs, suite=2017, **said)


def test_an_unknown_heading_is_refused_with_the_option_for_it():
    path = save("t.csv", "algorithm,function,dim,run,ecart\nWren,4,10,1,2.5\nWren,4,10,2,3.5\n")
    with pytest.raises(ValueError, match="--column error=ecart"):
        cecbench.load(path, suite=2017)
    assert cecbench.load(path, suite=2017, columns={"error": "ecart"}).summary()["mean"][0] == 3


def test_an_empty_file_is_called_so():
    with pytest.raises(ValueError, match="it is empty"):
        cecbench.load(save("results.txt", ""), suite=2017)


def test_a_stated_budget_and_another_suite_are_heeded():
    rows = [
        f"{suite},{a},{n},{dim},5000,5,{n + i}\n"
        for suite in ("cec2022", "cec2017")
        for i, a in enumerate("ab")
        for n in range(1, 13)
        for dim in (10, 20)
    ]
    path = save("t.csv", "suite,algorithm,function,dim,evaluations,runs,mean\n" + "".join(rows))
    comparison = cecbench.compare(path, suite=2022)
    assert comparison.results.summary()["runs"].tolist() == [5] * 48
    assert "Official" not in comparison.ranking()["basis"][0]


def test_labels_that_differ_in_case_get_a_warning():
    for label in ("L-SHADE", "lshade"):
        save(f"all/{label}/{label}_4_10.txt", text_of(np.array([[1.0, 2.0, len(label)]]).T))
    assert "case or punctuation" in " ".join(cecbench.load("all", suite=2017).warnings)


def test_runs_of_two_budgets_compare_at_a_shared_checkpoint():
    options = {"dim": 10, "functions": "4,5", "runs": 3, "jobs": 1, "debug": True}
    short = cecbench.run(2017, {"short": "builtin:SCA"}, budget=1000, **options)
    long = cecbench.run(2017, {"long": "builtin:SCA"}, budget=2000, **options)
    assert cecbench.compare(short, long).ranking().empty
    comparison = cecbench.compare(short, long, at=600)
    wanted = long.runs().query("checkpoint == 600").groupby("function")["error"].mean()
    assert comparison.results.select("long").summary()["mean"].tolist() == pytest.approx(wanted)
    assert len(comparison.ranking()) == 2
    document = (comparison.write().parent / "tables/all.tex").read_text()
    captions = re.findall(r"\\caption\{(.*)\}", document)
    timeless = [c for c in captions if "seconds" not in c and "ettings" not in c]
    assert [c for c in timeless if "600 evaluations" not in c] == []
    with pytest.raises(ValueError, match=r"no checkpoint.*All have .*600"):
        cecbench.compare(short, long, at=650)
