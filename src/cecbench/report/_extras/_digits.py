"""CEC 2019's table of correct digits."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from cecbench.analysis import (
    Analysis,
)
from cecbench.report._cells import Cell, Table, numeric
from cecbench.report._extras._base import WHERE, Extra, Sheet, where
from cecbench.results import UNSTATED, Series, digit_score, digits


def _figures(series: Series) -> list[float]:
    """How many runs ended with 0, 1, ..., 10 digits, and the score."""
    reached, levels = digits(series), len(series.rules.digits) + 1
    counts = (
        np.bincount(reached, minlength=levels).tolist() if len(reached) else [math.nan] * levels
    )
    return [*counts, digit_score(series)]


def _table(title: str, own: Sequence[Series]) -> Table:
    """The table that CEC 2019 asks of each entry."""
    rules, rows = own[0].rules, []
    for series in own:
        *counts, score = _figures(series)
        label = Cell(f"F{series.case.number}")
        rows.append([label, *(numeric(n, ".0f") for n in counts), numeric(score, ".2f")])
    blank = [Cell("")] * (len(rules.digits) + 1)
    total = [Cell("Total"), *blank, numeric(math.fsum(map(digit_score, own)), ".2f", bold=True)]
    complete = sum(series.case.official for series in own) == len(own[0].case.benchmark.specs)
    half = "" if all(series.runs for series in own) else ", among the best half that its files hold"
    return Table(
        f"{title}runs that ended with so many correct digits{half}",
        ["Function", *map(str, range(len(blank))), "Score"],
        rows,
        footer=[total] if complete else [],
    )


class Digits(Extra):
    """How many runs ended with each number of digits."""

    section = "Correct digits", "digits-"

    def sheets(self, c: Analysis) -> Iterator[Sheet]:
        levels = (f"digits_{k}" for k in range(len(c.benchmark.rules.digits) + 1))
        rows = (
            (*where(s), None if s.budget_is == UNSTATED else s.budget, *_figures(s))
            for s in c.series
        )
        yield "digits.csv", (*WHERE, "budget", *levels, "score"), rows

    def of_algorithm(self, heading: str, own: Sequence[Series]) -> dict[str, Table]:
        return {"digits": _table(heading, own)}
