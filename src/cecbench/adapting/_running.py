"""Drive a framework up to the end of a run, and rehearse that before a campaign."""

import contextlib
import inspect
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, TypeVar

import numpy as np

from cecbench.common import Array, RunFinished, message_of, one_line, unknown, warn_of_run
from cecbench.recorder import Recorder

F = TypeVar("F", bound=Callable[..., object])
_OUR_WORDS = re.compile("RunFinished|the run (has )?(met the target|spent its budget)")


def values_or_inf(run: Recorder, points: Array) -> Array:
    """The values of a batch, for frameworks that must not see `RunFinished`."""
    try:
        return np.asarray(run(points))
    except RunFinished:
        return np.full(len(points), np.inf)


def _is_the_end(error: BaseException | None) -> bool:
    """Whether it is RunFinished, was raised while handling that, or quotes it."""
    for _ in range(20):
        if error is None:
            break
        if isinstance(error, RunFinished) or _OUR_WORDS.search(message_of(error)):
            return True
        error = error.__context__ if error.__cause__ is None else error.__cause__
    return False


@contextlib.contextmanager
def until_done(run: Recorder, note: Callable[[str], None] = warn_of_run) -> Iterator[None]:
    """Once the run is over, no exception spoils it. One that is not plainly its end is noted."""
    try:
        yield
    except (Exception, SystemExit) as error:
        if run.done:
            if not _is_the_end(error):
                note(f"After the run was complete, the optimizer raised {one_line(error)}")
        elif isinstance(error, RunFinished):
            note(
                "The optimizer quit with a RunFinished that was not this run's: "
                f"{message_of(error)}"
            )
        else:
            raise


def rehearsed(optimize: F) -> F:
    """Have campaigns try the first evaluations of this optimizer before any run."""
    vars(optimize)["rehearse"] = True
    return optimize


def listing(names: Callable[[], Iterable[str]]) -> Callable[[F], F]:
    """Decorate an entry point with what gives its names, for `cecbench list optimizers`."""

    def decorate(optimizer: F) -> F:
        vars(optimizer)["names"] = names
        return optimizer

    return decorate


def check_options(
    what: str, options: Iterable[str], known: Iterable[str], ours: Iterable[str] = ()
) -> None:
    """Raise ValueError for an option that is unknown, or that the adapter sets itself."""
    ours = set(ours)
    allowed = set(known) - ours
    for option in options:
        if option in ours:
            raise ValueError(f"cecbench sets {option!r} itself, from the run's budget and seed")
        if option not in allowed:
            raise unknown(f"option of {what}", option, allowed)


def defaults_of(function: Any) -> dict[str, Any]:
    """The default of each argument of a function or a class that has one."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):  # as for a class written in C
        return {}
    return {p.name: p.default for p in parameters if p.default is not p.empty}


def with_defaults(optimize: F, defaults: Mapping[str, Any]) -> F:
    """Give an optimizer the default settings that a report's table of settings is to show."""
    vars(optimize)["default_settings"] = dict(defaults)
    return optimize
