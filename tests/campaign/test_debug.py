import os
import sys

import numpy as np
import pytest

import cecbench
from support import python

OPTIONS = {"dim": 10, "functions": "1,4", "runs": 2, "budget": 90}


def test_the_records_equal_those_of_workers(mine):
    here, there = (
        cecbench.run(2022, "a=mine.py:solve", out=f"{debug}.db", debug=debug, **OPTIONS)
        for debug in (True, False)
    )
    assert len(here.records("a")) == 4
    for a, b in zip(here.records("a"), there.records("a"), strict=True):
        assert (a.evaluations, a.best_f) == (b.evaluations, b.best_f)
        np.testing.assert_array_equal(a.best_x, b.best_x)


def test_breakpoints_and_errors_reach_the_caller(monkeypatch):
    stops = []
    monkeypatch.setattr(sys, "breakpointhook", lambda: stops.append(os.getpid()))

    def faulty(run, rng):
        sys.breakpointhook()
        return 1 / 0

    with pytest.raises(ZeroDivisionError) as caught:
        cecbench.run(2022, faulty, out="s.db", debug=True, **OPTIONS)
    assert stops == [os.getpid()]
    assert caught.traceback[-1].name == "faulty"


@pytest.mark.long
def test_a_notebook_shows_progress_without_widgets(mine):
    shown = python(
        f"""
from jupyter_client.manager import KernelManager
manager = KernelManager(ip="127.0.0.1")
manager.start_kernel()
client = manager.client()
try:
    client.wait_for_ready(60)
    client.execute_interactive(
        "import cecbench; cecbench.run(2022, 'mine.py:search', out='s.db', **{OPTIONS})",
        output_hook=lambda message: print(ascii(message["content"])),
        timeout=120,
    )
finally:
    manager.shutdown_kernel(now=True)
"""
    )
    assert "[" + "#" * 20 + "]" in shown
    assert "<table" in shown
    assert "ipywidgets" not in shown
