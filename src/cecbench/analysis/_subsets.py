"""Ranks, tests and times on parts of a comparison: its dimensions and its kinds of function."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from cecbench.analysis._analysis import Analysis
from cecbench.analysis._rounding import compared, compared_means
from cecbench.analysis._statistics import SignedRank, overall_p, signed_rank
from cecbench.suites import Case


def subsets(c: Analysis, *, categories: bool) -> dict[str, list[Case]]:
    """The ranked problems: all, those of each dimension, and perhaps those of each category."""
    by_dim, by_category = defaultdict(list), defaultdict(list)
    for case in c.ranked:
        if case.table_dim:
            by_dim[f"D = {case.dim}"].append(case)
        by_category[case.spec.category].append(case)
    return {"all": c.ranked, **by_dim, **(by_category if categories else {})} if c.ranked else {}


def mean_ranks(c: Analysis, cases: Sequence[Case]) -> tuple[dict[str, float], float]:
    """Friedman's mean ranks on those of some problems that are ranked, and his test's p."""
    ranks = np.array([c.ranks[case] for case in cases if case in c.ranks])
    if not len(ranks):
        return {}, 1.0
    return dict(zip(c.algorithms, ranks.mean(axis=0).tolist(), strict=True)), overall_p(ranks)


def signed_ranks(c: Analysis) -> dict[tuple[str, str], SignedRank]:
    """The baseline against each other algorithm, by its name and the subset."""
    first = c.baseline or next(iter(c.order), "")
    others = [name for name in c.columns if name != first]
    means = {
        (name, case): compared_means(c.by_case[case][first], c.by_case[case][name])
        for name in others
        for case in c.ranked
    }
    return {
        (name, title): signed_rank(*np.array([means[name, case] for case in cases]).T)
        for title, cases in subsets(c, categories=False).items()
        for name in others
    }


class MeanSeconds(NamedTuple):
    """Some timed runs, and their mean seconds. CPU time is NaN unless all of them have it."""

    runs: int
    wall: float
    cpu: float


def seconds(c: Analysis) -> dict[tuple[str, int], MeanSeconds]:
    """The times by algorithm and dimension. Only stores have them."""
    times = defaultdict(list)
    for series in c.series:
        for run in series.stored:
            if run.seconds is not None:
                both = run.seconds, run.cpu_seconds
                times[series.algorithm, series.case.table_dim].append(both)
    return {
        key: MeanSeconds(len(each), *np.array(each, dtype=float).mean(axis=0).tolist())
        for key, each in times.items()
    }


def ranks_on(c: Analysis, case: Case) -> dict[str, tuple[float, float]]:
    """The rank of each algorithm that has a problem, and that from 0 for the best to 1."""
    rivals = c.by_case[case].items() if c.comparable(case) else ()
    present = {name: s for name, s in rivals if s.can_be_ranked}
    ranks = scipy.stats.rankdata(compared(list(present.values()), "mean")).tolist()
    last = max(1, len(ranks) - 1)
    return {name: (rank, (rank - 1) / last) for name, rank in zip(present, ranks, strict=True)}
