"""A report's tables, in a form that the page, LaTeX and the terminal share."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from cecbench.analysis import (
    ALPHA,
    BETTER,
    ORDER_STATISTICS,
    TIE,
    WORSE,
    Comparison,
    errors_by_checkpoint,
    success,
)
from cecbench.results import STATISTICS, Series
from cecbench.suites import Case

UNKNOWN = "\N{EN DASH}"
_ORDER_HEADINGS = ("Best", "1st quartile", "Median", "3rd quartile", "Worst", "Mean", "Std")


@dataclass(frozen=True)
class Cell:
    """Text, perhaps in bold, with a test's mark, or naming an algorithm."""

    text: str
    bold: bool = False
    mark: str = ""
    is_algorithm: bool = False


@dataclass(frozen=True)
class Table:
    """The first `labels` columns hold text, and the others numbers."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    labels: int = 1


def number(value: float, form: str = ".2e") -> str:
    """A number as the reports print it."""
    return UNKNOWN if math.isnan(value) else format(value, form)


def _name(algorithm: str) -> Cell:
    return Cell(algorithm, is_algorithm=True)


def ranking(c: Comparison) -> Table:
    """Place, score, mean rank, and wins, ties and losses against the baseline."""
    tested = any(c.tests.values())
    header = [
        "Rank",
        "Algorithm",
        *(s.capitalize().replace("Score", "Score ") for s in c.scores),
        "Mean rank",
    ]
    rows = []
    for name in c.order if c.ranked else ():
        i, first = c.algorithms.index(name), c.places[name] == 1
        row = [Cell(str(c.places[name])), _name(name)]
        row += [
            Cell(number(v[i], ".3f" if v[i] < 1e7 else ".4e"), first and s == "total")
            for s, v in c.scores.items()
        ]
        row.append(Cell(f"{c.mean_ranks[name]:.2f}", first and not c.scores))
        marks = Counter(test.mark for test in c.tests.get(name, {}).values())
        tally = " / ".join(str(marks[mark]) for mark in (BETTER, TIE, WORSE)) if marks else UNKNOWN
        rows.append(row + [Cell("baseline" if name == c.baseline else tally)] * tested)
    return Table(". ".join(c.verdict), header + ["Wins / ties / losses"] * tested, rows, labels=2)


def post_hoc(c: Comparison) -> Table:
    """Holm's adjusted p-value for each pair of mean ranks."""
    pairs = {
        frozenset(c.algorithms[i] for i in pair): p
        for pair, (_, p) in (c.friedman.pairs if c.friedman else {}).items()
    }
    rows = []
    for i, name in enumerate(c.order[1:], 1):
        values = [pairs[frozenset((name, other))] for other in c.order[:i]]
        cells = [Cell(f"{p:.3f}" if p >= 0.001 else "<0.001", p < ALPHA) for p in values]
        rows.append([_name(name), *cells, *[Cell("")] * (len(c.order) - 1 - i)])
    return Table("Post-hoc tests of the mean ranks", ["", *c.order[:-1]], rows)


def _statistic(c: Comparison, series: Series, name: str) -> Cell:
    """Bold if it is the best among several at one budget. The mean carries the test's mark."""
    rivals = [s.statistics[name] for s in c.by_case[series.case].values()]
    value = series.statistics[name]
    contested = len(rivals) > 1 and name != "std" and c.comparable(series.case)
    test = c.tests.get(series.algorithm, {}).get(series.case) if name == "mean" else None
    best = contested and not math.isnan(value) and not any(rival < value for rival in rivals)
    return Cell(number(value), best, test.mark if test else "")


def problem(c: Comparison, case: Case) -> Table:
    """All algorithms' final errors on one problem."""
    budgets = not c.comparable(case)
    rows = [
        [
            _name(series.algorithm),
            Cell(str(series.runs or UNKNOWN)),
            *[Cell(f"{series.budget:,}")] * budgets,
            *(_statistic(c, series, name) for name in STATISTICS),
        ]
        for series in c.present(case)
    ]
    return Table(
        "Final errors",
        ["Algorithm", "Runs", *["Budget"] * budgets, *map(str.capitalize, STATISTICS)],
        rows,
    )


def own_summary(title: str, own: Sequence[Series]) -> Table:
    """The table that the reports ask of each entry, for one dimension."""
    rows = [
        [Cell(f"F{s.case.number}"), *(Cell(number(s.statistics[n])) for n in STATISTICS)]
        for s in own
    ]
    return Table(title, ["Function", *map(str.capitalize, STATISTICS)], rows)


def side_by_side(c: Comparison, title: str, cases: Sequence[Case], names: Sequence[str]) -> Table:
    """Mean and deviation of some algorithms, a row for each function."""

    def cell(series: Series | None) -> Cell:
        if series is None:
            return Cell(UNKNOWN)
        mean = _statistic(c, series, "mean")
        return Cell(f"{mean.text} ({number(series.statistics['std'])})", mean.bold, mean.mark)

    rows = [
        [
            Cell(f"F{case.number}" if c.comparable(case) else f"F{case.number} (budgets differ)"),
            *(cell(c.by_case[case].get(n)) for n in names),
        ]
        for case in cases
    ]
    return Table(title, ["Function", *names], rows)


def of_2005(title: str, rows: Sequence[tuple[Cell, Series]]) -> list[Table]:
    """CEC 2005's two tables, for labelled series. T marks a run that had met the target."""
    errors = [
        [
            label,
            Cell(f"{checkpoint:,}"),
            *(
                Cell(number(v) + "T" * (i < 5 and v <= s.rules.target))
                for i, v in enumerate(values)
            ),
        ]
        for label, s in rows
        for checkpoint, values in errors_by_checkpoint(s)
    ]
    forms = [",.0f"] * len(ORDER_STATISTICS) + [".0%", ",.0f"]
    counts = [
        [label, *(Cell(number(v, f)) for v, f in zip(success(s), forms, strict=True))]
        for label, s in rows
    ]
    return [
        Table(f"{title}Errors by checkpoint", ["", "Evaluations", *_ORDER_HEADINGS], errors),
        Table(
            f"{title}Evaluations to the accuracy level",
            ["", *_ORDER_HEADINGS, "Success rate", "Performance"],
            counts,
        ),
    ]


def of_problem(c: Comparison, case: Case) -> list[Table]:
    """A problem's tables on the page."""
    rows = [(_name(series.algorithm), series) for series in c.present(case)]
    return [problem(c, case), *(of_2005("", rows) if c.year.rules.order_statistics else ())]
