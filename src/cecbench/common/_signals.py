"""The exception that ends a run, and the warning about one."""

import inspect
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
