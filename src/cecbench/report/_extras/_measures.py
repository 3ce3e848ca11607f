"""The tables of the measures of a user's problems."""

from collections.abc import Iterator

import numpy as np

from cecbench.analysis import Analysis
from cecbench.exports import file_names
from cecbench.report._cells import UNKNOWN, Cell, Table, number
from cecbench.report._extras._base import Extra, Sheet
from cecbench.results import MEASURES, Series, describe, measure_rows


def _names(many: list[Series]) -> list[str]:
    return list(dict.fromkeys(name for s in many for run in s.stored for name in run.measures))


def _cell(series: Series | None, name: str) -> Cell:
    """The mean and the deviation, with a note if some runs do not count."""
    runs = series.stored if series else ()
    values = [run.measures[name] for run in runs if run.is_feasible and name in run.measures]
    if not values:
        return Cell(UNKNOWN)
    found = describe(np.array(values))
    text = f"{number(found['mean'], '.5g')} ({number(found['std'], '.2g')})"
    note = f"[{len(values)}/{len(runs)}]" if len(values) < len(runs) else ""
    return Cell(text, numbers=(found["mean"], found["std"]), note=note)


def _table(c: Analysis, name: str) -> Table:
    cases = [case for case in c.by_case if name in _names(c.present(case))]
    several = len({case.label for case in cases}) < len(cases)
    rows = [
        [
            Cell(f"{case.label}, D = {case.dim}" if several else case.label),
            *(_cell(c.by_case[case].get(algorithm), name) for algorithm in c.columns),
        ]
        for case in cases
    ]
    title = f"{c.benchmark.name}: mean (deviation) of the measure {name} at each run's best point"
    is_noted = any(cell.note for row in rows for cell in row)
    note = "[k/n] says that k of n runs were feasible and have it." if is_noted else ""
    return Table(title, ["Function", *c.columns], rows, pinned=bool(c.ours), note=note)


class Measures(Extra):
    """A table for each measure."""

    section = "Measures", "measure-"

    def sheets(self, c: Analysis) -> Iterator[Sheet]:
        if rows := list(measure_rows(c.series)):
            yield "measures.csv", MEASURES, rows

    def tables(self, c: Analysis) -> dict[str, Table]:
        names = _names(c.series)
        stems = zip(file_names(names), names, strict=True)
        return {f"measure-{stem}": _table(c, name) for stem, name in stems}
