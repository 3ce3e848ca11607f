"""Turn an Optimizer into the function `optimize(run, rng)`."""

import contextlib
import copy
import functools
import inspect
from collections.abc import Iterator
from typing import Any, cast

from cecbench.adapting import defaults_of
from cecbench.campaign._plugins import Optimize, adopted, plugins
from cecbench.campaign._specs import Optimizer
from cecbench.common import message_of
from cecbench.results import as_data
from cecbench.usercode import Things, copy_of


def alone(optimizer: object) -> Things:
    """An optimizer as the one thing of its snapshot."""
    return {None: optimizer}


def _with_options(thing: object, name: str, options: dict[str, Any]) -> Optimize:
    if optimize := adopted(thing, options):
        return optimize
    if not callable(thing):
        raise ValueError(f"{name} is neither a function nor a framework's optimizer")
    return functools.partial(thing, **options)


@contextlib.contextmanager
def loaded(optimizer: Optimizer) -> Iterator[Optimize]:
    """The function, to be used within the block. Objects and options are copied each time."""
    if not optimizer.snapshot:
        make = plugins()[optimizer.prefix].load()
        yield cast(Optimize, make(optimizer.name, copy.deepcopy(optimizer.options)))
        return
    own = copy_of(optimizer.snapshot)
    origin = own.snapshot.origin
    with own.things(import_first=True) as things:
        if origin.kind == "object":
            yield own.again()[None]
        else:
            yield _with_options(things[None], origin.name, copy.deepcopy(optimizer.options))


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
