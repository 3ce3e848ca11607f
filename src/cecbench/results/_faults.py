"""What looks wrong in a series."""

from collections.abc import Iterator

import numpy as np

from cecbench.common import counted
from cecbench.results._series import Series
from cecbench.suites import ZERO


def _termination_faults(series: Series) -> Iterator[str]:
    solved = series.solved
    if series.spent is None:
        if solved.any():
            yield "it gives no evaluation counts, so checkpoints stand in for those of solved runs"
        return
    if series.repaired_counts is not None:
        return
    if count := int((~solved & (series.spent != series.budget)).sum()):
        yield (
            f"{counted(count, 'unsolved run')} gave another evaluation count than the budget; "
            "it decides between equal errors"
        )
    limits = np.array([0, *series.checkpoints])
    first = np.argmax(series.errors <= ZERO, axis=0)
    possible = (series.spent >= limits[first] - 1) & (series.spent <= limits[first + 1] + 1)
    if count := int((solved & ~possible).sum()):
        yield f"the evaluation count of {counted(count, 'solved run')} contradicts their curve"


def faults(series: Series) -> Iterator[str]:
    """What looks wrong in a series."""
    if series.case.spec.f_opt is not None and (least := series.least) < -ZERO:
        yield f"it has a negative error, {least:g}"
    if series.stored or not series.runs:
        return
    written = np.where(series.errors <= series.rules.floor, 0, series.errors)  # as files differ
    if series.case.spec.f_opt is None:
        written = series.errors
    if len(rising := np.flatnonzero((written[1:] > written[:-1]).any(axis=0))):
        yield f"the curve rises in {len(rising)} of its runs, first in run {rising[0] + 1}"
    if series.runs != series.rules.runs:
        yield f"it has {counted(series.runs, 'run')} where {series.rules.runs} are due"
    if series.rules.layout == "errors and evaluations":
        yield from _termination_faults(series)
