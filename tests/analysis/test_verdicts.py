"""A verdict is given only where it is earned."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest

import cecbench
from cecbench.analysis import Analysis
from cecbench.optimizers import de
from support import cli, rows_of, save


def entry(name, finals):
    """A folder of files at D = 10, from each function's final errors."""
    for number, errors in finals.items():
        save(f"{name}/{name}_{number}_10.txt", np.tile(errors, (11, 1)))
    return name


def test_errors_that_differ_by_the_rounding_of_the_value_are_equal():
    noisy = np.repeat([300.0, 300.00000000000045, 300.0000000000009], [1, 26, 24])
    sources = entry("A", {26: np.full(51, 300.0)}), entry("B", {26: noisy})
    comparison = cecbench.compare(*sources, suite=2013, ours="A")
    assert list(comparison.tests().outcome) == ["tie"]
    assert comparison.latex().count(r"\textbf{3.00") == 2


def test_tiny_errors_stay_distinct_where_the_optimum_is_0():
    def records(scale):
        runs = [cecbench.Recorder(cecbench.get(2010, 1), 1) for _ in range(10)]
        for i, run in enumerate(runs):
            run.tell(run.lower, scale * (1 + i / 10))
        return [run.record for run in runs]

    tests = cecbench.compare({"A": records(1e-30), "B": records(1e-25)}, ours="A").tests()
    assert tests.p[0] < 0.001


def test_a_test_that_cannot_reject_is_never_shown_as_a_tie():
    for name, low in (("A", 1.0), ("B", 100.0)):
        entry(name, dict.fromkeys(range(1, 13), low + np.arange(5)))
    printed = cli("report", "A", "B", "--suite=2013", "--ours=A", "--budget=1000")
    book = openpyxl.load_workbook(next(Path("report").glob("*.xlsx")))
    cells = [str(cell) for sheet in book for row in sheet.values for cell in row]
    texts = [path.read_text("utf-8") for path in Path("report").rglob("*.tex")]
    page = Path("report/index.html").read_text("utf-8")
    assert not any("0 / 12 / 0" in text for text in (printed, page, *texts, *cells))
    assert "tie" not in {row["outcome"] for row in rows_of("report/tests.csv")}
    assert "too few runs" in printed.lower()


def test_the_signed_rank_test_is_exact_among_many_ties():
    """Five wins and no loss have p = 2 / 2^5, however many ties are left out."""
    for name, factor in (("A", 1), ("B", 2)):
        entry(name, {n: np.full(51, float(factor * n * (n <= 5))) for n in range(1, 15)})
    cecbench.compare("A", "B", suite=2013, ours="A").write("report")
    assert float(rows_of("report/signed_rank.csv")[0]["p"]) == pytest.approx(0.0625)


def test_designs_that_differ_only_by_rounding_are_both_bold(tmp_path):
    f = cecbench.define(lambda x: 5885.0 + x[0], 0, 1, dim=1, name="vessel")
    runs = {name: cecbench.Recorder(f, 1) for name in "abc"}
    for run, x in zip(runs.values(), (0.0, 2e-12, 1e-3), strict=True):
        run([x])
    cecbench.compare(runs).write(tmp_path)
    rows = (tmp_path / "tables" / "designs-F1-D1.tex").read_text().splitlines()
    assert [row[0] for row in rows if "textbf" in row] == ["a", "b"]


@pytest.mark.parametrize(("suite", "number"), [("cec2011", 3), ("classical", 18)])
def test_the_noise_of_a_long_formula_wins_nothing(suite, number):
    f = cecbench.get(suite, number)
    search = cecbench.Recorder(f, 5000)
    de(search, np.random.default_rng(1))
    steps = np.random.default_rng(1).integers(-4, 5, (200, f.dim))
    neighbours = search.record.best_x + steps * np.finfo(float).eps
    values = f(neighbours)
    assert np.ptp(values) > 32 * np.finfo(float).eps * values.min()

    def records(point):
        runs = [cecbench.Recorder(f, 1) for _ in range(10)]
        for run in runs:
            run(point)
        return [run.record for run in runs]

    ends = {"lucky": neighbours[values.argmin()], "unlucky": neighbours[values.argmax()]}
    comparison = cecbench.compare({name: records(x) for name, x in ends.items()}, ours="lucky")
    assert list(comparison.tests().outcome) == ["tie"]


def test_the_best_feasible_cost_is_the_bold_one_whatever_the_shares():
    f = cecbench.define(lambda x: x[0], 0, 10, dim=2, constraints=lambda x: [x[1] - 5])
    runs = {"A": [[1, 0], [2, 9]], "B": [[5, 0], [6, 0]]}
    records = {name: [cecbench.Recorder(f, 1) for _ in own] for name, own in runs.items()}
    for name, own in runs.items():
        for run, x in zip(records[name], own, strict=True):
            run(x)
    analysis = Analysis(cecbench.load(records), None, None)
    (case,) = analysis.ranked
    assert [analysis.leaders(case, name) for name in ("best", "mean")] == [{"A"}, {"B"}]
