"""Where runs happen on this machine: in worker processes, or for debugging in this one."""

import contextlib
import os
import queue
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np
import threadpoolctl

from cecbench.campaign._execute import attempt
from cecbench.campaign._plan import Task
from cecbench.campaign._worker import Worker
from cecbench.common import guarded
from cecbench.runtime import machine
from cecbench.store import Failed, Finished


@dataclass(frozen=True)
class Executor:
    """`submit` gives a future, `outcome` reads a finished one, and `capacity` bounds them."""

    submit: Callable[[Task], Any]
    outcome: Callable[[Any], Finished | Failed]
    capacity: int


@contextlib.contextmanager
def local(jobs: int, timeout: float | None, first: Worker) -> Iterator[Executor]:
    """Worker processes on this machine."""
    machine()  # so that the workers find the kernels compiled
    workers = [*(Worker(jobs) for _ in range(jobs - 1)), first]
    idle: queue.LifoQueue[Worker] = queue.LifoQueue()
    for worker in workers:
        idle.put(worker)

    def relay(task: Task) -> Finished | Failed:
        worker = idle.get()
        try:
            return worker.run(task, timeout)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(len(workers))
    try:
        yield Executor(
            lambda task: threads.submit(relay, task), lambda f: f.result(), 2 * len(workers)
        )
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.close()
        threads.shutdown()


@contextlib.contextmanager
def _environment(added: Mapping[str, str]) -> Iterator[None]:
    """Add to the environment, and afterwards undo all changes to it."""
    before = dict(os.environ)
    os.environ.update(added)
    try:
        yield
    finally:
        for name in os.environ.keys() - before.keys():
            del os.environ[name]
        os.environ.update(before.items() - os.environ.items())


@contextlib.contextmanager
def here() -> Iterator[Executor]:
    """One run after another in the calling thread, with one BLAS thread as in a worker."""

    def submit(task: Task) -> "Future[Finished | Failed]":
        future: Future[Finished | Failed] = Future()
        try:
            with threadpoolctl.threadpool_limits(1), np.errstate(**np.geterr()), _environment(mark):
                future.set_result(attempt(task))
        except Exception as error:
            error.add_note(f"In {task.optimizer.label} on {task.case}, run {task.run}")
            vars(error)["in_debugged_run"] = True
            raise
        return future

    with guarded() as mark:
        yield Executor(submit, lambda future: future.result(), 1)
