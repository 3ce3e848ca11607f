"""Rank-sum tests against a baseline, and Friedman's test with its post-hoc tests."""

import functools
import itertools
import math
from collections import defaultdict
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


def _mann_whitney(pairs: Sequence[tuple[Array, Array]]) -> Array:
    """The statistic and the p-value of each pair. Large samples of one shape are tested at once."""
    found, alike = np.empty((len(pairs), 2)), defaultdict(list)
    for i, (ours, theirs) in enumerate(pairs):
        # For small samples SciPy chooses its method by the ties, so each goes alone.
        alike[len(ours), len(theirs), i if min(len(ours), len(theirs)) <= 8 else -1].append(i)
    for rows in alike.values():
        test = stats.mannwhitneyu(*(np.array([pairs[i][k] for i in rows]) for k in (0, 1)), axis=1)
        found[rows, 0], found[rows, 1] = test.statistic, np.nan_to_num(test.pvalue, nan=1.0)
    return found


def rank_sums(pairs: Sequence[tuple[Array, Array]], corrected: bool = True) -> list[RankSum]:
    """Two-sided tests of (errors, baseline's errors). If corrected, Holm's p decides the marks."""
    statistics, p = _mann_whitney(pairs).T.tolist()
    smaller = (u < len(a) * len(b) / 2 for u, (a, b) in zip(statistics, pairs, strict=True))
    return [
        RankSum(
            raw,
            adjusted,
            TIE if (adjusted if corrected else raw) >= ALPHA else BETTER if better else WORSE,
        )
        for raw, adjusted, better in zip(p, holm(p), smaller, strict=True)
    ]


@functools.cache
def least_p(n: int, m: int) -> float:
    """The rank-sum test's p when all of n runs are better than all of m."""
    return float(stats.mannwhitneyu(np.arange(n), n + np.arange(m)).pvalue)


@dataclass(frozen=True)
class SignedRank:
    """Wilcoxon's test over problems. `plus` sums the ranks of those that the first wins."""

    problems: int
    plus: float
    minus: float
    p: float


def signed_rank(ours: Array, theirs: Array) -> SignedRank:
    """Two-sided, on mean errors. Problems on which they are equal are left out, as in SciPy."""
    differ = ours != theirs
    gaps = theirs[differ] - ours[differ]
    ranks = stats.rankdata(np.abs(gaps))
    with np.errstate(invalid="ignore"):  # both may be infinite
        p = stats.wilcoxon(np.where(differ, theirs - ours, 0.0)).pvalue if len(gaps) > 1 else 1.0
    return SignedRank(
        len(ours), float(ranks[gaps > 0].sum()), float(ranks[gaps < 0].sum()), float(p)
    )


def overall_p(ranks: Array) -> float:
    """Friedman's p from ranks, problems by algorithms; the sign test's for two algorithms."""
    if (ranks == ranks[:, :1]).all():
        return 1.0
    if ranks.shape[1] == 2:
        wins, decided = int((ranks[:, 0] == 1).sum()), int((ranks[:, 0] != 1.5).sum())
        return float(stats.binomtest(wins, decided).pvalue)
    return float(stats.friedmanchisquare(*ranks.T).pvalue)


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
    means, error = ranks.mean(axis=0), math.sqrt(k * (k + 1) / (6 * n))
    pairs = list(itertools.combinations(range(k), 2))
    raw = [2 * float(stats.norm.sf(abs(means[a] - means[b]) / error)) for a, b in pairs]
    quantile = float(stats.studentized_range.ppf(1 - ALPHA, k, np.inf)) / math.sqrt(2)
    return Friedman(
        overall_p(ranks),
        quantile * error,
        dict(zip(pairs, zip(raw, holm(raw), strict=True), strict=True)),
    )


def cliques(ranks: Sequence[float], difference: float) -> list[tuple[float, float]]:
    """The longest stretches of sorted ranks whose ends differ by no more than the difference."""
    ends = {max(r for r in ranks if r - start <= difference): start for start in reversed(ranks)}
    return sorted(
        (start, end) for end, start in ends.items() if sum(start <= r <= end for r in ranks) > 1
    )
