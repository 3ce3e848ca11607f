"""A report's tables, in a form that the page, LaTeX and the terminal share."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from cecbench.analysis import (
    ALPHA,
    ORDER_STATISTICS,
    UNTESTABLE,
    Analysis,
    compared,
    errors_by_checkpoint,
    mean_ranks,
    success,
)
from cecbench.results import STATISTICS, Series
from cecbench.suites import Case

UNKNOWN = "\N{EN DASH}"
_ORDER_HEADINGS = ("Best", "1st quartile", "Median", "3rd quartile", "Worst", "Mean", "Std")


@dataclass(frozen=True)
class Cell:
    """Text, perhaps in bold, with a test's mark, or naming an algorithm.

    Attributes:
        numbers: What the text shows, in full.
    """

    text: str
    bold: bool = False
    mark: str = ""
    is_algorithm: bool = False
    numbers: tuple[float, ...] = ()


@dataclass(frozen=True)
class Table:
    """The first `labels` columns hold text, and the others numbers.

    Attributes:
        footer: Rows that sum the others up.
        pinned: How many columns after the labels stand in every part, if it is split.
    """

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    labels: int = 1
    footer: Sequence[Sequence[Cell]] = ()
    pinned: int = 0


def number(value: float, form: str = ".2e") -> str:
    """A number as the reports print it."""
    return UNKNOWN if math.isnan(value) else format(value, form)


def numeric(value: float, form: str = ".2e", bold: bool = False, mark: str = "") -> Cell:
    """A cell with one number."""
    return Cell(number(value, form), bold, mark, numbers=(value,))


def tally_cell(c: Analysis, name: str, cases: Sequence[Case]) -> Cell:
    """An algorithm's counts of +, = and -, and of the tests with too few runs."""
    if not (tally := c.tally(name, cases)):
        return Cell(UNKNOWN)
    *decided, untestable = tally
    if not any(decided):
        return Cell("too few runs")
    counts = " / ".join(map(str, decided))
    return Cell(f"{counts} ({untestable} {UNTESTABLE})" if untestable else counts)


def quantity(c: Analysis) -> str:
    """What the tables' numbers are."""
    return "function value" if c.values else "error"


def _name(algorithm: str) -> Cell:
    return Cell(algorithm, is_algorithm=True)


def score_form(c: Analysis) -> str:
    """As many decimals as the year's score has."""
    forms = {"U-score": ".1f", "accuracy and speed": ".1f", "digits": ".2f", "Formula 1": ".0f"}
    return forms.get(c.scoring.method if c.scoring else "", ".3f")


def budgets(own: Sequence[Series]) -> str:
    """Some series' budgets in few words."""
    sizes = sorted({series.budget for series in own})
    factors = {series.budget / series.case.dim for series in own}
    if len(sizes) > 1 == len(factors):
        return f"{factors.pop():,.0f} D"
    return (
        f"{sizes[0]:,} to {sizes[-1]:,}" if len(sizes) > 3 else " or ".join(f"{n:,}" for n in sizes)
    )


def ranking(c: Analysis) -> Table:
    """Place, score, mean rank, and wins, ties and losses against the baseline."""
    tested = any(c.tests.values())
    header = [
        "Rank",
        "Algorithm",
        *(re.sub(r"_|(?<=[a-z])(?=\d)", " ", s.capitalize()) for s in c.scores),
        *["Budget"] * c.benchmark.rules.any_budget,
        "Mean rank",
    ]
    rows = []
    for name in c.order if c.ranked or c.scores else ():
        i, first = c.algorithms.index(name), c.places[name] == 1
        row = [numeric(c.places[name], "d"), _name(name)]
        row += [
            numeric(v[i], score_form(c) if v[i] < 1e7 else ".4e", first and s == "total")
            for s, v in c.scores.items()
        ]
        row += [
            Cell(budgets([s for s in c.series if s.algorithm == name]))
        ] * c.benchmark.rules.any_budget
        row.append(numeric(c.mean_ranks.get(name, math.nan), ".2f", first and not c.scores))
        own = Cell("ours" if c.ours else "baseline")
        rows.append(row + [own if name == c.baseline else tally_cell(c, name, c.ranked)] * tested)
    header += ["Ours wins / ties / loses" if c.ours else "Wins / ties / losses"] * tested
    return Table(". ".join(c.verdict), header, rows, labels=2)


