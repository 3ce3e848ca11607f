"""Rank-sum tests against a baseline, and Friedman's test with its post-hoc tests."""

import functools
import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy  # which loads scipy.stats at first use, so that a process that only draws is spared it

from cecbench.common import Array

ALPHA = 0.05
BETTER, TIE, WORSE = "+", "=", "-"
#: The mark of a test that could not have found a difference, however the runs had ended.
UNTESTABLE = "?"
#: A rank-sum test is exact if one sample is at most so large, and both together not huge.
_EXACT_RUNS, _EXACT_POOL = 8, 2000
_EXACT_PROBLEMS = 50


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


def _two_sided(ways: Array, observed: int) -> float:
    """Twice the smaller tail, from the number of ways in which each sum arises."""
    return min(1.0, 2 * float(min(ways[: observed + 1].sum(), ways[observed:].sum()) / ways.sum()))


def _doubled_ranks(values: Array) -> list[int]:
    """Ranks with ties averaged, times two so that they are whole."""
    doubled: list[int] = (2 * scipy.stats.rankdata(values)).astype(int).tolist()
    return doubled


def _exact_rank_sum(few: Array, many: Array) -> float:
    """The p-value over all the ways to deal these very ranks, ties included."""
    ranks = _doubled_ranks(np.concatenate([few, many]))
    ways = np.zeros((len(few) + 1, len(few) * max(ranks) + 1))  # by ranks taken, and their sum
    ways[0, 0] = 1
    for rank in ranks:
        ways[1:, rank:] += ways[:-1, :-rank].copy()
    return _two_sided(ways[-1], sum(ranks[: len(few)]))


def _is_exact(n: int, m: int) -> bool:
    return min(n, m) <= _EXACT_RUNS and n + m <= _EXACT_POOL


def _mann_whitney(pairs: Sequence[tuple[Array, Array]]) -> Array:
    """The statistic and the p-value of each pair. Samples of one shape are tested at once."""
    found, alike = np.empty((len(pairs), 2)), defaultdict(list)
    for i, (ours, theirs) in enumerate(pairs):
        alike[len(ours), len(theirs)].append(i)
    for sizes, rows in alike.items():
        samples = (np.array([pairs[i][k] for i in rows]) for k in (0, 1))
        test = scipy.stats.mannwhitneyu(*samples, axis=1, method="asymptotic")
        found[rows, 0], found[rows, 1] = test.statistic, np.nan_to_num(test.pvalue, nan=1.0)
        if _is_exact(*sizes):
            found[rows, 1] = [_exact_rank_sum(*sorted(pairs[i], key=len)) for i in rows]
    return found


@functools.cache
def _least_p(n: int, m: int) -> float:
    """The rank-sum test's p when all of n runs are better than all of m."""
    return float(
        _mann_whitney([(np.arange(n, dtype=float), np.arange(n, n + m, dtype=float))])[0, 1]
    )


def rank_sums(pairs: Sequence[tuple[Array, Array]], corrected: bool = True) -> list[RankSum]:
    """Two-sided tests of (errors, baseline's errors). If corrected, Holm's p decides the marks."""
    statistics, raw = _mann_whitney(pairs).T.tolist()
    least = [_least_p(len(ours), len(theirs)) for ours, theirs in pairs]
    adjusted, reachable = holm(raw), holm(least) if corrected else least
    tests = []
    for i, (ours, theirs) in enumerate(pairs):
        if (adjusted if corrected else raw)[i] < ALPHA:
            mark = BETTER if statistics[i] < len(ours) * len(theirs) / 2 else WORSE
        else:
            mark = TIE if reachable[i] < ALPHA else UNTESTABLE
        tests.append(RankSum(raw[i], adjusted[i], mark))
    return tests


def runs_needed(tests: int) -> int:
    """The fewest runs a side with which the first of so many corrected tests can reject."""
    return next(n for n in itertools.count(2) if _least_p(n, n) * tests < ALPHA)


@dataclass(frozen=True)
class SignedRank:
    """Wilcoxon's test over problems. `plus` sums the ranks of those that the first wins."""

    problems: int
    plus: float
    minus: float
    p: float


def _exact_signed_rank(gaps: Array) -> float:
    """The p-value over all the ways to give these very ranks their signs."""
    ranks = _doubled_ranks(np.abs(gaps))
    ways = np.zeros(sum(ranks) + 1)
    ways[0] = 1
    for rank in ranks:
        ways[rank:] += ways[:-rank].copy()
    return _two_sided(ways, sum(itertools.compress(ranks, gaps > 0)))


