"""End the processes that carry a mark in their environment, and all that they have started.

As a program, it does so when the process that started it ends. It imports nothing of cecbench, so
that it starts at once.
"""

import contextlib
import os
import sys
import threading

import psutil

_SECONDS_BETWEEN_LOOKS = 0.2
#: A process may start another while it is being ended, so look again.
_MOST_ROUNDS = 5


def _marked(variable: str, value: str | None) -> set[psutil.Process]:
    found = set()
    for pid in set(psutil.pids()) - {os.getpid()}:
        with contextlib.suppress(psutil.Error, OSError):  # it is gone, or another user's
            process = psutil.Process(pid)
            mark = process.environ().get(variable)
            if mark is not None and value in (None, mark):
                found |= {process, *process.children(recursive=True)}
    return found


def sweep(variable: str, value: str | None = None) -> None:
    """Kill the processes that have this environment variable, with this value if one is given."""
    for _ in range(_MOST_ROUNDS):
        found = _marked(variable, value)
        if not found:
            return
        for process in found:
            with contextlib.suppress(psutil.Error):
                process.kill()


def _wait_for_the_end_of(pid: int) -> None:
    """Its end closes our input, unless a process that it has forked holds that open."""
    reader = threading.Thread(target=os.read, args=(0, 1), daemon=True)
    reader.start()
    with contextlib.suppress(psutil.Error):
        parent = psutil.Process(pid)
        while reader.is_alive() and parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            reader.join(_SECONDS_BETWEEN_LOOKS)


if __name__ == "__main__":
    _wait_for_the_end_of(int(sys.argv[1]))
    sweep(sys.argv[2])
