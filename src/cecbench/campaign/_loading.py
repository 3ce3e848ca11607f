"""Turn an Optimizer into the function `optimize(run, rng)`."""

import contextlib
import functools
import importlib.util
import inspect
from collections.abc import Iterator
from pathlib import Path
from typing import Any, cast

from cecbench.adapting import defaults_of
from cecbench.campaign._plugins import Optimize, adopted, plugins
from cecbench.campaign._specs import Optimizer
from cecbench.common import message_of, unknown
from cecbench.results import as_data
from cecbench.usercode import Parcel, UserFiles


def _taken_from_module(parcel: Parcel, finder: UserFiles, options: dict[str, object]) -> Optimize:
    held = vars(parcel.module(finder))
    if optimize := adopted(held.get(parcel.name), options):
        return optimize
    if parcel.name not in held:
        names = (name for name in held if not name.startswith("__"))
        raise unknown(f"function in {Path(parcel.place).name}:", parcel.name, names)
    if not callable(held[parcel.name]):
        raise ValueError(f"{parcel.name} is neither a function nor a framework's optimizer")
    return functools.partial(held[parcel.name], **options)


@contextlib.contextmanager
def loaded(optimizer: Optimizer) -> Iterator[Optimize]:
    """The function, to be used within the block. An object is copied afresh each time."""
    parcel = optimizer.parcel
    if parcel is None:
        make = plugins()[optimizer.prefix].load()
        yield cast(Optimize, make(optimizer.name, dict(optimizer.options)))
        return
    with parcel.imports() as finder:
        if parcel.kind == "object":
            yield parcel.fresh_copy()
        else:
            yield _taken_from_module(parcel, finder, optimizer.options)


@contextlib.contextmanager
def refusing(name: str) -> Iterator[None]:
    """Turn whatever goes wrong into a ValueError or an ImportError that begins with a name."""
    try:
        yield
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        for each in (error, error.__cause__):
            if isinstance(each, ImportError):
                raise ImportError(f"{name}: {message_of(each)}") from None
        kind = "" if type(error) is ValueError else f"{type(error).__name__}: "
        raise ValueError(f"{name}: {kind}{message_of(error)}") from None


def check_module_exists(parcel: Parcel) -> None:
    """What is neither a prefix nor a module is most likely a misspelt prefix."""
    top = parcel.place.split(".")[0]
    with parcel.imports():
        if not top.isidentifier() or importlib.util.find_spec(top) is None:
            raise unknown("prefix or module", parcel.place, plugins())


def check_signature(spec: str, optimize: Optimize) -> None:
    """Raise ValueError if a function cannot be called with a run and a generator."""
    inner = optimize.func if isinstance(optimize, functools.partial) else optimize
    if inspect.isfunction(plain := getattr(inner, "py_func", inner)):
        given = optimize.args if isinstance(optimize, functools.partial) else ()
        try:
            inspect.signature(plain).bind(*given, None, None, **getattr(optimize, "keywords", {}))
        except TypeError as error:
            raise ValueError(f"{spec} must be callable as f(run, rng): {error}") from None


def check(optimizer: Optimizer) -> dict[str, Any]:
    """Load an optimizer in this process, and give its `traits`.

    Raises:
        ValueError, ImportError: It would fail in every run.
    """
    with refusing(optimizer.spec), loaded(optimizer) as optimize:
        pass
    check_signature(optimizer.spec, optimize)
    return traits(optimize)


def traits(optimize: Optimize) -> dict[str, Any]:
    """The fields of an `Optimizer` that only its function can tell."""
    defaults = getattr(optimize, "default_settings", None)
    if not isinstance(defaults, dict):
        inner = optimize.func if isinstance(optimize, functools.partial) else optimize
        defaults = defaults_of(getattr(inner, "py_func", inner))
    return {"rehearse": getattr(optimize, "rehearse", None) is True, "defaults": as_data(defaults)}
