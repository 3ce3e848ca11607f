"""Before a campaign: try each optimizer, and find out what it uses as a worker will see it."""

import contextlib
import functools
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import wait
from dataclasses import replace
from typing import Any

from cecbench.campaign._execute import prepare, timed_run
from cecbench.campaign._loading import check, check_module_exists, check_signature, refusing, traits
from cecbench.campaign._plan import Settings
from cecbench.campaign._plugins import plugins
from cecbench.campaign._specs import Optimizer
from cecbench.campaign._worker import Crew, Worker
from cecbench.common import Array, is_ours
from cecbench.defining import define
from cecbench.function import Function, get
from cecbench.recorder import Excerpt
from cecbench.runtime import machine
from cecbench.suites import Case
from cecbench.usercode import Elsewhere, Parcel, sealed

#: Evaluations of a rehearsal: past the first samples of CMA-ES and TPE.
_REHEARSED = 40
_SECONDS_TO_REHEARSE = 10


def _own_package(parcel: Parcel) -> str:
    """The package of `module:function` counts as the user's, unless it is a known library."""
    package = parcel.place.split(".")[0] if parcel.kind == "module" else ""
    return "" if is_ours(package) or package in plugins() else package


def _call_or_refuse(name: str, function: Callable[[], Any]) -> Any:
    with refusing(name):
        return function()


def in_worker(worker: Worker, optimizer: Optimizer) -> Elsewhere:
    """What calls a function in the process of an optimizer, and refuses under its name."""
    return lambda function: worker.call(
        functools.partial(_call_or_refuse, optimizer.spec, function), optimizer
    )


class _Sealer:
    """Seals the parcels of users' optimizers. The labels of a grid share one."""

    def __init__(self, worker: Worker, warn: Callable[[str], None], debug: bool) -> None:
        self._worker, self._warn, self._debug = worker, warn, debug
        self._files: dict[str, Parcel] = {}

    def __call__(self, optimizer: Optimizer) -> Optimizer:
        parcel, elsewhere = optimizer.parcel, in_worker(self._worker, optimizer)
        if parcel is None:
            return optimizer
        if parcel.kind == "object":
            thing: Any = parcel.thing
            check_signature(optimizer.spec, thing)
            parcel = sealed(parcel, elsewhere, self._warn, stays_here=self._debug)
            return replace(optimizer, parcel=parcel, **traits(thing))
        if optimizer.family not in self._files:
            if parcel.kind == "module":
                elsewhere(functools.partial(check_module_exists, parcel))
            package = _own_package(parcel)
            self._files[optimizer.family] = sealed(parcel, elsewhere, self._warn, package=package)
        found = replace(optimizer, parcel=self._files[optimizer.family])
        return replace(found, **self._worker.call(functools.partial(check, found), found))


def _stand_in(f: Function) -> Function:
    """A bowl in the same box, for a function whose evaluations may be costly."""

    def bowl(points: Array) -> Any:
        return (((points - f.lower) / (f.upper - f.lower) - 0.3) ** 2).sum(axis=1)

    return define(bowl, f.lower, f.upper, vectorized=True)


def _rehearse(optimizer: Optimizer, case: Case, budget: int) -> None:
    f = get(case.suite, case.number, case.dim, variant=case.variant or None, seed=1)
    f = _stand_in(f) if case.benchmark.rules.keeps_to_box else f
    with refusing(optimizer.spec):
        timed_run(optimizer, Excerpt(f, budget, _REHEARSED), 1)


def _try_out(optimizer: Optimizer, budgets: dict[Case, int], worker: Worker) -> Optimizer:
    """Load a named optimizer, and rehearse any that asks for it."""
    if optimizer.parcel is None:
        optimizer = replace(
            optimizer, **worker.call(functools.partial(check, optimizer), optimizer)
        )
    if optimizer.rehearse and budgets:
        sent = optimizer.travelling()
        worker.call(functools.partial(prepare, sent), sent)
        with contextlib.suppress(TimeoutError):  # a slow one has at least begun well
            for case, budget in budgets.items():
                rehearse = functools.partial(_rehearse, sent, case, budget)
                worker.call(rehearse, sent, _SECONDS_TO_REHEARSE)
    return optimizer


def survey(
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
    ready = list(map(_Sealer(crew.workers[0], warn, debug), optimizers))
    if debug:
        return [each if each.parcel else replace(each, **check(each)) for each in ready]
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
