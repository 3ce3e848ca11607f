"""Nothing hangs, outlives its coordinator, or is destroyed before its replacement is safe."""

import contextlib
import os
import signal
import sqlite3
import subprocess
import time
import warnings
from pathlib import Path

import psutil
import pytest

import cecbench
from guessing import guess
from support import COMMAND, GUESS, cli, save, tiny_campaign, wait_until

pytestmark = pytest.mark.linux

SMALL = ["--dim=10", "--functions=1", "--budget=20", "--jobs=1"]
SPIN = """
import os, pathlib, numba
@numba.njit
def spin(x):
    while x > 0:
        x = x / 2 + 1
    return x
def optimize(run, rng):
    spin(-1.0)
    pathlib.Path('pid').write_text(str(os.getpid()))
    spin(1.0)
"""


@contextlib.contextmanager
def started(*arguments):
    """The command in the background, writing to log.txt. All that it starts ends afterwards."""
    with Path("log.txt").open("w") as log:
        process = subprocess.Popen(
            [*COMMAND, *map(str, arguments)],
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
            env={name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"},
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
    try:
        yield process
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        process.stdin.close()


def log():
    return Path("log.txt").read_text()


def is_alive(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def test_redo_keeps_the_runs_until_a_new_one_has_finished():
    before = tiny_campaign({"a": guess}, runs=3, debug=True).records()
    save("mine.py", "def broken(run, rng):\n    raise RuntimeError")
    typo = "--scheduler=tpc://127.0.0.1:1"
    assert "cannot reach" in cli("run", 2017, "a=builtin:jSO", *SMALL, "--redo", typo, status=2)
    assert "were kept" in cli("run", 2017, "a=mine.py:broken", *SMALL, "--redo", status=1)
    assert cecbench.load("results.db").records() == before


def test_what_an_optimizer_prints_reaches_a_log_file():
    save("mine.py", GUESS + "    print('my diagnostics')\n")
    with started("run", 2017, "mine.py:guess", *SMALL, "--runs=3") as process:
        assert process.wait(100) == 0
    assert log().count("my diagnostics") == 3


def test_a_worker_in_compiled_code_ends_with_its_coordinator():
    save("mine.py", SPIN)
    with started("run", 2017, "mine.py:optimize", *SMALL, "--runs=1") as coordinator:
        wait_until(lambda: Path("pid").exists() and Path("pid").read_text())
        worker = psutil.Process(int(Path("pid").read_text()))
        time.sleep(0.2)
        coordinator.kill()
        wait_until(lambda: not is_alive(worker), 20)


@pytest.mark.long
def test_a_campaign_that_waits_for_a_reader_says_so_and_hears_ctrl_c():
    save("mine.py", GUESS)
    tiny_campaign("mine.py:guess", runs=3, debug=True)
    with started("run", 2017, "mine.py:guess", *SMALL, "--runs=100000") as process:
        wait_until(lambda: "to do" in log())
        with (
            contextlib.closing(sqlite3.connect("results.db", timeout=20)) as db,
            contextlib.closing(db.execute("SELECT * FROM runs")) as rows,
        ):
            rows.fetchone()
            wait_until(lambda: "another program" in log())
            process.send_signal(signal.SIGINT)
            assert process.wait(20) == 130


def test_ctrl_c_in_a_store_command_exits_with_130():
    tiny_campaign(guess, debug=True)
    with started("store", "drop", "results.db", "guess") as process:
        wait_until(lambda: "Drop" in log())
        process.send_signal(signal.SIGINT)
        assert process.wait(20) == 130


def test_no_optimizer_harms_another():
    save("careful.py", f"import numpy as np\nnp.seterr(all='raise')\n{GUESS}")
    save(
        "mine.py",
        f"import numpy as np\n{GUESS}\n"
        "def anneal(run, rng):\n    np.exp(np.array([-1000.0]))\n    guess(run, rng)\n"
        "class Stuck(Exception):\n    def __str__(self):\n        return self.reason\n"
        "def stuck(run, rng):\n    raise Stuck\n",
    )
    with warnings.catch_warnings(action="ignore"):
        results = tiny_campaign("careful.py:guess", "mine.py:stuck", "mine.py:anneal")
    assert list(results.failures().algorithm) == ["mine.py:stuck"]
    assert len(results.records()) == 2


def test_failures_of_a_replaced_optimizer_are_not_blamed_on_the_new_one():
    with pytest.warns(match="1 run failed"):
        tiny_campaign({"a": lambda run, rng: None}, functions=3, debug=True)
    assert tiny_campaign({"a": guess}, budget=30, debug=True).failures().empty
