"""A campaign's suite, which may be a user's: find it, ship it, and check it against a store."""

import contextlib
import functools
import json
import pickle
import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from cecbench.campaign._loading import refusing
from cecbench.campaign._resume import in_words
from cecbench.common import is_ours, unknown
from cecbench.function import AnySuite, Function, Suite, benchmark_of, get, routine_of, suite
from cecbench.store import Store, Use, Version
from cecbench.suites import Benchmark, Case, benchmark, is_reserved, offered
from cecbench.usercode import (
    Elsewhere,
    Fingerprint,
    Parcel,
    fingerprints_of_problems,
    imported,
    sealed,
)

Key = tuple[int, int]
_WAYS_OUT = "Give the suite another name, use another store, or --redo all of those labels"


@dataclass(frozen=True)
class Problems:
    """A suite, with what a worker needs to have it too.

    Attributes:
        parcel: The user's file, module or object. It is None for the suites of cecbench.
        fingerprints: For each function, the code that it alone uses, where that can be told.
    """

    benchmark: Benchmark
    parcel: Parcel | None = None
    fingerprints: dict[Key, Fingerprint | None] = field(default_factory=dict)

    def ready(self, elsewhere: Elsewhere, warn: Callable[[str], None], debug: bool) -> "Problems":
        """Itself with its object sealed. A file or a module is that already."""
        if self.parcel is None or self.parcel.kind != "object":
            return self
        return _with_fingerprints(
            self.benchmark, sealed(self.parcel, elsewhere, warn, stays_here=debug)
        )

    @property
    def travelling(self) -> Parcel | None:
        """Its parcel without the digests, which no run needs."""
        return self.parcel and replace(self.parcel, fingerprint=Fingerprint())


def _with_fingerprints(found: Benchmark, parcel: Parcel, *, is_installed: bool = False) -> Problems:
    routines = {(f.number, f.dim): routine_of(f) for f in suite(found.name).functions()}
    own = (
        [None] * len(routines)
        if is_installed
        else fingerprints_of_problems(routines.values(), parcel)
    )
    return Problems(found, parcel, dict(zip(routines, own, strict=True)))


def _named_parcel(given: AnySuite) -> Parcel | None:
    """For "problems.py:plant", "package.module:plant", or the name of another package's suite."""
    if type(given) is not str or is_reserved(given):
        return None
    if entry := offered().get(given):
        return Parcel.named(entry.module, entry.attr)
    match = re.fullmatch(r"(.+\.py|[\w.]+):(\w+)", given.strip())
    return Parcel.named(*match.groups()) if match else None


def _taken(held: dict[str, object], parcel: Parcel) -> Benchmark:
    thing = held.get(parcel.name)
    if isinstance(thing, Suite | Function):
        return benchmark_of(thing)
    if parcel.name in held:
        raise ValueError(f"{parcel.name} is not from cecbench.define_suite or cecbench.define")
    names = [name for name, each in held.items() if isinstance(each, Suite | Function)]
    raise unknown(f"suite in {Path(parcel.place).name}:", parcel.name, names)


@contextlib.contextmanager
def opened(given: AnySuite) -> Iterator[Problems]:
    """The suite that a user names or gives. Its functions can be called within the block."""
    parcel = _named_parcel(given)
    if parcel is None:
        found = benchmark_of(given)
        if not is_reserved(found.name):
            parcel = Parcel("object", str(found.name), thing=suite(found.name))
        yield Problems(found, parcel)
        return
    package = parcel.place.split(".")[0] if parcel.kind == "module" else ""
    with contextlib.ExitStack() as stack:
        with refusing(str(given)):
            parcel, module = stack.enter_context(
                imported(parcel, "" if is_ours(package) else package)
            )
            found = _taken(vars(module), parcel)
        is_installed = module.__name__ not in parcel.sources
        is_builtin = is_reserved(found.name)
        yield (
            Problems(found)
            if is_builtin
            else _with_fingerprints(found, parcel, is_installed=is_installed)
        )


