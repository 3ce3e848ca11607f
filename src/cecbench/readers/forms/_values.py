"""Whether files hold errors or function values."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from cecbench.readers._evidence import Evidence
from cecbench.readers.cells._headings import ERROR, VALUE
from cecbench.readers.forms._named import Found
from cecbench.results import Series
from cecbench.suites import ZERO

ERRORS, VALUES = "errors", "values"
_WORDS = {ERROR: ERRORS, VALUE: VALUES}
_OPTION = f"--contents {ERRORS} or --contents {VALUES}"
#: Beside numbers so many times as large, the optimum changes no digit that a table shows.
_DWARFING = 1e6


def _proves_errors(series: Series, is_lenient: bool) -> bool:
    """No value lies below the optimum. With a negative one, only errors come close to 0.

    A design in another formulation may cost less. So leniently, most runs must lie far below.
    """
    least, f_opt = series.least, series.case.spec.offset
    if f_opt < 0:
        return -1e-6 <= least < -f_opt / 10
    if is_lenient:
        usual = np.median(series.errors[-1]) if series.runs else series.stated.get("mean", least)
        return bool(usual < f_opt / 2)
    return least < f_opt * (1 - 1e-3)


def _suggests_values(series: Series) -> bool:
    least, f_opt = series.least, series.case.spec.offset
    return least < f_opt / 10 if f_opt < 0 else least <= 1.1 * f_opt


def _clues(biased: Sequence[Series], is_lenient: bool) -> tuple[list[Series], list[Series]]:
    """The series that look like errors, and those that look like values."""
    proofs = [series for series in biased if _proves_errors(series, is_lenient)]
    suspects = [s for s in biased if _suggests_values(s) and s not in proofs]
    if any(series.case.spec.offset < 0 for series in suspects):  # no error is negative
        return [], suspects
    return proofs, suspects


def _by_numbers(biased: Sequence[Series]) -> str | None:
    """What the numbers and the suite's custom show, if they do."""
    suite = biased[0].case.benchmark
    is_usual = suite.rules.layout == "mean and median" or suite.gives_values
    proofs, suspects = _clues(biased, suite.rules.is_applied or suite.gives_values)
    if proofs and len(proofs) >= len(suspects) + suite.gives_values:
        return ERRORS
    if suspects:
        return VALUES if is_usual and len(suspects) > len(proofs) else None
    if any(s.least < _DWARFING * abs(s.case.spec.offset) for s in biased):
        return None
    return VALUES if is_usual else ERRORS


def _place(found: Found) -> str:
    """Where the least number of a series stands."""
    series = found.series
    if found.line or not series.runs:
        return series.source + (f", line {found.line}" if found.line else "")
    return f"{series.source}, run {np.argmin(series.errors.min(axis=0)) + 1}"


def _point_to_cells(files: Sequence[Found], are_values: bool, warn: Callable[[str], None]) -> None:
    """Warn of each number that cannot be what it was read as."""
    for found in files:
        series, spec = found.series, found.series.case.spec
        lowest = spec.offset if are_values else 0.0
        if spec.f_opt is not None and series.least < lowest - max(ZERO, 1e-4 * abs(lowest)):
            limit = f"the optimum {spec.sign * lowest:.10g}" if are_values else "an error of 0"
            warn(
                f"{_place(found)}: {spec.sign * series.least:.10g} on {series.case} is better than "
                f"{limit}. It was still read as {'a value' if are_values else 'an error'}"
            )


def holds_values(files: Sequence[Found], option: str | None, warn: Callable[[str], None]) -> bool:
    """Whether one algorithm's files, whose headings are alike, hold values in place of errors."""
    said, heading = _WORDS.get(files[0].said) or option, _WORDS.get(files[0].contents)
    biased = [f.series for f in files if f.series.case.spec.offset and f.series.least < math.inf]
    if not biased:
        return False
    proofs, suspects = _clues(biased, is_lenient=True)
    if heading == VALUES and len(proofs) > len(suspects):  # people call an error a fitness too
        heading = None
        if not said:
            warn(
                f"{proofs[0].source}: its heading speaks of values, but its numbers lie far below "
                f"the optimum, so they were read as errors. If not, give --contents {VALUES}"
            )

    def overruled(clue: str) -> None:
        if clue == "headings" and heading == ERRORS:
            warn(f"{biased[0].source}: its heading speaks of errors, but --contents was followed")

    found = Evidence(said, heading, shape=_by_numbers(biased)).answer(overruled)
    if found is None:
        first = (suspects or biased)[0]
        amount = "few numbers of {} are" if _clues(biased, False)[0] else "no number of {} is"
        raise ValueError(
            f"{first.source}: cannot tell whether it holds errors or function values, since "
            f"{amount.format(first.algorithm)} below the optimum {first.case.spec.offset:g}. "
            f"Give {_OPTION}"
        )
    if said or found == VALUES:
        _point_to_cells(files, found == VALUES, warn)
    return found == VALUES


def as_errors(series: Series) -> Series:
    """A series of function values, with the optimum subtracted."""
    f_opt = series.case.spec.offset
    stated = {
        name: value if name == "std" else value - f_opt for name, value in series.stated.items()
    }
    unmasked = None if series.unmasked is None else series.unmasked - f_opt
    return replace(series, errors=series.errors - f_opt, unmasked=unmasked, stated=stated)
