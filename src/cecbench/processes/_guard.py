"""Keep the processes that we start, and those that they start, from outliving this one.

A process in compiled code cannot watch for its parent's end itself. So each gets a mark in its
environment, which its own children inherit, and a small process apart ends all that are marked.
"""

import contextlib
import os
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from cecbench.common import NO_FORK, can_start_python

#: loky takes a process that grows by so many bytes for a leak, and replaces it with a warning. Its
#: own limit is less than a framework or a user's model may need.
_LEAK = 4e9


class _Guard:
    """The one sweeper of this process, which runs while anything is guarded."""

    def __init__(self) -> None:
        self.variable = f"CECBENCH_GUARD_{os.urandom(8).hex().upper()}"
        self._lock = threading.Lock()
        self._users = 0
        self._sweeper: subprocess.Popen[bytes] | None = None

    def _start(self) -> None:
        program = Path(__file__).with_name("_sweeper.py")
        if not can_start_python() or "python" not in Path(sys.executable).name.lower():
            return
        places = [place for place in sys.path[1:] if place and isinstance(place, str)]
        with contextlib.suppress(OSError), NO_FORK:
            self._sweeper = subprocess.Popen(
                [sys.executable, "-P", str(program), str(os.getpid()), self.variable],
                env=os.environ | {"PYTHONPATH": os.pathsep.join(places)},
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,  # a signal to our whole group must not reach it
            )

    def enter(self) -> None:
        with self._lock:
            self._users += 1
            if self._sweeper is None:
                self._start()

    def leave(self) -> None:
        with self._lock:
            self._users -= 1
            if self._users == 0 and self._sweeper is not None:
                sweeper, self._sweeper = self._sweeper, None
                with sweeper:
                    sweeper.kill()


_guard = _Guard()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: globals().update(_guard=_Guard()))


@contextlib.contextmanager
def guarded() -> Iterator[dict[str, str]]:
    """Give an entry for the environment of new processes.

    Those that have it end when the block is left, or when this process is killed.
    """
    from cecbench.processes._sweeper import sweep

    guard, value = _guard, os.urandom(8).hex()
    guard.enter()
    try:
        yield {guard.variable: value}
    finally:
        if guard is _guard:  # a forked child leaves its parent's processes alone
            sweep(guard.variable, value)
            guard.leave()


def new_processes(count: int, environment: Mapping[str, str], **options: Any) -> Any:
    """A loky executor of so many processes, with further variables in their environment."""
    from loky import ProcessPoolExecutor
    from loky.backend.context import LokyContext

    # Once joblib is imported, the default context is that of its own copy of loky.
    variables = {"LOKY_MAX_MEMORY_LEAK_SIZE": str(_LEAK), **environment}
    return ProcessPoolExecutor(count, context=LokyContext(), env=variables, **options)
