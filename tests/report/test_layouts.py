"""Tables fit their pages as an author would set them, and notes say no more than they must."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import cecbench
from support import cli, curves, save, tiny_campaign

NAMES = "Ours jSO L-SHADE EA4eig CMA-ES GWO WOA HHO MPA CLPSO L-SRTDE ABC"
PAPER = r"\documentclass[journal]{IEEEtran}\usepackage{booktabs}\begin{document}%s\end{document}"


def field(algorithms, **options):
    rng, numbers = np.random.default_rng(1), [1, *range(3, 31)]
    keys = [NAMES.split()[:algorithms], numbers, [10], range(9)]
    frame = pd.MultiIndex.from_product(keys, names=["algorithm", "function", "dim", "run"])
    frame = pd.DataFrame({"error": rng.lognormal(3, 2, len(frame))}, frame)
    return cecbench.compare(frame, suite=2017, budget=5000, ours="Ours", **options)


@pytest.mark.parametrize(
    ("layout", "algorithms", "floats"),
    [("inline", 6, 1), ("inline", 12, 3), ("stacked", 8, 1), ("stacked", 12, 1), ("rows", 12, 2)],
)
def test_tables_are_split_only_if_they_must_be(layout, algorithms, floats):
    text = field(algorithms).latex(layout=layout)
    assert text.count(r"\begin{tabular}") == floats
    if shutil.which("kpsewhich") and not subprocess.call(["kpsewhich", "IEEEtran.cls"]):
        save("paper.tex", PAPER % text)
        subprocess.run(["pdflatex", "-interaction=batchmode", "paper"], check=True)
        assert not re.search("Overfull|too large", Path("paper.log").read_text(errors="replace"))


def test_rows_give_the_best_the_mean_the_deviation_and_the_rank():
    save(
        "t.csv", "algorithm,function,dim,run,error\nA,4,10,1,1\nA,4,10,2,9\nB,4,10,1,2\nB,4,10,2,4"
    )
    cli("report", "t.csv", "--suite=2017", "--layout=rows", "--algorithms=A,B")
    text = Path("report/tables/comparison-D10-1.tex").read_text().replace(r"\,$?$", "")
    assert r"F4 & Best & \textbf{1.00e+00} & 2.00e+00" in text
    assert r" & Mean & 5.00e+00 & \textbf{3.00e+00}" in text
    assert " & Std & 5.66e+00 & 1.41e+00" in text
    assert " & Rank & 2 & 1" in text
    whole = Path("report/tables/all.tex").read_text()
    assert not re.search("incomplete|nofficial", whole)
    assert "incomplete or unofficial" in Path("report/index.html").read_text()
    assert not any(re.search(r"\. |;", each) for each in re.findall(r"\\caption\{.*", whole))


def test_a_caption_has_the_budget_and_the_runs_and_the_note_has_the_tests():
    caption, note = field(2).latex().split(r"\end{tabular}")
    assert "5,000 evaluations, 9 runs" in caption
    assert "rank-sum" in note
    assert "rank-sum" not in caption


def test_mean_curves():
    save("A_4_10.txt", matrix := curves(14, 51))
    by_option = cecbench.compare("A_4_10.txt", suite=2017, curves="mean").plot_convergence(4)
    usual = cecbench.compare("A_4_10.txt", suite=2017)
    for axes in (by_option, usual.plot_convergence(4, curves="mean")):
        assert axes.lines[0].get_ydata() == pytest.approx(matrix.mean(axis=1))
        assert axes.get_ylabel() == "error: mean"
    assert usual.plot_convergence(4).lines[0].get_ydata() == pytest.approx(np.median(matrix, 1))
    with pytest.raises(ValueError, match="did you mean mean"):
        usual.plot_convergence(4, curves="maen")


def test_curves_of_an_unknown_budget_show_no_evaluations():
    axes = cecbench.compare(save("A_4_10.txt", curves(14, 5)), suite=2017).plot_convergence(4)
    assert (axes.get_xlabel(), axes.lines[0].get_xdata()[-1]) == ("per cent of the budget", 100)


@pytest.mark.parametrize(
    ("batch", "used", "is_early"), [(300, 900, 0), (50, 900, 1), (1, 990, 0), (1, 800, 1)]
)
def test_a_run_that_ends_within_a_population_has_not_quit_early(batch, used, is_early):
    def optimize(run, rng):
        for _ in range(used // batch):
            run(rng.random((batch, run.dim)))

    results = tiny_campaign(optimize, budget=1000, debug=True)
    assert len(cecbench.compare(results).notes["Quit early"]) == is_early


def test_runs_are_due_on_a_suite_and_not_on_a_lone_problem():
    f = cecbench.define(sum, 0, 1, dim=2, name="plane")
    for problem, is_due in (
        (f, False),
        (cecbench.define_suite("few", [f], budget=20, runs=5), True),
    ):
        results = cecbench.run(problem, "builtin:DE", budget=20, runs=2, debug=True)
        assert ("are due" in str(cecbench.compare(results).notes)) == is_due