def signed_rank(ours: Array, theirs: Array) -> SignedRank:
    """Two-sided, on mean errors. Problems on which they are equal are left out."""
    differ = ours != theirs
    gaps = theirs[differ] - ours[differ]
    ranks = scipy.stats.rankdata(np.abs(gaps))
    is_exact = len(gaps) <= _EXACT_PROBLEMS
    p = (
        _exact_signed_rank(gaps)
        if is_exact
        else float(scipy.stats.wilcoxon(np.sign(gaps) * ranks).pvalue)
    )
    return SignedRank(len(ours), float(ranks[gaps > 0].sum()), float(ranks[gaps < 0].sum()), p)


def chi_square(ranks: Array) -> float:
    """Friedman's statistic from ranks, problems by algorithms, with the correction for ties."""
    centred = ranks - (ranks.shape[1] + 1) / 2
    spread = float((centred**2).sum())
    between = float((centred.sum(axis=0) ** 2).sum())
    return (ranks.shape[1] - 1) * between / spread if spread else 0.0


def _f_form(ranks: Array) -> tuple[float, tuple[int, int], float]:
    """Iman and Davenport's statistic, its degrees of freedom and its p-value."""
    n, k = ranks.shape
    degrees, statistic = (k - 1, (k - 1) * (n - 1)), chi_square(ranks)
    if n == 1:
        return math.nan, degrees, math.nan
    rest = n * (k - 1) - statistic
    if rest <= 1e-9 * statistic:
        # All problems give one order. The F curve would say p = 0, so this is the exact chance.
        orders = math.factorial(k) / math.prod(map(math.factorial, Counter(ranks[0]).values()))
        return math.inf, degrees, float(orders ** (1 - n))
    f = (n - 1) * statistic / rest
    return f, degrees, float(scipy.stats.f.sf(f, *degrees))


def overall_p(ranks: Array) -> float:
    """Friedman's p from ranks, problems by algorithms; the sign test's for two algorithms."""
    if (ranks == ranks[:, :1]).all():
        return 1.0
    if ranks.shape[1] == 2:
        wins, decided = int((ranks[:, 0] == 1).sum()), int((ranks[:, 0] != 1.5).sum())
        return float(scipy.stats.binomtest(wins, decided).pvalue)
    return float(scipy.stats.chi2.sf(chi_square(ranks), ranks.shape[1] - 1))


@dataclass(frozen=True)
class Friedman:
    """Tests on the ranks over all problems.

    Attributes:
        p: Friedman's, or the sign test's for two algorithms.
        statistic: Friedman's chi-square, corrected for ties.
        f_statistic: Its F form, by Iman and Davenport. It is NaN for a single problem.
        f_degrees: The two degrees of freedom of that.
        f_p: Its p-value.
        critical_difference: Nemenyi's, between mean ranks.
        pairs: For each pair of algorithms by index: the z-test's p, and Holm's adjustment. For two
            algorithms it is the sign test's.
    """

    p: float
    statistic: float
    f_statistic: float
    f_degrees: tuple[int, int]
    f_p: float
    critical_difference: float
    pairs: dict[tuple[int, int], tuple[float, float]]


def friedman(ranks: Array) -> Friedman:
    """From ranks, problems by algorithms, of which there must be two or more."""
    n, k = ranks.shape
    means, error = ranks.mean(axis=0), math.sqrt(k * (k + 1) / (6 * n))
    pairs = list(itertools.combinations(range(k), 2))
    raw = [2 * float(scipy.stats.norm.sf(abs(means[a] - means[b]) / error)) for a, b in pairs]
    if k == 2:  # the normal curve would find a winner on four problems, which no exact test can
        raw = [overall_p(ranks)]
    quantile = float(scipy.stats.studentized_range.ppf(1 - ALPHA, k, np.inf)) / math.sqrt(2)
    return Friedman(
        overall_p(ranks),
        chi_square(ranks),
        *_f_form(ranks),
        quantile * error,
        dict(zip(pairs, zip(raw, holm(raw), strict=True), strict=True)),
    )


def cliques(ranks: Sequence[float], difference: float) -> list[tuple[float, float]]:
    """The longest stretches of sorted ranks whose ends differ by no more than the difference."""
    ends = {max(r for r in ranks if r - start <= difference): start for start in reversed(ranks)}
    return sorted(
        (start, end) for end, start in ends.items() if sum(start <= r <= end for r in ranks) > 1
    )