def post_hoc(c: Analysis) -> Table:
    """The p-value for each pair of mean ranks."""
    pairs = {
        frozenset(c.algorithms[i] for i in pair): p[c.corrected]
        for pair, p in (c.friedman.pairs if c.friedman else {}).items()
    }
    rows = []
    for i, name in enumerate(c.order[1:], 1):
        values = [pairs[frozenset((name, other))] for other in c.order[:i]]
        cells = [Cell(f"{p:.3f}" if p >= 0.001 else "<0.001", p < ALPHA) for p in values]
        rows.append([_name(name), *cells, *[Cell("")] * (len(c.order) - 1 - i)])
    return Table("Post-hoc tests of the mean ranks", ["", *c.order[:-1]], rows)


def _statistic(c: Analysis, series: Series, name: str) -> Cell:
    """Bold if it is the best among several at one budget. The mean carries the test's mark."""
    present = c.by_case[series.case]
    rivals = compared(list(present.values()), name).tolist()
    value = rivals[list(present).index(series.algorithm)]
    contested = len(rivals) > 1 and name != "std" and c.comparable(series.case)
    best = contested and not math.isnan(value) and not any(rival < value for rival in rivals)
    return _shown(c, series, name, best, c.sign(series.algorithm, series.case) * (name == "mean"))


def _shown(c: Analysis, series: Series, name: str, bold: bool = False, mark: str = "") -> Cell:
    """A statistic of the errors, or of the values, which need more digits."""
    if c.values and name != "std":
        return numeric(series.statistics[name] + series.case.spec.offset, ".4e", bold, mark)
    return numeric(series.statistics[name], ".2e", bold, mark)


def problem(c: Analysis, case: Case) -> Table:
    """All algorithms' final errors on one problem."""
    mixed = not c.comparable(case)
    rows = [
        [
            _name(series.algorithm),
            numeric(series.runs or math.nan, ".0f"),
            *[Cell(f"{series.budget:,}")] * mixed,
            *(_statistic(c, series, name) for name in STATISTICS),
        ]
        for series in c.present(case)
    ]
    return Table(
        f"Final {quantity(c)}s",
        ["Algorithm", "Runs", *["Budget"] * mixed, *map(str.capitalize, STATISTICS)],
        rows,
    )


def own_summary(c: Analysis, title: str, own: Sequence[Series]) -> Table:
    """The table that the reports ask of each entry, for one dimension."""
    rows = [[Cell(f"F{s.case.number}"), *(_shown(c, s, n) for n in STATISTICS)] for s in own]
    return Table(title, ["Function", *map(str.capitalize, STATISTICS)], rows)


def side_by_side(c: Analysis, title: str, cases: Sequence[Case], names: Sequence[str]) -> Table:
    """Mean and deviation of some algorithms, a row for each function."""

    def cell(series: Series | None) -> Cell:
        if series is None:
            return Cell(UNKNOWN)
        mean = _statistic(c, series, "mean")
        std = series.statistics["std"]
        return replace(mean, text=f"{mean.text} ({number(std)})", numbers=(*mean.numbers, std))

    rows = [
        [
            Cell(f"F{case.number}" if c.comparable(case) else f"F{case.number} (budgets differ)"),
            *(cell(c.by_case[case].get(n)) for n in names),
        ]
        for case in cases
    ]
    footer, (ranks, _) = [], mean_ranks(c, cases)
    if any(c.tally(name, cases) for name in names):
        footer.append([Cell("+ / = / -"), *(tally_cell(c, name, cases) for name in names)])
    if len(ranks) > 1:
        footer.append([Cell("Mean rank"), *(numeric(ranks[name], ".2f") for name in names)])
    return Table(title, ["Function", *names], rows, footer=footer, pinned=bool(c.ours))


def of_2005(title: str, rows: Sequence[tuple[Cell, Series]]) -> list[Table]:
    """CEC 2005's two tables, for labelled series. T marks a run that had met the target."""
    errors = [
        [
            label,
            numeric(checkpoint, ","),
            *(
                Cell(number(v) + "T" * (i < 5 and v <= s.rules.target), numbers=(v,))
                for i, v in enumerate(values)
            ),
        ]
        for label, s in rows
        for checkpoint, values in errors_by_checkpoint(s)
    ]
    forms = [",.0f"] * len(ORDER_STATISTICS) + [".0%", ",.0f"]
    counts = [
        [label, *(numeric(v, f) for v, f in zip(success(s), forms, strict=True))]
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
