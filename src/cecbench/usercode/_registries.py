"""Let a user's file register its optimizer with nevergrad each time that it is imported."""

import contextlib
import sys
from collections.abc import Iterator
from typing import Any


def _is_nevergrads(thing: object) -> bool:
    modules = (module for name, module in list(sys.modules.items()) if name.startswith("nevergrad"))
    return any(value is thing for module in modules for value in vars(module).values())


@contextlib.contextmanager
def registering_anew() -> Iterator[None]:
    """Within the block, a name replaces an earlier one of the user's, but none of nevergrad's."""
    registry = getattr(sys.modules.get("nevergrad.optimization.base"), "registry", None)
    if registry is None or "register_name" in vars(registry):  # nothing is there yet, or nested
        yield
        return

    def register_name(name: str, *arguments: Any, **options: Any) -> None:
        if name in registry and not _is_nevergrads(registry[name]):
            registry.unregister(name)
        type(registry).register_name(registry, name, *arguments, **options)

    registry.register_name = register_name
    try:
        yield
    finally:
        del registry.register_name
