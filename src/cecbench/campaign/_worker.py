"""A process that does one run at a time, and is replaced when it dies or hangs.

One pool of many processes would break as a whole when one is killed, and could not say
which run was at fault.
"""

import os
import re
import threading
from concurrent.futures import Future
from typing import Any

import loky

from cecbench.campaign._execute import execute, initialise, prepare
from cecbench.campaign._plan import Task
from cecbench.store import Failed, Finished

_ATTEMPTS = 3
_IDLE_SECONDS = 60
_ENVIRONMENT = {
    **{
        f"{name}_NUM_THREADS": "1"
        for name in ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMBA", "NUMEXPR")
    },
    "VECLIB_MAXIMUM_THREADS": "1",
    "PYTHONHASHSEED": "0",  # the order of a set of strings must not differ between workers
}


class Worker:
    """The process is started on demand. `close` may be called from another thread."""

    def __init__(self) -> None:
        self._pool: Any = None
        self._closed = False
        self._lock = threading.Lock()

    def _submit(self, function: Any, argument: object) -> "Future[Any]":
        with self._lock:
            if self._closed:
                raise RuntimeError("the campaign has ended")
            self._pool = self._pool or loky.ProcessPoolExecutor(
                max_workers=1,
                timeout=_IDLE_SECONDS,
                initializer=initialise,
                initargs=(os.getpid(),),
                env=_ENVIRONMENT,
            )
            future: Future[Any] = self._pool.submit(function, argument)
            return future

    def _kill(self) -> None:
        with self._lock:
            pool, self._pool = self._pool, None
        if pool is not None:
            pool.shutdown(kill_workers=True)

    def run(self, task: Task, timeout: float | None) -> Finished | Failed:
        """Do a run. If the process dies, it may be no fault of the run, so try again."""
        for _ in range(_ATTEMPTS):
            try:
                if timeout is not None:
                    self._submit(prepare, task.optimizer).result()
                outcome: Finished | Failed = self._submit(execute, task).result(timeout)
            except TimeoutError:
                self._kill()
                return Failed(f"passed the timeout of {timeout:g} s")
            except loky.BrokenProcessPool as error:
                self._kill()
                details = str(error)
            else:
                return outcome
        code = re.search(r"\{(.*?)\}", details)
        return Failed(f"its worker died {_ATTEMPTS} times{f': {code[1]}' if code else ''}", details)

    def close(self) -> None:
        """End the process, and any run in it."""
        self._closed = True
        self._kill()
