"""Run what a store lacks of a campaign, and store each run as it ends."""

import contextlib
import itertools
import math
import queue
import statistics
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import loky
import numpy as np

from cecbench.campaign import _executors, _plan, _specs
from cecbench.campaign._plan import Task
from cecbench.campaign._progress import Progress
from cecbench.campaign._resume import enrol
from cecbench.campaign._survey import survey
from cecbench.campaign._uses import Uses
from cecbench.campaign._worker import Worker
from cecbench.common import Numbers, whole
from cecbench.store import Failed, Finished, Store, writing
from cecbench.suites import year

MAX_JOBS = 1024


@dataclass(frozen=True)
class Standing:
    """How one optimizer stands at one dimension, over the runs that the campaign asks for.

    The dimension is 0 where each function has its own.
    """

    label: str
    dim: int
    finished: int
    failed: int
    solved: int
    quit: int
    median_error: float
    seconds: float


class Campaign:
    """A checked plan. Its arguments are those of `cecbench.run`."""

    def __init__(
        self,
        suite: str | int,
        optimizers: Iterable[_specs.Named],
        *,
        dim: Numbers | None,
        functions: Numbers | None,
        variants: str | Iterable[str] | None,
        runs: int | None,
        budget: int | None,
        seed: int,
        strict_bounds: bool,
        jobs: int | None,
        timeout: float | None,
        debug: bool = False,
    ) -> None:
        self.year = year(suite)
        self.cases = _plan.cases(self.year, dim, functions, variants)
        self.runs = self.year.rules.runs if runs is None else whole("runs", runs, 1, _plan.MAX_RUNS)
        self.settings = _plan.settings(budget, seed, strict_bounds)
        self._jobs = loky.cpu_count() if jobs is None else whole("jobs", jobs, 1, MAX_JOBS)
        if timeout is not None and not 0 < timeout <= 1e8:
            raise ValueError(f"timeout must be a positive number of seconds, not {timeout}")
        if debug and timeout is not None:
            raise ValueError(
                "a run in this process cannot be timed out; leave out debug or timeout"
            )
        self._timeout, self._debug = timeout, debug
        self._notes: list[str] = []
        self._worker = Worker(self._jobs)
        self.optimizers = survey(
            _specs.parse(optimizers),
            self.cases,
            self.settings.budget,
            self._notes.append,
            self._worker,
            debug,
        )

    def _missing(self, store: Store) -> Iterator[tuple[Task, list[int]]]:
        """For each case and optimizer, a pattern for its tasks and the runs that it lacks."""
        for case, optimizer in itertools.product(self.cases, self.optimizers):
            stored = {row["run"] for row in store.finished(optimizer.label, case, self.runs)}
            runs = [run for run in range(1, self.runs + 1) if run not in stored]
            yield Task(replace(optimizer, uses=Uses()), self.settings, case, 0), runs

    def _standings(self, store: Store) -> Iterator[Standing]:
        for optimizer in self.optimizers:
            for dim, group in itertools.groupby(self.cases, lambda case: case.table_dim):
                cases, columns = list(group), "stop, best_error, seconds"
                rows = [
                    r for c in cases for r in store.finished(optimizer.label, c, self.runs, columns)
                ]
                stops = [row["stop"] for row in rows]
                errors = self.year.rules.written(np.array([row["best_error"] for row in rows]))
                yield Standing(
                    optimizer.label,
                    dim,
                    len(rows),
                    len(cases) * self.runs - len(rows),
                    stops.count("target"),
                    stops.count("quit"),
                    statistics.median(errors.tolist()) if rows else math.nan,
                    sum(row["seconds"] for row in rows),
                )

    def run(
        self,
        out: Path,
        progress: Progress,
        scheduler: Any = None,
        accept_edit: bool = False,
        redo: bool = False,
    ) -> list[Standing]:
        """Bring the store up to this plan, on Dask if given a client or an address."""
        if self._debug and scheduler is not None:
            raise ValueError("debug runs in this process; leave out debug or the cluster")
        with contextlib.closing(self._worker), writing(out, self.year.name) as store:
            for note in self._notes + enrol(
                store, self.optimizers, self.settings, accept_edit, redo
            ):
                progress.warn(note)
            sizes = [(len(runs), pattern.budget) for pattern, runs in self._missing(store)]
            count, work = sum(n for n, _ in sizes), sum(n * budget for n, budget in sizes)
            tasks = (
                Task(pattern.optimizer, self.settings, pattern.case, run)
                for pattern, runs in self._missing(store)
                for run in runs
            )

            def keep(task: Task, outcome: Finished | Failed) -> None:
                store.add(task.optimizer.label, task.case, task.run, task.seed, outcome)
                progress.advance(task, outcome)

            with progress.running(count, len(sizes) * self.runs - count, work):
                if count:
                    with self._executor(scheduler) as executor:
                        _drive(executor, tasks, keep)
            return list(self._standings(store))

    def _executor(self, scheduler: Any) -> contextlib.AbstractContextManager[_executors.Executor]:
        if self._debug:
            return _executors.here()
        if scheduler is None:
            return _executors.local(self._jobs, self._timeout, self._worker)
        return _executors.cluster(scheduler, self.optimizers, self._timeout)


def _drive(
    executor: _executors.Executor,
    tasks: Iterator[Task],
    keep: Callable[[Task, Finished | Failed], None],
) -> None:
    """Keep the executor full. On Ctrl-C, keep what has finished."""
    pending: dict[Any, Task] = {}
    ready: queue.SimpleQueue[Any] = queue.SimpleQueue()
    try:
        while True:
            for task in itertools.islice(tasks, executor.capacity - len(pending)):
                future = executor.submit(task)
                pending[future] = task
                future.add_done_callback(ready.put)
            if not pending:
                return
            with contextlib.suppress(queue.Empty):
                future = ready.get(timeout=1)  # without a time-out, Windows would not see Ctrl-C
                keep(pending[future], executor.outcome(future))
                del pending[future]
    except KeyboardInterrupt:
        for future, task in pending.items():
            if future.done() and isinstance(outcome := executor.outcome(future), Finished):
                keep(task, outcome)
        raise
    finally:
        for future in pending:
            with contextlib.suppress(Exception):  # the cluster may be gone
                future.cancel()
