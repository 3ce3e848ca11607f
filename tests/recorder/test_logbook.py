"""`run.log`, from Python and from compiled code."""

import pickle

import numba
import numpy as np
import pytest

import cecbench
from support import python, save

F = cecbench.get(2017, 5, 10)


def chatty(run, points):
    while not run.done:
        run(points[0])
        run.log(count=run.evaluations, population=points)
        run.log(half=0.5)


@pytest.mark.parametrize("optimize", [chatty, numba.njit(chatty)], ids=["python", "numba"])
@pytest.mark.parametrize("budget", [7, 200, 5000])
def test_at_most_200_points_evenly_spread(optimize, budget):
    run, points = cecbench.Recorder(F, budget), np.outer([0.0, 1.0, 5.0], np.ones(10))
    optimize(run, points)
    logs = {name: np.array(each) for name, each in run.record.logs}
    assert list(logs) == ["count", "diversity", "population size", "half"]
    counts = logs["count"][:, 0]
    assert (len(counts), counts[-1]) == (min(budget, 200), budget)
    assert np.ptp(np.diff(counts)) <= 1
    assert logs["count"][:, 1].tolist() == counts.tolist() == logs["half"][:, 0].tolist()
    assert (set(logs["diversity"][:, 1]), set(logs["population size"][:, 1])) == ({5 / 3}, {3})


@pytest.mark.parametrize(
    ("quantities", "cause"),
    [
        ({"rate": "0.5"}, "takes numbers, but rate is '0.5'"),
        ({"rate": np.ones(3)}, "takes numbers"),
        ({"rate": None}, "takes numbers"),
        ({"population": np.ones((10, 3))}, r"shape \(n, 10\)"),
        ({"x" * 65: 1}, "1 to 64 printable"),
        ({f"x{i}": 1 for i in range(33)}, "can log 32 names"),
    ],
)
def test_what_is_refused(quantities, cause):
    with pytest.raises(ValueError, match=cause):
        cecbench.Recorder(F).log(**quantities)


def test_a_refusal_reaches_compiled_code():
    with pytest.raises(ValueError, match="population must be"):
        numba.njit(lambda run: run.log(population=np.ones((2, 3))))(cecbench.Recorder(F))


def test_a_pickle_goes_on_logging():
    run = cecbench.Recorder(F, 1000)
    run.log(a=1)
    twin = pickle.loads(pickle.dumps(run))
    twin.log(a=2)
    twin(np.zeros((10, 10)))
    twin.log(a=3)
    assert twin.record.logs == (("a", ((0, 1.0), (10, 3.0))),)


@pytest.mark.long
def test_from_a_cached_helper_without_the_gil():
    save(
        "logging_optimizer.py",
        """
import numba

@numba.njit(cache=True, nogil=True)
def note(run, x):
    run.log(population=x, größe=len(x), is_late=run.evaluations > 50)

@numba.njit(cache=True, nogil=True)
def optimize(run, x):
    while not run.done:
        run(x)
        note(run, x)
""",
    )
    code = """
        import numpy as np, cecbench, logging_optimizer
        run = cecbench.Recorder(cecbench.get(2017, 5, 10), 100)
        logging_optimizer.optimize(run, np.eye(10))
        print([points[-1][1] for _, points in run.record.logs])
    """
    assert python(code) == python(code) == "[0.1, 10.0, 10.0, 1.0]\n"
