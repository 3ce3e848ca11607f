"""Whether files hold errors or function values."""

import math
from collections.abc import Sequence
from dataclasses import replace

from cecbench.results import Series

ERRORS, VALUES = "errors", "values"
_OPTION = f"--contents {ERRORS} or --contents {VALUES}"
#: Beside numbers so many times as large, the optimum changes no digit that a table shows.
_DWARFING = 1e6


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


def holds_values(files: Sequence[Series], hint: str | None) -> bool:
    """Whether one algorithm's files hold function values in place of errors."""
    biased = [series for series in files if series.case.spec.offset and series.least < math.inf]
    suspects, are_errors = _evidence(biased)
    if not biased or are_errors:
        return False
    if hint:
        return hint == VALUES
    first = (suspects or biased)[0]
    is_usual = first.rules.layout == "mean and median" or first.case.benchmark.gives_values
    optimum = f"the optimum {first.case.spec.offset:g}"
    matters = any(s.least < _DWARFING * abs(s.case.spec.offset) for s in biased)
    if (not is_usual) if suspects else matters:
        raise ValueError(
            f"{first.source}: cannot tell whether it holds errors or function values, since no "
            f"number of {first.algorithm} is below {optimum}. Give {_OPTION}"
        )
    return is_usual


def as_errors(series: Series) -> Series:
    """A series of function values, with the optimum subtracted."""
    f_opt = series.case.spec.offset
    stated = {
        name: value if name == "std" else value - f_opt for name, value in series.stated.items()
    }
    unmasked = None if series.unmasked is None else series.unmasked - f_opt
    return replace(series, errors=series.errors - f_opt, unmasked=unmasked, stated=stated)
