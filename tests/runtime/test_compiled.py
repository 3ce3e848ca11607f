"""A Recorder inside a user's @njit function."""

import gc
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

import cecbench
from support import python


@numba.njit(nogil=True)
def search(run, rng):
    total = 0.0
    while not run.done:
        points = run.init_lower + rng.random((37, run.dim)) * (run.init_upper - run.init_lower)
        total += run(points[0])
        if run.remaining:
            total += run(points[1::2].astype(np.float32)).min()
    return (
        total,
        run.evaluations,
        run.budget,
        run.best_f,
        run.best_error,
        run.lower[0],
        run.upper[0],
    )


@numba.njit
def call(run, x):
    return run(x)


@pytest.mark.parametrize("case", [(2017, 21, 10), (2005, 25, 10), (2022, 1, 2)])
def test_same_record_as_from_python(case):
    runs = [cecbench.Recorder(cecbench.get(*case, seed=1), 1003) for _ in range(2)]
    compiled = search(runs[0], np.random.default_rng(1))
    assert compiled == search.py_func(runs[1], np.random.default_rng(1))
    assert runs[0].record == runs[1].record
    assert runs[0].evaluations == 1003


def test_the_end_of_a_run_and_bad_shapes():
    f = cecbench.get(2017, 5, 10)
    run = cecbench.Recorder(f)
    with pytest.raises(ValueError, match="dimension"):
        call(run, np.zeros(9))
    assert call(run, np.zeros((0, 10))).shape == (0,)
    assert call(run, np.zeros(10, int)) == f(np.zeros(10))
    assert call(run, np.asfortranarray([f.upper, f.x_opt, f.lower])).tolist() == [
        f(f.upper),
        500,
        np.inf,
    ]
    with pytest.raises(cecbench.RunFinished):
        call(run, f.x_opt)
    assert (run.evaluations, run.record.stop) == (3, "target")


def test_no_reference_leaks():
    run = cecbench.Recorder(cecbench.get(2017, 5, 10))
    call(run, np.zeros(10))
    gc.collect()
    before = sys.getrefcount(run._tally), sys.getrefcount(run._port)
    for _ in range(100):
        call(run, np.zeros(10))
    after = sys.getrefcount(run._tally), sys.getrefcount(run._port)
    assert after == before


@pytest.mark.long
def test_a_cached_function_works_in_the_next_process():
    Path("mine.py").write_text(
        "import numba\n@numba.njit(cache=True)\ndef once(run):\n    return run(run.lower)\n"
    )
    code = """
        import cecbench, mine
        run = cecbench.Recorder(cecbench.get(2017, 5, 10))
        print(mine.once(run) == run.function(run.lower), run.evaluations)
        print(len(mine.once.stats.cache_hits))
    """
    assert [python(code).split() for _ in range(2)] == [["True", "1", "0"], ["True", "1", "1"]]
