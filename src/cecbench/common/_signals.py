"""What the library says: the exception that ends a run, warnings, and why there is a wait."""

import contextlib
import inspect
import sys
import warnings


class RunFinished(Exception):
    """A recorder was called after its run had ended.

    It derives from Exception alone, since optimizers swallow or rewrite ValueError and
    StopIteration.
    """

    __module__ = "cecbench.protocol"  # its public home, which pickles name


class RunWarning(UserWarning):
    """Something about a run that bears on its result. A campaign stores these with the run."""

    __module__ = "cecbench.adapting"


def warn_of_run(text: str) -> None:
    """Issue a RunWarning, attributed to the nearest caller outside cecbench and its adapters."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(("cecbench", "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, RunWarning, stacklevel=level)


def in_notebook() -> bool:
    """Whether standard error is a notebook's cell."""
    return hasattr(sys.stderr, "parent_header")


def explain_wait(text: str, *, always: bool = False) -> None:
    """Say a line on standard error, if that is a terminal or a notebook's cell."""
    with contextlib.suppress(AttributeError, ValueError):  # there may be none, or a closed one
        if always or sys.stderr.isatty() or in_notebook():
            print(text, file=sys.stderr, flush=True)
