"""The CSV files of a report."""

from collections.abc import Iterable, Iterator, Sequence

from cecbench.analysis import (
    ORDER_STATISTICS,
    Analysis,
    errors_by_checkpoint,
    mean_ranks,
    seconds,
    signed_ranks,
    subsets,
    success,
)
from cecbench.report._by_year import digit_figures
from cecbench.results import STATISTICS, SUMMARY, summary_rows

_WHERE = ("algorithm", "function", "variant", "dim")
RANKING = ("rank", "algorithm", "mean_rank", "problems", "basis")
TESTS = (*_WHERE, "baseline", "p", "p_holm", "outcome")
Sheet = tuple[str, Sequence[str], Iterable[Sequence[object]]]


def sheets(c: Analysis) -> Iterator[Sheet]:
    """Each file's name, header and rows."""
    series = c.series
    yield "summary.csv", SUMMARY, summary_rows(series)
    if c.scores:
        scores = (
            [name, *(float(v[c.algorithms.index(name)]) for v in c.scores.values())]
            for name in c.order
        )
        yield "scores.csv", ("algorithm", *c.scores), scores
    if c.points:
        points = (
            (name, case.number, case.variant, case.dim, value)
            for case, values in c.points.items()
            for name, value in zip(c.algorithms, values, strict=True)
        )
        yield "points.csv", (*_WHERE, "points"), points
    if c.ranked or c.scores:
        places = (
            (c.places[n], n, c.mean_ranks.get(n), len(c.ranked), c.verdict[0]) for n in c.order
        )
        yield "ranking.csv", RANKING, places
    if c.friedman:
        pairs = ((c.algorithms[a], c.algorithms[b], *p) for (a, b), p in c.friedman.pairs.items())
        yield "posthoc.csv", ("algorithm", "other", "p", "p_holm"), pairs
    if any(c.tests.values()):
        words = {"+": "win", "=": "tie", "-": "loss", "?": "too few runs"}
        tests = (
            (name, case.number, case.variant, case.dim, c.baseline, t.p, t.adjusted, words[t.mark])
            for name, by_case in c.tests.items()
            for case, t in by_case.items()
        )
        yield "tests.csv", TESTS, tests
    keyed = [((s.algorithm, s.case.number, s.case.variant, s.case.dim), s) for s in series]
    if levels := len(c.benchmark.rules.digits):
        ended = (*_WHERE, "budget", *(f"digits_{k}" for k in range(levels + 1)), "score")
        yield "digits.csv", ended, ((*key, s.budget, *digit_figures(s)) for key, s in keyed)
    if c.benchmark.rules.milestones:
        at = ((key, n, s.statistics_at(n)) for key, s in keyed for n in s.milestones)
        reported = ((*key, n, *(found[name] for name in STATISTICS)) for key, n, found in at)
        yield "milestones.csv", (*_WHERE, "checkpoint", *STATISTICS), reported
    if "success" in c.benchmark.rules.tables:
        errors = ((*key, n, *values) for key, s in keyed for n, values in errors_by_checkpoint(s))
        yield "order_statistics.csv", (*_WHERE, "checkpoint", *ORDER_STATISTICS), errors
        header: tuple[str, ...] = (
            *_WHERE,
            *ORDER_STATISTICS,
            "success_rate",
            "success_performance",
        )
        yield "success.csv", header, ((*key, *success(s)) for key, s in keyed)
    if c.friedman:
        by_group = (
            (name, title, len(cases), rank, p)
            for title, cases in subsets(c, categories=True).items()
            for ranks, p in [mean_ranks(c, cases)]
            for name, rank in ranks.items()
        )
        yield "friedman.csv", ("algorithm", "group", "problems", "mean_rank", "p"), by_group
        signed = (
            (c.baseline or c.order[0], *key, t.problems, t.plus, t.minus, t.p)
            for key, t in signed_ranks(c).items()
        )
        header = ("algorithm", "other", "group", "problems", "r_plus", "r_minus", "p")
        yield "signed_rank.csv", header, signed
    if times := seconds(c):
        timed = ((name, dim or None, *figures) for (name, dim), figures in times.items())
        yield "seconds.csv", ("algorithm", "dim", "runs", "seconds"), timed
