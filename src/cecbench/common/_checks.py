"""Checks on what users pass, with messages that say what came in and what would work."""

import difflib
import importlib.util
import itertools
import numbers
import os
import re
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from cecbench.common._limits import MAX_BUDGET, MAX_LABEL, MAX_VARIABLES

Numbers = int | str | Iterable[int]

_LONGEST_CAUSE, _NAMES_SHOWN = 300, 8
#: No list of functions or dimensions is longer, even with repeats.
_MOST_NUMBERS = 100_000
_EXTRAS = {
    "pymoo": ("pymoo",),
    "nevergrad": ("nevergrad",),
    "optuna": ("optuna",),
    "scipy": ("scipy",),
    "mealpy": ("mealpy",),
    "pygmo": ("pygmo",),
    "cma": ("cma",),
    "minionpy": ("minionpy",),
    "report": ("pandas", "scipy", "matplotlib", "jinja2", "openpyxl"),
    "dask": ("distributed",),
}


def require(extra: str, purpose: str) -> None:
    """Check that one of cecbench's extras is installed.

    Args:
        extra: Its name, such as "report".
        purpose: What needs it, as the subject of the message.

    Raises:
        ImportError: One of its packages is missing. The message names the extra.
    """
    for package in _EXTRAS[extra]:
        if importlib.util.find_spec(package) is None:
            raise ModuleNotFoundError(
                f"{purpose} needs {package}, which is missing. Install the extra "
                f'cecbench[{extra}]: in a clone, pip install ".[{extra}]"',
                name=package,
            )


def whole(name: str, value: object, least: int | None = None, most: int | None = None) -> int:
    """The value as an int. NumPy's integers and floats such as 1e5 pass; booleans do not."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or value % 1 != 0:
        raise ValueError(f"{name} must be a whole number, not {value!r}")
    number: int = int(value)  # type: ignore[call-overload]
    if least is not None and number < least:
        raise ValueError(f"{name} must be at least {least}, not {number}")
    if most is not None and number > most:
        raise ValueError(f"{name} must be at most {most:,}, not {number:,}")
    return number


def flag(name: str, value: object) -> bool:
    """The value as a bool. The text "False" is refused, since Python takes it for true."""
    if isinstance(value, bool | np.bool_) or value is None:
        return bool(value)
    if isinstance(value, numbers.Real) and value in (0, 1):
        return bool(value)
    if isinstance(value, str) and value.strip().lower() in ("false", "no", "off", "0", "none"):
        raise ValueError(f"{name} must be True or False, not the text {value!r}")
    warnings.warn(
        f"{name} should be True or False; {value!r} counts as {bool(value)}", stacklevel=3
    )
    return bool(value)


def path_of(given: str | os.PathLike[str]) -> Path:
    """A user's path, in which a leading ~ is the home folder."""
    return Path(os.path.expanduser(given))  # noqa: PTH111 (this one never raises)


def spans(values: Iterable[int]) -> str:
    """Numbers as text, such as '1, 3-30'."""
    runs: list[list[int]] = []
    for value in sorted(set(values)):
        if runs and runs[-1][-1] == value - 1:
            runs[-1].append(value)
        else:
            runs.append([value])
    return ", ".join(f"{r[0]}-{r[-1]}" if len(r) > 2 else ", ".join(map(str, r)) for r in runs)


def unknown(kind: str, name: str, known: Iterable[str]) -> ValueError:
    """Make the error for an unknown name.

    Args:
        kind: What the name should be of, such as "optimizer".
        name: What the user has given.
        known: The names that there are.

    Returns:
        A ValueError to raise. It lists near matches, or else what there is.
    """
    return ValueError(f"unknown {kind} {name!r}; {suggestion(name, known)}")


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: near matches, or else what there is."""
    names = sorted(known)
    folded = {candidate.lower(): candidate for candidate in reversed(names)}
    close = difflib.get_close_matches(name.lower(), folded, n=5, cutoff=0.5)
    longer = sorted(
        (each for each in folded if len(name) > 2 and each.endswith(name.lower())), key=len
    )
    if near := list(dict.fromkeys(close + longer))[:8]:
        return f"did you mean {', '.join(folded[match] for match in near)}?"
    return f"choose from {', '.join(names[:30])}{', ...' if len(names) > 30 else ''}"


def message_of(error: BaseException) -> str:
    """An exception's message, also where its class fails to give one."""
    try:
        return str.__str__(str(error))
    except BaseException:
        return "(its message cannot be printed)"


def storable(text: str) -> str:
    """Text that any file can hold: a lone surrogate becomes its escape."""
    return text.encode(errors="backslashreplace").decode()


def one_line(error: BaseException) -> str:
    """An exception as a short line that any file can hold."""
    words = f"{type(error).__name__}: {message_of(error)}".split()
    return storable(" ".join(words)[:_LONGEST_CAUSE])


def parse_numbers(name: str, given: Numbers) -> list[int]:
    """Numbers from 10, [10, 30] or "1,3-10"."""
    if isinstance(given, str):
        values: list[object] = []
        for part in given.split(","):
            match = re.fullmatch(r"\s*[FfDd]?(\d{1,5})\s*(?:-\s*[Ff]?(\d{1,5})\s*)?", part)
            if match is None or int(match[2] or match[1]) < int(match[1]):
                raise ValueError(f"cannot read {name} {given!r}; write it like 1,3-10")
            values += range(int(match[1]), int(match[2] or match[1]) + 1)
            if len(values) > _MOST_NUMBERS:
                break
    else:
        each = [given] if isinstance(given, numbers.Number | int) else given
        values = list(itertools.islice(each, _MOST_NUMBERS + 1))
    if len(values) > _MOST_NUMBERS:
        raise ValueError(f"{name} has more than {_MOST_NUMBERS:,} entries")
    if not values:
        raise ValueError(f"{name} is empty")
    return sorted({whole(name, value, most=MAX_VARIABLES) for value in values})


def counted(n: int, noun: str) -> str:
    """Such as "1 run" and "1,200 runs"."""
    return f"1 {noun}" if n == 1 else f"{n:,} {noun}s"


def check_label(label: str, kind: str = "a label") -> None:
    """Raise ValueError unless this can name an algorithm, or another kind of thing."""
    if not label.strip() or len(label) > MAX_LABEL or not label.isprintable():
        raise ValueError(
            f"{kind} takes 1 to {MAX_LABEL} printable characters, not {label[:MAX_LABEL]!r}"
        )


def checked_budget(given: int | str, largest_dim: int) -> int | str:
    """A number, also from text such as "2e4", or a multiple of D in its normal form."""
    if not isinstance(given, str):
        return whole("budget", given, 1, MAX_BUDGET)
    digits, multiplied = re.subn(r"\s*\*?\s*[dD]\s*$", "", given)
    try:
        number = float(digits)
    except ValueError:
        raise ValueError(
            f"budget must be a whole number, or one for each variable as in '1000D', not {given!r}"
        ) from None
    factor = whole("budget", number, 1, MAX_BUDGET // (largest_dim if multiplied else 1))
    return f"{factor}D" if multiplied else factor


def budget_at(budget: int | str, dim: int) -> int:
    """The evaluations that a checked budget allows at a dimension."""
    return int(budget.removesuffix("D")) * dim if isinstance(budget, str) else budget


def in_words(changes: Sequence[str]) -> str:
    """The first few of some names, for a message."""
    return "; ".join([*changes[:_NAMES_SHOWN], "..."] if len(changes) > _NAMES_SHOWN else changes)
