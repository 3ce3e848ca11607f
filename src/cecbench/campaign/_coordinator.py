"""Run what a store lacks of a campaign, and store each run as it ends."""

import contextlib
import itertools
import math
import queue
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import loky
import numpy as np

from cecbench.campaign import _executors, _plan, _specs
from cecbench.campaign._cluster import cluster
from cecbench.campaign._plan import Task
from cecbench.campaign._progress import Progress
from cecbench.campaign._resume import admitted, entrant_of
from cecbench.campaign._survey import survey
from cecbench.campaign._worker import Worker
from cecbench.common import Numbers, counted, flag, whole
from cecbench.store import Entrant, Failed, Finished, Store, StoredRun, writing
from cecbench.suites import benchmark

MAX_JOBS = 1024
_USUAL_SEED = 1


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
        self.benchmark = benchmark(suite)
        self.cases = _plan.cases(self.benchmark, dim, functions, variants)
        self.runs = (
            self.benchmark.rules.runs if runs is None else whole("runs", runs, 1, _plan.MAX_RUNS)
        )
        self.settings = _plan.settings(budget, seed, strict_bounds)
        self._jobs = loky.cpu_count() if jobs is None else whole("jobs", jobs, 1, MAX_JOBS)
        if timeout is not None and not 0 < timeout <= 1e8:
            raise ValueError(f"timeout must be a positive number of seconds, not {timeout}")
        debug = flag("debug", debug)
        if debug and timeout is not None:
            raise ValueError(
                "a run in this process cannot be timed out; leave out debug or timeout"
            )
        self._timeout, self._debug = timeout, debug
        self._notes: list[str] = []
        #: After `run`: for each label that --redo left as it was, the failures of its new runs.
        self.not_redone: dict[str, list[StoredRun]] = {}
        self._worker = Worker(self._jobs)
        self.optimizers = survey(
            _specs.parse(optimizers),
            self.cases,
            self.settings.budget,
            self._notes.append,
            self._worker,
            debug,
        )
        if self.benchmark.rules.seeds and self.settings.seed != _USUAL_SEED:
            self._notes.append(
                f"{self.benchmark.name} takes its seeds from the organisers' table, so the seed "
                f"{seed} "
                "changes no run at the competition's dimensions"
            )

    def _missing(self, store: Store) -> Iterator[tuple[Task, list[int]]]:
        """For each case and optimizer, a pattern for its tasks and the runs that it lacks.

        One family comes after another, since a worker needs a new process for each.
        """
        families = defaultdict(list)
        for optimizer in self.optimizers:
            families[optimizer.family].append(optimizer.travelling())
        for family in families.values():
            for case, optimizer in itertools.product(self.cases, family):
                stored = {row["run"] for row in store.finished(optimizer.label, case, self.runs)}
                runs = [run for run in range(1, self.runs + 1) if run not in stored]
                yield Task(optimizer, self.settings, case, 0), runs

    def _standings(self, store: Store) -> Iterator[Standing]:
        for optimizer in self.optimizers:
            for dim, group in itertools.groupby(self.cases, lambda case: case.table_dim):
                cases, columns = list(group), "stop, best_error, seconds"
                rows = [
                    r for c in cases for r in store.finished(optimizer.label, c, self.runs, columns)
                ]
                stops = [row["stop"] for row in rows]
                errors = self.benchmark.rules.written(np.array([row["best_error"] for row in rows]))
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
        with contextlib.closing(self._worker), writing(out, self.benchmark.name) as store:
            entrants = [entrant_of(optimizer, self.settings) for optimizer in self.optimizers]
            if flag("redo", redo):
                self._plan_to_redo(store, entrants)
            else:
                accept_edit = flag("accept_edit", accept_edit)
                entrants = [admitted(store, e, accept_edit, self._notes.append) for e in entrants]
            for note in self._notes:
                progress.warn(note)
            self._fill(store, entrants, progress, scheduler)
            self.not_redone = store.not_redone()
            for label in self.not_redone:
                progress.warn(f"no new run of {label!r} finished, so its stored runs were kept")
            return list(self._standings(store))

    def _plan_to_redo(self, store: Store, entrants: list[Entrant]) -> None:
        for entrant in entrants:
            if count := store.count(entrant.label):
                self._notes.append(
                    f"{counted(count, 'stored run')} of {entrant.label!r} in {store.path} will be "
                    "dropped when the first new one has finished"
                )
            store.redo(entrant)

    def _fill(
        self, store: Store, entrants: list[Entrant], progress: Progress, scheduler: Any
    ) -> None:
        """Do the missing runs. The store is first changed when they can start."""
        sizes = [(len(runs), pattern.budget) for pattern, runs in self._missing(store)]
        count, work = sum(n for n, _ in sizes), sum(n * budget for n, budget in sizes)
        tasks = (
            replace(pattern, run=run) for pattern, runs in self._missing(store) for run in runs
        )

        def keep(task: Task, outcome: Finished | Failed) -> None:
            store.add(task.optimizer.label, task.case, task.run, task.seed, outcome)
            progress.advance(task, outcome)

        with contextlib.ExitStack() as stack:
            executor = stack.enter_context(self._executor(scheduler)) if count else None
            store.enrol(entrants)
            stack.enter_context(progress.running(count, len(sizes) * self.runs - count, work))
            if executor:
                _drive(executor, tasks, keep, store.stop_waiting)

    def _executor(self, scheduler: Any) -> contextlib.AbstractContextManager[_executors.Executor]:
        if self._debug:
            return _executors.here()
        if scheduler is None:
            return _executors.local(self._jobs, self._timeout, self._worker)
        return cluster(scheduler, self.optimizers, self._timeout)


def _drive(
    executor: _executors.Executor,
    tasks: Iterator[Task],
    keep: Callable[[Task, Finished | Failed], None],
    hurry: Callable[[], None] = lambda: None,
) -> None:
    """Keep the executor full. On Ctrl-C, call `hurry` and keep what has finished."""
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
        hurry()
        with contextlib.suppress(OSError):  # the store may be what it was waiting for
            for future, task in pending.items():
                if future.done() and isinstance(outcome := executor.outcome(future), Finished):
                    keep(task, outcome)
        raise
    finally:
        for future in pending:
            with contextlib.suppress(Exception):  # the cluster may be gone
                future.cancel()
