"""Tables and figures go into a paper unedited."""

import re
from pathlib import Path

import numpy as np
import pytest
from matplotlib.text import Text

import cecbench
from support import cli, rows_of, save

LABELS = list("ABCDEFGH")


def records(suite, numbers, level):
    """Seven runs on each function, which end the further from the optimum the higher the level."""
    runs = []
    for number in numbers:
        for run in range(7):
            runs.append(cecbench.Recorder(cecbench.get(suite, number, 10), 2))
            runs[-1](runs[-1].function.x_opt + np.array([[9], [0.01 * (level + 1 + run / 9)]]))
    return runs


@pytest.fixture(scope="module")
def results():
    return cecbench.load(
        {a: records(2022, (1, 2), k) + records(2017, (1,), 7 - k) for k, a in enumerate(LABELS)}
    )


def labels_in(text):
    return re.findall(r"\\label\{(.*?)\}", text)


def test_each_selection_has_labels_of_its_own(results):
    choices = [{}, {"algorithms": "A,B"}, {"algorithms": "A,C"}, {"functions": 1}]
    firsts = [labels_in(cecbench.compare(results, suite=2022, **c).latex())[0] for c in choices]
    assert firsts[0] == "tab:cec2022-comparison-D10-1"
    assert len(set(firsts)) == len(choices)


def test_parts_are_even_marked_and_in_the_given_order(results):
    comparison = cecbench.compare(results, suite=2022, ours="H", algorithms=LABELS[::-1])
    text = comparison.latex(label="tab:main", caption="50% of it", digits=1)
    headers = re.findall(r"^Function & (.*) \\\\", text, re.MULTILINE)
    assert [header.replace(" & ", "") for header in headers] == ["HGFED", "HCBA"]
    assert labels_in(text) == ["tab:main", "tab:main:2"]
    assert (text.count(r"50\% of it"), text.count("continued")) == (2, 1)
    assert not re.search(r"\d\.\d\d[eE]", text)
    assert comparison.latex(layout="stacked").count(r"\caption") == 1


def test_a_style_is_the_same_in_any_selection_and_suite(results):
    def style_of_g(**options):
        axes = cecbench.compare(results, **options).plot_convergence(1)
        line = next(line for line in axes.lines if line.get_label() == "G")
        return line.get_color(), line.get_marker(), line.get_linestyle()

    usual = style_of_g(suite=2022)
    assert style_of_g(suite=2022, algorithms="G,B") == usual == style_of_g(suite=2017)
    assert style_of_g(suite=2022, styles={"G": {"color": "grey"}}) == ("grey", *usual[1:])


@pytest.mark.long
def test_figures_fit_a_column_or_two_and_embed_proper_fonts(results):
    comparison = cecbench.compare(results, suite=2022)
    comparison.write(pdf=True)
    drawn = comparison.plot_convergence(1), comparison.plot_boxes(1), comparison.plot_ranks()
    for i, axes in enumerate(drawn):
        axes.figure.savefig(f"{i}.pdf")
        assert min(t.get_fontsize() for t in axes.figure.findobj(Text) if t.get_text()) >= 7
    for path in Path().rglob("*.pdf"):
        content = path.read_bytes()
        assert b"/Type3" not in content
        assert b"/FontFile2" in content
        assert round(float(re.search(rb"/MediaBox \[ 0 0 (\S+)", content)[1])) in (251, 513), path


def test_friedmans_statistic_and_its_f_form_by_hand():
    """The ranks are 1 2 3, 1 2 3, 1 3 2 and 2 1 3, with the sums 5, 8 and 11."""
    errors = "4,1.5,2.5,3.5\n5,4.5,5.5,6.5\n6,1.5,3.5,2.5\n7,2.5,1.5,3.5\n"
    cecbench.compare(save("t_D10.csv", "function,a,b,c\n" + errors), suite=2017).write()
    chi_square = 12 / (4 * 3 * 4) * (25 + 64 + 121) - 3 * 4 * 4
    f = 3 * chi_square / (4 * 2 - chi_square)
    # With 2 degrees of freedom in the numerator, both tails have a closed form.
    expected = [chi_square, np.exp(-chi_square / 2), f, (1 + 2 * f / 6) ** -3]
    rows = rows_of("report/friedman_test.csv")
    assert [float(row[k]) for row in rows for k in ("statistic", "p")] == pytest.approx(expected)


def test_a_problems_own_tables_explain_their_marks_and_take_greek_labels():
    options = ["--functions=4", "--runs=6", "--budget=900", "--debug"]
    cli("run", "engineering", "δ-DE=builtin:DE", "SCA=builtin:SCA", *options)
    cli("report", "results.db", "--ours=δ-DE")
    costs, designs = (
        Path(f"report/tables/{kind}-F4-D4.tex").read_text(encoding="utf-8")
        for kind in ("costs", "designs")
    )
    assert "Bold marks the best" in costs
    assert (
        "-DE is better than, tied with and worse than that algorithm. They are from two-sided"
        in costs
    )
    assert "Bold marks the best" in designs
    assert costs.isascii()


def test_several_suites_get_a_front_page_with_ranks_over_all_their_problems():
    for suite, functions in (("cec2022", "1,3"), ("engineering", "1")):
        options = "--runs=2", "--budget=3000", "--functions", functions, "--debug"
        cli("run", suite, "DE=builtin:DE", "SCA=builtin:SCA", *options)
    cli("report", "results.db", "--suite=cec2022,engineering", "--dim=10")
    ranks = [
        [
            float(r["mean_rank"])
            for r in rows_of(f"report/{f}/ranking.csv")
            if r["algorithm"] == "DE"
        ]
        for f in (".", "cec2022", "engineering")
    ]
    assert ranks[0][0] == pytest.approx((2 * ranks[1][0] + ranks[2][0]) / 3)
    assert 'href="engineering/index.html"' in Path("report/index.html").read_text()


def test_complexity_of_several_optimizers_as_files(mine):
    options = "--dim=10", "--evaluations=500", "--repeats=1", "--out=timing"
    cli("complexity", "cec2022", "a_1=builtin:DE", "b=builtin:SCA", *options)
    assert [next(iter(row.values())) for row in rows_of("timing/complexity.csv")] == ["a_1", "b"]
    assert r"a\_1" in Path("timing/complexity.tex").read_text()
