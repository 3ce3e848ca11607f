import pickle

import numpy as np
import pytest

import cecbench
from cecbench.optimizers import jso
from support import uniform


@pytest.fixture
def f():
    return cecbench.get("cec2017", 5, 10)


def test_it_holds_what_was_counted_and_no_more(f):
    run, points = cecbench.Recorder(f, 50, history=True), uniform(f, 70)
    run(points[0])
    run.tell(points[1], f(points[1]))
    run(points[2:20])
    copy = pickle.loads(pickle.dumps(run))
    for each in (run, copy):
        with pytest.raises(cecbench.RunFinished):
            each(points[20:])
            each(points[0])
        np.testing.assert_array_equal(each.history.x, points[:50])
        np.testing.assert_array_equal(each.history.f, f(points[:50]))
    assert cecbench.Recorder(f).history is None


def test_compiled_code_is_kept_too(f):
    run = cecbench.Recorder(f, 700, history=True)
    jso(run, np.random.default_rng(0))
    assert run.history.x.shape == (700, 10)
    np.testing.assert_array_equal(run.history.f, f(run.history.x))
    assert run.history.f.min() == run.record.best_f


def test_one_that_cannot_fit_is_refused_at_the_start(f):
    with pytest.raises(ValueError, match="GiB"):
        cecbench.Recorder(f, 10**11, history=True)
