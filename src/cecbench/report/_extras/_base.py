"""What an extra table can add to a report, and what several of them share."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from cecbench.analysis import Analysis
from cecbench.report._cells import Cell, Table, named, numeric
from cecbench.report._tables import after, score_form
from cecbench.results import Series
from cecbench.suites import Case

#: A CSV file's name, header and rows.
Sheet = tuple[str, Sequence[str], Iterable[Sequence[object]]]
#: Series, each with the cell that stands before its rows.
Labelled = Sequence[tuple[Cell, Series]]
WHERE = ("algorithm", "function", "variant", "dim")


class Extra:
    """Each method adds nothing until a subclass says otherwise.

    Attributes:
        section: A heading on the page, and the start of the names of the tables under it.
        legend: What the page must explain about its tables of a problem.
    """

    section: tuple[str, str] | None = None
    legend = ""

    def sheets(self, _c: Analysis, /) -> Iterator[Sheet]:
        """Its CSV files."""
        yield from ()

    def tables(self, _c: Analysis, /) -> dict[str, Table]:
        """Its tables on all algorithms, by name."""
        return {}

    def notes(self, _c: Analysis, /) -> list[str]:
        """What a reader must be told."""
        return []

    def of_series(self, _heading: str, _rows: Labelled, /) -> dict[str, Table]:
        """Its tables that serve one algorithm and one problem alike, by kind."""
        return {}

    def of_algorithm(self, heading: str, own: Sequence[Series], /) -> dict[str, Table]:
        """Its tables on one algorithm at one dimension, by kind."""
        return self.of_series(heading, [(Cell(s.case.label), s) for s in own])

    def of_problem(self, c: Analysis, case: Case, /) -> list[Table]:
        """Its tables beside a problem's figure on the page."""
        return list(self.of_series("", [(named(s.algorithm), s) for s in c.present(case)]).values())


def where(series: Series) -> tuple[object, ...]:
    """The cells under WHERE."""
    return series.algorithm, series.case.number, series.case.variant, series.case.dim


def function_label(case: Case) -> str:
    """A function's number, with that of its submitted file where the two can differ."""
    place = case.benchmark.place(case.number) if case.benchmark.rules.renumbers else None
    return f"F{case.number} (J = {place})" if place else f"F{case.number}"


def points_table(c: Analysis, what: str, points: Mapping[str, Sequence[float]]) -> Table:
    """What each function, or each category, adds to the totals."""

    def row(label: str, values: Sequence[float]) -> list[Cell]:
        own = dict(zip(c.algorithms, values, strict=True))
        cells = (
            numeric(own[n], score_form(c), own[n] == max(values) > min(values)) for n in c.columns
        )
        return [Cell(label), *cells]

    return Table(
        f"{c.benchmark.name}: the score by {what}, best in bold{after(c)}",
        [what.capitalize(), *c.columns],
        [row(label, values) for label, values in points.items()],
        footer=[row("Total", c.scores["total"].tolist())],
        pinned=bool(c.ours),
    )
