"""Rank-sum tests against a baseline, and Friedman's test with its post-hoc tests."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats

from cecbench.common import Array

ALPHA = 0.05
BETTER, TIE, WORSE = "+", "=", "-"


def holm(p: Sequence[float]) -> list[float]:
    """Holm's adjusted p-values, in the order given."""
    order = np.argsort(p)
    adjusted = np.empty(len(p))
    adjusted[order] = np.maximum.accumulate(np.asarray(p)[order] * np.arange(len(p), 0, -1))
    return [min(1.0, value) for value in adjusted.tolist()]


@dataclass(frozen=True)
class RankSum:
    """One algorithm against the baseline on one problem."""

    p: float
    adjusted: float
    mark: str


def rank_sums(pairs: Sequence[tuple[Array, Array]]) -> list[RankSum]:
    """Two-sided tests of (errors, baseline's errors), corrected as one family."""
    p, smaller = [], []
    for ours, theirs in pairs:
        test = stats.mannwhitneyu(ours, theirs)
        p.append(1.0 if math.isnan(test.pvalue) else float(test.pvalue))
        smaller.append(test.statistic < len(ours) * len(theirs) / 2)
    return [
        RankSum(raw, adjusted, TIE if adjusted >= ALPHA else BETTER if better else WORSE)
        for raw, adjusted, better in zip(p, holm(p), smaller, strict=True)
    ]


@dataclass(frozen=True)
class Friedman:
    """Tests on the ranks over all problems.

    Attributes:
        p: Friedman's, or the sign test's for two algorithms.
        critical_difference: Nemenyi's, between mean ranks.
        pairs: For each pair of algorithms by index: the z-test's p, and Holm's adjustment.
    """

    p: float
    critical_difference: float
    pairs: dict[tuple[int, int], tuple[float, float]]


def friedman(ranks: Array) -> Friedman:
    """From ranks, problems by algorithms, of which there must be two or more."""
    n, k = ranks.shape
    if (ranks == ranks[:, :1]).all():
        p = 1.0
    elif k == 2:
        p = stats.binomtest(int((ranks[:, 0] == 1).sum()), int((ranks[:, 0] != 1.5).sum())).pvalue
    else:
        p = stats.friedmanchisquare(*ranks.T).pvalue
    means, error = ranks.mean(axis=0), math.sqrt(k * (k + 1) / (6 * n))
    pairs = list(itertools.combinations(range(k), 2))
    raw = [2 * float(stats.norm.sf(abs(means[a] - means[b]) / error)) for a, b in pairs]
    quantile = float(stats.studentized_range.ppf(1 - ALPHA, k, np.inf)) / math.sqrt(2)
    return Friedman(
        float(p), quantile * error, dict(zip(pairs, zip(raw, holm(raw), strict=True), strict=True))
    )


def cliques(ranks: Sequence[float], difference: float) -> list[tuple[float, float]]:
    """The longest stretches of sorted ranks whose ends differ by no more than the difference."""
    ends = {max(r for r in ranks if r - start <= difference): start for start in reversed(ranks)}
    return sorted(
        (start, end) for end, start in ends.items() if sum(start <= r <= end for r in ranks) > 1
    )
