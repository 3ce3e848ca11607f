"""CEC 2019's files of evaluations to each digit, and the score."""

import re

import numpy as np
import pandas as pd
import pytest

import cecbench
from support import cli, curves, rows_of, save

DIMS = {f.number: f.dim for f in cecbench.suite(2019).functions()}


def counts(digits):
    """Levels by runs, for runs that end with so many digits; NaN where not reached."""
    levels = np.arange(1, 12)[:, None]
    matrix = 1000.0 * levels + np.arange(len(digits))
    return np.where((levels <= digits) | (levels == 11), matrix, np.nan)


def text(matrix, missing="", separator="\t"):
    cells = ([missing if np.isnan(n) else f"{n:.0f}" for n in row] for row in matrix)
    return "".join(separator.join(row) + "\n" for row in cells)


def score(content):
    for number, dim in DIMS.items():
        save(f"a/a_{number}_{dim}.txt", content)
    return cecbench.compare("a", suite=2019).scores()["total"].item()


LEVELS, RUNS = [*range(1, 11), "end"], [f"Run {n}" for n in range(1, 26)]
DIGITS = [f"Digit {n}" for n in range(1, 11)]
BEST = counts([10] * 20 + [9] * 5)
POOR = counts([3] * 5 + [0] * 20)


@pytest.mark.parametrize(("matrix", "total"), [(BEST, 98), (POOR, 6)])
@pytest.mark.parametrize(
    "form",
    [
        text,
        lambda m: text(m, "-1", " "),
        lambda m: text(m, "0", "  "),
        lambda m: text(m, "NaN", ","),
        lambda m: text(m, "", " "),
        lambda m: text(m, "", ";").replace("\n", "\r\n"),
        lambda m: text(m.T, "0", ","),
        lambda m: "My results" + "\t" * 24 + "\n" + "\t" * 24 + "\n" + text(m),
        lambda m: "My results" + "," * 10 + "\n" + text(m.T, "", ","),
        lambda m: pd.DataFrame(m, columns=[f"best {n}" for n in range(25)]).to_csv(index=False),
        lambda m: pd.DataFrame(m.T, columns=[*DIGITS, "FEs"]).to_csv(index=False),
        lambda m: pd.DataFrame(m.T, columns=[*DIGITS, "stop"]).to_csv(),
        lambda m: pd.DataFrame(m).to_csv(),
        lambda m: pd.DataFrame(m, index=LEVELS).to_csv(),
        lambda m: pd.DataFrame(m, index=LEVELS).T.to_csv(),
        lambda m: pd.DataFrame(m, index=LEVELS).T.to_csv(index=False),
        lambda m: pd.DataFrame(m, index=LEVELS, columns=RUNS).to_csv(sep=";"),
        lambda m: pd.DataFrame(m, index=LEVELS, columns=RUNS).to_string(),
        lambda m: pd.DataFrame(m, index=LEVELS, columns=RUNS).T.to_string(),
        lambda m: pd.DataFrame(m, index=[f"{n} digits" for n in LEVELS]).to_string(),
    ],
)
def test_each_form_gives_the_score(form, matrix, total):
    assert score(form(matrix)) == total


def test_of_more_runs_the_best_half_counts():
    assert score(text(counts([8] * 4 + [9] * 26 + [10] * 20), "0", " ")) == 98


def test_a_title_above_a_single_run():
    assert score("My results\n" + text(counts([10]))) == 100


def test_counts_up_to_trillions():
    assert score(text(BEST * 2.7e8, "0", " ")) == 98


def test_lost_lines_and_falling_counts_are_refused():
    with pytest.raises(ValueError, match="Write 0 for a level not reached"):
        score("".join(line for line in text(POOR).splitlines(True) if line.strip()))
    with pytest.raises(ValueError, match="do not rise"):
        score(text(BEST[[0, 2, 1, *range(3, 11)]], "0"))


@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize("matrix", [BEST, POOR, BEST.T])
def test_marks_between_thousands_do_not_turn_counts_into_errors(matrix, mark):
    with pytest.raises(ValueError, match="a mark between the thousands"):
        score(re.sub(r"(?=\d{3}\b)", mark, text(matrix, "0")))


def test_errors_with_three_decimals_stay_errors():
    errors = np.round(curves(11, 25) + 1, 3)
    for name, matrix in {"curves": errors[-1:], "sorted": np.sort(errors[-1:]).T}.items():
        path = save(f"{name}_4_10.txt", "\n".join(" ".join(f"{n:.3f}" for n in r) for r in matrix))
        results = cecbench.load(path, suite=2019, contents="errors")
        np.testing.assert_array_equal(results._series[0].finals, matrix.ravel())


def test_final_values_at_a_fixed_budget_give_digits_too():
    finals = [1.000000001 - 1e-10] * 20 + [1.000000005] * 26 + [1.00000005] * 4
    for number, dim in DIMS.items():
        save(f"a/a_{number}_{dim}.txt", np.array([finals]))
        save(f"b/b_{number}_{dim}.txt", np.array([[2.0] * 48 + [1.924235666, 1.003243567]]))
    assert "Official score" in cli("report", "a", "b", "--suite=2019", "--contents=values")
    assert [float(row["total"]) for row in rows_of("report/scores.csv")] == [98, 1.6]
    first = list(rows_of("report/digits.csv")[0].values())
    assert first[-12:] == [*"00000000", "4", "26", "20", "9.8"]
