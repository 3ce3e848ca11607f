"""The competitions' scores. Each takes a list with, for every problem, every algorithm's series."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.stats import rankdata

from cecbench.analysis._formula_one import contests
from cecbench.analysis._races import accuracy_and_speed, u_scores
from cecbench.common import Array
from cecbench.results import Series, digit_score
from cecbench.suites import Scoring

Field = Sequence[Sequence[Series]]


def statistic(field: Field, name: str) -> Array:
    """A statistic of the final errors, problems by algorithms."""
    return np.array([[series.levelled.statistics[name] for series in row] for row in field])


def _ranks(field: Field) -> Array:
    """Ranks by mean final error, problems by algorithms, with exact ties averaged."""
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
    match scoring.method:
        case "pairwise":
            missing = not series.runs or (series.spent is None and series.solved.any())
            return "each run's error and evaluation count" if missing else None
        case "U-score" | "accuracy and speed":
            return "each run's errors at all checkpoints" if len(series.errors) == 1 else None
        case "digits":
            return "each run's final error or digits" if np.isnan(digit_score(series)) else None
    needed = {"best errors": "best", "mean plus median": "median"}.get(scoring.method, "mean")
    needed = scoring.statistics[0] if len(scoring.statistics) == 1 and needed == "mean" else needed
    return f"the {needed} error" if np.isnan(series.statistics[needed]) else None


@dataclass(frozen=True)
class Score:
    """A year's score.

    Attributes:
        columns: Each algorithm's total, and the parts that the year shows beside it.
        points: What each problem adds to the total, problems by algorithms, where it is so made.
        remark: What it rests on, if not on all that the rule takes.
    """

    columns: dict[str, Array]
    points: Array | None = None
    remark: str = ""


def _halves(scoring: Scoring, field: Field) -> Score:
    if scoring.method == "mean errors":
        errors = np.maximum(statistic(field, "mean"), 0)
    else:
        best = np.maximum(statistic(field, "best"), 0)
        errors = _share(best, best.max(axis=1, keepdims=True), if_equal=0.0)
    weights = np.array([[scoring.weights[row[0].case.dim]] for row in field])
    sums = [(weights * values).sum(axis=0) for values in (errors, _ranks(field))]
    first, second = (50 * _share(np.full_like(s, s.min()), s, if_equal=1.0) for s in sums)
    return Score({"total": first + second, "score1": first, "score2": second})


def _race(scoring: Scoring, field: Field) -> Score:
    curves, parts = [[series.written for series in row] for row in field], {}
    if scoring.method == "U-score":
        points = np.array([u_scores(row, ties_as_listed=scoring.ties_as_listed) for row in curves])
    else:
        both = np.array([accuracy_and_speed(row) for row in curves])
        points = both.sum(axis=1)
        parts = dict(zip(("accuracy", "speed"), both.sum(axis=0), strict=True))
    rank_sum = rankdata(-points, axis=1).sum(axis=0)
    return Score({"total": points.sum(axis=0), "rank_sum": rank_sum, **parts}, points)


def _formula_one(scoring: Scoring, field: Field) -> Score:
    points = np.array([contests(row, scoring.statistics) for row in field])
    held = ~np.isnan(points[..., 0])
    if not scoring.every_milestone:  # a milestone's total needs all its problems
        held &= held.all(axis=(0, 2), keepdims=True)
    points = np.where(held[..., None], points, 0.0).sum(axis=2)
    counted = points.sum(axis=1) if scoring.every_milestone else points[:, -1]
    columns = {"total": counted.sum(axis=0)} | {
        f"points_{n}": points[:, i].sum(axis=0)
        for i, n in enumerate(field[0][0].milestones)
        if held[:, i].any()
    }
    remark = f"The results give only {held.sum()} of the {held.size} contests."
    return Score(columns, counted, remark * (not held.all()))


def score(scoring: Scoring, field: Field) -> Score:
    """The score of algorithms that have all problems."""
    match scoring.method:
        case "pairwise":
            return Score({"total": np.sum([_pairwise_wins(row) for row in field], axis=0)})
        case "mean plus median":
            sums = statistic(field, "mean") + statistic(field, "median")
            return Score({"total": sums.sum(axis=0)})
        case "U-score" | "accuracy and speed":
            return _race(scoring, field)
        case "Formula 1":
            return _formula_one(scoring, field)
        case "digits":
            points = np.array([[digit_score(series) for series in row] for row in field])
            # Rounding makes totals tie that are equal as fractions.
            return Score({"total": points.sum(axis=0).round(10)}, points)
    return _halves(scoring, field)
