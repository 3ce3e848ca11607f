"""Where runs happen on this machine: in worker processes, or for debugging in this one."""

import contextlib
import functools
import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any

import numpy as np
import threadpoolctl

from cecbench.campaign._execute import attempt
from cecbench.campaign._plan import Task
from cecbench.campaign._worker import Crew
from cecbench.processes import guarded
from cecbench.runtime import machine
from cecbench.store import Failed, Finished
from cecbench.usercode import Snapshots


@dataclass(frozen=True)
class Executor:
    """What does groups of runs.

    Attributes:
        submit: Takes a group, and gives a future.
        outcomes: Reads a finished future, as `Worker.run` gives it.
        capacity: The most futures to have at once.
        largest_group: The most runs to send at once.
    """

    submit: Callable[[Sequence[Task]], Any]
    outcomes: Callable[[Any], list[Finished | Failed]]
    capacity: int
    largest_group: int = 500


def local(crew: Crew, timeout: float | None) -> Executor:
    """Worker processes on this machine."""
    machine()  # so that the workers find the kernels compiled
    return Executor(
        lambda tasks: crew.submit(lambda worker: worker.run(tasks, timeout)),
        Future.result,
        2 * len(crew.workers),
    )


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


@functools.lru_cache(maxsize=1)
def _thread_pools(_modules: int) -> threadpoolctl.ThreadpoolController:
    """The search for libraries takes milliseconds, so it is repeated only after an import."""
    return threadpoolctl.ThreadpoolController()


@contextlib.contextmanager
def here(snapshots: Snapshots) -> Iterator[Executor]:
    """One run after another in the calling thread, with one BLAS thread as in a worker."""

    def submit(tasks: Sequence[Task]) -> "Future[list[Finished | Failed]]":
        future: Future[list[Finished | Failed]] = Future()
        (task,) = tasks
        try:
            pools = _thread_pools(len(sys.modules))
            with pools.limit(limits=1), np.errstate(**np.geterr()), _environment(mark):
                future.set_result([attempt(task)])
        except Exception as error:
            error.add_note(f"In {task.optimizer.label} on {task.case}, run {task.run}")
            vars(error)["in_debugged_run"] = True
            raise
        return future

    with guarded() as mark, snapshots.here():
        yield Executor(submit, Future.result, capacity=1, largest_group=1)
