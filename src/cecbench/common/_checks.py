"""Checks on what users pass, with messages that say what came in and what would work."""

import difflib
import importlib.util
import numbers
import re
from collections.abc import Iterable

from cecbench.common._limits import MAX_DIM, MAX_LABEL

Numbers = int | str | Iterable[int]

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
    """Raise ImportError, naming the extra to install, if one of its packages is missing."""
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
    """The error for an unknown name: it lists near matches, or else what there is."""
    names = sorted(known)
    folded = {candidate.lower(): candidate for candidate in reversed(names)}
    close = difflib.get_close_matches(name.lower(), folded, n=5, cutoff=0.5)
    longer = sorted(
        (each for each in folded if len(name) > 2 and each.endswith(name.lower())), key=len
    )
    if near := list(dict.fromkeys(close + longer))[:8]:
        hint = f"did you mean {', '.join(folded[match] for match in near)}?"
    else:
        hint = f"choose from {', '.join(names[:30])}{', ...' if len(names) > 30 else ''}"
    return ValueError(f"unknown {kind} {name!r}; {hint}")


def one_line(error: BaseException) -> str:
    """An exception as a short line that any file can hold."""
    line = " ".join(f"{type(error).__name__}: {error}".split())[:300]
    return line.encode(errors="backslashreplace").decode()


def parse_numbers(name: str, given: Numbers) -> list[int]:
    """Numbers from 10, [10, 30] or "1,3-10"."""
    if isinstance(given, str):
        values: list[object] = []
        for part in given.split(","):
            match = re.fullmatch(r"\s*[FfDd]?(\d{1,4})\s*(?:-\s*[Ff]?(\d{1,4})\s*)?", part)
            if match is None or int(match[2] or match[1]) < int(match[1]):
                raise ValueError(f"cannot read {name} {given!r}; write it like 1,3-10")
            values += range(int(match[1]), int(match[2] or match[1]) + 1)
    else:
        values = [given] if isinstance(given, numbers.Number | int) else list(given)
    if not values:
        raise ValueError(f"{name} is empty")
    return sorted({whole(name, value, most=MAX_DIM) for value in values})


def counted(n: int, noun: str) -> str:
    """Such as "1 run" and "1,200 runs"."""
    return f"{n:,} {noun}{'s' * (n != 1)}"


def check_label(label: str) -> None:
    """Raise ValueError unless this can name an algorithm."""
    if not label.strip() or len(label) > MAX_LABEL or not label.isprintable():
        raise ValueError(
            f"a label takes 1 to {MAX_LABEL} printable characters, not {label[:MAX_LABEL]!r}"
        )
