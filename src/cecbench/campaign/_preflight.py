"""Before a campaign: try each optimizer, and find out what it uses as a worker will see it."""

import contextlib
import functools
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import wait
from dataclasses import replace
from typing import Any

from cecbench.campaign._execute import prepare, timed_run
from cecbench.campaign._loading import alone, check, check_signature, loaded, refusing, traits
from cecbench.campaign._plan import Settings
from cecbench.campaign._plugins import plugins, programs
from cecbench.campaign._specs import Optimizer
from cecbench.campaign._worker import Crew, Worker
from cecbench.common import Array, in_words, unknown
from cecbench.defining import define
from cecbench.function import Function, get
from cecbench.identity import Walk
from cecbench.recorder import Excerpt, Record
from cecbench.runtime import machine
from cecbench.suites import Case
from cecbench.usercode import Origin, Original, Snapshot, copy_of, deliver, snapshot_of

#: Evaluations of a rehearsal: past the first samples of CMA-ES and TPE.
_REHEARSED = 40
_SECONDS_TO_REHEARSE = 10
_UNSEEDED = "The optimizer ignores its seed, so this run cannot be repeated."


def _snapshot_by_import(origin: Origin, spec: str) -> Snapshot:
    """In a worker, which then keeps what it has imported."""
    with refusing(spec):
        try:
            original = Original(origin)
        except ModuleNotFoundError as error:
            if origin.kind == "module" and error.name == origin.place.partition(".")[0]:
                raise unknown("prefix or module", origin.place, plugins() | programs()) from None
            raise
        deliver([snapshot := snapshot_of(original, alone)], original)
    return snapshot


def _differences(optimizer: Optimizer) -> list[str]:
    """In a worker: what of an object's modules is otherwise in their files."""
    with refusing(optimizer.spec), loaded(optimizer):
        return copy_of(optimizer.snapshot).differences


class _SnapshotTaker:
    """Takes the snapshots of users' optimizers. The labels of a grid in a file share one."""

    def __init__(self, crew: Crew, warn: Callable[[str], None], debug: bool) -> None:
        self._worker, self._snapshots = crew.workers[0], crew.snapshots
        self._warn, self._debug = warn, debug
        self._of_files: dict[str, Snapshot] = {}
        self._codes: dict[int, str] = {}

    def _of_object(self, optimizer: Optimizer, origin: Origin) -> Optimizer:
        thing: Any = origin.thing
        check_signature(optimizer.spec, thing)
        snapshot = snapshot_of(original := Original(origin), alone, stays_here=self._debug)
        self._snapshots.add(snapshot, original)
        if id(optimizer.base) not in self._codes:
            self._codes[id(optimizer.base)] = Walk(optimizer.base).identity.summary
        code = self._codes[id(optimizer.base)]
        found = replace(optimizer, snapshot=snapshot.key, code=code, **traits(thing))
        if snapshot.by_name and snapshot.sources:
            sent = found.travelling()
            if differences := self._worker.call(functools.partial(_differences, sent), sent):
                self._warn(
                    f"{origin.name} runs as it is in this process, where {in_words(differences)} "
                    "differs from its file. If you have edited the file, import it again"
                )
        return found

    def _of_file(self, optimizer: Optimizer, origin: Origin) -> Optimizer:
        if optimizer.family not in self._of_files:
            take = functools.partial(_snapshot_by_import, origin, optimizer.spec)
            snapshot = self._of_files[optimizer.family] = self._worker.call(take, optimizer)
            self._snapshots.add(snapshot)
            if not snapshot.whole:  # see now whether another import gives the same
                self._worker.retire()
        snapshot = self._of_files[optimizer.family]
        found = replace(optimizer, snapshot=snapshot.key, code=snapshot.identities[None].summary)
        sent = found.travelling()
        return replace(found, **self._worker.call(functools.partial(check, sent), sent))

    def __call__(self, optimizer: Optimizer) -> Optimizer:
        if (origin := optimizer.origin) is None:
            return optimizer
        return (self._of_object if origin.kind == "object" else self._of_file)(optimizer, origin)


def _stand_in(f: Function) -> Function:
    """A bowl in the same box, for a function whose evaluations may be costly."""

    def bowl(points: Array) -> Any:
        return (((points - f.lower) / (f.upper - f.lower) - 0.3) ** 2).sum(axis=1)

    limit = (lambda points: bowl(points) - f.dim / 4) if f.constrained else None
    return define(bowl, f.lower, f.upper, constraints=limit, steps=f.steps, vectorized=True)


def _rehearse(optimizer: Optimizer, case: Case, budget: int) -> Record:
    f = get(case.suite, case.number, case.dim, variant=case.variant or None, seed=1)
    f = _stand_in(f) if case.benchmark.rules.keeps_to_box else f
    with refusing(optimizer.spec):
        timed_run(optimizer, run := Excerpt(f, budget, _REHEARSED), 1)
    return run.record


def _try_out(optimizer: Optimizer, budgets: dict[Case, int], worker: Worker) -> Optimizer:
    """Load a named optimizer, and rehearse any that asks for it."""
    if optimizer.origin is None:
        optimizer = replace(
            optimizer, **worker.call(functools.partial(check, optimizer), optimizer)
        )
    if optimizer.rehearse and budgets:
        sent = optimizer.travelling()
        worker.call(functools.partial(prepare, sent), sent)
        with contextlib.suppress(TimeoutError):  # a slow one has at least begun well
            for case, budget in budgets.items():
                rehearse = functools.partial(_rehearse, sent, case, budget)
                record = worker.call(rehearse, sent, _SECONDS_TO_REHEARSE)
            if record != worker.call(rehearse, sent, _SECONDS_TO_REHEARSE):
                optimizer = replace(optimizer, remark=_UNSEEDED)
    return optimizer


def preflight(
    optimizers: Iterable[Optimizer],
    crew: Crew,
    warn: Callable[[str], None],
    cases: Sequence[Case] = (),
    settings: Settings | None = None,
    debug: bool = False,
) -> list[Optimizer]:
    """The optimizers, ready to be sent. Raises for one that would fail in every run.

    The crew's workers load and compile them side by side, and keep that for the runs. With
    `debug`, named optimizers are loaded in this process, and nothing is rehearsed.
    """
    ready = list(map(_SnapshotTaker(crew, warn, debug), optimizers))
    if debug:
        return [each if each.origin else replace(each, **check(each)) for each in ready]
    machine()
    # Frameworks choose their methods, and import them, by the dimension and the budget.
    by_dim = {case.dim: case for case in reversed(cases)}.values()
    budgets = {case: settings.budget_of(case) for case in by_dim if settings}
    futures = [crew.submit(functools.partial(_try_out, each, budgets)) for each in ready]
    for future in futures:
        while not wait([future], timeout=1).done:  # or Windows would not see Ctrl-C
            pass
        future.result()
    return [future.result() for future in futures]
