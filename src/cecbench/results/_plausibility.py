"""Checks on what files hold: errors or values, and whether the runs make sense."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from cecbench._checks import spans
from cecbench.results._series import Series
from cecbench.suites._rules import ZERO

ERRORS, VALUES = "errors", "values"
_OPTION = f"--contents {ERRORS} or --contents {VALUES}"


def _least(series: Series) -> float:
    levels = [value for name, value in series.stated.items() if name != "std"]
    return float(min(levels) if levels else series.errors.min())


def _proves_errors(series: Series) -> bool:
    """No value lies below the optimum. With a negative one, only errors come close to 0."""
    least, f_opt = _least(series), series.case.spec.f_opt
    if f_opt < 0:
        return -1e-6 <= least < -f_opt / 10 or least < f_opt * (1 + 1e-3)
    return f_opt > 0 and least < f_opt * (1 - 1e-3)


def _suggests_values(series: Series) -> bool:
    least, f_opt = _least(series), series.case.spec.f_opt
    if f_opt < 0:
        return least < f_opt / 10
    return f_opt > 0 and least <= 1.1 * f_opt


def holds_values(files: Sequence[Series], hint: str | None, warn: Callable[[str], None]) -> bool:
    """Whether one algorithm's files hold function values in place of errors."""
    biased = [series for series in files if series.case.spec.f_opt]
    suspects = [
        series for series in biased if _suggests_values(series) and not _proves_errors(series)
    ]
    negative = any(series.case.spec.f_opt < 0 for series in suspects)
    proofs = [
        s for s in biased if _proves_errors(s) and (not negative or _least(s) < s.case.spec.f_opt)
    ]
    if not biased or proofs:
        return False
    if hint:
        return hint == VALUES
    first = (suspects or biased)[0]
    usual = VALUES if first.rules.layout == "mean and median" else ERRORS
    optimum = f"the optimum {first.case.spec.f_opt:g}"
    if suspects and usual == ERRORS:
        raise ValueError(
            f"{first.source}: cannot tell whether it holds errors or function values, since no "
            f"number of {first.algorithm} is below {optimum}. Give {_OPTION}"
        )
    if not suspects and any(_least(s) < 1e6 * abs(s.case.spec.f_opt) for s in biased):
        warn(
            f"{first.source}: no number of {first.algorithm} is below {optimum}, so they could be "
            f"errors or function values. They were read as {usual}; {_OPTION} settles it"
        )
    return usual == VALUES


def check_numbering(files: Sequence[Series], warn: Callable[[str], None]) -> None:
    """CEC 2017's final report closes the gap of its withdrawn F2, and the program does not."""
    for first in files[:1]:
        numbers, official = {s.case.number for s in files}, first.case.year.numbers(10)
        if numbers == set(range(1, len(official) + 1)) != set(official):
            warn(
                f"{first.algorithm} has F1-{len(official)}. They were read by the numbers of the "
                f"organisers' program, {spans(official)}; if they follow the report's, rename them"
            )


def as_errors(series: Series) -> Series:
    """A series of function values, with the optimum subtracted."""
    f_opt = series.case.spec.f_opt
    stated = {name: value - f_opt * (name != "std") for name, value in series.stated.items()}
    return replace(series, errors=series.errors - f_opt, stated=stated)


def _termination_faults(series: Series) -> Iterator[str]:
    solved = series.solved
    if series.spent is None:
        if solved.any():
            yield "it gives no evaluation counts, so checkpoints stand in for those of solved runs"
        return
    if count := int((~solved & (series.spent != series.budget)).sum()):
        yield f"{count} unsolved runs give another evaluation count than the budget; it is ignored"
    limits = np.array([0, *series.checkpoints])
    first = np.argmax(series.errors <= ZERO, axis=0)
    possible = (series.spent >= limits[first] - 1) & (series.spent <= limits[first + 1] + 1)
    if count := int((solved & ~possible).sum()):
        yield f"the evaluation count of {count} solved runs contradicts their curve"


def faults(series: Series) -> Iterator[str]:
    """What looks wrong in a series."""
    if (least := _least(series)) < -ZERO:
        yield f"it has a negative error, {least:g}"
    if series.stored or not series.runs:
        return
    written = np.maximum(series.errors, ZERO)  # below that, files differ in what they write
    if len(rising := np.flatnonzero((written[1:] > written[:-1]).any(axis=0))):
        yield f"the curve rises in {len(rising)} of its runs, first in run {rising[0] + 1}"
    if series.runs != series.rules.runs:
        yield f"it has {series.runs} runs where {series.rules.runs} are due"
    if series.rules.layout == "errors and evaluations":
        yield from _termination_faults(series)
