"""The large-scale competitions' tables."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from cecbench.analysis import (
    Analysis,
)
from cecbench.report._cells import Table, numeric
from cecbench.report._extras._base import WHERE, Extra, Labelled, Sheet, points_table, where
from cecbench.results import STATISTICS, Series


def _statistics(series: Series, milestone: int) -> list[float]:
    found = series.statistics_at(milestone)
    return [found[name] for name in STATISTICS]


def _form(series: Series) -> str:
    """A value needs more digits than an error."""
    return ".6e" if series.case.spec.f_opt is None else ".2e"


class Milestones(Extra):
    """The statistics at each reported checkpoint, and the score by category."""

    def sheets(self, c: Analysis) -> Iterator[Sheet]:
        rows = ((*where(s), n, *_statistics(s, n)) for s in c.series for n in s.milestones)
        yield "milestones.csv", (*WHERE, "checkpoint", *STATISTICS), rows

    def tables(self, c: Analysis) -> dict[str, Table]:
        rows = defaultdict(list)
        for case, points in c.points.items():
            rows[case.spec.category].append(points)
        sums = {name: np.sum(each, axis=0).tolist() for name, each in rows.items()}
        return {"score-by-category": points_table(c, "category", sums)} if sums else {}

    def of_series(self, heading: str, rows: Labelled) -> dict[str, Table]:
        lines = [
            [label, numeric(n, ","), *(numeric(v, _form(series)) for v in _statistics(series, n))]
            for label, series in rows
            for n in series.milestones
        ]
        header = ["", "Evaluations", *map(str.capitalize, STATISTICS)]
        what = "Values" if rows and rows[0][1].case.spec.f_opt is None else "Errors"
        return {"milestones": Table(f"{heading}{what} at the reported checkpoints", header, lines)}
