"""What the library says: the exception that ends a run, warnings, waits and notebook tables."""

import contextlib
import html
import inspect
import sys
import warnings
from collections.abc import Iterable, Sequence

_ADAPTERS = (
    *("cma", "mealpy", "minionpy", "nevergrad", "optuna", "pygmo", "pymoo", "scipy"),
    *("c", "octave"),
)
_OUR_PACKAGES = {"cecbench", "cecbench_data", *(f"cecbench_{name}" for name in _ADAPTERS)}


class RunFinished(Exception):
    """Raised by a call of a `Recorder` after its run has ended. Campaigns catch it for you.

    Example:
        >>> run = cecbench.Recorder(cecbench.get("cec2017", 5, dim=10), budget=1)
        >>> _ = run(np.zeros(10))
        >>> try:
        ...     run(np.zeros(10))
        ... except cecbench.RunFinished as error:
        ...     print(error)
        the run spent its budget after 1 evaluations
    """

    __module__ = "cecbench.record"  # its public home, which pickles name


class RunWarning(UserWarning):
    """Something about a run that bears on its result. A campaign stores these with the run."""

    __module__ = "cecbench.adapting"


def is_ours(module: str) -> bool:
    """Whether a module of this name belongs to cecbench or one of its adapters."""
    return module.partition(".")[0] in _OUR_PACKAGES


def warn_of_run(text: str) -> None:
    """Issue a `RunWarning`. A campaign stores these with the run, and reports show them.

    It is attributed to the nearest caller outside cecbench and its adapters.

    Args:
        text: The warning.
    """
    frame, level = inspect.currentframe(), 1
    while frame:
        module = str(frame.f_globals.get("__name__"))
        if not is_ours(module) and module != "contextlib":
            break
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


def html_table(caption: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table in which all text stays text, also for a notebook's mathematics."""

    def row(tag: str, cells: Iterable[object]) -> str:
        return "".join(f"<{tag}>{html.escape(str(cell))}</{tag}>" for cell in cells)

    body = "".join(f"<tr>{row('td', cells)}</tr>" for cells in rows)
    return (
        f'<div class="tex2jax_ignore mathjax_ignore">{row("p", [caption])}<table>'
        f"<thead><tr>{row('th', header)}</tr></thead><tbody>{body}</tbody></table></div>"
    )
