"""The two forms of the large-scale competitions: the recorder's log and the site's table."""

import numpy as np
import pytest

import cecbench
from made_up import workbook
from support import curves, save

SUITE = "cec2013-lsgo"
COUNTS = cecbench.get(SUITE, 1).protocol.checkpoints
M = curves(11, 25) * 1e-28


def log(errors, number=13):
    lines = (zip(COUNTS, run, strict=False) for run in errors)
    return "".join(f"{n}, {number}, {error:.17e}\n" for run in lines for n, error in run)


@pytest.mark.parametrize("name", ["a/results_f13.csv", "b/a_results_f13.csv"])
def test_a_log(name):
    results = cecbench.load(save(name, log(M.T)), suite=SUITE)
    (series,) = results._series
    assert (series.algorithm, series.case.dim, results.warnings) == ("a", 905, ())
    np.testing.assert_array_equal(series.written, M)


def test_an_interrupted_run_is_left_out_with_a_warning():
    runs = [M[:, 0], M[:4, 1], M[:1, 2], M[:, 3]]
    results = cecbench.load(save("a_results_f13.csv", log(runs)), suite=SUITE)
    np.testing.assert_array_equal(results._series[0].errors, M[:, [0, 3]])
    assert "2 interrupted runs left out" in results.warnings[0]


def test_a_log_that_contradicts_itself_is_refused():
    with pytest.raises(ValueError, match="has lines of F12"):
        cecbench.load(save("a_results_f13.csv", log(M.T) + log(M.T, 12)), suite=SUITE)
    lines = log(M.T).splitlines(True)
    with pytest.raises(ValueError, match="other checkpoints"):
        cecbench.load(save("a_results_f13.csv", "".join(lines[:3] + lines[4:])), suite=SUITE)


@pytest.mark.parametrize("cell", ["NaN", "inf", "n/a", "#REF!", "0", "1.5"])
@pytest.mark.parametrize("spoilt", ["300000", " 13"])
def test_a_spoilt_line_does_not_turn_a_log_into_a_matrix(spoilt, cell):
    content = log(M.T).replace(f"{spoilt},", f"{cell},", 1)
    with pytest.raises(ValueError, match=r"row [12] of its numbers does not begin"):
        cecbench.load(save("a_results_f13.csv", content), suite=SUITE)


ROWS = [
    [milestone, *(scale * n * run for n in range(1, 16))]
    for milestone, scale in (("1.2e+05", 100), (600000, 10), ("3.00E+06", 1e-29))
    for run in (1, 3)
]


@pytest.mark.parametrize("letter", "Ff")
@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_the_table_of_the_site(letter, extension):
    rows = [["milestone", *(f"{letter}{n}" for n in range(1, 16))], *ROWS]
    text = "".join(",".join(map(str, row)) + "\n" for row in rows)
    path = save(f"mine.{extension}", text if extension == "csv" else workbook(Sheet1=rows))
    results = cecbench.load(path, suite=SUITE)
    assert results.algorithms == ("mine",)
    for n, series in enumerate(results._series, 1):
        means = [series.statistics_at(milestone)["mean"] for milestone in series.milestones]
        assert means == pytest.approx([200 * n, 20 * n, 2e-29 * n], rel=1e-12, abs=0)
    assert n == 15
