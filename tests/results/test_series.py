"""The statistics of a series."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cecbench.results import describe


@given(st.lists(st.floats(0, 1e6), min_size=2, max_size=60))
def test_statistics_equal_numpys(values):
    expected = [f(values) for f in (np.min, np.max, np.median, np.mean)] + [np.std(values, ddof=1)]
    assert list(describe(np.array(values)).values()) == pytest.approx(expected, abs=1e-9)
    assert describe(np.array(values[::-1])) == describe(np.array(values))


def test_huge_errors_do_not_overflow():
    assert describe(np.array([1e308, 1.5e308]))["std"] == pytest.approx(0.5e308 / 2**0.5)
