"""A campaign's suite, which may be a user's: find it, and give each run the same problem."""

import contextlib
import functools
import re
import sys
import weakref
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from cecbench.campaign._loading import refusing
from cecbench.campaign._plan import Task
from cecbench.common import is_ours
from cecbench.function import AnySuite, Function, Suite, benchmark_of, get, routine_of, suite
from cecbench.identity import title_of
from cecbench.recorder import Recorder
from cecbench.suites import Case, SuiteSpec, described, is_reserved, offered
from cecbench.usercode import Copy, Origin, Original, Snapshot, Things, copy_of, snapshot_of

#: The suite that each copy's routines form.
_SUITES: "weakref.WeakKeyDictionary[Copy, str]" = weakref.WeakKeyDictionary()


def _routines(keys: Collection[tuple[int, int]], given: AnySuite) -> Things:
    """Those of some of a suite's functions, by number and dimension."""
    name = benchmark_of(given).name
    return {key: routine_of(get(name, *key)) for key in keys}


def _named_in_a_module(found: SuiteSpec) -> Origin | None:
    """Where one of the user's imported modules holds a suite."""
    for module, held in [(n, getattr(m, "__dict__", {})) for n, m in list(sys.modules.items())]:
        for name, value in held.items() if title_of(held) else ():
            is_function = isinstance(value, Function) and value.suite is found.name
            if is_function or (isinstance(value, Suite) and value.name is found.name):
                return Origin.named(module, name)
    return None


@dataclass(frozen=True)
class Problems:
    """A suite, and if it is a user's, where it came from."""

    benchmark: SuiteSpec
    original: Original | None = None

    def snapshot(self, cases: Collection[Case], *, stays_here: bool) -> Snapshot | None:
        """That of a user's functions. The suites of cecbench need none."""
        if self.original is None:
            return None
        take = functools.partial(_routines, [(case.number, case.dim) for case in cases])
        is_object = self.original.origin.kind == "object"
        named = _named_in_a_module(self.benchmark) if is_object else None
        return snapshot_of(self.original, take, stays_here=stays_here, named=named)


def _origin_of(given: AnySuite) -> Origin | None:
    """For "problems.py:plant", "package.module:plant", or the name of another package's suite."""
    if type(given) is not str or is_reserved(given):
        return None
    if entry := offered().get(given):
        return Origin.named(entry.module, entry.attr)
    match = re.fullmatch(r"(.+\.py|[\w.]+):(\w+)", given.strip())
    if match is None:
        return None
    package = match[1].partition(".")[0]
    return Origin.named(match[1], match[2], "" if is_ours(package) else package)


@contextlib.contextmanager
def opened(given: AnySuite) -> Iterator[Problems]:
    """The suite that a user names or gives. Its functions can be called within the block."""
    if origin := _origin_of(given):
        with refusing(str(given)):
            original = Original(origin)
            if not isinstance(original.thing, Suite | Function):
                raise ValueError(
                    f"{origin.name} is not from cecbench.define_suite or cecbench.define"
                )
            found = benchmark_of(original.thing)
    else:
        found = benchmark_of(given)
        original = Original(Origin("object", str(found.name), thing=suite(found.name)))
    with original.finder.active():
        yield Problems(found, None if is_reserved(found.name) else original)


def try_problems(key: str, name: str) -> None:
    """In a worker: raise ValueError unless it can have the problems of a snapshot."""
    with refusing(name), copy_of(key).things():
        pass


@contextlib.contextmanager
def recorder_for(task: Task) -> Iterator[Recorder]:
    """A task's run, for use within the block. A user's problem has its first state in each."""
    case, strict_bounds = task.case, task.settings.strict_bounds
    if not task.problems:
        f = get(
            str(case.suite), case.number, case.dim, variant=case.variant or None, seed=task.seed
        )
        yield Recorder(f, task.budget, strict_bounds=strict_bounds)
        return
    own = copy_of(task.problems)
    with own.things() as routines:
        if own not in _SUITES:
            assert case.benchmark.description is not None
            _SUITES[own] = described(case.benchmark.description, routines).name  # type: ignore[arg-type]
        state = own.state_of(routines[case.number, case.dim])
        run = Recorder(
            get(_SUITES[own], case.number, case.dim), task.budget, strict_bounds=strict_bounds
        )
        with state.fresh(task.seed):
            yield run
