"""Copies of a recorder outside campaigns count on their own, and say so in other processes."""

import pickle
from pathlib import Path

import pytest

import cecbench
from support import python

POOL = """
    import multiprocessing, os, sys, warnings, numpy as np, cecbench
    os.dup2(1, 2)
    run = cecbench.Recorder(cecbench.get(2017, 5, 10), 100)
    def inherited(x):
        return run(x)
    def told(x):
        return run.tell(x, 600.0)
    def compiled(x):
        import numba
        return numba.njit(lambda run, x: run(x))(run, x)
    with multiprocessing.get_context({method!r}).Pool(2) as pool:
        pool.map({work}, np.ones((8, 10)), chunksize=1 if {work} is run else 8)
    print(run.evaluations)
"""
GO_ON = """
    import os, pickle
    os.dup2(1, 2)
    run = pickle.loads(open("run.pickle", "rb").read())
    run(run.lower)
    print(run.evaluations)
"""


@pytest.mark.linux
@pytest.mark.parametrize(
    ("method", "work"),
    [("spawn", "run"), *(("fork", work) for work in ("run", "inherited", "told", "compiled"))],
)
@pytest.mark.long
def test_a_copy_in_another_process_warns_once(method, work, tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    warning, count = python(POOL.format(method=method, work=work), TMPDIR=scratch).splitlines()
    assert "run.tell" in warning
    assert count == "0"
    assert not list(scratch.glob("cecbench*"))


@pytest.mark.linux
def test_the_function_alone_is_no_cause_for_a_warning():
    assert python(POOL.format(method="fork", work="run.function")) == "0\n"


def test_a_checkpoint_is_no_such_copy():
    run = cecbench.Recorder(cecbench.get(2017, 5, 10))
    run(run.upper)
    Path("run.pickle").write_bytes(pickle.dumps(run))
    del run
    assert python(GO_ON) == "2\n"


def test_nor_is_one_of_a_process_that_was_killed(tmp_path):
    code = """
        import os, pickle, cecbench
        run = cecbench.Recorder(cecbench.get(2017, 5, 10))
        with open("run.pickle", "wb") as file:
            pickle.dump(run, file)
        os._exit(0)
    """
    python(code, TMPDIR=tmp_path)
    assert python(GO_ON) == "1\n"
