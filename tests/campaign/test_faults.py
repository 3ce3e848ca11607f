"""Campaigns that meet trouble, with real processes."""

import contextlib
import functools
import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import cecbench
from support import COMMAND, cli, long_unless, save, wait_until

CAMPAIGN = [
    "run",
    "cec2017",
    "mine.py:search",
    "--dim=10",
    "--functions=1,3",
    "--runs=30",
    "--budget=90",
    "--jobs=2",
]
posix = pytest.mark.skipif(os.name != "posix", reason="needs process groups and resource limits")


def stored(path="results.db"):
    with contextlib.suppress(ValueError, OSError):  # nothing is there yet
        return cecbench.load(path).records()
    return []


def alive(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


@contextlib.contextmanager
def started(*arguments, **options):
    process = subprocess.Popen(
        [*COMMAND, *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        **options,
    )
    with process:
        try:
            yield process
        finally:
            process.kill()


@functools.cache
def undisturbed():
    return cecbench.run(
        2017, "mine.py:search", dim=10, functions="1,3", runs=30, budget=90
    ).records()


def assert_resumes():
    kept = stored()
    assert 0 < len(kept) < 60
    assert f"{60 - len(kept)} runs to do, {len(kept)} already stored" in cli(*CAMPAIGN)
    assert stored() == undisturbed()
    assert set(kept) < set(stored())


@posix
@pytest.mark.parametrize("how", ["ctrl-c", long_unless(False, "term"), long_unless(False, "kill")])
def test_the_coordinator_is_stopped(mine, how):
    hold = save("hold", "")
    with started(*CAMPAIGN) as process:
        wait_until(lambda: len(stored()) >= 5)
        seen, children = stored(), psutil.Process(process.pid).children(recursive=True)
        if how == "ctrl-c":  # a terminal signals the whole group
            os.killpg(process.pid, signal.SIGINT)
        else:
            getattr(process, {"term": "terminate", "kill": "kill"}[how])()
        output = process.communicate()[0]
    wait_until(lambda: not any(map(alive, children)), 20)
    if how != "kill":
        assert process.returncode == 130
        assert "the same command resumes" in output
        assert "Traceback" not in output
    assert set(seen) <= set(stored())
    hold.unlink()
    assert_resumes()


@pytest.mark.long
def test_a_killed_worker_costs_nothing_and_a_second_command_is_refused(mine):
    hold = save("hold", "")
    with started(*CAMPAIGN) as process:
        wait_until(lambda: len(stored()) == 30)
        assert "Unofficial ranking" in cli("report", "results.db")
        assert "in use by another campaign" in cli(*CAMPAIGN, status=2)
        children = psutil.Process(process.pid).children()
        next(child for child in children if "LokyProcess" in " ".join(child.cmdline())).kill()
        hold.unlink()
        output = process.communicate()[0]
    assert process.returncode == 0, output
    assert stored() == undisturbed()


@posix
def test_a_full_disk(mine):
    limited = (
        "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (48_000, 48_000));"
        "from cecbench.cli import main; main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", limited, *CAMPAIGN], capture_output=True, text=True
    )
    assert done.returncode == 2
    assert "Is the disk full" in done.stderr
    assert "Traceback" not in done.stderr
    assert_resumes()


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("raise", "ZeroDivisionError: division by zero"),
        ("exit", "SystemExit: 3"),
        ("die", "its worker died 3 times"),
        long_unless(False, "hang", "passed the timeout of 3 s"),
    ],
)
def test_a_failed_run_is_stored_and_retried(mine, fault, cause):
    flag = save("flag", "")
    spec = f"t=mine.py:troubled(fault={fault!r}, flag='flag')"
    arguments = [
        "run",
        "cec2017",
        spec,
        "--dim=10",
        "--functions=1,3,4",
        "--runs=2",
        "--budget=90",
        "--timeout=3",
    ]
    assert f"Failed: t on F3 D=10, run 1: {cause}" in cli(*arguments, "--report=partial", status=1)
    results = cecbench.load("results.db")
    assert [record.number for record in results.records()] == [1, 1, 4, 4]
    assert [text[: len(cause)] for text in results.failures()["cause"]] == [cause] * 2
    assert cause in Path("partial/index.html").read_text(encoding="utf-8")
    flag.unlink()
    assert "2 runs to do" in cli(*arguments)
    assert (len(stored()), len(cecbench.load("results.db").failures())) == (6, 0)


def test_a_cure_in_the_code_is_an_edit_like_any_other(mine):
    save("flag", "")
    options = {"dim": 10, "functions": "1,3", "runs": 1, "budget": 9, "out": "s.db"}
    spec = "mine.py:troubled(fault='raise', flag='flag')"
    with pytest.warns(UserWarning, match="1 run failed"):
        cecbench.run(2017, spec, **options)
    mine.write_text(mine.read_text().replace("1 / 0", "1"))
    with pytest.raises(ValueError, match="--accept-edit"):
        cecbench.run(2017, spec, **options)
    with pytest.warns(UserWarning, match="has changed"):
        assert len(cecbench.run(2017, spec, accept_edit=True, **options).records()) == 2


@posix
@pytest.mark.long
def test_a_terminal_gets_a_bar_and_frameworks_stay_quiet():
    import pty

    leader, follower = pty.openpty()
    arguments = [
        "run",
        "cec2015",
        "optuna:TPE",
        "nevergrad:CMA",
        "--dim=10",
        "--functions=1",
        "--runs=2",
        "--budget=150",
    ]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120", "PYTHONUTF8": "1"}
    with subprocess.Popen(
        [*COMMAND, *arguments], stdout=follower, stderr=follower, env=environment
    ):
        os.close(follower)
        output = b""
        with contextlib.suppress(OSError):
            while chunk := os.read(leader, 4096):
                output += chunk
    os.close(leader)
    text = output.decode()
    assert all(part in text for part in ("━", "4/4 runs", "left", "Median error"))
    assert not any(part in text for part in ("Trial", "Warning", "study"))
