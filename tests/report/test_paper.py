import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from matplotlib.figure import Figure
from scipy import stats

import cecbench
from support import cli, curves, rows_of, save, uniform

LABELS = ["=SUM(1)", "A-very-long-name:With(many=1,options=2)", *"CDEFG", "mine"]
NUMBERS = range(1, 13)


def final(k, number):
    return curves(16, 30, seed=100 * k + number)[-1] + (k + number) % 4


@pytest.fixture
def sources():
    for k in range(len(LABELS)):
        for number in NUMBERS:
            errors = curves(16, 30, seed=100 * k + number) + (k + number) % 4
            save(f"a{k}/x_{number}_10.txt", np.vstack([errors, np.full(30, 200_000)]))
    return {label: f"a{k}" for k, label in enumerate(LABELS)}


def test_the_statistics_are_scipys(sources):
    c = cecbench.compare(sources, suite=2022, ours="mine", correction="none")
    c.write("out")
    table, tests = c.table(), c.tests().set_index(["algorithm", "function"])
    assert table.columns[0] == "mine"
    means = np.array([[final(k, n).mean() for k in range(8)] for n in NUMBERS])
    signed = {row["other"]: row for row in rows_of("out/signed_rank.csv")}
    for k, label in list(enumerate(LABELS))[1:-1]:
        signs = ""
        for n in NUMBERS:
            test = stats.mannwhitneyu(final(7, n), final(k, n))
            assert tests.loc[(label, n), "p"] == pytest.approx(test.pvalue, rel=1e-9)
            signs += "=" if test.pvalue >= 0.05 else "+" if test.statistic < 450 else "-"
        assert "".join(cell[-1] for cell in table[label][:12]) == signs
        assert table[label].iloc[12] == " / ".join(str(signs.count(s)) for s in "+=-")
        better = stats.wilcoxon(means[:, k], means[:, 7], alternative="greater").statistic
        assert [float(signed[label][key]) for key in ("r_plus", "r_minus", "p")] == pytest.approx(
            [better, 78 - better, stats.wilcoxon(means[:, k], means[:, 7]).pvalue]
        )
    for group, rows in {"all": slice(None), "hybrid": slice(5, 8)}.items():
        found = [row for row in rows_of("out/friedman.csv") if row["group"] == group]
        ranks = stats.rankdata(means[rows], axis=1).mean(axis=0)
        assert [float(row["mean_rank"]) for row in found] == pytest.approx(ranks)
        assert float(found[0]["p"]) == pytest.approx(stats.friedmanchisquare(*means[rows].T).pvalue)

    sheet = list(openpyxl.load_workbook("out/tables.xlsx")["comparison-D10-1"].rows)
    assert sheet[2][1].value == c.results.summary().query("algorithm == 'mine'")["mean"].iloc[0]
    book = openpyxl.load_workbook("out/tables.xlsx")
    cells = [cell for each in book for row in each.rows for cell in row]
    assert {cell.data_type for cell in cells if cell.value == LABELS[0]} == {"s"}

    texts = [path.read_text() for path in sorted(Path("out/tables").glob("comparison*"))]
    assert len(texts) == 2
    assert all("Function & mine &" in text for text in texts)
    assert "mine is better than" in texts[0]
    assert all(r"continued from Table~\ref{tab:cec2022-comparison-D10-1}" in t for t in texts[1:])
    labels = re.findall(r"\\label\{(.*?)\}", Path("out/tables/all.tex").read_text())
    assert len(set(labels)) == Path("out/tables/all.tex").read_text().count(r"\caption")
    if shutil.which("kpsewhich") and not subprocess.call(["kpsewhich", "IEEEtran.cls"]):
        body = Path("out/tables/all.tex").read_text().split(r"\begin{document}")[1]
        save("p.tex", r"\documentclass{IEEEtran}\usepackage{booktabs}\begin{document}" + body)
        subprocess.run(["pdflatex", "-halt-on-error", "-draftmode", "p.tex"], check=True)
        assert not re.search("Overfull|too large", Path("p.log").read_text(errors="replace"))


def test_the_command_narrows_and_gives_values(sources):
    arguments = ("--suite=2022", "--algorithms=C,mine", "--functions=1-2", "--dim=10", "--values")
    cli("report", "C=a2", "D=a3", "mine=a7", "--ours=mine", *arguments)
    assert {(row["algorithm"], row["function"]) for row in rows_of("report/summary.csv")} == {
        (label, number) for label in ("C", "mine") for number in "12"
    }
    sheet = openpyxl.load_workbook("report/tables.xlsx")["comparison-D10-1"]
    assert sheet["B3"].value == pytest.approx(300 + final(7, 1).mean(), rel=1e-14)
    page = Path("report/index.html").read_text(encoding="utf-8")
    assert set(re.findall('href="#(.*?)"', page)) <= set(re.findall('id="(.*?)"', page))
    assert "few runs" not in page
    assert "K. V. Price" in page
    assert "did you mean mine" in cli("report", "mine=a7", "--suite=2022", "--ours=min", status=2)


def test_records_become_results_and_plots():
    def runs(scale):
        for number in (1, 4):
            f = cecbench.get(2022, number, 10)
            for seed in range(3):
                run = cecbench.Recorder(f, 4000)
                run(uniform(f, 3999, seed) * scale)
                yield run

    results = cecbench.load({"<a>": list(runs(1)), "b": [run.record for run in runs(0.5)]})
    assert len(results.select("b", functions=4).records("b")) == 3
    with pytest.raises(ValueError, match="dim 20"):
        results.select(dim=20)
    c = cecbench.compare(results, ours="b")
    assert set(c.ranking()["algorithm"]) == {"<a>", "b"}
    assert r"\label{tab:cec2022-comparison-D10-1}" in c.latex()
    for shown in (results._repr_html_(), c._repr_html_()):
        assert "&lt;a&gt;" in shown
    axes = [Figure().add_subplot() for _ in range(4)]
    c.plot_convergence(4, ax=axes[0])
    c.plot_boxes(4, ax=axes[1])
    c.plot_ranks(axes[2])
    c.plot_ecdf(ax=axes[3])
    assert all(ax.get_title() for ax in axes)
    assert axes[0].get_xscale() == "log"
    assert axes[0].lines[0].get_ydata()[-1] == np.median(
        [record.best_f - 800 for record in results.select(functions=4).records("b")]
    )
    assert "few runs" in c.write().read_text(encoding="utf-8")


def test_greek_letters_in_a_name_pass_pdflatex(sources):
    cli("report", "(μ+λ)-ES(Δ≤1)=a2", "mine=a7", "--suite=2022", "--functions=1", "--dim=10")
    written = r"(\ensuremath{\mu}+\ensuremath{\lambda})-ES(\ensuremath{\Delta}\ensuremath{\leq}1)"
    tables = Path("report/tables/all.tex").read_text(encoding="utf-8")
    assert written in tables
    assert tables.isascii()
