"""The checks on arguments."""

import numpy as np
import pytest

from cecbench.common import spans, unknown, whole


def test_whole_numbers():
    assert [whole("n", value) for value in (3, np.int8(3), 3.0)] == [3, 3, 3]
    for value in (True, 2.5, "3", np.nan, np.inf):
        with pytest.raises(ValueError, match="n must be a whole number"):
            whole("n", value)


def test_spans():
    assert spans([30, 1, 3, 4, 5, 7, 8]) == "1, 3-5, 7, 8, 30"


def test_unknown_names():
    assert "did you mean TPE?" in str(unknown("sampler", "tep", ["TPE", "Random"]))
    assert "choose from Random, TPE" in str(unknown("sampler", "x", ["TPE", "Random"]))
