"""Where runs happen: on this machine or on a Dask cluster. Both hand each run to a Worker."""

import asyncio
import contextlib
import multiprocessing
import queue
import threading
import uuid
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import loky
import threadpoolctl

from cecbench.campaign._execute import attempt
from cecbench.campaign._loading import check
from cecbench.campaign._plan import Task
from cecbench.campaign._specs import Optimizer
from cecbench.campaign._worker import Worker
from cecbench.common import require
from cecbench.runtime import machine
from cecbench.store import Failed, Finished

#: On a Dask worker: each campaign's processes by thread, or None once it has ended.
_ON_DASK: dict[str, defaultdict[int, Worker] | None] = {}
_ON_DASK_LOCK = threading.Lock()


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
def here() -> Iterator[Executor]:
    """One run after another in the calling thread, with one BLAS thread as in a worker."""

    def submit(task: Task) -> "Future[Finished | Failed]":
        future: Future[Finished | Failed] = Future()
        try:
            with threadpoolctl.threadpool_limits(1):
                future.set_result(attempt(task))
        except Exception as error:
            error.add_note(f"In {task.optimizer.label} on {task.case}, run {task.run}")
            vars(error)["in_debugged_run"] = True
            raise
        return future

    yield Executor(submit, lambda future: future.result(), 1)


def _relay_on_dask(task: Task, timeout: float | None, campaign: str) -> Finished | Failed:
    """A process below each Dask thread gives the same isolation and time-outs as at home.

    It serves one campaign, so it never holds what an earlier one imported.
    """
    multiprocessing.current_process().daemon = False  # or it may not start a process
    with _ON_DASK_LOCK:
        workers = _ON_DASK.setdefault(campaign, defaultdict(lambda: Worker(loky.cpu_count())))
        if workers is None:
            return Failed("the campaign has ended")
        worker = workers[threading.get_ident()]
    return worker.run(task, timeout)


async def _end_on_dask(campaign: str) -> None:
    """End a campaign's runs on this Dask worker, which cannot interrupt a task itself."""
    with _ON_DASK_LOCK:
        workers, _ON_DASK[campaign] = _ON_DASK.get(campaign), None
    for worker in (workers or {}).values():
        await asyncio.to_thread(worker.close)


def _check_on_dask(optimizers: Sequence[Optimizer]) -> None:
    machine()
    multiprocessing.current_process().daemon = False
    with contextlib.closing(Worker()) as worker:
        for optimizer in optimizers:
            worker.call(check, optimizer, optimizer.spec)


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
        campaign = uuid.uuid4().hex

        @stack.callback
        def end() -> None:
            with contextlib.suppress(Exception):  # the cluster may be gone
                client.run(_end_on_dask, campaign, on_error="ignore")

        yield Executor(
            lambda task: client.submit(_relay_on_dask, task, timeout, campaign, pure=False),
            outcome,
            max(1000, 2 * sum(client.nthreads().values())),  # more workers may join
        )
