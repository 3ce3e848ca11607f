"""The table that entrants to the constrained competitions present."""

from collections.abc import Iterator

from cecbench.analysis import OF_ORDERED_RUNS, Analysis, OrderedRuns, ordered_runs
from cecbench.report._cells import UNKNOWN, Cell, Table, numeric
from cecbench.report._extras._base import WHERE, Extra, Labelled, Sheet, where
from cecbench.results import Series

_SIZES = ("unmet_above_1", "unmet_above_0.01", "unmet_smaller")
#: The reports ask for four decimals.
_FORM = ".4e"


def _median_counts(found: OrderedRuns, series: Series) -> tuple[int | None, ...]:
    """The reports' c: the median run's violated constraints, in three classes of size."""
    if not found.unmet:
        return (None,) * len(_SIZES)
    large, middling, small, slight = found.unmet[1]
    return large, middling, small + slight * series.rules.counts_slight


def _lines(label: Cell, series: Series, found: OrderedRuns) -> Iterator[list[Cell]]:
    """One of the costs or errors, and one of the violations."""
    errors = [numeric(error, _FORM) for error in found.errors]
    for i, counts in enumerate(found.unmet):
        errors[i] = Cell(f"{errors[i].text} ({sum(counts)})", numbers=(found.errors[i],))
    sizes = ", ".join(map(str, _median_counts(found, series))) if found.unmet else UNKNOWN
    quantity = "f" if series.case.benchmark.gives_values else "error"
    start = [label, numeric(found.checkpoint, ","), Cell(quantity)]
    yield [*start, *errors, Cell(sizes), numeric(found.feasible_rate, ".0%")]
    if any(found.violations[:3]):
        violations = (numeric(v, _FORM) for v in found.violations)
        yield [Cell(""), Cell(""), Cell("v"), *violations, Cell(""), Cell("")]


class Ordered(Extra):
    """The best, the median and the worst run, where the smaller violation comes first."""

    legend = (
        "Among the ordered runs, the infeasible come last, and count in the mean and the "
        "deviation. v is the violation over the number of constraints, and is left out where all "
        "runs are feasible. Brackets hold the number of violated constraints, and c counts the "
        "median run's: by more than 1, by more than 0.01, and by less."
    )

    def sheets(self, c: Analysis) -> Iterator[Sheet]:
        violations = (f"{name}_violation" for name in OF_ORDERED_RUNS)
        header = (*WHERE, "checkpoint", *OF_ORDERED_RUNS, *violations, "feasible_rate", *_SIZES)
        rows = (
            (
                *where(s),
                o.checkpoint,
                *o.errors,
                *o.violations,
                o.feasible_rate,
                *_median_counts(o, s),
            )
            for s in c.series
            for o in ordered_runs(s)
        )
        yield "ordered_runs.csv", header, rows

    def of_series(self, heading: str, rows: Labelled) -> dict[str, Table]:
        lines = [
            line
            for label, series in rows
            for found in ordered_runs(series)
            for line in _lines(label, series, found)
        ]
        header = ["", "Evaluations", "", *map(str.capitalize, OF_ORDERED_RUNS), "c", "Feasible"]
        return {"ordered": Table(f"{heading}Ordered runs", header, lines)}
