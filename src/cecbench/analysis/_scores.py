"""The competitions' scores. Each takes a list with, for every problem, every algorithm's series."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy

from cecbench.analysis import _constrained_scores as constrained
from cecbench.analysis import _races
from cecbench.analysis._ordered_runs import parts_of
from cecbench.common import Array
from cecbench.results import Series, digit_score
from cecbench.suites import Scoring

Field = Sequence[Sequence[Series]]


def statistic(field: Field, name: str) -> Array:
    """A statistic of the final errors, problems by algorithms."""
    return np.array([[series.levelled.statistics[name] for series in row] for row in field])


def _ranks(field: Field) -> Array:
    """Ranks by mean final error, problems by algorithms, with exact ties averaged."""
    return np.asarray(scipy.stats.rankdata(statistic(field, "mean"), axis=1))


def _share(part: Array, whole: Array | float, if_equal: float) -> Array:
    """part / whole, where 0 / 0 is as given and infinity / infinity is 1."""
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.where(part == whole, np.where(part == 0, if_equal, 1.0), part / whole)


def _pairwise_wins(row: Sequence[Series]) -> Array:
    """The smaller error wins, and with equal errors the smaller evaluation count."""
    keys = [np.array([np.where(s.solved, 0, s.finals), s.ranked_counts]) for s in row]
    return _races.rank_sums(_races.places(*np.hstack(keys)), keys)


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


def _mean_errors(field: Field) -> Array:
    return np.maximum(statistic(field, "mean"), 0)


def _best_shares(field: Field) -> Array:
    """Best errors, as shares of the largest one on their problem."""
    best = np.maximum(statistic(field, "best"), 0)
    return _share(best, best.max(axis=1, keepdims=True), if_equal=0.0)


def _halves(measure: Callable[[Field], Array], scoring: Scoring, field: Field) -> Score:
    """Up to 50 points for a measure of the errors, and 50 for the ranks."""
    errors = measure(field)
    weights = np.array([[scoring.weights[row[0].case.dim]] for row in field])
    sums = [(weights * values).sum(axis=0) for values in (errors, _ranks(field))]
    first, second = (50 * _share(np.full_like(s, s.min()), s, if_equal=1.0) for s in sums)
    return Score({"total": first + second, "score1": first, "score2": second})


def _race(points: Array, **parts: Array) -> Score:
    rank_sum = scipy.stats.rankdata(-points, axis=1).sum(axis=0)
    return Score({"total": points.sum(axis=0), "rank_sum": rank_sum, **parts}, points)


def _curves(field: Field) -> list[list[Array]]:
    return [[series.written for series in row] for row in field]


def _u_score(scoring: Scoring, field: Field) -> Score:
    as_listed = scoring.ties_as_listed
    return _race(
        np.array([_races.u_scores(row, ties_as_listed=as_listed) for row in _curves(field)])
    )


def _two_races(points: Sequence[tuple[Array, Array]]) -> Score:
    accuracy, speed = np.sum(points, axis=0)
    return _race(np.sum(points, axis=1), accuracy=accuracy, speed=speed)


def _accuracy_and_speed(_scoring: Scoring, field: Field) -> Score:
    return _two_races([_races.accuracy_and_speed(row) for row in _curves(field)])


def _parts(scoring: Scoring, field: Field) -> Iterator[tuple[Sequence[Array], Sequence[Array]]]:
    """For each problem, the algorithms' costs and their violations."""
    for row in field:
        costs, violations = zip(*(parts_of(series, scoring.zero) for series in row), strict=True)
        yield costs, violations


def _constrained_u_score(scoring: Scoring, field: Field) -> Score:
    score = partial(_races.constrained_u_scores, as_scripted=scoring.as_scripted)
    return _race(np.array([score(*row, scoring.statistics[0]) for row in _parts(scoring, field)]))


def _constrained_races(scoring: Scoring, field: Field) -> Score:
    score = partial(_races.constrained_accuracy_and_speed, as_scripted=scoring.as_scripted)
    return _two_races([score(*row) for row in _parts(scoring, field)])


def _four_measures(scoring: Scoring, field: Field) -> Score:
    counted = (row for row in field if row[0].case.number not in scoring.left_out)
    sums = np.sum([constrained.ranks_on_four_measures(row) for row in counted], axis=0)
    ranks = scipy.stats.rankdata(sums, "min", axis=1).astype(float)
    names = (f"{name}_rank" for name in constrained.FOUR_MEASURES)
    return Score({"total": ranks.sum(axis=0), **dict(zip(names, ranks, strict=True))})


