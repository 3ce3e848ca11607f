"""Run what a store lacks of a campaign, and store the runs as they end."""

import contextlib
import functools
import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import loky

from cecbench.campaign import _executors, _plan, _specs
from cecbench.campaign._cluster import cluster
from cecbench.campaign._driving import Done, drive
from cecbench.campaign._forecast import Missing, tasks_of
from cecbench.campaign._plan import Task
from cecbench.campaign._preflight import preflight
from cecbench.campaign._problems import Problems, opened, try_problems
from cecbench.campaign._progress import Progress
from cecbench.campaign._resume import admitted, admitted_version, as_begun, entrant_of, with_form
from cecbench.campaign._standings import Standing, standings
from cecbench.campaign._worker import Crew
from cecbench.common import MAX_RUNS, Numbers, counted, flag, whole
from cecbench.function import AnySuite
from cecbench.store import Entrant, Outcome, Store, StoredRun, writing

MAX_JOBS = 1024
_USUAL_SEED = 1
#: Python's timers take no longer wait than about this.
_LONGEST_TIMEOUT = 1e8


def _check_timeout(timeout: float | None, debug: bool) -> None:
    if timeout is not None and not 0 < timeout <= _LONGEST_TIMEOUT:
        raise ValueError(f"timeout must be a positive number of seconds, not {timeout}")
    if debug and timeout is not None:
        raise ValueError("a run in this process cannot be timed out; leave out debug or timeout")


