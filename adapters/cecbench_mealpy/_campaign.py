"""`mealpy:NAME(options)`, and mealpy's optimizers as objects."""

import functools
import inspect
from collections.abc import Callable
from typing import Any

import mealpy
import numpy as np

from cecbench import Recorder
from cecbench.adapting import (
    check_options,
    listing,
    rehearsed,
    reseeded,
    unknown,
    warn_of_run,
    with_defaults,
)
from cecbench_mealpy._epochs import optimize

#: The options that an optimizer checks and keeps, and then never reads.
_UNREAD = {"CleverBookBeesA": "patch_reduction", "OriginalEOA": "p_c", "OriginalMA": "pm"}


@functools.cache
def _classes() -> dict[str, Any]:
    found: dict[str, Any] = mealpy.get_all_optimizers(verbose=False)
    return found


def _optimize(pattern: Any, note: str, run: Recorder, rng: np.random.Generator) -> None:
    if note:
        warn_of_run(note)
    optimize(pattern, run, rng)


def _refuse_unread(model: Any) -> None:
    """Raise ValueError if a setting that the optimizer never reads is not at its default."""
    kind = type(model)
    option = _UNREAD.get(kind.__name__) if kind in _classes().values() else None
    if option and getattr(model, option) != inspect.signature(kind).parameters[option].default:
        check_options(f"mealpy's {kind.__name__}", [option], (), ignored=[option])


def adopt(thing: Any, options: dict[str, Any]) -> Callable[..., None]:
    """The entry point for mealpy's optimizers and their classes."""
    kind, note = thing if isinstance(thing, type) else type(thing), ""
    if not issubclass(kind, mealpy.Optimizer):
        raise ValueError(f"{kind.__name__} is from mealpy, but is no optimizer")
    parameters = inspect.signature(kind).parameters
    if thing is kind:
        # Any other keyword would become an attribute that nothing reads.
        inherited = any(p.kind is p.VAR_KEYWORD for p in parameters.values())
        bases = kind.__mro__[:-1] if inherited and kind not in _classes().values() else [kind]
        known = {name for base in bases for name in inspect.signature(base).parameters}
        check_options(kind.__name__, options, known - {"args", "kwargs"}, ["epoch"])
        required = "epoch" in parameters and parameters["epoch"].default is inspect.Parameter.empty
        thing = kind(**({"epoch": 10_000} if required else {}), **options)
    elif options:
        raise ValueError("options go with a class; this optimizer is made already")
    elif thing.problem is not None:
        raise ValueError(f"this {kind.__name__} has solved a problem already; give a new one")
    elif thing.epoch not in (getattr(parameters.get("epoch"), "default", None), 10_000):
        note = f"The epochs follow the budget, in place of this {kind.__name__}'s {thing.epoch}."
    _refuse_unread(thing)
    pattern = reseeded(thing, 1)
    pattern.g_best = None  # a placeholder with a serial number, which is no setting
    settings = {name: vars(thing)[name] for name in parameters if name in vars(thing)}
    settings.pop("epoch", None)  # it follows the budget
    return with_defaults(rehearsed(functools.partial(_optimize, pattern, note)), settings)


@listing(lambda: _classes().keys())
def optimizer(name: str, options: dict[str, Any]) -> Callable[..., None]:
    """Set up one of mealpy's optimizers, with its epochs fitted to the budget.

    Args:
        name: The name of its class, such as "OriginalGWO".
        options: The arguments of that class, but for `epoch`.

    Returns:
        A function `optimize(run, rng)`.

    Raises:
        ValueError: The name or an option is unknown, or the option is one that the run sets.
    """
    if name not in _classes():
        raise unknown("mealpy optimizer", name, _classes())
    return adopt(_classes()[name], options)
