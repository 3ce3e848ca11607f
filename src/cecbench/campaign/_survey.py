"""Before a campaign: try each optimizer, and find out what it uses as a worker will see it."""

import contextlib
import functools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from cecbench.campaign._execute import prepare, timed_run
from cecbench.campaign._loading import (
    asks_for_rehearsal,
    check,
    check_module_exists,
    check_signature,
    refusing,
)
from cecbench.campaign._plugins import plugins
from cecbench.campaign._specs import Optimizer
from cecbench.campaign._worker import Worker
from cecbench.common import is_ours
from cecbench.function import get
from cecbench.recorder import Excerpt
from cecbench.runtime import machine
from cecbench.suites import Case
from cecbench.usercode import Parcel, sealed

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


def _ready(
    optimizer: Optimizer, worker: Worker, warn: Callable[[str], None], debug: bool
) -> Optimizer:
    """The optimizer, checked, and with its parcel sealed."""

    def elsewhere(function: Callable[[], Any]) -> Any:
        return worker.call(functools.partial(_call_or_refuse, optimizer.spec, function), optimizer)

    parcel = optimizer.parcel
    if parcel is None:
        return replace(optimizer, rehearse=check(optimizer))
    if parcel.kind == "object":
        thing: Any = parcel.thing
        check_signature(optimizer.spec, thing)
        parcel = sealed(parcel, elsewhere, warn, stays_here=debug)
        return replace(optimizer, parcel=parcel, rehearse=asks_for_rehearsal(thing))
    if parcel.kind == "module":
        elsewhere(functools.partial(check_module_exists, parcel))
    found = replace(optimizer, parcel=sealed(parcel, elsewhere, warn, package=_own_package(parcel)))
    return replace(found, rehearse=worker.call(functools.partial(check, found), found))


def _rehearse(optimizer: Optimizer, case: Case, budget: int | None) -> None:
    f = get(case.suite, case.number, case.dim, variant=case.variant or None, seed=1)
    with refusing(optimizer.spec):
        timed_run(optimizer, Excerpt(f, budget or f.protocol.budget, _REHEARSED), 1)


def _try_out(
    optimizer: Optimizer, worker: Worker, cases: Sequence[Case], budget: int | None
) -> None:
    """Frameworks choose their methods, and import them, by the dimension and the budget."""
    machine()
    worker.call(functools.partial(prepare, optimizer), optimizer)
    with contextlib.suppress(TimeoutError):  # a slow one has at least begun well
        for case in {case.dim: case for case in reversed(cases)}.values():
            rehearse = functools.partial(_rehearse, optimizer, case, budget)
            worker.call(rehearse, optimizer, _SECONDS_TO_REHEARSE)


def survey(
    optimizers: Iterable[Optimizer],
    cases: Sequence[Case],
    budget: int | None,
    warn: Callable[[str], None],
    worker: Worker | None = None,
    debug: bool = False,
) -> list[Optimizer]:
    """The optimizers, ready to be sent. Raises for one that would fail in every run.

    A worker that is given stays open, so that the runs can use what it has imported.
    """
    with contextlib.ExitStack() as stack:
        used = stack.enter_context(contextlib.closing(worker or Worker()))
        ready = []
        for optimizer in optimizers:
            ready.append(_ready(optimizer, used, warn, debug))
            if ready[-1].rehearse and cases and not debug:
                _try_out(ready[-1], used, cases, budget)
        if worker is not None:
            stack.pop_all()
    return ready