def _ranks_by_feasibility(scoring: Scoring, field: Field) -> Score:
    sums = {
        f"by_{name}s": np.sum(
            [constrained.ranks_by_feasibility(row, name, scoring.zero) for row in field], axis=0
        )
        for name in scoring.statistics
    }
    return Score({"total": np.sum([*sums.values()], axis=0), **(sums if len(sums) > 1 else {})})


def _normalised(scoring: Scoring, field: Field) -> Score:
    weights = [scoring.weights[next(filter(None, row)).case.dim] for row in field]
    parts = [
        np.average([constrained.normalised_terms(row, name) for row in field], 0, weights)
        for name in constrained.NORMALISED_PARTS
    ]
    total = np.dot([*constrained.NORMALISED_PARTS.values()], parts)
    return Score({"total": total} | {f"score{i}": part for i, part in enumerate(parts, 1)})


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
    return Score(columns, counted, "" if held.all() else remark)


def _pairwise(_scoring: Scoring, field: Field) -> Score:
    return Score({"total": np.sum([_pairwise_wins(row) for row in field], axis=0)})


def _mean_plus_median(_scoring: Scoring, field: Field) -> Score:
    sums = statistic(field, "mean") + statistic(field, "median")
    return Score({"total": sums.sum(axis=0)})


def _digits(_scoring: Scoring, field: Field) -> Score:
    points = np.array([[digit_score(series) for series in row] for row in field])
    # Rounding makes totals tie that are equal as fractions.
    return Score({"total": points.sum(axis=0).round(10)}, points)


def _lacks_statistic(name: str | None, scoring: Scoring, series: Series) -> str | None:
    """Without a name, it is the rule's only statistic, or else the mean."""
    name = name or (scoring.statistics[0] if len(scoring.statistics) == 1 else "mean")
    return f"the {name} error" if np.isnan(series.statistics[name]) else None


def _lacks_counts(_scoring: Scoring, series: Series) -> str | None:
    missing = not series.runs or (series.spent is None and series.solved.any())
    return "each run's error and evaluation count" if missing else None


def _lacks_runs(_scoring: Scoring, series: Series) -> str | None:
    return None if series.runs else "each run's cost and violation"


def _lacks_successes(_scoring: Scoring, series: Series) -> str | None:
    return "each run's evaluations to success" if series.successes is None else None


def _lacks_curves(_scoring: Scoring, series: Series) -> str | None:
    return "each run's errors at all checkpoints" if len(series.errors) == 1 else None


def _lacks_digits(_scoring: Scoring, series: Series) -> str | None:
    return "each run's final error or digits" if np.isnan(digit_score(series)) else None


@dataclass(frozen=True)
class Method:
    """One way of scoring.

    Attributes:
        score: Scores algorithms that have all problems.
        lacks: Says what it needs that a series does not give, if anything.
        lower_is_better: Whether the smallest total wins.
        is_absolute: A score depends on no rival and no budget, so it holds wherever it is known.
        takes_missing: It scores the problems that any algorithm has. The others' series are None.
        decimals: How many a score is written with.
    """

    score: Callable[[Scoring, Field], Score]
    lacks: Callable[[Scoring, Series], str | None]
    lower_is_better: bool = False
    is_absolute: bool = False
    takes_missing: bool = False
    decimals: int = 3


#: By `Scoring.method`.
METHODS = {
    "mean errors": Method(partial(_halves, _mean_errors), partial(_lacks_statistic, "mean")),
    "best errors": Method(partial(_halves, _best_shares), partial(_lacks_statistic, "best")),
    "mean plus median": Method(
        _mean_plus_median, partial(_lacks_statistic, "median"), lower_is_better=True
    ),
    "pairwise": Method(_pairwise, _lacks_counts),
    "U-score": Method(_u_score, _lacks_curves, decimals=1),
    "accuracy and speed": Method(_accuracy_and_speed, _lacks_curves, decimals=1),
    "digits": Method(_digits, _lacks_digits, is_absolute=True, decimals=2),
    "Formula 1": Method(_formula_one, partial(_lacks_statistic, None), decimals=0),
    "four measures": Method(_four_measures, _lacks_successes, lower_is_better=True, decimals=0),
    "ranks by feasibility": Method(
        _ranks_by_feasibility, _lacks_runs, lower_is_better=True, decimals=0
    ),
    "normalised": Method(
        _normalised, _lacks_runs, lower_is_better=True, takes_missing=True, decimals=4
    ),
    "constrained U-score": Method(_constrained_u_score, _lacks_curves, decimals=1),
    "constrained accuracy and speed": Method(_constrained_races, _lacks_curves, decimals=1),
}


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
