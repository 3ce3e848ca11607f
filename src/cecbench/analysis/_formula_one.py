"""The large-scale competitions' points: those of Formula 1, in a contest for each statistic."""

from collections.abc import Sequence

import numpy as np
import scipy

from cecbench.common import Array
from cecbench.results import Series

_POINTS = np.array([25, 18, 15, 12, 10, 8, 6, 4, 2, 1, 0])


def contests(row: Sequence[Series], statistics: Sequence[str]) -> Array:
    """Points on one problem, milestones by statistics by algorithms; NaN where one lacks a figure.

    Equal figures share the average of their places, rounded down.
    """
    at = [[series.statistics_at(n) for series in row] for n in row[0].milestones]
    figures = np.array([[[own[name] for own in each] for name in statistics] for each in at])
    places = np.floor(scipy.stats.rankdata(np.nan_to_num(figures, posinf=np.inf), axis=2)).astype(
        int
    )
    points = _POINTS[np.minimum(places, len(_POINTS)) - 1]
    return np.where(np.isnan(figures).any(axis=2, keepdims=True), np.nan, points)
