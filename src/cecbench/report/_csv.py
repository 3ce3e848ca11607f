"""The CSV files of a report."""

from collections.abc import Iterable, Iterator, Sequence

from cecbench.analysis import ORDER_STATISTICS, Comparison, errors_by_checkpoint, success
from cecbench.results import SUMMARY, summary_rows

Sheet = tuple[str, Sequence[str], Iterable[Sequence[object]]]


def sheets(c: Comparison) -> Iterator[Sheet]:
    """Each file's name, header and rows."""
    series = c.series
    yield "summary.csv", SUMMARY, summary_rows(series)
    if c.scores:
        scores = (
            [name, *(float(v[c.algorithms.index(name)]) for v in c.scores.values())]
            for name in c.order
        )
        yield "scores.csv", ("algorithm", *c.scores), scores
    if c.ranked:
        places = ((c.places[n], n, c.mean_ranks[n], len(c.ranked), c.verdict[0]) for n in c.order)
        yield "ranking.csv", ("rank", "algorithm", "mean_rank", "problems", "basis"), places
    if c.friedman:
        pairs = ((c.algorithms[a], c.algorithms[b], *p) for (a, b), p in c.friedman.pairs.items())
        yield "posthoc.csv", ("algorithm", "other", "p", "p_holm"), pairs
    where = ("algorithm", "function", "variant", "dim")
    if any(c.tests.values()):
        words = {"+": "win", "=": "tie", "-": "loss"}
        tests = (
            (name, case.number, case.variant, case.dim, c.baseline, t.p, t.adjusted, words[t.mark])
            for name, by_case in c.tests.items()
            for case, t in by_case.items()
        )
        yield "tests.csv", (*where, "baseline", "p", "p_holm", "outcome"), tests
    if c.year.rules.order_statistics:
        keyed = [((s.algorithm, s.case.number, s.case.variant, s.case.dim), s) for s in series]
        errors = ((*key, n, *values) for key, s in keyed for n, values in errors_by_checkpoint(s))
        yield "order_statistics.csv", (*where, "checkpoint", *ORDER_STATISTICS), errors
        header = (*where, *ORDER_STATISTICS, "success_rate", "success_performance")
        yield "success.csv", header, ((*key, *success(s)) for key, s in keyed)
