"""The tables that only some years ask for: digits, milestones, and the points behind a score."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from cecbench.analysis import Analysis
from cecbench.report._tables import Cell, Table, numeric, of_2005, problem, score_form
from cecbench.results import STATISTICS, Series, digit_score, digits
from cecbench.suites import Case


def digit_figures(series: Series) -> list[float]:
    """How many runs ended with 0, 1, ..., 10 digits, and the score."""
    reached, levels = digits(series), len(series.rules.digits) + 1
    counts = (
        np.bincount(reached, minlength=levels).tolist() if len(reached) else [math.nan] * levels
    )
    return [*counts, digit_score(series)]


def digit_table(title: str, own: Sequence[Series]) -> Table:
    """The table that CEC 2019 asks of each entry."""
    rules, rows = own[0].rules, []
    for series in own:
        *counts, score = digit_figures(series)
        label = Cell(f"F{series.case.number}")
        rows.append([label, *(numeric(n, ".0f") for n in counts), numeric(score, ".2f")])
    blank = [Cell("")] * (len(rules.digits) + 1)
    total = [Cell("Total"), *blank, numeric(math.fsum(map(digit_score, own)), ".2f", bold=True)]
    complete = sum(series.case.official for series in own) == len(own[0].case.benchmark.specs)
    half = ", among the best half that its files hold" * any(not series.runs for series in own)
    return Table(
        f"{title}runs that ended with so many correct digits{half}",
        ["Function", *map(str, range(len(blank))), "Score"],
        rows,
        footer=[total] * complete,
    )


def milestone_table(title: str, rows: Sequence[tuple[Cell, Series]]) -> Table:
    """The large-scale reports' statistics at each milestone, for labelled series."""
    lines = [
        [label, numeric(n, ","), *(numeric(series.statistics_at(n)[name]) for name in STATISTICS)]
        for label, series in rows
        for n in series.milestones
    ]
    header = ["", "Evaluations", *map(str.capitalize, STATISTICS)]
    return Table(f"{title}Errors at the reported checkpoints", header, lines)


def of_problem(c: Analysis, case: Case) -> list[Table]:
    """A problem's tables on the page."""
    rows = [(Cell(series.algorithm, is_algorithm=True), series) for series in c.present(case)]
    tables = [
        problem(c, case),
        *(of_2005("", rows) if "success" in c.benchmark.rules.tables else ()),
    ]
    return tables + [milestone_table("", rows)] * bool(c.benchmark.rules.milestones)


def function_label(case: Case) -> str:
    """A function's number, with that of its submitted file where the two can differ."""
    place = case.benchmark.place(case.number) if case.benchmark.rules.renumbers else None
    return f"F{case.number}" + f" (J = {place})" * bool(place)


def _points(c: Analysis, what: str, points: dict[str, Sequence[float]]) -> Table:
    def row(label: str, values: Sequence[float]) -> list[Cell]:
        own = dict(zip(c.algorithms, values, strict=True))
        cells = (
            numeric(own[n], score_form(c), own[n] == max(values) > min(values)) for n in c.columns
        )
        return [Cell(label), *cells]

    return Table(
        f"{c.benchmark.name}: the score by {what}, best in bold",
        [what.capitalize(), *c.columns],
        [row(label, values) for label, values in points.items()],
        footer=[row("Total", c.scores["total"].tolist())],
        pinned=bool(c.ours),
    )


def points_tables(c: Analysis) -> Iterator[tuple[str, Table]]:
    """What each function adds to the totals and, in large-scale years, each category."""
    if c.points:
        by_function = {function_label(case): points for case, points in c.points.items()}
        yield "score-by-function", _points(c, "function", by_function)
    if c.points and c.benchmark.rules.milestones:
        rows = defaultdict(list)
        for case, points in c.points.items():
            rows[case.spec.category].append(points)
        by_category = {name: np.sum(each, axis=0).tolist() for name, each in rows.items()}
        yield "score-by-category", _points(c, "category", by_category)