class Campaign:
    """A checked plan, with the workers that have checked it. Close it afterwards.

    Its arguments are those of `cecbench.run`.

    Attributes:
        not_redone: After `run`: for each label that `redo` left as it was, the failures of its
            new runs.
    """

    def __init__(
        self,
        suite: AnySuite,
        optimizers: Iterable[_specs.Named],
        *,
        dim: Numbers | None,
        functions: Numbers | None,
        variants: str | Iterable[str] | None,
        runs: int | None,
        budget: int | str | None,
        seed: int,
        strict_bounds: bool,
        jobs: int | None,
        timeout: float | None,
        debug: bool = False,
    ) -> None:
        with opened(suite) as problems:
            self.benchmark = found = problems.benchmark
        self.cases = _plan.cases(found, dim, functions, variants)
        self.runs = found.rules.runs if runs is None else whole("runs", runs, 1, MAX_RUNS)
        self.settings = _plan.settings(self.cases, budget, seed, strict_bounds)
        self._timeout, self._debug = timeout, flag("debug", debug)
        _check_timeout(timeout, self._debug)
        parsed, self._notes = _specs.parse(optimizers), list[str]()
        self.not_redone: dict[str, list[StoredRun]] = {}
        self._crew = Crew(loky.cpu_count() if jobs is None else whole("jobs", jobs, 1, MAX_JOBS))
        self._constants = self._fetch_constants()
        with contextlib.ExitStack() as stack:
            stack.callback(self.close)
            self._problems, warn = self._snapshot_of(problems, parsed[0]), self._notes.append
            self.optimizers = preflight(
                parsed, self._crew, warn, self.cases, self.settings, self._debug
            )
            stack.pop_all()
        if found.rules.seeds and self.settings.seed != _USUAL_SEED:
            warn(
                f"{found.name} takes its seeds from the organisers' table, so the seed {seed} "
                "changes no run at the competition's dimensions"
            )

    def _snapshot_of(self, problems: Problems, first: _specs.Optimizer) -> str:
        """Take that of a user's suite, see that a worker can have it, and give its key."""
        snapshot = problems.snapshot(self.cases, stays_here=self._debug)
        if snapshot is None:
            return ""
        self._crew.snapshots.add(snapshot, problems.original)
        if not self._debug:
            check = functools.partial(try_problems, snapshot.key, str(self.benchmark.name))
            self._crew.workers[0].call(check, first, problems=snapshot.key)
        return snapshot.key

    def _fetch_constants(self) -> bytes:
        """Download the suite's constants if it has any, before a worker starts."""
        constants = self.benchmark.constants
        if constants and any(case.number not in constants.spared for case in self.cases):
            return constants.fetch()
        return b""

    def close(self) -> None:
        """End its workers."""
        self._crew.close()

    def _missing(self, store: Store) -> Missing:
        """One family comes after another, since a worker needs a new process for each."""
        families, missing = defaultdict(list), []
        for optimizer in self.optimizers:
            families[optimizer.family].append(optimizer.travelling())
        every = list(range(1, self.runs + 1))
        for family in families.values():
            for case, optimizer in itertools.product(self.cases, family):
                stored = {row["run"] for row in store.finished(optimizer.label, case, self.runs)}
                runs = [run for run in every if run not in stored] if stored else every
                missing.append((Task(optimizer, self.settings, case, 0, self._problems), runs))
        return missing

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
        redo, accept_edit = flag("redo", redo), flag("accept_edit", accept_edit)
        labels = [optimizer.label for optimizer in self.optimizers]
        with writing(out, self.benchmark.name) as store, contextlib.ExitStack() as stack:
            version, edited = None, dict[tuple[int, int], str]()
            if description := self.benchmark.description:
                snapshot, redone = self._crew.snapshots.get(self._problems), labels if redo else ()
                version, edited = admitted_version(
                    store, description, snapshot, redone, accept_edit
                )
            self.optimizers = [self._as_begun(each, store, redo) for each in self.optimizers]
            entrants = self._entrants(store, accept_edit, redo)
            for note in dict.fromkeys([*self._notes, *edited.values()]):
                progress.warn(note)
            missing = self._missing(store)
            is_complete = not any(runs for _, runs in missing)
            executor = None if is_complete else stack.enter_context(self._executor(scheduler))
            store.enrol(entrants, version, edited)  # the first change, now that runs can start
            self._fill(store, missing, executor, progress)
            self.not_redone = store.not_redone()
            for label in self.not_redone:
                progress.warn(f"no new run of {label!r} finished, so its stored runs were kept")
            return [s for label in labels for s in standings(store, label, self.cases, self.runs)]

    def _as_begun(self, optimizer: _specs.Optimizer, store: Store, redo: bool) -> _specs.Optimizer:
        stored = None if redo else store.entrant(optimizer.label)
        constrained = any(spec.constrained for spec in self.benchmark.specs)
        return with_form(as_begun(optimizer, stored), stored, constrained)

    def _entrants(self, store: Store, accept_edit: bool, redo: bool) -> list[Entrant]:
        pairs = [(each, self._crew.snapshots.get(each.snapshot)) for each in self.optimizers]
        entrants = [entrant_of(each, self.settings, snapshot) for each, snapshot in pairs]
        if not redo:
            return [
                admitted(store, each, snapshot, accept_edit, self._notes.append)
                for each, (_, snapshot) in zip(entrants, pairs, strict=True)
            ]
        for entrant in entrants:
            if count := store.count(entrant.label):
                self._notes.append(
                    f"{counted(count, 'stored run')} of {entrant.label!r} in {store.path} will be "
                    "dropped when the first new one has finished"
                )
            store.redo(entrant)
        return entrants

    def _fill(
        self,
        store: Store,
        missing: Missing,
        executor: _executors.Executor | None,
        progress: Progress,
    ) -> None:
        def keep(done: Done) -> None:
            store.add(Outcome(t.optimizer.label, t.case, t.run, t.seed, end) for t, end in done)
            for task, outcome in done:
                progress.advance(task, outcome)

        count = sum(len(runs) for _, runs in missing)
        work = Counter[str]()
        for pattern, runs in missing:
            work[pattern.optimizer.label] += len(runs) * pattern.budget
        with progress.running(count, len(missing) * self.runs - count, work):
            if executor:
                drive(executor, tasks_of(missing), keep, store.stop_waiting)

    def _executor(self, scheduler: Any) -> contextlib.AbstractContextManager[_executors.Executor]:
        if self._debug:
            return _executors.here(self._crew.snapshots)
        if scheduler is None:
            return contextlib.nullcontext(_executors.local(self._crew, self._timeout))
        sent = [optimizer.travelling() for optimizer in self.optimizers]
        return cluster(
            scheduler, sent, self._problems, self._crew.snapshots, self._constants, self._timeout
        )
