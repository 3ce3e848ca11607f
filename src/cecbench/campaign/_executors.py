"""Where runs happen: on this machine or on a Dask cluster. Both hand each run to a Worker."""

import contextlib
import multiprocessing
import queue
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import loky

from cecbench.campaign._loading import check
from cecbench.campaign._plan import Task
from cecbench.campaign._specs import Optimizer
from cecbench.campaign._worker import Worker
from cecbench.common import require
from cecbench.runtime import machine
from cecbench.store import Failed, Finished

_DASK_THREAD = threading.local()


@dataclass(frozen=True)
class Executor:
    """`submit` gives a future, `outcome` reads a finished one, and `capacity` bounds them."""

    submit: Callable[[Task], Any]
    outcome: Callable[[Any], Finished | Failed]
    capacity: int


@contextlib.contextmanager
def local(jobs: int | None, timeout: float | None) -> Iterator[Executor]:
    """Worker processes on this machine, by default one for each core."""
    machine()  # so that the workers find the kernels compiled
    workers = [Worker() for _ in range(jobs or loky.cpu_count())]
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


def _relay_on_dask(task: Task, timeout: float | None) -> Finished | Failed:
    """A process below each Dask thread gives the same isolation and time-outs as at home."""
    if not hasattr(_DASK_THREAD, "worker"):
        multiprocessing.current_process().daemon = False  # or it may not start a process
        _DASK_THREAD.worker = Worker()
    worker: Worker = _DASK_THREAD.worker
    return worker.run(task, timeout)


def _check_on_dask(optimizers: Sequence[Optimizer]) -> None:
    for optimizer in optimizers:
        check(optimizer)
    machine()


@contextlib.contextmanager
def cluster(
    scheduler: Any, optimizers: Sequence[Optimizer], timeout: float | None
) -> Iterator[Executor]:
    """A Dask cluster, by its client or its scheduler's address."""
    require("dask", "Running on a cluster")
    import distributed

    def outcome(future: Any) -> Finished | Failed:
        try:
            result: Finished | Failed = future.result()
        except distributed.KilledWorker as error:
            return Failed("its Dask worker died repeatedly", str(error))
        except Exception as error:
            raise ConnectionError(
                f"the cluster failed: {error}. Finished runs are stored"
            ) from error
        return result

    with contextlib.ExitStack() as stack:
        client = scheduler
        if isinstance(scheduler, str):
            try:
                client = stack.enter_context(
                    distributed.Client(scheduler, set_as_default=False, timeout=15)
                )
            except (OSError, ValueError) as error:
                raise ConnectionError(f"cannot reach a scheduler at {scheduler}: {error}") from None
        client.wait_for_workers(1)
        try:  # as a task: `client.run` would block the worker's heartbeat while it compiles
            client.submit(_check_on_dask, optimizers, pure=False).result()
        except Exception as error:
            raise ValueError(f"the cluster's workers cannot run this campaign: {error}") from error
        yield Executor(
            lambda task: client.submit(_relay_on_dask, task, timeout, pure=False),
            outcome,
            max(1000, 2 * sum(client.nthreads().values())),  # more workers may join
        )
