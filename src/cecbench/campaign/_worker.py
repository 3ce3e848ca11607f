"""A process that does one run at a time, and is replaced when it dies or hangs.

One pool of many processes would break as a whole when one is killed, and could not say
which run was at fault. A process also serves one family of optimizers only.
"""

import contextlib
import functools
import queue
import re
import signal
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

import loky

from cecbench.campaign._execute import (
    SECONDS_OF_A_GROUP,
    execute,
    flush_files,
    initialise,
    prepare,
    timed_out,
)
from cecbench.campaign._plan import Task
from cecbench.campaign._specs import Optimizer
from cecbench.common import WORKERS, can_start_python
from cecbench.processes import guarded, new_processes
from cecbench.store import Failed, Finished
from cecbench.usercode import Snapshot, Snapshots, Undelivered, deliver, requiring

T = TypeVar("T")

_ATTEMPTS = 3
_IDLE_SECONDS, _SECONDS_TO_FLUSH = 60, 5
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
    """The process is started on demand. `stop` and `close` may be called from another thread.

    Args:
        snapshots: Those of the campaign. The process gets each when it first needs it.
        among: How many share the machine's memory.
        environment: Further variables for the process.
    """

    def __init__(
        self,
        snapshots: Mapping[str, Snapshot],
        among: int = 1,
        environment: Mapping[str, str] | None = None,
    ) -> None:
        self._snapshots, self._has_users_code = snapshots, False
        self._environment = {**_ENVIRONMENT, WORKERS: str(among), **(environment or {})}
        self._pool: Any = None
        self._ending = contextlib.ExitStack()
        self._family = ""
        self._latest: Future[Any] = Future()
        self._closed = False
        self._lock = threading.Lock()

    def _start(self) -> Any:
        if not can_start_python():
            raise ValueError(
                "this program is frozen or embeds Python, so it cannot start workers; "
                "debug=True runs the campaign in its own process"
            )
        mark = self._ending.enter_context(guarded())
        pool = new_processes(
            1, self._environment | mark, timeout=_IDLE_SECONDS, initializer=initialise
        )
        self._ending.callback(pool.shutdown, kill_workers=True)
        return pool

    def _submit(self, function: Callable[[], T], optimizer: Optimizer) -> "Future[T]":
        if optimizer.family != self._family:
            self.retire()
        with self._lock:
            if self._closed:
                raise RuntimeError("the campaign has ended")
            self._pool, self._family = self._pool or self._start(), optimizer.family
            with _deaf_to_ctrl_c():
                future: Future[T] = self._pool.submit(function)
            self._latest = future
            return future

    def _result(
        self, function: Callable[[], T], optimizer: Optimizer, problems: str, timeout: float | None
    ) -> T:
        """loky replaces a process that has been idle, so only that one knows what it has."""
        keys = [key for key in (optimizer.snapshot, problems) if key]
        self._has_users_code |= bool(keys)
        while True:
            try:
                call = functools.partial(requiring, keys, function)
                return self._submit(call, optimizer).result(timeout)
            except Undelivered as missing:
                snapshots = [self._snapshots[key] for key in missing.args]
                self._submit(functools.partial(deliver, snapshots), optimizer).result()

    def stop(self) -> None:
        """End the process, any run in it, and all that it has started.

        The next call has a new one.
        """
        with self._lock:
            self._pool, ending = None, self._ending.pop_all()
        ending.close()

    def call(
        self,
        function: Callable[[], T],
        optimizer: Optimizer,
        timeout: float | None = None,
        problems: str = "",
    ) -> T:
        """The result of a function that loads an optimizer or problems, from the process."""
        try:
            return self._result(function, optimizer, problems, timeout)
        except TimeoutError:
            self.stop()
            raise
        except loky.BrokenProcessPool as error:
            self.stop()
            raise ValueError(f"{optimizer.spec}: the process that loaded it died") from error

    def _execute(self, tasks: Sequence[Task], timeout: float | None) -> list[Finished | Failed]:
        optimizer, problems, limit = tasks[0].optimizer, tasks[0].problems, None
        if timeout is not None:
            self._result(functools.partial(prepare, optimizer, tasks[0]), optimizer, problems, None)
            limit = timeout + SECONDS_OF_A_GROUP if len(tasks) > 1 else timeout
        return self._result(functools.partial(execute, tasks, timeout), optimizer, problems, limit)

    def _run_alone(self, task: Task, timeout: float | None) -> Finished | Failed:
        """If the process dies, it may be no fault of the run, so try again."""
        for _ in range(_ATTEMPTS):
            try:
                return self._execute([task], timeout)[0]
            except TimeoutError:
                self.stop()
                return timed_out(timeout or 0)
            except loky.BrokenProcessPool as error:
                self.stop()
                details = str(error)
        code = re.search(r"\{(.*?)\}", details)
        return Failed(f"its worker died {_ATTEMPTS} times{f': {code[1]}' if code else ''}", details)

    def run(self, tasks: Sequence[Task], timeout: float | None) -> list[Finished | Failed]:
        """Do the first few of some runs of one family.

        If several hang or die together, it gives none. Each must then be sent alone.
        """
        if len(tasks) == 1:
            return [self._run_alone(tasks[0], timeout)]
        try:
            return self._execute(tasks, timeout)
        except (TimeoutError, loky.BrokenProcessPool):
            self.stop()
            return []

    def retire(self) -> None:
        """Stop. An idle process with a user's code first writes out the files that it has open."""
        with contextlib.suppress(Exception):
            if (self._family or self._has_users_code) and self._latest.done():
                with _deaf_to_ctrl_c():
                    flushed = self._pool.submit(flush_files)
                flushed.result(_SECONDS_TO_FLUSH)
        self.stop()

    def close(self) -> None:
        """Stop for good."""
        self._closed = True
        self.retire()


class Crew:
    """Some workers, and a thread for each, which hands it work and waits for it.

    Attributes:
        snapshots: Those of the users' code that its workers may need.
    """

    def __init__(self, size: int) -> None:
        self.snapshots = Snapshots()
        self.workers = [Worker(self.snapshots, size) for _ in range(size)]
        self._idle: queue.LifoQueue[Worker] = queue.LifoQueue()
        for worker in reversed(self.workers):  # those that have a process are used first
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(size)

    def _lend(self, job: Callable[[Worker], T]) -> T:
        worker = self._idle.get()
        try:
            return job(worker)
        finally:
            self._idle.put(worker)

    def submit(self, job: Callable[[Worker], T]) -> "Future[T]":
        """Call a function with the next worker that is free."""
        return self._threads.submit(self._lend, job)

    def close(self) -> None:
        """Drop the jobs that wait, and end all workers."""
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self.workers:
            worker.close()
        self._threads.shutdown()
