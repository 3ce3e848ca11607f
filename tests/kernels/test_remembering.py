"""A large-scale function's value has the same bits whatever was evaluated before it."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cecbench
from support import LARGE, uniform

FUNCTIONS = [(f.suite, f.number) for suite in LARGE for f in cecbench.suite(suite).functions()]
ODD = [np.nan, np.inf, -np.inf, 0.0, -0.0, 1e300, 5e-324]
changes = st.tuples(
    st.sampled_from(["one", "stretch", "group", "all", "none"]),
    st.integers(0, 904),
    st.none() | st.sampled_from(ODD),
)


def walk(f, steps):
    x, rng = uniform(f, 1)[0], np.random.default_rng(1)
    for kind, at, value in steps:
        group = f.groups[at % len(f.groups)] if f.groups else []
        where = {"one": [at], "stretch": slice(at, at + 70), "group": group, "all": slice(None)}
        if kind != "none":
            x[where[kind]] = rng.uniform(f.lower, f.upper)[where[kind]] if value is None else value
        yield x.copy()


@pytest.mark.parametrize(("suite", "number"), FUNCTIONS)
@settings(max_examples=12)
@given(st.lists(changes, min_size=8, max_size=16))
def test_any_history_gives_the_bits_of_a_fresh_function(suite, number, steps):
    f = cecbench.get(suite, number)
    points = np.array(list(walk(f, steps)))
    fresh = np.array([cecbench.get(suite, number)(point) for point in points])
    np.testing.assert_array_equal([f(point) for point in points], fresh)
    np.testing.assert_array_equal(f(points[::-1]), fresh[::-1])
    np.testing.assert_array_equal(
        cecbench.Recorder(f)(points), np.where(np.isnan(fresh), np.inf, fresh)
    )


def test_threads_may_share_a_function_and_a_recorder():
    f = cecbench.get("cec2013-lsgo", 13)
    points = np.array(list(walk(f, [("group", at, None) for at in range(60)])))
    run, expected = cecbench.Recorder(f), f(points).tolist()
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda each: each(points).tolist(), [f, run] * 40))
    assert found == [expected] * 80
    assert run.evaluations == 60 * 40
