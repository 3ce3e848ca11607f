"""A Snapshot: a user's optimizer or suite as it was when the campaign began."""

import contextlib
import uuid
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

from cecbench.identity import Identity, Walk, digest, is_users
from cecbench.usercode._files import Source
from cecbench.usercode._origin import Origin, Original
from cecbench.usercode._pickling import pickled

#: The things of a snapshot, each with an identity of its own: one optimizer, or a suite's routines.
Things = dict[Hashable, Any]
#: The globals of the user's modules, by their names.
Modules = dict[str, dict[str, Any]]


@dataclass(frozen=True)
class Snapshot:
    """All that a process on any machine needs to have the same things.

    It has two ways there: to unpickle them whole, or to import them and check their identities.

    Attributes:
        take: Gives the things from what the origin names.
        sources: The user's modules, as they were imported.
        whole: The things with their modules' data, pickled; empty if those cannot be sent.
        by_name: For an object, the things pickled with only the names of the user's modules.
        has_home: Whether the identities were taken with the module that the origin names.
        setups: The modules that must be imported in any case, for what they do to libraries.
        in_memory: For each thing, the digests by which a store of format 4 can be checked.
        key: Names it in every process.
    """

    origin: Origin
    take: Callable[[Any], Things]
    identities: dict[Hashable, Identity]
    sources: dict[str, Source]
    whole: bytes = b""
    by_name: bytes = b""
    has_home: bool = False
    setups: tuple[str, ...] = ()
    in_memory: dict[Hashable, dict[str, str]] = field(default_factory=dict)
    key: str = field(default_factory=lambda: uuid.uuid4().hex)


def walks_of(things: Things, home: ModuleType | None, package: str) -> dict[Hashable, Walk]:
    """A walk from each thing. Data that they share are hashed once."""
    known: dict[int, tuple[object, str]] = {}
    return {key: Walk(thing, home, package, known) for key, thing in things.items()}


def _sources(walks: list[Walk], original: Original) -> dict[str, Source]:
    files = {name: str(path) for walk in walks for name, path in walk.files_beside.items()}
    files |= {name: held["__file__"] for walk in walks for name, held in walk.namespaces.items()}
    sources = dict(original.finder.sources)
    for name, file in files.items():
        if name not in sources and is_users(name, file):
            with contextlib.suppress(OSError):  # it is gone, and its module is sent whole
                sources[name] = Source(file, Path(file).read_bytes())
    return sources


def _libraries(walks: list[Walk]) -> set[str]:
    return {name for walk in walks for name in walk.libraries}


def _whole(things: Things, walks: list[Walk], modules: Modules) -> bytes:
    """The things with their modules' data, or nothing if those cannot be sent."""
    attributes = {(id(held), name): (held, name) for w in walks for held, name in w.attributes}
    with contextlib.suppress(Exception):
        if all(walk.is_whole for walk in walks):
            return pickled(things, _libraries(walks), modules, attributes.values())
    return b""


def _by_name(
    name: str, things: Things, walks: list[Walk], modules: Modules, *, is_needed: bool
) -> bytes:
    """An object whose modules a worker is to import, or nothing if that would gain nothing."""
    # An import hook, such as pytest's, may have compiled other code than a file has.
    on_file = [isinstance(held.get("__loader__"), SourceFileLoader) for held in modules.values()]
    try:
        return (
            pickled(things, _libraries(walks)) if is_needed or (on_file and all(on_file)) else b""
        )
    except Exception as error:
        if not is_needed:
            return b""
        raise ValueError(
            f"{name} cannot be sent to a worker process: {error}. Put it in a file and name it as "
            "FILE.py:NAME, so that each worker can import it"
        ) from error


def snapshot_of(
    original: Original,
    take: Callable[[Any], Things],
    *,
    stays_here: bool = False,
    named: Origin | None = None,
) -> Snapshot:
    """Take a snapshot.

    Args:
        original: What the user has named or given.
        take: Gives the things from that. It is sent to the workers.
        stays_here: No other process will need it, so nothing is pickled.
        named: Where a worker can import an object, if it cannot be sent.

    Raises:
        ValueError: It is an object that can be neither pickled nor imported.
    """
    origin, whole, by_name = replace(original.origin, thing=None), b"", b""
    with original.finder.active():
        things = take(original.thing)
        walks = walks_of(things, original.home, origin.package)
        every = list(walks.values())
        modules = {name: held for walk in every for name, held in walk.namespaces.items()}
        if not stays_here:
            whole = _whole(things, every, modules)
            origin = named if named and not whole else origin
            if origin.kind == "object":
                by_name = _by_name(origin.name, things, every, modules, is_needed=not whole)
    return Snapshot(
        origin,
        take,
        {key: walk.identity for key, walk in walks.items()},
        _sources(every, original),
        whole,
        by_name,
        original.home is not None,
        tuple(modules) if any(walk.has_setups for walk in every) else (),
        {key: {n: digest(*d) for n, d in walk.in_memory.items()} for key, walk in walks.items()},
    )
