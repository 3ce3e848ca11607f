"""The paragraph for a paper, and the journal's figure, say only what was compared."""

from pathlib import Path

import cecbench


def records(suite, numbers):
    runs = [cecbench.Recorder(cecbench.get(suite, number, 30), 2) for number in numbers]
    for run in runs:
        run([run.lower, run.upper / 2])
    return runs


def test_a_stray_function_of_one_algorithm_is_left_out():
    sources = {"a": records(2026, [1, 2, 3]), "b": records(2026, [1, 3])}
    page = cecbench.compare(sources).write().read_text(encoding="utf-8")
    assert "[1]: F1, 3 at D=30. The functions are those of [2]" in page
    assert "[2] N. H. Awad" in page
    figure = Path("report/figures/convergence-D30.svg").read_text(encoding="utf-8")
    assert figure.count('id="axes_') == 2
    assert Path("report/figures/F2-D30.svg").exists()


def test_a_suite_with_its_own_functions_has_one_reference():
    page = cecbench.compare({"a": records(2017, [1])}).write().read_text(encoding="utf-8")
    assert "[1] N. H. Awad" in page
    assert "[2]" not in page
