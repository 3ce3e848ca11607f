"""Look into an optimizer for parts that would fail later in the run, or not repeat."""

import importlib.util
from collections.abc import Iterator
from typing import Any

from nevergrad.optimization.base import ConfiguredOptimizer, Optimizer

from cecbench.adapting import warn_of_run

#: By the start of a method's name: the module that nevergrad imports in mid-run, and its package.
_NEEDS = {
    "AX": ("ax", "ax-platform"),
    "BOBYQA": ("pybobyqa", "py-bobyqa"),
    "DS": ("directsearch", "directsearch"),
    "NLOPT": ("nlopt", "nlopt"),
    "PDS": ("directsearch", "directsearch"),
    "SMAC": ("smac", "smac"),
    "negpysot": ("pySOT", "pySOT"),
    "pysot": ("pySOT", "pySOT"),
}


def _parts(thing: Any, seen: set[int]) -> Iterator[Any]:
    """An optimizer, and all within it that have been made so far."""
    if isinstance(thing, list | tuple):
        for each in thing:
            yield from _parts(each, seen)
    elif isinstance(thing, Optimizer | ConfiguredOptimizer) and id(thing) not in seen:
        seen.add(id(thing))
        yield thing
        if isinstance(thing, Optimizer):
            yield from _parts(list(vars(thing).values()), seen)


def check_parts(search: Any) -> None:
    """Raise ImportError for a missing package, and warn of a part that follows the clock."""
    for part in _parts(search, set()):
        settings = part.config() if isinstance(part, ConfiguredOptimizer) else vars(part)
        method = settings.get("method")
        needs = [need for name, need in _NEEDS.items() if str(method).startswith(name)]
        if settings.get("fcmaes"):
            needs.append(("fcmaes", "fcmaes"))
        for module, package in needs:
            if importlib.util.find_spec(module) is None:
                raise ModuleNotFoundError(
                    f"nevergrad's {search.name} needs {module}: pip install {package}", name=module
                )
        if settings.get("algorithm") == "image":
            warn_of_run(
                f"nevergrad's {search.name} trains its model for a fixed time, so the same seed "
                "gives other results."
            )
