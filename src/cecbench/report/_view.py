"""What `cecbench.compare` gives: a comparison as frames, text, axes and a folder."""

import contextlib
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

import matplotlib as mpl
import pandas as pd
from matplotlib.axes import Axes

from cecbench import analysis
from cecbench.common import path_of, spans
from cecbench.report import _csv, _figures, _latex, _paper, _plots, _style, _tables, _write
from cecbench.results import Results, html_table
from cecbench.suites import Case


@contextlib.contextmanager
def _on(ax: Axes | None, width: float = 6.4) -> Iterator[Axes]:
    """The user's axes, or new ones from pyplot. Labels stay text."""
    with mpl.rc_context({"text.parse_math": False}):
        if ax is None:
            import matplotlib.pyplot as plt

            ax = plt.subplots(figsize=(width, 4), layout="constrained")[1]
        yield ax


class Comparison:
    """Some algorithms compared on one suite. Make it with `cecbench.compare`.

    `dim` and `variant` may be left out where the results have only one.
    """

    def __init__(self, found: analysis.Analysis) -> None:
        self._c, self._looks = found, _style.looks(found.algorithms)

    @property
    def results(self) -> Results:
        """What is compared."""
        return self._c.results

    @property
    def notes(self) -> dict[str, Sequence[str]]:
        """What a reader should know, by kind, as the report lists it."""
        c = self._c
        return {
            "Read": c.results.readings,
            "Skipped": c.results.skipped,
            "Warning": [*c.results.warnings, *c.cautions],
            "Failed": c.failures,
            "Quit early": c.quits,
            "Missing or unofficial": c.gaps,
        }

    def _frame(self, file: str, columns: Sequence[str]) -> pd.DataFrame:
        for name, header, rows in _csv.sheets(self._c):
            if name == file:
                return pd.DataFrame(list(rows), columns=list(header))
        return pd.DataFrame(columns=list(columns))

    def ranking(self) -> pd.DataFrame:
        """The rows of `ranking.csv`, best first."""
        return self._frame("ranking.csv", _csv.RANKING)

    def scores(self) -> pd.DataFrame:
        """The rows of `scores.csv`; none if the comparison is incomplete or has no score."""
        return self._frame("scores.csv", ("algorithm", "total"))

    def tests(self) -> pd.DataFrame:
        """The rows of `tests.csv`. An outcome is the algorithm's, against the baseline or ours."""
        return self._frame("tests.csv", _csv.TESTS)

    def _cases(self, dim: int | None, variant: str | None) -> list[Case]:
        groups = self._c.groups
        found = [
            cases
            for (_, name), cases in groups.items()
            if dim in (None, *(case.dim for case in cases)) and variant in (None, name)
        ]
        if len(found) == 1:
            return found[0]
        names = sorted({name for _, name in groups if name})
        choice = (
            f"dim from {spans(case.dim for case in self._c.by_case)}"
            + f", and variant from {names}" * bool(names)
        )
        raise ValueError(f"{'several groups of' if found else 'no'} results fit; choose {choice}")

    def _case(self, function: int, dim: int | None, variant: str | None) -> Case:
        cases = self._cases(dim, variant)
        for case in cases:
            if case.number == function:
                return case
        raise ValueError(
            f"no results for function {function}; choose from {spans(c.number for c in cases)}"
        )

    def table(self, dim: int | None = None, *, variant: str | None = None) -> pd.DataFrame:
        """The paper's table as printed: functions by algorithms, then the counts and ranks."""
        table = _paper.comparison(self._c, self._cases(dim, variant), self._c.columns)
        rows = [
            [f"{cell.text} {cell.mark}".strip() for cell in row]
            for row in (*table.rows, *table.footer)
        ]
        index = pd.Index([row[0] for row in rows], name=table.header[0])
        return pd.DataFrame([row[1:] for row in rows], index, list(table.header[1:]))

    def latex(self, dim: int | None = None, *, variant: str | None = None) -> str:
        """The same table for booktabs, in as many parts as a page needs."""
        parts = _paper.comparison_parts(self._c, self._cases(dim, variant))
        return "".join(
            _latex.latex(f"{self._c.benchmark.name}-{name}", t) for name, t in parts.items()
        )

    def plot_convergence(
        self,
        function: int,
        dim: int | None = None,
        ax: Axes | None = None,
        *,
        variant: str | None = None,
    ) -> Axes:
        """Median errors and their quartiles against the evaluations."""
        case = self._case(function, dim, variant)
        with _on(ax) as axes:
            if names := _plots.convergence(axes, self._c.present(case), self._looks, real=True):
                _plots.legend(axes, names, self._looks)
            axes.set_title(_figures.title_of(case))
        return axes

    def plot_boxes(
        self,
        function: int,
        dim: int | None = None,
        ax: Axes | None = None,
        *,
        variant: str | None = None,
    ) -> Axes:
        """The final errors."""
        case = self._case(function, dim, variant)
        with _on(ax) as axes:
            _plots.boxes(axes, self._c.present(case), self._looks, real=True)
            axes.set_title(_figures.title_of(case))
        return axes

    def plot_ranks(self, ax: Axes | None = None) -> Axes:
        """The critical-difference diagram of the mean ranks."""
        with _on(ax, 10) as axes:
            _plots.ranks(axes, self._c, self._looks)
        return axes

    def plot_ecdf(self, dim: int | None = None, ax: Axes | None = None) -> Axes:
        """The share of targets met, at one dimension or by default over all."""
        dims = sorted({case.table_dim for case in self._c.ranked if dim in (None, case.dim)})
        panels = [_plots.curves_at(self._c, each) for each in dims]
        names = [name for name in self._c.columns if panels and all(name in p for p in panels)]
        if not names:
            raise ValueError("no algorithm has curves on all these ranked problems")
        with _on(ax) as axes:
            _plots.ecdf(
                axes, self._c, {n: [s for p in panels for s in p[n]] for n in names}, self._looks
            )
            _plots.legend(axes, names, self._looks)
            at = f", D = {spans(dims)}" * all(dims)
            axes.set_title(f"{self._c.benchmark.name}{at}: targets met")
        return axes

    def write(self, out: str | os.PathLike[str] = "report", *, pdf: bool = False) -> Path:
        """Write the folder that `cecbench report` writes, and give the path of its page."""
        return _write.write(self._c, path_of(out), pdf=pdf)

    def __repr__(self) -> str:
        return f"<Comparison on {self._c.benchmark.name}, best first: {', '.join(self._c.order)}>"

    def _repr_html_(self) -> str:
        title, header, rows = headline(self)
        said = ", ".join(
            f"{kind.lower()}: {len(texts)}"
            for kind, texts in self.notes.items()
            if texts and kind != "Read"
        )
        return html_table(title + f" See `notes` ({said})." * bool(said), header, rows)


def headline(comparison: Comparison) -> tuple[str, Sequence[str], list[list[str]]]:
    """The ranking's title, header and rows, as text."""
    table = _tables.ranking(comparison._c)
    rows = [[cell.text for cell in row] for row in table.rows]
    return f"{comparison._c.benchmark.name}: {table.title}", table.header, rows
