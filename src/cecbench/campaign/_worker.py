"""A process that does one run at a time, and is replaced when it dies or hangs.

One pool of many processes would break as a whole when one is killed, and could not say
which run was at fault.
"""

import contextlib
import os
import re
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import Any, TypeVar

import loky

from cecbench.campaign._execute import execute, initialise, prepare
from cecbench.campaign._plan import Task
from cecbench.common import WORKERS, can_start_python
from cecbench.store import Failed, Finished

T = TypeVar("T")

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


@contextlib.contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A process started within this holds the signal back until `initialise` ignores it."""
    with contextlib.ExitStack() as stack:
        if hasattr(signal, "pthread_sigmask"):
            before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
        yield


class Worker:
    """The process is started on demand. `close` may be called from another thread.

    `among` says how many share the machine's memory.
    """

    def __init__(self, among: int = 1) -> None:
        self._environment = _ENVIRONMENT | {WORKERS: str(among)}
        self._pool: Any = None
        self._closed = False
        self._lock = threading.Lock()

    def _submit(self, function: Any, argument: object) -> "Future[Any]":
        with self._lock:
            if self._closed:
                raise RuntimeError("the campaign has ended")
            if not can_start_python():
                raise ValueError(
                    "this program is frozen or embeds Python, so it cannot start workers; "
                    "debug=True runs the campaign in its own process"
                )
            self._pool = self._pool or loky.ProcessPoolExecutor(
                max_workers=1,
                timeout=_IDLE_SECONDS,
                initializer=initialise,
                initargs=(os.getpid(),),
                env=self._environment,
            )
            with _deaf_to_ctrl_c():
                future: Future[Any] = self._pool.submit(function, argument)
            return future

    def _kill(self) -> None:
        with self._lock:
            pool, self._pool = self._pool, None
        if pool is not None:
            pool.shutdown(kill_workers=True)

    def call(
        self,
        function: Callable[[Any], T],
        argument: object,
        name: str,
        timeout: float | None = None,
    ) -> T:
        """The result of a function in the process, which loads the optimizer with this name."""
        try:
            result: T = self._submit(function, argument).result(timeout)
        except TimeoutError:
            self._kill()
            raise
        except loky.BrokenProcessPool as error:
            self._kill()
            raise ValueError(f"{name}: the process that loaded it died") from error
        return result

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
