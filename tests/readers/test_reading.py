"""Result files in the forms that people save them, made up here."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cecbench
from cecbench.readers.cells._grid import grid_of
from cecbench.readers.cells._long import bare_matrix
from cecbench.readers.cells._text import lines_of, numbered_lines
from made_up import COUNTS, FORMS, TEXT, M, labelled, only, workbook, zipped
from support import cli, curves, save, text_of


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_matrix(form):
    extension = form if form in ("xlsx", "mat") else "txt"
    series, warnings = only(save(f"a_5_10.{extension}", FORMS[form]))
    assert (series.errors.tolist(), series.checkpoints, warnings) == (M.tolist(), COUNTS, "")


@pytest.mark.parametrize(
    ("name", "suite", "expected"),
    [
        ("EA4eigN100_10_9_10.dat", 2017, ("EA4eigN100_10", 9, 10, "")),
        ("IDE_100_1.txt", 2017, ("IDE", 1, 100, "")),
        ("IMODE4_10.dat", 2020, ("IMODE", 4, 10, "")),
        ("j2020_9_5.TXT", 2020, ("j2020", 9, 5, "")),
        ("PVADE__11_10.txt", 2013, ("PVADE", 11, 10, "")),
        ("SA-DE_7_10_expensive.txt", 2015, ("SA-DE", 7, 10, "")),
        ("a_b_(011)_2_10.txt", 2021, ("a_b", 2, 10, "011")),
        ("a_2_100_20.txt", 2021, ("a", 2, 20, "100")),
        ("a_010_10_20.txt", 2021, ("a", 10, 20, "010")),
        ("algo/110/M-6-D-10.txt", 2021, ("110", 6, 10, "110")),
        ("algo/F2-10D.csv", 2020, ("algo", 2, 10, "")),
        ("algo/N5-D10", 2005, ("algo", 5, 10, "")),
        ("AGSK_CEC2020_Problem#10_problem_size#5.txt", 2020, ("AGSK", 10, 5, "")),
        ("NL-SHADE-RSP_10_30D.txt", 2017, ("NL-SHADE-RSP", 10, 30, "")),
        ("NL-SHADE-RSP_MID3_10_pop_200.txt", 2022, ("NL-SHADE-RSP_MID", 3, 10, "")),
        ("pso-hist-f3-d30.txt", 2015, ("pso", 3, 30, "")),
        ("DE0.5_D30_F10.txt", 2017, ("DE0.5", 10, 30, "")),
    ],
)
def test_names(name, suite, expected):
    series, _ = only(save(name, curves(1, 7, scale=9)), suite)
    assert (series.algorithm, series.case.number, series.case.dim, series.case.variant) == expected


@pytest.mark.parametrize(
    "content",
    [
        text_of(M[-1:]),
        text_of(M[-1:].T),
        text_of(M[-1:].T).replace(".", ","),
        '"x"\n' + labelled([f'"{n}"' for n in range(1, 52)], M[-1:].T, ","),
        labelled(range(1, 52), M[-1:].T, ","),
        labelled(range(1, 52), np.column_stack([M[-1] + 500, M[-1]]), ";"),
        "seed;f(x);error\n" + labelled(range(701, 752), np.column_stack([M[-1] + 500, M[-1]]), ";"),
    ],
)
def test_final_errors_only(content):
    series, warnings = only(save("a_5_10.txt", content))
    assert (series.errors.tolist(), warnings) == (M[-1:].tolist(), "")


def test_tables_of_all_functions():
    finals = curves(30, 51)
    statistics = np.column_stack(
        [f(finals, axis=1) for f in (np.min, np.max, np.median, np.mean, np.std)]
    )
    without_f2 = np.delete(finals, 1, axis=0)
    sources = [
        save("a/results_stat_10.txt", statistics),
        save(
            "b/b_D10.csv",
            "Func,Mean,Std,Best\n" + labelled(range(1, 31), statistics[:, [3, 4, 0]], ","),
        ),
        save(
            "f/f_10.csv",
            "Best,Mean,Std\n" + text_of(statistics[:, [0, 3]], ",").replace("\n", ",\n"),
        ),
        save("c/c_10D.txt", finals.T),
        save("d/d_10.txt", without_f2),
        save(
            "e/e.xlsx",
            workbook(
                D10=[[f"F{n}", *row] for n, row in enumerate(finals.tolist(), 1)], notes=[["by me"]]
            ),
        ),
    ]
    summary = cecbench.load([path.parent for path in sources], suite=2017).summary()
    assert summary.query("function == 5")["mean"].tolist() == pytest.approx([finals[4].mean()] * 6)
    assert summary.query("function == 5")["runs"].fillna(0).tolist() == [0, 0, 0, 51, 51, 51]


def test_forms_of_2015():
    errors = curves(19, 20).T
    counts = "\t".join(map(str, cecbench.get(2015, 3, 10).protocol.checkpoints))
    history = f"% Run\t{counts}\t\n" + labelled(range(1, 21), errors + 300, "\t").replace(
        "\n", "\t\n"
    )
    save("pso/pso-hist-f3-d10.txt", history)
    save("pso/pso-f3-d10-r1-fx.txt", "% count value\n5 320.0\n")
    np.testing.assert_allclose(only("pso", 2015)[0].errors, errors.T, atol=1e-12)
    pair = curves(10, 2).T
    for labels in (("AVG", "MED"), ("", "")):
        series, warnings = only(save("a_3_10_expensive.txt", labelled(labels, pair, " ")), 2015)
        assert (series.runs, series.statistics["median"]) == (0, pair[1, -1])
        assert ("--orientation" in warnings) == (not labels[0])
    assert only("a_3_10_expensive.txt", 2015, orientation="runs-in-rows")[0].runs == 2


def test_folders_archives_and_labels():
    for name in (
        "one/x_1_10.txt",
        "one/30D/x_1_30.txt",
        "two/p_1_10.txt",
        "two/q_1_10.txt",
        "all/r/M/M-1-D-10.txt",
        "all/s/M/M-1-D-10.txt",
    ):
        save(name, TEXT)
    for name in ("prog.m", "README.txt", "x_time_10.txt", "more.rar", "._x_1_10.txt"):
        save(f"one/{name}", "1 2 3")
    save(
        "entry  a.zip",
        zipped({"../z_1_10.txt": TEXT, "in/inner.zip": zipped({"z_3_10.txt": TEXT})}),
    )
    results = cecbench.load(
        "one", "two", "all", "entry  a.zip", "a=b=one", {"c": "two/p_1_10.txt"}, suite=2017
    )
    assert results.algorithms == ("one", "p", "q", "r", "s", "entry  a", "a=b", "c")
    assert len(results.skipped) == 10
    assert len(results.summary()) == 11


@pytest.mark.parametrize(
    ("name", "content", "message", "option", "expected"),
    [
        (
            "a_10_30.txt",
            M,
            "function or the dimension comes first.*--order",
            {"order": "dim-function"},
            M,
        ),
        (
            "a_5_10.txt",
            np.arange(196.0, 0, -1).reshape(14, 14),
            "orientation.*--orientation",
            {"orientation": "runs-in-rows"},
            np.arange(196.0, 0, -1).reshape(14, 14).T,
        ),
        ("a_5_10.txt", M + 500, "errors or function values.*--contents", {"contents": "values"}, M),
    ],
)
def test_what_cannot_be_told_is_asked(name, content, message, option, expected):
    with pytest.raises(ValueError, match=message):
        only(save(name, content))
    np.testing.assert_allclose(only(name, **option)[0].errors, expected, atol=1e-12)


def test_nameless_files_are_not_taken_for_their_neighbours():
    save("mixed/x_1_10.txt", TEXT)
    save("mixed/M-3-D-10.txt", TEXT)
    assert set(cecbench.load("mixed", suite=2017).algorithms) == {"x", "mixed"}


def test_the_set_settles_order_and_contents():
    save("a/a_10_30.txt", M + 3000)
    save("a/a_50_1.txt", M)
    assert [str(s.case) for s in cecbench.load("a", suite=2017)._series] == ["F30 D=10", "F1 D=50"]
    with pytest.raises(ValueError, match="errors or function values"):
        only(save("b_1_10.txt", curves(11, 51) - 1400), 2013)
    with pytest.raises(ValueError, match="Give --suite"):
        cecbench.load("a")


def spoilt(line, column, token):
    rows = [row.split() for row in TEXT.splitlines()]
    rows[line - 1][column] = token
    return "".join(",".join(row) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", " is empty"),
        (" \n\n", " is empty"),
        (spoilt(3, 7, "1.2.3"), ", line 3: '1.2.3' is not a number"),
        (spoilt(1, 0, "1.2x"), ", line 1: '1.2x' is not a number"),
        (spoilt(1, 50, "oops"), ", line 1: 'oops' is not a number"),
        (spoilt(2, 3, "1_0"), ", line 2: '1_0' is not a number"),
        (TEXT[:-60], ", line 14: 4. numbers"),
        (text_of(M, ";").replace(".", ",", 1), ", line 1: cannot tell the decimal mark"),
        (b"\x00\x01\x02" + b"binary" * 9, ", line 1: a NUL byte"),
    ],
    ids=range(9),
)
def test_an_error_names_file_line_and_token(content, message):
    with pytest.raises(ValueError, match=f"a_5_10.txt{message}"):
        only(save("a/a_5_10.txt", content).parent)


@pytest.mark.parametrize("token", ["", "NaN", "n/a", "#N/A", "#DIV/0!", "-"])
@pytest.mark.parametrize("column", [0, 7, 50])
def test_a_missing_cell_is_never_a_number(token, column):
    series, warnings = only(save("a_5_10.txt", spoilt(14, column, token)))
    assert series.errors.tolist() == np.delete(M, column, axis=1).tolist()
    assert f"missing final error, first run {column + 1}" in warnings
    for line in (1, 5):
        series, warnings = only(save("a_5_10.txt", spoilt(line, column, token)))
        assert series.errors.tolist() == M[-1:].tolist()
        assert "missing a value within a curve" in warnings


def test_missing_runs_under_a_header():
    series, warnings = only(save("a_5_10.txt", "run,error\n1,n/a\n2,0.5\n3,0.25\n"))
    assert (series.finals.tolist(), "first run 1" in warnings) == ([0.5, 0.25], True)
    with pytest.raises(ValueError, match=r"a_5_10\.txt"):
        only(save("a_5_10.txt", "run,error\n1,\n2,\n3,\n"))


def test_two_files_for_one_case():
    save("a/a_5_10.txt", TEXT)
    save("a/a_5_10.csv", TEXT)
    assert len(cecbench.load("a", suite=2017).summary()) == 1
    save("a/a_5_10.csv", curves(14, 51, seed=99))
    assert "two files for F5 D=10 of a" in cli("report", "a", "--suite=2017", status=2)


def changed(matrix, place, value):
    matrix = matrix.copy()
    matrix[place] = value
    return matrix


SOLVED = np.vstack([changed(curves(16, 30), np.s_[10:], 0), np.full(30, 15_000)])


@pytest.mark.parametrize(
    ("suite", "matrix", "warning"),
    [
        (2017, changed(M, (9, 4), 99), "rises in 1 of its runs, first in run 5"),
        (2017, changed(M, (13, 4), -0.5), "negative error, -0.5"),
        (2017, M[:, :50], "50 runs where 51 are due"),
        (2017, curves(96, 51).T, "96 checkpoints are not the 14"),
        (2022, changed(SOLVED, (16, 0), 17), "1 solved run contradicts their curve"),
        (2022, np.vstack([curves(16, 30), np.full(30, 170)]), "30 unsolved runs gave another"),
        (2022, SOLVED[:16], "no evaluation counts"),
    ],
)
def test_warnings(suite, matrix, warning):
    assert warning in only(save("a_5_10.txt", matrix), suite)[1]


@pytest.mark.parametrize(
    ("suite", "matrix", "option", "cure"),
    [
        (2017, M + 9000, "--contents", {"contents": "values"}),
        (2021, curves(16, 30), "--variants", {"variant": "011"}),
        (2017, curves(2, 51).T, "error or time", {"orientation": "runs-in-rows"}),
        (2017, np.array([[9.5, 0.5]]), "mean and std", {"orientation": "runs-in-columns"}),
    ],
)
def test_what_can_be_read_in_two_ways_is_refused(suite, matrix, option, cure):
    path = save("a_5_10.txt", matrix)
    with pytest.raises(ValueError, match=option):
        cecbench.load(path, suite=suite)
    assert len(cecbench.load(path, suite=suite, **cure).summary()) == 1


def test_the_reports_numbering_of_2017_is_pointed_out():
    for number in range(1, 30):
        save(f"a/a_{number}_50.txt", M)
    assert (
        "if they follow the report's, give --numbering report"
        in cecbench.load("a", suite=2017).warnings[0]
    )


def test_a_column_of_counts_beside_2022s_last_row():
    counts = [*cecbench.get(2022, 5, 10).protocol.checkpoints, 200_000]
    series, warnings = only(save("a_5_10.txt", labelled(counts, SOLVED, " ")), 2022)
    assert (series.errors.shape, set(series.spent), warnings) == ((16, 30), {15_000}, "")


def test_a_stated_budget_is_taken():
    series, _ = only(save("a_5_10.txt", labelled([n // 10 for n in COUNTS], M, " ")))
    assert (series.budget, series.checkpoints[0]) == (10_000, 100)


@settings(max_examples=400, derandomize=True, deadline=None)
@given(
    st.lists(
        st.lists(
            st.sampled_from(["7", "1.5", "2,5", "1,234.5", "-3e2", "", "e"]), min_size=1, max_size=3
        ),
        min_size=1,
        max_size=4,
    ),
    st.sampled_from([" ", "\t", ",", ", "]),
    st.sampled_from(["\n", "\r\n", "\t\n", " \r"]),
)
def test_a_matrix_read_at_once_equals_one_read_cell_by_cell(rows, separator, ending):
    text = "".join(separator.join(row) + ending for row in rows)
    if (numbers := bare_matrix(text)) is not None:
        assert numbers.tolist() == grid_of(lines_of(numbered_lines(text), ""), "").numbers.tolist()
