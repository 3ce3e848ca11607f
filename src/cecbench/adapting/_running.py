"""Drive a framework up to the end of a run, and rehearse that before a campaign."""

import contextlib
import inspect
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, TypeVar

import numpy as np

from cecbench.adapting._constraints import Collapsed
from cecbench.common import Array, RunFinished, message_of, one_line, unknown, warn_of_run
from cecbench.function import Function, is_defined
from cecbench.recorder import Recorder

F = TypeVar("F", bound=Callable[..., object])
_CPU_ELSEWHERE = [0.0]
_OUR_WORDS = re.compile("RunFinished|the run (has )?(met the target|spent its budget)")


def is_costly(f: Function) -> bool:
    """Tell whether an adapter must not evaluate a function except through a recorder.

    Returns:
        Whether it was made with `cecbench.define`, so that a call may take minutes.
    """
    return is_defined(f)


def values_or_inf(run: Recorder, points: Array) -> Array:
    """Evaluate a batch, for a framework that must not see `RunFinished`.

    Args:
        points: The batch.

    Returns:
        The values, which are infinite once the run is over.
    """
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
    """Let a framework be stopped by `RunFinished`, in a `with` block.

    Once the run is over, no exception spoils it. Before that, other exceptions pass.

    Args:
        note: Is told of an exception that is caught, but is not plainly the end of the run.
    """
    try:
        yield
    except (Exception, SystemExit) as error:
        if run.done:
            if not _is_the_end(error):
                note(f"After the run was complete, the optimizer raised {one_line(error)}")
        elif isinstance(error, Collapsed) or isinstance(error.__cause__, Collapsed):
            pass  # it has quit
        elif isinstance(error, RunFinished):
            note(
                "The optimizer quit with a RunFinished that was not this run's: "
                f"{message_of(error)}"
            )
        else:
            raise


def count_cpu(seconds: float = 0.0) -> float:
    """Count the CPU time of a program that outlives the run, such as an interpreter, as the run's.

    Args:
        seconds: What it has taken since it was last counted.

    Returns:
        All that has been counted in this process.
    """
    _CPU_ELSEWHERE[0] += seconds
    return _CPU_ELSEWHERE[0]


def rehearsed(optimize: F) -> F:
    """Have campaigns try an optimizer's first evaluations, to refuse bad settings at once."""
    vars(optimize)["rehearse"] = True
    return optimize


def listing(names: Callable[[], Iterable[str]]) -> Callable[[F], F]:
    """Tell `cecbench list optimizers` the names that an entry point takes.

    Args:
        names: Gives the names.

    Returns:
        A decorator for the entry point.
    """

    def decorate(optimizer: F) -> F:
        vars(optimizer)["names"] = names
        return optimizer

    return decorate


def check_options(
    what: str,
    options: Iterable[str],
    known: Iterable[str],
    ours: Iterable[str] = (),
    ignored: Iterable[str] = (),
) -> None:
    """Check the names of a user's options.

    Args:
        what: The optimizer, as the message is to call it.
        options: The names that were given.
        known: The names that it takes.
        ours: Those that the adapter sets itself.
        ignored: Those that it takes and never reads.

    Raises:
        ValueError: An option is unknown, is ignored, or is one of ours.
    """
    ours, ignored = set(ours), set(ignored)
    allowed = set(known) - ours - ignored
    for option in options:
        if option in ours:
            raise ValueError(f"cecbench sets {option!r} itself, from the run's budget and seed")
        if option in ignored:
            raise ValueError(f"{what} ignores the option {option!r}; leave it out")
        if option not in allowed:
            raise unknown(f"option of {what}", option, allowed)


def defaults_of(function: Any) -> dict[str, Any]:
    """Look up default arguments.

    Args:
        function: A function or a class.

    Returns:
        The default of each argument that has one.
    """
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):  # as for a class written in C
        return {}
    return {p.name: p.default for p in parameters if p.default is not p.empty}


def with_defaults(optimize: F, defaults: Mapping[str, Any]) -> F:
    """Tell the report's table of settings what an optimizer's defaults are.

    Args:
        defaults: The default of each setting.
    """
    vars(optimize)["default_settings"] = dict(defaults)
    return optimize
