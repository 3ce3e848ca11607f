"""The tables of final results: the ranking, one problem, and algorithms side by side."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from cecbench.analysis import ALPHA, UNTESTABLE, Analysis, mean_ranks, ranks_on
from cecbench.report._cells import OUTSIDE, UNKNOWN, Cell, Table, named, numeric, sentences
from cecbench.results import ASSUMED, STATISTICS, UNSTATED, Series, budget_text
from cecbench.suites import Case

#: Decimals. A value needs more than an error, and rivals on a design differ only in late digits.
_ERROR_DIGITS, _VALUE_DIGITS, DESIGN_DIGITS = 2, 4, 6
#: A larger score is written with an exponent.
_LARGE_SCORE = 1e7
#: How algorithms stand side by side, and the rows that a function then takes.
LAYOUTS = {"inline": 1, "stacked": 2, "rows": 4}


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


def after(c: Analysis) -> str:
    """What a caption must add if the results were cut at a checkpoint."""
    return f", at the checkpoint of {c.at:,} evaluations" if c.at else ""


def score_form(c: Analysis) -> str:
    """As many decimals as the year's score has."""
    return f".{c.score_decimals}f"


def _sizes(own: Sequence[Series]) -> str:
    sizes = sorted({series.budget for series in own})
    factors = {series.budget / series.case.dim for series in own}
    if len(sizes) > 1 == len(factors):
        return f"{factors.pop():,.0f} D"
    return (
        f"{sizes[0]:,} to {sizes[-1]:,}" if len(sizes) > 3 else " or ".join(f"{n:,}" for n in sizes)
    )


def budgets(own: Sequence[Series], unit: str = " evaluations") -> str:
    """Some series' budgets in few words. What is assumed or unknown is called so."""
    if not (stated := [series for series in own if series.budget_is != UNSTATED]):
        return "an unknown budget" if unit else "unknown"
    doubts = []
    for kind, word in ((ASSUMED, "assumed"), (UNSTATED, "unknown")):
        names = list(dict.fromkeys(s.algorithm for s in own if s.budget_is == kind))
        whose = " and ".join(names) if len(names) <= 2 else f"{len(names)} algorithms"
        if names:
            doubts.append(word if all(s.budget_is == kind for s in own) else f"{word} for {whose}")
    return _sizes(stated) + unit + (f" ({', '.join(doubts)})" if doubts else "")


def effort(own: Sequence[Series]) -> str:
    """Some series' budgets and numbers of runs, for a caption."""
    runs = sorted({series.runs or series.stated_runs for series in own} - {0})
    counts = f"{runs[0]} to {runs[-1]}" if len(runs) > 2 else " or ".join(map(str, runs))
    return budgets(own) + (f", {counts} run{'s' * (runs != [1])}" if runs else "")


def _score_cells(c: Analysis, name: str) -> list[Cell]:
    i, is_first = c.algorithms.index(name), c.places[name] == 1
    return [
        numeric(v[i], score_form(c) if v[i] < _LARGE_SCORE else ".4e", is_first and part == "total")
        for part, v in c.scores.items()
    ]


def ranking(c: Analysis) -> Table:
    """Place, score, mean rank, and wins, ties and losses against the baseline."""
    tested, rules = any(c.tests.values()), c.benchmark.rules
    shows_budget = rules.any_budget and rules.is_competition
    parts = (re.sub(r"_|(?<=[a-z])(?=\d)", " ", part.capitalize()) for part in c.scores)
    header = ["Rank", "Algorithm", *parts, *(["Budget"] if shows_budget else []), "Mean rank"]
    if tested:
        header.append("Ours wins / ties / loses" if c.ours else "Wins / ties / losses")
    rows = []
    for name in c.order if c.ranked or c.scores else ():
        row = [numeric(c.places[name], "d"), named(name), *_score_cells(c, name)]
        if shows_budget:
            row.append(Cell(budgets([s for s in c.series if s.algorithm == name], "")))
        is_best = c.places[name] == 1 and not c.scores
        row.append(numeric(c.mean_ranks.get(name, math.nan), ".2f", is_best))
        if tested:
            itself = Cell("ours" if c.ours else "baseline")
            row.append(itself if name == c.baseline else tally_cell(c, name, c.ranked))
        rows.append(row)
    heading, basis = c.verdict
    return Table(f"{heading}{after(c)}. {basis}", header, rows, labels=2)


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
        rows.append([named(name), *cells, *[Cell("")] * (len(c.order) - 1 - i)])
    return Table("Post-hoc tests of the mean ranks", ["", *c.order[:-1]], rows)


