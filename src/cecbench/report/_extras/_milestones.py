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
            [label, numeric(n, ","), *map(numeric, _statistics(series, n))]
            for label, series in rows
            for n in series.milestones
        ]
        header = ["", "Evaluations", *map(str.capitalize, STATISTICS)]
        return {"milestones": Table(f"{heading}Errors at the reported checkpoints", header, lines)}
