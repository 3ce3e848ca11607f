"""Keep Python and an interpreter on one core, if they take turns faster there.

On some machines it takes longer to wake another core, and on others to share one's caches.
"""

import contextlib
import os
import socket
import sys
import time
from collections.abc import Iterator

import numpy as np
import psutil

from cecbench import Recorder
from cecbench_octave._interpreter import CLIENT, Interpreter


def _claimed(claim: socket.socket, core: int) -> bool:
    """A name that lasts as long as its socket keeps two workers from choosing the same core."""
    with contextlib.suppress(OSError):
        claim.bind(f"\0cecbench-core-{core}")
        return True
    return False


@contextlib.contextmanager
def _on_one_core(pid: int) -> Iterator[None]:
    """Within the block this thread shares a core with a process, if Linux has one that is free."""
    if sys.platform != "linux":
        yield
        return
    allowed, current = os.sched_getaffinity(0), psutil.Process().cpu_num()
    with socket.socket(socket.AF_UNIX) as claim, contextlib.ExitStack() as stack:
        cores = sorted(allowed, key=lambda core: core != current)
        core = next((core for core in cores if _claimed(claim, core)), None)
        for each in (0, pid) if core is not None else ():
            stack.callback(_allow, each, allowed)
            _allow(each, {core or 0})
        yield


def _allow(pid: int, cores: set[int]) -> None:
    with contextlib.suppress(OSError):  # the process has ended, or the system forbids it
        os.sched_setaffinity(pid, cores)


def _seconds_of_an_exchange(interpreter: Interpreter, run: Recorder) -> float:
    times: list[float] = []

    def note(_point: object) -> np.float64:
        times.append(time.perf_counter())
        return np.float64(0)

    job = {"name": "cecbench_echo", "folder": str(CLIENT), "run": {"dim": run.dim}, "seed": 1}
    interpreter.do(job | {"functions": [], "uses_appdata": False}, run, note)
    return float(np.median(np.diff(times)))


def placed(interpreter: Interpreter, run: Recorder) -> contextlib.AbstractContextManager[None]:
    """Within the block, the two processes lie as suits this machine. No point is counted."""
    pid = interpreter.process.pid
    if interpreter.shares_core is None:
        apart = _seconds_of_an_exchange(interpreter, run)
        with _on_one_core(pid):
            interpreter.shares_core = _seconds_of_an_exchange(interpreter, run) < apart
    return _on_one_core(pid) if interpreter.shares_core else contextlib.nullcontext()