@functools.lru_cache(maxsize=4)
def _unpickled(content: bytes) -> Benchmark:
    """Once for each process, since compiling its functions takes time."""
    return benchmark_of(pickle.loads(content))


@contextlib.contextmanager
def function_for(case: Case, parcel: Parcel | None, seed: int) -> Iterator[Function]:
    """In a worker: the function of a run, to be used within the block."""
    with parcel.imports() if parcel else contextlib.nullcontext() as finder:
        if parcel is None or finder is None:
            found = benchmark(str(case.suite))
        elif parcel.kind != "object":
            found = _taken(vars(parcel.module(finder)), parcel)
        else:
            found = _unpickled(parcel.content) if parcel.content else case.benchmark
        planned, now = case.benchmark.description, found.description
        if planned and now and (conflict := planned.conflict(now.by_key[case.number, case.dim])):
            raise ValueError(f"the suite {case.suite} differs at each import: {conflict}")
        yield get(found.name, case.number, case.dim, variant=case.variant or None, seed=seed)


def _json_of(problems: Problems) -> str:
    whole = problems.parcel.fingerprint.json if problems.parcel else ""
    own = {str(key): each and each.json for key, each in problems.fingerprints.items()}
    return json.dumps({"suite": whole, "functions": own}, sort_keys=True)


@functools.lru_cache(maxsize=8)
def _parsed(uses: str) -> tuple[Fingerprint | None, dict[str, str | None]]:
    stored = json.loads(uses)
    return Fingerprint.of_json(stored["suite"]) if stored["suite"] else None, stored["functions"]


def _edits(problems: Problems, use: Use) -> list[str]:
    """What has changed in a function's code. Nothing has, if its suite's code is the same."""
    whole, functions = _parsed(use.version.uses)
    if whole is None or problems.parcel is None:
        return []
    changes = whole.compared(problems.parcel.fingerprint).changes
    before, now = functions.get(str(use.row.key)), problems.fingerprints.get(use.row.key)
    return (
        Fingerprint.of_json(before).compared(now).changes if changes and before and now else changes
    )


def admitted_version(
    store: Store,
    problems: Problems,
    cases: Collection[Case],
    redone: Collection[str],
    accept_edit: bool,
) -> tuple[Version | None, dict[Key, str]]:
    """A defined suite as it may join a store's runs, and its accepted edits in words.

    Raises:
        ValueError: Stored runs of a label that is not being redone are of other functions.
    """
    description = problems.benchmark.description
    if description is None:
        return None, {}
    whole = problems.parcel.fingerprint if problems.parcel else None
    codes = {
        key: each.summary for key, own in problems.fingerprints.items() if (each := own or whole)
    }
    wanted, edited = {(case.number, case.dim) for case in cases}, {}
    uses = [use for use in store.function_uses() if use.label not in redone]
    for use in {(use.version.uses, use.row): use for use in uses}.values():
        labels = ", ".join(dict.fromkeys(repr(u.label) for u in uses if u.row == use.row))
        where = f"the runs of {labels} in {store.path}"
        if conflict := description.conflict(use.row):
            raise ValueError(
                f"the suite {description.name!r} has changed since {where}: {conflict}. {_WAYS_OUT}"
            )
        changes = _edits(problems, use) if use.row.key in description.by_key else []
        if not changes:
            codes[use.row.key] = use.row.code
        elif use.row.key in wanted:
            edited[use.row.key] = (
                f"the code of F{use.row.number} ({use.row.name}) has changed since {where} "
                f"({in_words(changes)})"
            )
    if edited and not accept_edit:
        raise ValueError(
            f"{next(iter(edited.values()))}. {_WAYS_OUT}. If the change cannot alter a value, "
            "give --accept-edit"
        )
    rows = tuple(replace(row, code=codes.get(row.key, "")) for row in description.rows)
    return Version(replace(description, rows=rows), _json_of(problems)), edited
