"""Before a campaign: gather a parcel's sources, and take its fingerprint."""

import ast
import contextlib
import functools
import hashlib
import importlib
import inspect
import os
import sys
import textwrap
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

from cecbench.common import can_start_python
from cecbench.usercode._files import UserFiles, is_users
from cecbench.usercode._fingerprint import Digests, Fingerprint, digest
from cecbench.usercode._parcel import Parcel, pickled
from cecbench.usercode._syntax import Reach
from cecbench.usercode._values import Walk, title_of

#: Calls a function in another process, where the user's modules are imported afresh.
Elsewhere = Callable[[Callable[[], Any]], Any]

_NAMES_SHOWN = 5
_IN_MEMORY = " (in memory)"
#: While code is imported, the files that it opens for reading.
_opened: list[str] | None = None


def _note_opening(event: str, arguments: tuple[Any, ...]) -> None:
    if event != "open" or _opened is None:
        return
    is_written = arguments[2] & (os.O_WRONLY | os.O_RDWR)
    if isinstance(arguments[0], str | os.PathLike) and not is_written:
        _opened.append(os.path.abspath(arguments[0]))  # noqa: PTH100 (it opens nothing)


_listen = functools.cache(lambda: sys.addaudithook(_note_opening))


@contextlib.contextmanager
def _data_read(folder: str) -> Iterator[Digests]:
    """Give the digests of the data files that the block reads in this or the working folder."""
    global _opened
    _listen()
    found: Digests = {}
    opened = _opened = []
    try:
        yield found
    finally:
        _opened = None
    for path in map(Path, opened):
        root = next(filter(path.is_relative_to, (Path(folder).resolve(), Path.cwd())), None)
        parts = path.relative_to(root).parts if root else ()
        is_hidden = any(part.startswith((".", "__")) for part in parts)
        is_data = path.suffix != ".py" and path.is_file() and is_users("data", f"{path}.py")
        if parts and is_data and not is_hidden:
            with path.open("rb") as file:
                found["/".join(parts)] = hashlib.file_digest(file, "sha256").hexdigest()[:16]


def _first_digest(source: str | bytes) -> str:
    """What store format 1 knows of an optimizer's code. It must stay as it is, for those stores."""
    try:
        source = ast.unparse(ast.parse(source))
    except (SyntaxError, ValueError):  # a lambda's line is no statement
        source = repr(source)
    return hashlib.sha256(source.encode()).hexdigest()[:16]


def _first_digest_of(thing: Any) -> str:
    inner = thing.func if isinstance(thing, functools.partial) else thing
    named = getattr(inner, "py_func", inner if hasattr(inner, "__name__") else type(inner))
    try:
        return _first_digest(textwrap.dedent(inspect.getsource(named)))
    except (OSError, TypeError):
        return ""


@contextlib.contextmanager
def imported(parcel: Parcel, package: str = "") -> Iterator[tuple[Parcel, ModuleType]]:
    """Import a file or a module afresh. Within the block, the user's modules are those of it.

    Gives the sealed parcel, and the module.
    """
    finder = UserFiles(parcel.folder, parcel.sources)
    with finder.active():
        with _data_read(parcel.folder) as inputs:
            module = parcel.module(finder)
        reach = Reach(finder, [module.__name__], [parcel.name], package)
        file = getattr(module, "__file__", None) or ""
        content = parcel.content or (Path(file).read_bytes() if file.endswith(".py") else b"")
        found = Fingerprint({"its name": digest(parcel.name)}, inputs=inputs)
        found = replace(
            found.joined(reach.fingerprint), first=_first_digest(content) if content else ""
        )
        yield replace(parcel, sources=dict(finder.sources), fingerprint=found), module


def _with_sources(parcel: Parcel, package: str) -> Parcel:
    with imported(parcel, package) as (found, _):
        return found


