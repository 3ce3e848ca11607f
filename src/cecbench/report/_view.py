"""What `cecbench.compare` gives: a comparison as frames, text, axes and a folder.

The class can be named without the `report` extra, so its methods import what they need.
"""

import functools
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cecbench.common import html_table, path_of, spans, unknown, whole
from cecbench.report._form import Curves, Form, Layout
from cecbench.results import Results, roster
from cecbench.suites import Case

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from cecbench.analysis import Analysis, Study
    from cecbench.report._style import Looks

_MOST_DIGITS = 16


class Comparison:
    """Some algorithms compared on one suite. Get one from `cecbench.compare`.

    Example:
        >>> rivals = {"jSO": "builtin:jSO", "SCA": "builtin:SCA"}
        >>> results = cecbench.run(2022, rivals, dim=10, functions="1-2", runs=5, budget=20_000)
        >>> comparison = cecbench.compare(results)
        >>> comparison.ranking()[["algorithm", "mean_rank"]]
          algorithm  mean_rank
        0       jSO        1.0
        1       SCA        2.0
    """

    def __init__(
        self, found: "Analysis", styles: Mapping[str, Mapping[str, Any]] | None, form: Form
    ) -> None:
        from cecbench.report._style import looks

        self._c, self._looks = found, looks(found.algorithms, roster(found.results), styles or {})
        self._form = form

    @property
    def results(self) -> Results:
        """What is compared."""
        return self._c.results

    @property
    def notes(self) -> dict[str, Sequence[str]]:
        """What a reader should know, by kind, as the report lists it."""
        from cecbench.report._methods import remarks

        c = self._c
        return {
            "Read": c.results.readings,
            "Skipped": c.results.skipped,
            "Warning": [*c.results.warnings, *c.cautions],
            "Failed": c.failures,
            "Quit early": c.quits,
            "Missing or unofficial": c.gaps,
            "Note": remarks(c),
        }

    def _frame(self, file: str, columns: Sequence[str]) -> "pd.DataFrame":
        import pandas as pd

        from cecbench.report._csv import sheets

        for name, header, rows in sheets(self._c):
            if name == file:
                return pd.DataFrame(list(rows), columns=list(header))
        return pd.DataFrame(columns=list(columns))

    def ranking(self) -> "pd.DataFrame":
        """Tabulate the algorithms' places.

        Returns:
            A row for each, best first, with the columns rank, algorithm, mean_rank, problems and
            basis.
        """
        from cecbench.report._csv import RANKING

        return self._frame("ranking.csv", RANKING)

    def scores(self) -> "pd.DataFrame":
        """Tabulate the competition's score.

        Returns:
            A row for each algorithm, with its total and the year's parts of it. There are no rows
            if the comparison is incomplete, or the suite has no score.
        """
        return self._frame("scores.csv", ("algorithm", "total"))

    def tests(self) -> "pd.DataFrame":
        """Tabulate the rank-sum tests against the baseline, or against ours.

        Returns:
            A row for each other algorithm and problem, with p, p_holm, and that algorithm's
            outcome: "win", "tie", "loss" or "too few runs".
        """
        from cecbench.report._csv import TESTS

        return self._frame("tests.csv", TESTS)

    def sensitivity(self) -> "pd.DataFrame":
        """Tabulate the labels that are one optimizer with different settings, as from `grid`.

        Returns:
            A row for each such label, with the columns algorithm, one for each setting that
            varies, and mean_rank. The ranks are among all algorithms of the comparison.
        """
        return self._frame("sensitivity.csv", ("algorithm", "mean_rank"))

    def _cases(self, dim: int | None, variant: str | None) -> list[Case]:
        groups = self._c.groups
        found = {
            key: cases
            for key, cases in groups.items()
            if dim in (None, *(case.dim for case in cases)) and self._fits(variant, key[1])
        }
        if len(found) == 1:
            return found.popitem()[1]
        choice = f"dim from {spans(case.dim for case in self._c.by_case)}"
        if any(name for _, name in groups):
            choice += f", and variant from {sorted({name or 'plain' for _, name in groups})}"
        raise ValueError(f"{'several groups of' if found else 'no'} results fit; choose {choice}")

    @staticmethod
    def _fits(wanted: str | None, variant: str) -> bool:
        return wanted in (None, variant, variant or "plain")

    def _case(self, function: int, dim: int | None, variant: str | None) -> Case:
        cases = self._cases(dim, variant)
        for case in cases:
            if case.number == function:
                return case
        raise ValueError(
            f"no results for function {function}; choose from {spans(c.number for c in cases)}"
        )

    def table(self, dim: int | None = None, *, variant: str | None = None) -> "pd.DataFrame":
        """Make the paper's table, as it is printed.

        Args:
            dim: The dimension, if the results have several.
            variant: The variant, if the results have several.

        Returns:
            Text, with a column for each algorithm and a row for each function. The last rows count
            the tests' signs and give the mean ranks.

        Raises:
            ValueError: No results fit, or those of several dimensions or variants do.
        """
        import pandas as pd

        from cecbench.report._paper import comparison

        table = comparison(self._c, self._cases(dim, variant), self._c.columns)
        rows = [
            [f"{cell.noted} {cell.mark}".strip() for cell in row]
            for row in (*table.rows, *table.footer)
        ]
        index = pd.Index([row[0] for row in rows], name=table.header[0])
        return pd.DataFrame([row[1:] for row in rows], index, list(table.header[1:]))

    def latex(
        self,
        dim: int | None = None,
        *,
        variant: str | None = None,
        label: str | None = None,
        caption: str | None = None,
        digits: int | None = None,
        layout: Layout | None = None,
    ) -> str:
        """Make the paper's table in LaTeX. It needs only the package booktabs.

        Args:
            dim: The dimension, if the results have several.
            variant: The variant, if the results have several.
            label: The label to refer to it by. Further parts have :2, :3 and so on after it.
            caption: Another caption. It is taken as plain text, and not as LaTeX.
            digits: The digits after the decimal point.
            layout: "stacked" puts each deviation below its mean, so that more algorithms fit.
                "rows" gives each function rows for the best, the mean, the deviation and the rank.
                By default it is the comparison's.

        Returns:
            One float, or as many even parts as a two-column page needs.

        Raises:
            ValueError: No results fit, or those of several dimensions or variants do. Or an
                argument cannot be used.
        """
        from cecbench.report import _captions, _latex, _paper

        layout = self._form.but(layout).layout
        if label is not None and not re.fullmatch(r"[A-Za-z0-9_:.+/ -]+", label):
            raise ValueError(f"a LaTeX label takes letters, digits and _:.+/-, not {label!r}")
        digits = None if digits is None else whole("digits", digits, 0, _MOST_DIGITS)
        cases = self._cases(dim, variant)
        parts = _paper.comparison_parts(
            self._c, cases, digits, layout, "" if layout == "inline" else f"-{layout}"
        )
        if caption is not None:
            parts = {name: replace(table, title=caption) for name, table in parts.items()}
        if label is None:
            return "".join(_latex.texts(parts, _captions.labeller(self._c)).values())
        return _latex.latex(list(parts.values()), label)

    def plot_convergence(
        self,
        function: int,
        dim: int | None = None,
        ax: "Axes | None" = None,
        *,
        variant: str | None = None,
        curves: Curves | None = None,
    ) -> "Axes":
        """Draw the errors against the evaluations.

        Args:
            function: The function's number.
            dim: The dimension, if the results have several.
            ax: The axes to draw on. By default there is a new figure for a journal's column.
            variant: The variant, if the results have several.
            curves: "median", with its quartiles, or "mean". By default as the comparison has it.

        Returns:
            The axes.

        Raises:
            ValueError: No results fit, or those of several dimensions or variants do.
        """
        from cecbench.report import _plots

        draw = functools.partial(_plots.convergence, curves=self._form.but(curves=curves).curves)
        return self._curves(draw, self._case(function, dim, variant), ax)

    def plot_violation(
        self,
        function: int,
        dim: int | None = None,
        ax: "Axes | None" = None,
        *,
        variant: str | None = None,
        curves: Curves | None = None,
    ) -> "Axes":
        """Draw the violation against the evaluations.

        Args:
            function: The function's number.
            dim: The dimension, if the results have several.
            ax: The axes to draw on. By default there is a new figure for a journal's column.
            variant: The variant, if the results have several.
            curves: "median", with its quartiles, or "mean". By default as the comparison has it.

        Returns:
            The axes.

        Raises:
            ValueError: No results fit, or the function has no constraints.
        """
        from cecbench.report import _plots

        if not (case := self._case(function, dim, variant)).spec.constrained:
            raise ValueError(f"{case.label} has no constraints")
        draw = functools.partial(_plots.violation, curves=self._form.but(curves=curves).curves)
        return self._curves(draw, case, ax)

    def _curves(self, draw: Callable[..., list[str]], case: Case, ax: "Axes | None") -> "Axes":
        from cecbench.report import _axes, _captions

        with _axes.canvas(ax) as on:
            on.legend(draw(on.axes, self._c.present(case), self._looks, real=True), self._looks)
            on.title(_captions.problem_title(self._c, case))
        return on.axes

    def plot_boxes(
        self,
        function: int,
        dim: int | None = None,
        ax: "Axes | None" = None,
        *,
        variant: str | None = None,
    ) -> "Axes":
        """Draw the final errors as box plots.

        Args:
            function: The function's number.
            dim: The dimension, if the results have several.
            ax: The axes to draw on. By default there is a new figure for a journal's column.
            variant: The variant, if the results have several.

        Returns:
            The axes.

        Raises:
            ValueError: No results fit, or those of several dimensions or variants do.
        """
        from cecbench.report import _axes, _captions, _plots

        case = self._case(function, dim, variant)
        present = self._c.present(case)
        with _axes.canvas(ax, height=max(2.0, 0.8 + 0.16 * len(present))) as on:
            _plots.boxes(on.axes, present, self._looks, real=True)
            on.title(_captions.problem_title(self._c, case))
        return on.axes

    def plot_ranks(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the critical-difference diagram of the mean ranks.

        Args:
            ax: The axes to draw on. By default there is a new figure for two columns.

        Returns:
            The axes.

        Raises:
            ValueError: There are no two algorithms with a problem in common.
        """
        from cecbench.report import _axes, _plots, _style

        height = 1.2 + 0.12 * len(self._c.algorithms)
        with _axes.canvas(ax, _style.TWO_COLUMNS, height) as on:
            _plots.ranks(on.axes, self._c, self._looks)
        return on.axes

    def plot_ecdf(self, dim: int | None = None, ax: "Axes | None" = None) -> "Axes":
        """Draw the share of targets that the runs have met against the share of the budget.

        Args:
            dim: Only this dimension. By default all count.
            ax: The axes to draw on. By default there is a new figure for a journal's column.

        Returns:
            The axes.

        Raises:
            ValueError: No algorithm has curves on all ranked problems with a known optimum.
        """
        from cecbench.report import _axes, _plots, _tables

        c = self._c
        dims = sorted({case.table_dim for case in c.ranked if dim in (None, case.dim)})
        known = {case.table_dim for case in c.ranked if case.spec.f_opt is not None}
        dims = [each for each in dims if each in known]
        panels = [_plots.curves_at(c, each) for each in dims]
        names = [name for name in c.columns if panels and all(name in p for p in panels)]
        if not names:
            raise ValueError("no algorithm has curves on all these ranked problems")
        with _axes.canvas(ax) as on:
            _plots.ecdf(
                on.axes, c, {n: [s for p in panels for s in p[n]] for n in names}, self._looks
            )
            on.legend(names, self._looks)
            where = f", D = {spans(dims)}" if all(dims) else ""
            on.title(f"{c.benchmark.name}{where}: targets met{_tables.after(c)}")
        return on.axes

    def _study(self, settings: Sequence[str], optimizer: str | None) -> "Study":
        from cecbench.analysis import studies

        found = studies(self._c)
        if not found:
            raise ValueError("no optimizer has several labels with different settings here")
        if optimizer is not None:
            names = {name for study in found for name in (study.optimizer, study.title)}
            if optimizer not in names:
                raise unknown("optimizer with varied settings", optimizer, names)
            found = [study for study in found if optimizer in (study.optimizer, study.title)]
        fitting = [study for study in found if set(settings) <= set(study.varied)]
        if len(fitting) != 1:
            known = "; ".join(f"{s.title} varies {', '.join(s.varied)}" for s in found)
            advice = (
                "Choose one with optimizer=" if fitting else f"None varies {' and '.join(settings)}"
            )
            raise ValueError(f"{known}. {advice}")
        return fitting[0]

    def plot_sensitivity(
        self, *settings: str, ax: "Axes | None" = None, optimizer: str | None = None
    ) -> "Axes":
        """Draw the mean rank against one setting as a line, or against two as a heat map.

        Args:
            settings: Their names. Ranks are averaged over any other setting that varies. With
                no name, it takes the one or two that vary.
            ax: The axes to draw on. By default there is a new figure for a journal's column.
            optimizer: Whose settings, if several optimizers vary these.

        Returns:
            The axes.

        Raises:
            ValueError: No single optimizer varies these settings, or there are more than two.
        """
        from cecbench.report import _axes, _plots

        study = self._study(settings, optimizer)
        names = tuple(dict.fromkeys(settings)) or study.varied
        if len(names) > 2:
            raise ValueError(f"name one or two of the settings {', '.join(names)}")
        with _axes.canvas(ax) as on:
            _plots.sensitivity(on.axes, self._c, study, names)
        return on.axes

    def plot_scalability(
        self, function: int, ax: "Axes | None" = None, *, variant: str | None = None
    ) -> "Axes":
        """Draw a function's median final error and its quartiles against the dimension.

        Args:
            function: The function's number.
            ax: The axes to draw on. By default there is a new figure for a journal's column.
            variant: The variant, if the results have several.

        Returns:
            The axes.

        Raises:
            ValueError: The function has no results at several dimensions in one variant.
        """
        from cecbench.analysis import across_dims
        from cecbench.report import _axes, _plots, _tables

        found = [
            cases
            for (name, number), cases in across_dims(self._c).items()
            if number == function and self._fits(variant, name)
        ]
        if len(found) != 1:
            why = "several variants; choose one" if found else "no results at several dimensions"
            raise ValueError(f"function {function} has {why}")
        present = [series for case in found[0] for series in self._c.present(case)]
        first, spent = found[0][0], _tables.budgets(present)
        with _axes.canvas(ax) as on:
            on.legend(_plots.scalability(on.axes, present, self._looks, real=True), self._looks)
            on.title(f"{first.suite} F{function}: {first.spec.name}, {spent}")
        return on.axes

    def plot_log(
        self,
        name: str,
        function: int,
        dim: int | None = None,
        ax: "Axes | None" = None,
        *,
        variant: str | None = None,
    ) -> "Axes":
        """Draw the median and the quartiles of a quantity from `Recorder.log`.

        Args:
            name: The name of the quantity, such as "diversity".
            function: The function's number.
            dim: The dimension, if the results have several.
            ax: The axes to draw on. By default there is a new figure for a journal's column.
            variant: The variant, if the results have several.

        Returns:
            The axes.

        Raises:
            ValueError: No run on that problem has logged this name.
        """
        from cecbench.analysis import logged_names
        from cecbench.report import _plots

        case = self._case(function, dim, variant)
        present = self._c.present(case)
        if not (known := logged_names(present)):
            raise ValueError(f"no run on {case} has logged anything; call run.log in the optimizer")
        if name not in known:
            raise unknown("logged quantity", name, known)
        return self._curves(functools.partial(_plots.logged, name=name), case, ax)

    def write(
        self,
        out: str | os.PathLike[str] = "report",
        *,
        pdf: bool = False,
        layout: Layout | None = None,
        curves: Curves | None = None,
    ) -> Path:
        """Write the folder that `cecbench report` writes, whole or not at all.

        Args:
            out: The folder. It may hold an earlier report, which is replaced.
            pdf: Write the figures as PDF too, beside SVG.
            layout: Another than the comparison's, as for `latex`.
            curves: Other ones than the comparison's, as for `plot_convergence`.

        Returns:
            The path of its page.

        Raises:
            ValueError: It would overwrite a file that no report wrote.
        """
        from cecbench.report._write import fill, replacing

        form = self._form.but(layout, curves)
        with replacing(path_of(out), [self._c]) as folder:
            fill(folder, self._c, self._looks, form, pdf)
        return path_of(out) / "index.html"

    def __repr__(self) -> str:
        return f"<Comparison on {self._c.benchmark.name}, best first: {', '.join(self._c.order)}>"

    def _repr_html_(self) -> str:
        title, header, rows = headline(self)
        said = ", ".join(
            f"{kind.lower()}: {len(texts)}"
            for kind, texts in self.notes.items()
            if texts and kind != "Read"
        )
        return html_table(f"{title} See `notes` ({said})." if said else title, header, rows)


def parts_of(comparison: Comparison) -> tuple["Analysis", "Looks", Form]:
    """What a report is written from."""
    return comparison._c, comparison._looks, comparison._form


def headline(*comparisons: Comparison) -> tuple[str, Sequence[str], list[list[str]]]:
    """The title, header and rows of the ranking on one suite, or on several together."""
    from cecbench.report import _front, _tables

    analyses = [comparison._c for comparison in comparisons]
    table = _front.overall(analyses) if len(analyses) > 1 else _tables.ranking(analyses[0])
    rows = [[cell.text for cell in row] for row in table.rows]
    words = table.in_words if table.note else table.title
    return f"{', '.join(c.benchmark.name for c in analyses)}: {words}", table.header, rows