def _is_best(c: Analysis, series: Series, name: str) -> bool:
    """Whether a statistic is the best among several at one budget."""
    present = c.by_case[series.case]
    if len(present) == 1 or name == "std" or not c.comparable(series.case):
        return False
    return series.algorithm in c.leaders(series.case, name)


def _note(series: Series, *, with_share: bool) -> str:
    notes = [OUTSIDE] if series.outside else []
    if with_share and series.feasible_share < 1:
        notes.append(f"[{series.feasible.sum()}/{series.runs}]")
    if series.found_share < series.feasible_share:
        notes.append(f"{{{np.isfinite(series.finals).sum()}/{series.runs}}}")
    return " ".join(notes)


def notes_legend(many: Iterable[Series], *, with_share: bool = False) -> str:
    """What a table's note must say about feasibility and the notes in its cells."""
    many = list(many)
    maximised = dict.fromkeys(s.case.label for s in many if s.case.spec.maximize)
    has_v = any(not s.feasible_share and s.mean_violation < math.inf for s in many)
    applying = {
        "Statistics are over the feasible runs": any(s.may_be_infeasible for s in many),
        "[k/n] says that k of n runs were feasible": with_share
        and any(series.feasible_share < 1 for series in many),
        "Where none was, v is the mean violation": with_share and has_v,
        f"Larger is better on {', '.join(maximised)}": bool(maximised),
        "{k/n} says that only k of n runs found a finite value": any(
            series.found_share < series.feasible_share for series in many
        ),
        f"{OUTSIDE} marks that the best point of some runs lies outside the box": any(
            series.outside for series in many
        ),
    }
    return sentences(*(text for text, applies in applying.items() if applies))


def _shown(c: Analysis, series: Series, name: str, digits: int | None = None) -> Cell:
    """A statistic of the errors, or of the values."""
    is_value = c.values and name != "std"
    usual = _VALUE_DIGITS if is_value else _ERROR_DIGITS
    offset = series.case.spec.sign * series.case.spec.offset if is_value else 0
    return numeric(series.own_statistics[name] + offset, f".{usual if digits is None else digits}e")


def _contested(c: Analysis, series: Series, name: str, digits: int | None = None) -> Cell:
    """The same, bold if it is the best. The mean carries the test's mark."""
    mark = c.sign(series.algorithm, series.case) if name == "mean" else ""
    is_best = _is_best(c, series, name) and not math.isnan(series.statistics[name])
    return replace(_shown(c, series, name, digits), bold=is_best, mark=mark)


def _with_notes(
    c: Analysis, series: Series, cells: Iterable[Cell], has_constraints: bool
) -> list[Cell]:
    """A row of the five statistics, perhaps after the feasible share and the violation."""
    note = _note(series, with_share=False)
    row = [
        replace(cell, note=note) if name == "mean" else cell
        for name, cell in zip(STATISTICS, cells, strict=True)
    ]
    return [feasible_cell(series), _violation_cell(c, series), *row] if has_constraints else row


def _violation_cell(c: Analysis, series: Series) -> Cell:
    """The mean violation. It is bold if it makes an algorithm without a feasible run the best."""
    if not series.runs or series.mean_violation == math.inf:
        return Cell(UNKNOWN)
    is_best = not series.feasible_share and _is_best(c, series, "mean")
    return numeric(series.mean_violation, ".2e" if series.mean_violation else "g", is_best)


def feasible_cell(series: Series) -> Cell:
    """The share of feasible runs. Only all or none show as 100% or 0%."""
    share = series.feasible_share
    percent = 100 * share if share in (0, 1) else min(max(100 * share, 1), 99)
    return Cell(f"{percent:.0f}%", numbers=(share,))


def _headings(has_constraints: bool) -> list[str]:
    return [
        *(["Feasible", "Violation"] if has_constraints else []),
        *map(str.capitalize, STATISTICS),
    ]


