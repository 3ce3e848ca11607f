"""Made-up files in the forms of CEC 2024's entries, whose numbers can mean two things."""

import numpy as np
import pytest

import cecbench
from made_up import matlab
from support import cli, curves, save, text_of

M = np.round(curves(1000, 25), 3)
START = np.full((1, 25), 99.0)
PROGRAM = [1, *range(3, 31)]


def read(numbers, name="a_F{}_D30.txt", **options):
    """For each function that was read, the number in its file's name."""
    for number in numbers:
        save(f"a/{name.format(number)}", np.full((1, 25), float(number)))
    results = cecbench.load("a", suite=2024, **options)
    frame = results.summary()
    return dict(zip(frame["function"], frame["mean"], strict=True)), " ".join(results.warnings)


@pytest.mark.parametrize("name", ["a_F{}_D30.txt", "a_CEC26_SOP_F{}.txt", "a_D30_S{}.txt"])
@pytest.mark.parametrize("numbers", [PROGRAM, range(1, 30)])
def test_a_whole_set_decides(numbers, name):
    assert read(numbers, name)[0] == dict(zip(PROGRAM, numbers, strict=True))


def test_a_file_30_means_the_programs_numbers():
    found, warnings = read(range(1, 31))
    assert found == {n: n for n in range(1, 31)}
    assert "F2 at D=30: no part of the competition" in warnings


def test_a_file_2_without_30_means_the_reports_and_says_so():
    found, warnings = read([1, 2, 7])
    assert found == {1: 1, 3: 2, 8: 7}
    assert "--numbering" in warnings


def test_with_neither_it_asks():
    with pytest.raises(ValueError, match="--numbering program or --numbering report"):
        read([1, 5])
    assert read([1, 5], numbering="program")[0] == {1: 1, 5: 5}
    assert read([1, 5], numbering="report")[0] == {1: 1, 6: 5}
    assert "--numbering" in cli("report", "a", "--suite=2025", status=2)


def test_each_algorithm_has_its_own_numbering():
    for name, numbers in (("a", PROGRAM), ("b", range(1, 30))):
        for number in numbers:
            save(f"all/{name}_F{number}_D30.txt", np.full((1, 25), 1.0))
    assert cecbench.load("all", suite=2026).summary()["function"].tolist() == PROGRAM * 2


def test_a_table_is_asked_the_same():
    def table(numbers):
        return save("t.csv", "function,a,b\n" + "".join(f"{n},1,2\n" for n in numbers))

    assert set(cecbench.load(table(range(1, 30)), suite=2024).summary()["function"]) == {*PROGRAM}
    with pytest.raises(ValueError, match="--numbering"):
        cecbench.load(table([4, 5]), suite=2024)


FORMS = {
    "a_F1_D30.txt": text_of(np.vstack([M, np.full(25, 300_000)])),
    "b_F1_D30.txt": text_of(np.vstack([M, np.full(25, 300_000)]).T),
    "a_F1_Min_EV.mat": matlab(data=np.vstack([START, M])),
    "#157_F1_Min_EV.mat": matlab(Min_EV=M, Run="all"),
    "a_F#1_D#30.mat": text_of(M),
    "a_D30_S1.txt": text_of(M, ",").replace("\n", "\r\n"),
    "a_CEC26_SOP_F1.txt": text_of(np.vstack([M[0], M])),
    "cec_pap488_F1_Min_EV.txt": text_of(np.vstack([START, M]), "\t"),
}


@pytest.mark.parametrize("name", FORMS)
def test_each_form_gives_the_thousand_checkpoints(name):
    (series,) = cecbench.load(save(name, FORMS[name]), suite=2024, contents="errors")._series
    np.testing.assert_array_equal(series.errors, M)


def test_a_twin_in_another_extension_is_one_file():
    for extension in ("mat", "dat"):
        save(f"a/a_F#1_D#30.{extension}", M)
    assert cecbench.load("a", suite=2024).summary()["runs"].tolist() == [25]


def test_errors_that_cannot_be_of_the_function_are_pointed_out():
    save("a/a_F30_D30.txt", M * 1e40)
    assert "worse than random points on F30" in cecbench.load("a", suite=2024).warnings[0]


def test_the_reports_numbering_cannot_hold_for_a_file_30():
    with pytest.raises(ValueError, match="it has F30, but the report counts 1-29"):
        read(range(1, 31), numbering="report")
