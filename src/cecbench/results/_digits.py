"""The correct digits of runs, by which CEC 2019 scores."""

import math

import numpy as np
from numpy.typing import NDArray

from cecbench.results._series import Series


def digits(series: Series) -> NDArray[np.int_]:
    """The correct digits with which each run ended."""
    if series.digit_counts is not None:
        return np.asarray(np.isfinite(series.digit_counts).sum(axis=0))
    return np.asarray((series.errors[-1] < np.array(series.rules.digits)[:, None]).sum(axis=0))


def best_half(series: Series) -> list[int]:
    """The runs that count, best first: by digits, then by speed to the last or else by error."""
    reached = digits(series)
    tie = series.errors[-1] if series.runs else np.zeros(len(reached))
    if series.digit_counts is not None:
        tie = np.where(reached == len(series.rules.digits), series.digit_counts[-1], tie)
    order: list[int] = np.lexsort((tie, -reached)).tolist()
    return order[: math.ceil((series.runs or series.rules.runs) / 2)]


def digit_score(series: Series) -> float:
    """The mean digits of the best half; NaN for a series of statistics."""
    best = digits(series)[best_half(series)]
    return float(best.mean()) if len(best) else math.nan