def problem(c: Analysis, case: Case, digits: int | None = None) -> Table:
    """All algorithms' final errors on one problem."""
    mixed, constrained = not c.comparable(case), any(s.may_be_infeasible for s in c.present(case))
    rows = []
    for series in c.present(case):
        row = [named(series.algorithm), numeric(series.runs or math.nan, ".0f")]
        if mixed:
            row.append(Cell(budget_text(series)))
        cells = (_contested(c, series, n, None if n == "std" else digits) for n in STATISTICS)
        rows.append(row + _with_notes(c, series, cells, constrained))
    header = ["Algorithm", "Runs", *(["Budget"] if mixed else []), *_headings(constrained)]
    return Table(f"Final {quantity(c)}s", header, rows, note=notes_legend(c.present(case)))


def own_summary(c: Analysis, title: str, own: Sequence[Series]) -> Table:
    """The table that the reports ask of each entry, for one dimension."""
    rows = [
        [
            Cell(series.case.label),
            *(
                replace(cell, bold=False)
                for cell in _with_notes(
                    c, series, (_shown(c, series, n) for n in STATISTICS), c.has_constraints
                )
            ),
        ]
        for series in own
    ]
    return Table(title, ["Function", *_headings(c.has_constraints)], rows, note=notes_legend(own))


def _mean_and_deviation(
    c: Analysis, series: Series | None, digits: int | None
) -> tuple[Cell, Cell]:
    if series is None:
        return Cell(UNKNOWN), Cell(UNKNOWN)
    mean = replace(_contested(c, series, "mean", digits), note=_note(series, with_share=True))
    if not series.feasible_share and (violation := _violation_cell(c, series)).numbers:
        mean = replace(mean, text=f"v = {violation.text}", bold=violation.bold, numbers=())
    return mean, _shown(c, series, "std", digits)


def _in_one_cell(mean: Cell, std: Cell) -> Cell:
    if not mean.numbers:
        return mean
    return replace(mean, text=f"{mean.text} ({std.text})", numbers=mean.numbers + std.numbers)


def _footer(c: Analysis, cases: Sequence[Case], names: Sequence[str]) -> list[list[Cell]]:
    footer, (ranks, _) = [], mean_ranks(c, cases)
    if any(c.tally(name, cases) for name in names):
        footer.append([Cell("+ / = / -"), *(tally_cell(c, name, cases) for name in names)])
    if len(ranks) > 1:
        footer.append([Cell("Mean rank"), *(numeric(ranks[name], ".2f") for name in names)])
    return footer


def _rows_of(
    c: Analysis, case: Case, names: Sequence[str], digits: int | None, layout: str
) -> list[list[Cell]]:
    """A function's rows, without its label."""
    own = [c.by_case[case].get(name) for name in names]
    pairs = [_mean_and_deviation(c, series, digits) for series in own]
    means, deviations = [mean for mean, _ in pairs], [std for _, std in pairs]
    if layout == "inline":
        return [[_in_one_cell(*pair) for pair in pairs]]
    if layout == "stacked":
        return [means, [replace(std, text=f"({std.text})") for std in deviations]]
    ranks = ranks_on(c, case)
    return [
        [Cell("Best"), *(_contested(c, s, "best", digits) if s else Cell(UNKNOWN) for s in own)],
        [Cell("Mean"), *means],
        [Cell("Std"), *deviations],
        [Cell("Rank"), *(numeric(ranks[n][0] if n in ranks else math.nan, "g") for n in names)],
    ]


def side_by_side(
    c: Analysis,
    title: str,
    cases: Sequence[Case],
    names: Sequence[str],
    *,
    digits: int | None = None,
    layout: str = "inline",
) -> Table:
    """The final results of some algorithms, in one of the `LAYOUTS`."""
    rows, spare = [], [""] if layout == "rows" else []
    for case in cases:
        may = "may " * any(series.budget_is == UNSTATED for series in c.present(case))
        label = case.label if c.comparable(case) else f"{case.label} (budgets {may}differ)"
        own = _rows_of(c, case, names, digits, layout)
        rows += [[Cell("" if i else label), *row] for i, row in enumerate(own)]
    return Table(
        title,
        ["Function", *spare, *names],
        rows,
        labels=1 + len(spare),
        footer=[[row[0], *map(Cell, spare), *row[1:]] for row in _footer(c, cases, names)],
        pinned=bool(c.ours),
        together=LAYOUTS[layout],
    )
