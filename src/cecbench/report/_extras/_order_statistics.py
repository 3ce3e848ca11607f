"""CEC 2005's two tables."""

from collections.abc import Iterator, Sequence

from cecbench.analysis import (
    ORDER_STATISTICS,
    Analysis,
    errors_by_checkpoint,
    success,
)
from cecbench.report._cells import Cell, Table, number, numeric
from cecbench.report._extras._base import WHERE, Extra, Labelled, Sheet, where

_OF_RUNS = ("Best", "1st quartile", "Median", "3rd quartile", "Worst")
_HEADINGS = (*_OF_RUNS, "Mean", "Std")


def _error_cells(errors: Sequence[float], target: float) -> Iterator[Cell]:
    for heading, error in zip(_HEADINGS, errors, strict=True):
        has_ended = heading in _OF_RUNS and error <= target
        yield Cell(f"{number(error)}T" if has_ended else number(error), numbers=(error,))


class OrderStatistics(Extra):
    """The errors of the best run, the quartiles and the worst run, at each checkpoint."""

    legend = "T marks a run that had ended at the target."

    def sheets(self, c: Analysis) -> Iterator[Sheet]:
        rows = ((*where(s), n, *errors) for s in c.series for n, errors in errors_by_checkpoint(s))
        yield "order_statistics.csv", (*WHERE, "checkpoint", *ORDER_STATISTICS), rows

    def of_series(self, heading: str, rows: Labelled) -> dict[str, Table]:
        lines = [
            [label, numeric(checkpoint, ","), *_error_cells(errors, series.rules.target)]
            for label, series in rows
            for checkpoint, errors in errors_by_checkpoint(series)
        ]
        header = ["", "Evaluations", *_HEADINGS]
        return {"errors": Table(f"{heading}Errors by checkpoint", header, lines)}


class Success(Extra):
    """The evaluations to the accuracy level, the success rate and the success performance."""

    def sheets(self, c: Analysis) -> Iterator[Sheet]:
        header = (*WHERE, *ORDER_STATISTICS, "success_rate", "success_performance")
        yield "success.csv", header, ((*where(s), *success(s)) for s in c.series)

    def of_series(self, heading: str, rows: Labelled) -> dict[str, Table]:
        forms = [",.0f"] * len(ORDER_STATISTICS) + [".0%", ",.0f"]
        lines = [[label, *map(numeric, success(series), forms)] for label, series in rows]
        header = ["", *_HEADINGS, "Success rate", "Performance"]
        return {"success": Table(f"{heading}Evaluations to the accuracy level", header, lines)}