def fingerprints_of_problems(
    routines: Iterable[object], parcel: Parcel
) -> Iterator[Fingerprint | None]:
    """For each function of a sealed suite, what it alone uses; None where that cannot be told."""
    whole = parcel.fingerprint
    in_memory = {name: each for name, each in whole.parts.items() if name.endswith(_IN_MEMORY)}

    @functools.cache
    def on_file(modules: frozenset[str], words: frozenset[str]) -> Fingerprint:
        finder = UserFiles(parcel.folder, parcel.sources)
        return Reach(finder, modules, words, of_problem=True).fingerprint

    for routine in routines:
        walk = Walk(routine)
        files = on_file(frozenset(walk.modules), frozenset(walk.words))
        own = Fingerprint(
            walk.fingerprint.parts | files.parts | in_memory,
            walk.fingerprint.bytecode,
            whole.inputs,
        )
        yield own if walk.is_complete else None


def _is_rewritten(module: ModuleType) -> bool:
    """Whether an import hook, such as pytest's, may have compiled other code than its file has."""
    loader = getattr(module, "__loader__", None)
    return loader is not None and not isinstance(loader, SourceFileLoader)


def _globals(modules: Collection[str], words: Collection[str]) -> Digests:
    """The globals with these names in some of the user's modules, as this process holds them."""
    return {
        f"{title_of(module)}: {name}": Walk(value, into_files=True).fingerprint.summary
        for module in modules
        if title_of(module) and not _is_rewritten(sys.modules[module])
        for name, value in list(vars(sys.modules[module]).items())
        if name in words and not name.startswith("__")
    }


def _on_file(modules: set[str], words: set[str], *, run: bool) -> tuple[Parcel, set[str], Digests]:
    """Some modules' sources and fingerprint, the names they mention, and their globals if run."""
    finder = UserFiles("", {})
    reach = Reach(finder, modules, words)
    finder, inputs, values = UserFiles("", finder.sources), {}, {}
    if run:
        with finder.active():
            with _data_read("") as inputs:
                for module in sorted(modules & finder.sources.keys()):
                    with contextlib.suppress(Exception):  # a run that needs it meets the error
                        importlib.import_module(module)
            values = _globals(finder.sources, reach.words)
    found = replace(reach.fingerprint, inputs=inputs)
    return Parcel("object", "", sources=finder.sources, fingerprint=found), reach.words, values


def _of_object(
    parcel: Parcel, elsewhere: Elsewhere, warn: Callable[[str], None], stays_here: bool
) -> Parcel:
    """A worker imports modules from their files, which is not always what this process holds."""
    walk = Walk(parcel.thing)
    files, words, _ = _on_file(walk.modules, walk.words, run=False)
    changed: Digests = {}
    if files.sources and can_start_python():
        look = functools.partial(_on_file, walk.modules, walk.words, run=True)
        files, _, there = elsewhere(look)
        changed = {n: v for n, v in _globals(files.sources, words).items() if there.get(n) != v}
        if changed:  # leave out what differs at each import, such as the time
            again = elsewhere(look)[2]
            changed = {n: v for n, v in changed.items() if n in there and there[n] == again.get(n)}
    if changed:
        warn(
            f"{parcel.name} runs as it is in this process, where "
            f"{', '.join(sorted(changed)[:_NAMES_SHOWN])} differs from its file. If you have "
            "edited the file, import it again"
        )
    in_memory = Fingerprint({f"{name}{_IN_MEMORY}": each for name, each in changed.items()})
    found = walk.fingerprint.joined(files.fingerprint).joined(in_memory)
    parcel = replace(parcel, fingerprint=replace(found, first=_first_digest_of(parcel.thing)))
    if stays_here:
        return parcel
    content = pickled(parcel.thing, parcel.name, files.sources if changed else ())
    return replace(parcel, content=content, sources=files.sources, thing=None)


def sealed(
    parcel: Parcel,
    elsewhere: Elsewhere,
    warn: Callable[[str], None],
    *,
    package: str = "",
    stays_here: bool = False,
) -> Parcel:
    """The parcel with its sources and its fingerprint, ready to be sent.

    Args:
        parcel: A file, a module or an object.
        elsewhere: Runs the user's modules, so that this process need not.
        warn: Told if an imported module differs from its file.
        package: An installed package whose code counts as the user's.
        stays_here: An object will be used in this process, and need not be pickled.
    """
    if parcel.kind == "object":
        return _of_object(parcel, elsewhere, warn, stays_here)
    found: Parcel = elsewhere(functools.partial(_with_sources, parcel, package))
    return found
