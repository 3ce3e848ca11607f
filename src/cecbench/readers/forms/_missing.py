"""Take a series' missing values out. None ever counts as a number."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cecbench.common import counted
from cecbench.results import Series


def without_missing(series: Series, warn: Callable[[str], None]) -> Series | None:
    """The series less what is missing, or None if nothing of use remains."""
    start = f"{series.source}: {series.case}"
    if series.digit_counts is not None:
        return series
    if not series.runs:
        stated = {name: value for name, value in series.stated.items() if not math.isnan(value)}
        if "mean" not in stated:
            warn(f"{start} is left out, since its mean is missing")
            return None
        if missing := [name for name in series.stated if name not in stated]:
            warn(f"{start} is missing its {' and '.join(missing)}")
        return replace(series, stated=stated)
    kept = ~np.isnan(series.errors[-1])
    if not kept.all():
        runs, first = counted(int((~kept).sum()), "run"), np.argmin(kept) + 1
        warn(f"{start} has {runs} left out for a missing final error, first run {first}")
        if not kept.any():
            return None
        spent = None if series.spent is None else series.spent[kept]
        series = series.part(runs=kept, spent=spent)
    if series.spent is not None and np.isnan(series.spent).any():
        warn(f"{start} is missing an evaluation count, so none was kept")
        series = replace(series, spent=None)
    if np.isnan(series.errors).any():
        warn(f"{start} is missing a value within a curve, so only the final errors were kept")
        series = series.part([-1], checkpoints=series.checkpoints[-1:])
    return series
