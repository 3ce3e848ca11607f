"""Whether files hold errors or function values."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from cecbench.results import Series

ERRORS, VALUES = "errors", "values"
_OPTION = f"--contents {ERRORS} or --contents {VALUES}"


def _proves_errors(series: Series) -> bool:
    """No value lies below the optimum. With a negative one, only errors come close to 0."""
    least, f_opt = series.least, series.case.spec.offset
    if f_opt < 0:
        return -1e-6 <= least < -f_opt / 10 or least < f_opt * (1 + 1e-3)
    return f_opt > 0 and least < f_opt * (1 - 1e-3)


def _suggests_values(series: Series) -> bool:
    least, f_opt = series.least, series.case.spec.offset
    if f_opt < 0:
        return least < f_opt / 10
    return f_opt > 0 and least <= 1.1 * f_opt


def _evidence(biased: Sequence[Series]) -> tuple[list[Series], bool]:
    """The series that look like values, and whether any proves to be errors."""
    suspects = [s for s in biased if _suggests_values(s) and not _proves_errors(s)]
    proofs = [series for series in biased if _proves_errors(series)]
    if any(series.case.spec.offset < 0 for series in suspects):  # values may come close to 0 too
        proofs = [series for series in proofs if series.least < series.case.spec.offset]
    return suspects, bool(proofs)


def holds_values(files: Sequence[Series], hint: str | None, warn: Callable[[str], None]) -> bool:
    """Whether one algorithm's files hold function values in place of errors."""
    biased = [series for series in files if series.case.spec.offset and series.least < math.inf]
    suspects, are_errors = _evidence(biased)
    if not biased or are_errors:
        return False
    if hint:
        return hint == VALUES
    first = (suspects or biased)[0]
    is_usual = first.rules.layout == "mean and median" or first.case.benchmark.gives_values
    usual = VALUES if is_usual else ERRORS
    optimum = f"the optimum {first.case.spec.offset:g}"
    if suspects and usual == ERRORS:
        raise ValueError(
            f"{first.source}: cannot tell whether it holds errors or function values, since no "
            f"number of {first.algorithm} is below {optimum}. Give {_OPTION}"
        )
    if not suspects and any(s.least < 1e6 * abs(s.case.spec.offset) for s in biased):
        warn(
            f"{first.source}: no number of {first.algorithm} is below {optimum}, so they could be "
            f"errors or function values. They were read as {usual}; {_OPTION} settles it"
        )
    return usual == VALUES


def as_errors(series: Series) -> Series:
    """A series of function values, with the optimum subtracted."""
    f_opt = series.case.spec.offset
    stated = {
        name: value if name == "std" else value - f_opt for name, value in series.stated.items()
    }
    return replace(series, errors=series.errors - f_opt, stated=stated)
