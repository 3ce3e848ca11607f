"""What adapters offer through entry points: prefixes, and the objects of their frameworks."""

import functools
from collections.abc import Callable, Iterable, Mapping
from importlib import metadata
from typing import Any

from cecbench.common import unknown

Optimize = Callable[..., object]


@functools.cache
def plugins() -> dict[str, metadata.EntryPoint]:
    """The installed prefixes."""
    return {entry.name: entry for entry in metadata.entry_points(group="cecbench.optimizers")}


@functools.cache
def programs() -> dict[str, metadata.EntryPoint]:
    """The installed prefixes that are followed by a file of the user's."""
    return {entry.name: entry for entry in metadata.entry_points(group="cecbench.programs")}


@functools.cache
def _adopters() -> dict[str, metadata.EntryPoint]:
    """By the name of a framework's top-level package."""
    return {entry.name: entry for entry in metadata.entry_points(group="cecbench.objects")}


def adopted(thing: object, options: Mapping[str, Any]) -> Optimize | None:
    """`optimize(run, rng)` for a framework's object or class, or None for anything else."""
    kind = thing if isinstance(thing, type) else type(thing)
    for package in dict.fromkeys(base.__module__.split(".")[0] for base in kind.__mro__):
        if package in _adopters():
            optimize: Optimize = _adopters()[package].load()(thing, dict(options))
            return optimize
    return None


def names_of(prefix: str) -> list[str]:
    """What a prefix can name, if it says. Raises ImportError if its framework is missing."""
    if prefix in programs():
        return []
    if prefix not in plugins():
        raise unknown("prefix", prefix, plugins() | programs())
    names: Iterable[str] = getattr(plugins()[prefix].load(), "names", tuple)()
    return sorted((name.strip() for name in names), key=str.lower)
