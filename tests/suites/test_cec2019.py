"""The 100-digit challenge: its own dimensions, F1's jump, and the count at each digit."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cecbench
from cecbench.adapting import RunWarning
from cecbench_scipy import CEC2019Objective
from support import cli, save, uniform

T8 = [128, 0, -256, 0, 160, 0, -32, 0, 1]


def test_each_function_has_its_own_dimension_and_box():
    functions = cecbench.suite(2019).functions()
    assert [f.dim for f in functions] == [9, 16, 18, *[10] * 7]
    assert [f.upper[0] for f in functions] == [8192, 16384, 4, *[100] * 7]
    assert {(f.f_opt, f.protocol.runs, f.protocol.target) for f in functions} == {(1, 50, 1e-9)}
    assert [f.protocol.budget for f in functions] == [10_000 * f.dim for f in functions]
    assert not cecbench.get(2019, 4, 2).protocol.official
    with pytest.raises(ValueError, match="no dimension 10"):
        cecbench.get(2019, 1, 10)
    with pytest.raises(ValueError, match="dim"):
        cecbench.get(2017, 1)


def test_exactly_one_at_the_chebyshev_coefficients_and_the_origin():
    f = cecbench.get(2019, 1)
    assert [f(T8), f([0] * 9), *f([T8, [0] * 9] * 9)] == [1.0] * 20
    assert f(np.multiply(T8, 1 - 1e-12)) == pytest.approx(1 + 10559.145, abs=1e-3)
    cusp = cecbench.get(2019, 9)
    assert cusp(cusp.x_opt) == 1.0


@given(
    st.lists(st.floats(-12, 2) | st.integers(-10, 0), min_size=1, max_size=40),
    st.integers(1, 9),
)
def test_the_count_at_each_digit_is_exact_in_any_batching(exponents, size):
    values = 1 + 10.0 ** np.array(exponents, float)
    run = cecbench.Recorder(cecbench.get(2019, 4), 1000)
    for start in range(0, len(values), size):
        if not run.done:
            batch = values[start : start + size]
            run.tell(np.zeros((len(batch), 10)), batch)
            run = pickle.loads(pickle.dumps(run))
    expected = [
        next((i for i, value in enumerate(values, 1) if value - 1 < float(f"1e-{k}")), None)
        for k in range(10)
    ]
    assert list(run.record.digit_evaluations) == expected
    assert run.record.stop == ("target" if expected[-1] else "quit")


def test_a_negative_error_has_ten_digits_and_any_budget_is_official():
    f = cecbench.get(2019, 3)
    run = cecbench.Recorder(f, 77)
    run(np.vstack([uniform(f, 4), f.x_opt, f.x_opt]))
    assert -1e-11 < run.best_error < 0
    assert (run.record.digit_evaluations, run.record.official) == ((5,) * 10, True)
    assert cecbench.Recorder(cecbench.get(2017, 1, 10)).record.digit_evaluations == ()


def test_the_free_win_at_the_origin_is_pointed_out():
    objective = CEC2019Objective(1)
    with pytest.warns(RunWarning, match="centre"):
        objective(np.zeros(9))
    save("mine.py", "def shrink(run, rng):\n    run([run.upper, 1e-9 * run.upper])\n")
    output = cli("run", 2019, "mine.py:shrink", "--functions=1,4", "--runs=2", "--report=r")
    assert "origin" in output
    small = ["--functions=1", "--runs=2", "--budget=9", "--debug"]
    cli("run", 2019, "scipy:direct", *small, "--out=d.db")
    assert all(record.best_error > 1 for record in cecbench.load("d.db").records())
