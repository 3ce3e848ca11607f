"""The competitions' scores. Each takes a list with, for every problem, every algorithm's series."""

from collections.abc import Sequence

import numpy as np
from scipy.stats import rankdata

from cecbench.common import Array
from cecbench.results import Series
from cecbench.suites import Scoring

Field = Sequence[Sequence[Series]]


def statistic(field: Field, name: str) -> Array:
    """A statistic of the final errors, problems by algorithms."""
    return np.array([[series.statistics[name] for series in row] for row in field])


def ranks(field: Field) -> Array:
    """Ranks by mean final error, problems by algorithms, with ties averaged."""
    return np.asarray(rankdata(statistic(field, "mean"), axis=1))


def _share(part: Array, whole: Array | float, if_equal: float) -> Array:
    """part / whole, where 0 / 0 is as given and infinity / infinity is 1."""
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.where(part == whole, np.where(part == 0, if_equal, 1.0), part / whole)


def _pairwise_wins(row: Sequence[Series]) -> Array:
    """The smaller error wins, and with equal errors the smaller evaluation count."""
    keys = [np.column_stack([np.where(s.solved, 0, s.finals), s.ranked_counts]) for s in row]
    places = rankdata(-np.unique(np.concatenate(keys), axis=0, return_inverse=True)[1].ravel())
    parts = np.split(places, np.cumsum([series.runs for series in row])[:-1])
    return np.array([part.sum() - len(part) * (len(part) + 1) / 2 for part in parts])


def lacks(scoring: Scoring, series: Series) -> str | None:
    """What the score needs that a series does not give."""
    if scoring.method == "pairwise":
        if not series.runs or (series.spent is None and series.solved.any()):
            return "each run's error and evaluation count"
        return None
    needed = {"best errors": "best", "mean plus median": "median"}.get(scoring.method, "mean")
    return f"the {needed} error" if np.isnan(series.statistics[needed]) else None


def score(scoring: Scoring, field: Field) -> dict[str, Array]:
    """Each algorithm's total, with its two halves where the year has them."""
    if scoring.method == "pairwise":
        return {"total": np.sum([_pairwise_wins(row) for row in field], axis=0)}
    if scoring.method == "mean plus median":
        return {"total": (statistic(field, "mean") + statistic(field, "median")).sum(axis=0)}
    if scoring.method == "mean errors":
        errors = np.maximum(statistic(field, "mean"), 0)
    else:
        best = np.maximum(statistic(field, "best"), 0)
        errors = _share(best, best.max(axis=1, keepdims=True), if_equal=0.0)
    weights = np.array([[scoring.weights[row[0].case.dim]] for row in field])
    sums = [(weights * values).sum(axis=0) for values in (errors, ranks(field))]
    first, second = (50 * _share(np.full_like(s, s.min()), s, if_equal=1.0) for s in sums)
    return {"total": first + second, "score1": first, "score2": second}
