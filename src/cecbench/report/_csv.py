"""The CSV files of a report."""

from collections.abc import Iterator

from cecbench.analysis import Analysis, mean_ranks, seconds, signed_ranks, subsets
from cecbench.report import _extras, _studies
from cecbench.report._extras import WHERE, Sheet
from cecbench.report._tables import after
from cecbench.results import summary_table

RANKING = ("rank", "algorithm", "mean_rank", "problems", "basis")
TESTS = (*WHERE, "baseline", "p", "p_holm", "outcome")
_OUTCOMES = {"+": "win", "=": "tie", "-": "loss", "?": "too few runs"}


def _scores(c: Analysis) -> Iterator[Sheet]:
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
        yield "points.csv", (*WHERE, "points"), points
    if c.ranked or c.scores:
        basis = c.verdict[0] + after(c)
        places = ((c.places[n], n, c.mean_ranks.get(n), len(c.ranked), basis) for n in c.order)
        yield "ranking.csv", RANKING, places


def _tests_on_problems(c: Analysis) -> Iterator[Sheet]:
    tests = [
        (name, case.number, case.variant, case.dim, c.baseline, t.p, t.adjusted, _OUTCOMES[t.mark])
        for name, by_case in c.tests.items()
        for case, t in by_case.items()
    ]
    if tests:
        yield "tests.csv", TESTS, tests


def _tests_over_problems(c: Analysis) -> Iterator[Sheet]:
    if (test := c.friedman) is None:
        return
    pairs = ((c.algorithms[a], c.algorithms[b], *p) for (a, b), p in test.pairs.items())
    yield "posthoc.csv", ("algorithm", "other", "p", "p_holm"), pairs
    by_group = []
    for title, cases in subsets(c, categories=True).items():
        ranks, p = mean_ranks(c, cases)
        by_group += [(name, title, len(cases), rank, p) for name, rank in ranks.items()]
    yield "friedman.csv", ("algorithm", "group", "problems", "mean_rank", "p"), by_group
    if len(c.algorithms) > 2:
        forms = [
            ("Friedman", test.statistic, test.f_degrees[0], None, test.p),
            ("Iman-Davenport", test.f_statistic, *test.f_degrees, test.f_p),
        ]
        yield "friedman_test.csv", ("test", "statistic", "df1", "df2", "p"), forms
    signed = (
        (c.baseline or c.order[0], *key, t.problems, t.plus, t.minus, t.p)
        for key, t in signed_ranks(c).items()
    )
    header = ("algorithm", "other", "group", "problems", "r_plus", "r_minus", "p")
    yield "signed_rank.csv", header, signed


def sheets(c: Analysis) -> Iterator[Sheet]:
    """Each file's name, header and rows."""
    yield "summary.csv", *summary_table(c.series)
    yield from _scores(c)
    yield from _tests_on_problems(c)
    yield from _tests_over_problems(c)
    for extra in _extras.of(c):
        yield from extra.sheets(c)
    yield from _studies.sheets(c)
    if times := seconds(c):
        timed = ((name, dim or None, *figures) for (name, dim), figures in times.items())
        yield "seconds.csv", ("algorithm", "dim", "runs", "seconds", "cpu_seconds"), timed
