"""Runs on a Dask cluster. Each Dask thread hands its runs to a Worker, as this machine does."""

import atexit
import contextlib
import functools
import multiprocessing
import pickle
import shutil
import tempfile
import threading
import time
import uuid
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import loky

from cecbench.campaign._executors import Executor
from cecbench.campaign._loading import check
from cecbench.campaign._plan import Task
from cecbench.campaign._problems import try_problems
from cecbench.campaign._specs import Optimizer
from cecbench.campaign._worker import Worker
from cecbench.common import require
from cecbench.downloads import keep
from cecbench.processes import attempts
from cecbench.runtime import machine
from cecbench.store import Failed, Finished
from cecbench.suites import BUILT_IN
from cecbench.usercode import Snapshot

#: A batch system may take long to start the first worker.
_SECONDS_FOR_A_WORKER = 24 * 3600
_SECONDS_BETWEEN_LOOKS = 0.5
#: On a Dask worker: each campaign's processes by thread, or None once it has ended.
_ON_DASK: dict[str, defaultdict[int, Worker] | None] = {}
_ON_DASK_LOCK = threading.Lock()


class _Group(tuple[Task, ...]):
    """Runs, in a form that Dask hands on without looking into them."""


def _end(campaign: str) -> None:
    """End a campaign's runs on this Dask worker, which cannot interrupt a task itself."""
    with _ON_DASK_LOCK:
        workers, _ON_DASK[campaign] = _ON_DASK.get(campaign), None
    for worker in (workers or {}).values():
        worker.close()


async def _end_on_dask(campaign: str) -> None:
    import asyncio  # here, since every worker imports this module

    await asyncio.to_thread(_end, campaign)


def _end_with_client(campaign: str, client: str, host: Any) -> None:
    """End a campaign here once its coordinator has left the scheduler, as when it is killed."""
    import distributed

    def is_connected(dask_scheduler: Any) -> bool:
        return client in dask_scheduler.clients

    with (
        contextlib.suppress(Exception),  # without a scheduler, the Dask worker ends by itself
        distributed.Client(
            host.scheduler.address, set_as_default=False, security=host.security
        ) as own,
    ):
        while _ON_DASK[campaign] is not None and own.run_on_scheduler(is_connected):
            time.sleep(_SECONDS_BETWEEN_LOOKS)
        _end(campaign)


def _environment_with(suite: str, constants: bytes) -> dict[str, str]:
    """Keep a suite's constants on this machine, and give what lets a Worker find them."""
    wanted = BUILT_IN[suite].constants if constants else None
    if wanted is None:
        return {}
    try:
        wanted.install(constants)
    except OSError:  # the home folder may be read-only on a cluster
        folder = tempfile.mkdtemp(prefix="cecbench-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        keep(Path(folder, suite), {wanted.path.name: constants})
        return {"CECBENCH_DOWNLOADS": folder}
    return {}


def _relay_on_dask(
    tasks: Sequence[Task], timeout: float | None, campaign: str, client: str, shared_data: bytes
) -> list[Finished | Failed]:
    """A process below each Dask thread gives the same isolation and time-outs as at home.

    It serves one campaign, so it never holds what an earlier one imported.
    """
    import distributed

    multiprocessing.current_process().daemon = False  # or it may not start a process
    with _ON_DASK_LOCK:
        if campaign not in _ON_DASK:
            constants, snapshots = pickle.loads(shared_data)
            environment = _environment_with(tasks[0].case.suite, constants)
            _ON_DASK[campaign] = defaultdict(
                lambda: Worker(snapshots, loky.cpu_count(), environment)
            )
            watched = campaign, client, distributed.get_worker()
            threading.Thread(target=_end_with_client, args=watched, daemon=True).start()
        workers = _ON_DASK[campaign]
        if workers is None:
            return [Failed("the campaign has ended")]
        worker = workers[threading.get_ident()]
    return worker.run(tasks, timeout)


def _check_on_dask(optimizers: Sequence[Optimizer], problems: str, shared_data: bytes) -> None:
    machine()
    multiprocessing.current_process().daemon = False
    with contextlib.closing(Worker(pickle.loads(shared_data)[1])) as worker:
        for optimizer in optimizers:
            worker.call(functools.partial(check, optimizer), optimizer)
        if problems:
            check_problems = functools.partial(try_problems, problems, "the suite")
            worker.call(check_problems, optimizers[-1], problems=problems)


@contextlib.contextmanager
def cluster(
    scheduler: Any,
    optimizers: Sequence[Optimizer],
    problems: str,
    snapshots: Mapping[str, Snapshot],
    constants: bytes,
    timeout: float | None,
) -> Iterator[Executor]:
    """A Dask cluster, by its client or its scheduler's address.

    `problems` is the key of a user's suite among the snapshots. `constants` are the suite's
    downloaded ones, if it has any, since the workers may have no network.
    """
    require("dask", "Running on a cluster")
    import distributed

    sizes: dict[str, int] = {}

    def submit(tasks: Sequence[Task]) -> Any:
        arguments = _Group(tasks), timeout, campaign, client.id, shared
        future = client.submit(_relay_on_dask, *arguments, pure=False)
        sizes[future.key] = len(tasks)
        return future

    def outcomes(future: Any) -> list[Finished | Failed]:
        is_alone = sizes.pop(future.key, 1) == 1
        try:
            result: list[Finished | Failed] = future.result()
        except distributed.KilledWorker as error:
            return [Failed("its Dask worker died repeatedly", str(error))] if is_alone else []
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
        for _ in attempts("a worker to join the cluster", _SECONDS_FOR_A_WORKER):
            if client.nthreads():
                break
        # As the result of a task, which any worker can get, however late it joins.
        campaign, shared_data = uuid.uuid4().hex, pickle.dumps((constants, dict(snapshots)))
        with warnings.catch_warnings(action="ignore"):  # Dask finds a few megabytes large
            shared = client.submit(bytes, shared_data, pure=False)
        try:  # as a task: `client.run` would block the worker's heartbeat while it compiles
            client.submit(_check_on_dask, optimizers, problems, shared, pure=False).result()
        except Exception as error:
            raise ValueError(f"the cluster's workers cannot run this campaign: {error}") from error

        @stack.callback
        def end() -> None:
            with contextlib.suppress(Exception):  # the cluster may be gone
                client.run(_end_on_dask, campaign, on_error="ignore")

        capacity = max(1000, 2 * sum(client.nthreads().values()))  # more workers may join
        yield Executor(submit, outcomes, capacity)
