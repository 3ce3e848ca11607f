"""CEC 2005's order statistics, and its measures of success, which CEC 2006 has too."""

import math
from collections.abc import Iterator

import numpy as np

from cecbench.common import Array
from cecbench.results import Series, describe

ORDER_STATISTICS = ("best", "quartile1", "median", "quartile3", "worst", "mean", "std")


def _ordered(values: Array, counted: Array) -> list[float]:
    """The 1st, 7th, 13th, 19th and 25th of 25, or those at the same shares; mean; deviation."""
    picks = np.sort(values)[[int(share * (len(values) - 1) / 4 + 0.5) for share in range(5)]]
    picks[2], spread = describe(values)["median"], describe(counted)
    return [*picks.tolist(), spread["mean"], spread["std"]]


def errors_by_checkpoint(series: Series) -> Iterator[tuple[int, list[float]]]:
    """CEC 2005's order statistics of the error, at each distinct checkpoint."""
    for checkpoint, errors in dict(zip(series.checkpoints, series.errors, strict=True)).items():
        if series.runs:
            yield checkpoint, _ordered(errors, errors)


def success(series: Series) -> list[float]:
    """Order statistics of the evaluations to the accuracy level, success rate and performance.

    A plain result file shows the rate only.
    """
    counts = series.successes
    if counts is None:
        level = series.case.spec.accuracy or series.rules.target
        rate = float(np.mean(series.errors[-1] <= level)) if series.runs else math.nan
        return [*[math.nan] * len(ORDER_STATISTICS), rate, math.nan]
    successful = counts[np.isfinite(counts)]
    of_those_only = series.case.spec.constrained and len(successful)  # as CEC 2006 asks
    found = _ordered(successful if of_those_only else counts, successful)
    figures = [v if math.isfinite(v) else math.nan for v in found]
    rate = float(np.isfinite(counts).mean())
    return [*figures, rate, figures[5] / rate if rate else math.nan]
