"""Before a campaign: try each optimizer, and find out what it uses as a worker will see it."""

import contextlib
import functools
import importlib.util
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import cloudpickle

from cecbench.campaign._code import file_of
from cecbench.campaign._execute import prepare, timed_run
from cecbench.campaign._loading import checked, refusing
from cecbench.campaign._specs import Optimizer, pickled, source_digest
from cecbench.campaign._user_files import UserFiles
from cecbench.campaign._uses import Uses, Walk, title_of
from cecbench.campaign._worker import Worker
from cecbench.function import get
from cecbench.recorder import Excerpt
from cecbench.runtime import machine
from cecbench.suites import Case

#: Evaluations of a rehearsal: past the first samples of CMA-ES and TPE.
_REHEARSED = 40
_SECONDS_TO_REHEARSE = 10


def _package(optimizer: Optimizer) -> str:
    return optimizer.place.split(".")[0] if optimizer.kind == "module" else ""


def _flagged(optimizer: Optimizer, optimize: object) -> Optimizer:
    return replace(optimizer, rehearse=getattr(optimize, "rehearse", None) is True)


def _inspect(optimizer: Optimizer) -> Optimizer:
    """Load it afresh, and add its sources and what it uses."""
    files = UserFiles(optimizer.folder, optimizer.sources)
    with files.active():
        optimize = checked(optimizer, files)
        uses = Walk(optimize, _package(optimizer)).uses
        for name in files.sources.keys() & sys.modules.keys():
            uses.files[title_of(vars(sys.modules[name]))] = file_of(
                files.sources[name].content
            ).digest
        code = optimizer.code
        found = importlib.util.find_spec(optimizer.place) if optimizer.kind == "module" else None
        if found and (found.origin or "").endswith(".py"):
            code = source_digest(Path(str(found.origin)).read_bytes())
    return replace(_flagged(optimizer, optimize), sources=files.sources, uses=uses, code=code)


def _in_worker(optimizer: Optimizer, worker: Worker) -> Optimizer:
    return worker.call(_inspect, replace(optimizer, thing=None), optimizer.spec)


def unsteady(optimizer: Optimizer) -> set[str]:
    """What it uses that differs from one process to the next, such as the time of its import."""
    with contextlib.closing(Worker()) as first, contextlib.closing(Worker()) as second:
        one, two = (_in_worker(optimizer, worker).uses.values for worker in (first, second))
    return {name for name in one if one[name] != two.get(name)}


def _by_value(optimizer: Optimizer, modules: Iterable[str]) -> bytes:
    """The callable with the state that its modules have in this process."""
    known = cloudpickle.list_registry_pickle_by_value()
    with contextlib.ExitStack() as stack:
        for name in {*modules} & sys.modules.keys() - known:
            cloudpickle.register_pickle_by_value(sys.modules[name])
            stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        return pickled(optimizer.thing, optimizer.spec)


def _of_callable(optimizer: Optimizer, worker: Worker, warn: Callable[[str], None]) -> Optimizer:
    """A worker imports modules from their files, which is not always what this process holds."""
    here = Walk(optimizer.thing)
    if not here.modules:
        return replace(optimizer, uses=here.uses, thing=None)
    there = _in_worker(optimizer, worker)

    def differing(ignored: Iterable[str] = ()) -> list[str]:
        ours, theirs = here.uses.values, there.uses.values
        names = {*ours} & {*theirs} - {*ignored}
        return sorted(name for name in names if ": " in name and ours[name] != theirs[name])

    if not differing() or not (names := differing(unsteady(there))):
        return replace(there, uses=replace(here.uses, files=there.uses.files))
    warn(
        f"{optimizer.label} runs as it is in this process, where {', '.join(names[:5])} differs "
        "from its file. If you have edited the file, import it again"
    )
    on_file = {f"{name} (on file)": there.uses.values[name] for name in names}
    uses: Uses = replace(here.uses, values=here.uses.values | on_file)
    return replace(there, content=_by_value(optimizer, here.modules), uses=uses)


def _rehearse(optimizer: Optimizer, case: Case, budget: int | None) -> None:
    f = get(case.suite, case.number, case.dim, variant=case.variant or None, seed=1)
    with refusing(optimizer):
        timed_run(optimizer, Excerpt(f, budget or f.protocol.budget, _REHEARSED), 1)


def _try_out(
    optimizer: Optimizer, worker: Worker, cases: Sequence[Case], budget: int | None
) -> None:
    """Frameworks choose their methods, and import them, by the dimension and the budget."""
    machine()
    worker.call(prepare, optimizer, optimizer.spec)
    with contextlib.suppress(TimeoutError):  # a slow one has at least begun well
        for case in {case.dim: case for case in reversed(cases)}.values():
            rehearse = functools.partial(_rehearse, case=case, budget=budget)
            worker.call(rehearse, optimizer, optimizer.spec, _SECONDS_TO_REHEARSE)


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
            if optimizer.kind in ("file", "module"):
                found = _in_worker(optimizer, used)
            elif debug and optimizer.kind == "callable":  # it runs as it is, in this process
                checked(optimizer, None)
                found = replace(optimizer, uses=Walk(optimizer.thing).uses)
            else:
                if optimizer.kind == "callable":
                    optimizer = replace(optimizer, content=pickled(optimizer.thing, optimizer.spec))
                found = _flagged(optimizer, checked(optimizer, None))
                found = _of_callable(found, used, warn) if found.kind == "callable" else found
            if found.rehearse and cases and not debug:
                _try_out(found, used, cases, budget)
            ready.append(found)
        if worker is not None:
            stack.pop_all()
    return ready
