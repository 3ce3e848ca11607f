"""Campaigns on a real Dask scheduler and workers, all on loopback."""

import contextlib
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from distributed import Client

import cecbench
from local_cluster import local_client
from support import COMMAND, OPTIMIZERS, cli, save, wait_until
from test_faults import CAMPAIGN, alive, stored, undisturbed

LOOPBACK = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]


@pytest.fixture
def cluster(tmp_path):
    """A scheduler's address, and two workers that run in another folder, on a cold cache."""
    (folder := tmp_path / "node").mkdir()
    cold = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    with contextlib.ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
            process = stack.enter_context(
                subprocess.Popen(command, cwd=folder, env=cold, stderr=subprocess.DEVNULL)
            )
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", "0", "--scheduler-file", "s.json")
        wait_until(
            lambda: (folder / "s.json").exists() and (folder / "s.json").read_text().endswith("}")
        )
        address = json.loads((folder / "s.json").read_text())["address"]
        yield address, [start("worker", address, "--no-nanny", "--nthreads", "1") for _ in range(2)]


@pytest.mark.long
def test_a_worker_is_killed_midway(mine, cluster):
    (address, workers), hold = cluster, save("hold", "")
    with Client(address) as client:
        client.wait_for_workers(2)
    with subprocess.Popen([*COMMAND, *CAMPAIGN, "--scheduler", address]) as process:
        try:
            wait_until(lambda: len(stored()) >= 6 and psutil.Process(workers[0].pid).children())
            workers[0].kill()
        finally:
            hold.unlink()
    assert process.returncode == 0
    assert len(list(Path("node/cache").glob("*.kernels"))) == 1
    assert stored() == undisturbed()


def test_a_cluster_gives_the_records_of_this_machine(mine):
    options = {"dim": 10, "functions": "1,4", "runs": 2, "budget": 90}
    with local_client(threads_per_worker=2) as client:
        there = cecbench.run(2005, "mine.py:search", client=client, **options).records()
    assert len(set(there)) == 4
    assert there == cecbench.run(2005, "mine.py:search", debug=True, **options).records()


@pytest.mark.long
def test_a_client_a_file_that_workers_cannot_see_and_a_timeout(tmp_path):
    # It removes itself when the coordinator loads it, so only the copy in the task is left.
    vanishing = OPTIMIZERS + f"\nPath({str(tmp_path / 'gone.py')!r}).unlink(missing_ok=True)\n"
    spec = f"t=gone.py:troubled(fault='hang', flag={str(save(tmp_path / 'flag', ''))!r})"
    options = {"dim": 10, "functions": "1,3,4", "runs": 2, "budget": 90, "timeout": 4}
    found = []
    with local_client(threads_per_worker=2) as client:
        for where in ({"client": client}, {"jobs": 2}):
            save("gone.py", vanishing)
            with pytest.warns(UserWarning, match="2 runs failed.*timeout"):
                found.append(cecbench.run(2005, spec, "pymoo:CMAES", **options, **where).records())
            assert not Path("gone.py").exists()
    assert len(found[0]) == 10
    assert found[0] == found[1]


def test_a_bad_address(mine):
    assert "cannot reach a scheduler" in cli(
        *CAMPAIGN, "--scheduler", "nonsense://127.0.0.1:1", status=2
    )


@pytest.mark.linux
@pytest.mark.long
def test_a_long_lived_worker_takes_edits_and_ctrl_c_ends_its_runs(mine, cluster):
    address, workers = cluster
    save("own.py", "import start\ndef go(run, rng):\n    run([start.AT] * 10)\n")
    for value in (1.0, 2.0):
        save("start.py", f"AT = {value}")
        results = cecbench.run(2017, "own.py:go", dim=10, functions=1, runs=4, scheduler=address)
        assert {record.best_x[0] for record in results.records()} == {value}

    def running():
        children = (child for w in workers for child in psutil.Process(w.pid).children())
        return [c for c in children if alive(c) and "LokyProcess" in " ".join(c.cmdline())]

    save("hold", "")
    with subprocess.Popen([*COMMAND, *CAMPAIGN, "--scheduler", address]) as process:
        wait_until(lambda: len(stored()) >= 6 and running())
        process.send_signal(signal.SIGINT)
    assert process.returncode == 130
    wait_until(lambda: not running(), 20)
