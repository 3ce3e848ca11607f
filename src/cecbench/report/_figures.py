"""The figures of a report. Each stands alone, with its title and its legend."""

import math
from collections.abc import Sequence

from matplotlib.figure import Figure

from cecbench.analysis import Analysis
from cecbench.report import _paper, _plots
from cecbench.report._plots import Looks
from cecbench.report._scale import widest_label
from cecbench.suites import Case

#: In inches: on the page, and a two-column journal's text.
_WIDTH, _JOURNAL_WIDTH, _JOURNAL_HEIGHT = 10.5, 7.16, 8.8


def title_of(case: Case) -> str:
    """A problem in words."""
    return f"{case.suite} {case}: {case.spec.name}"


def _legend_grid(names: Sequence[str], looks: Looks, width: float, size: float) -> tuple[int, int]:
    """The columns and rows of a legend across so many inches, in a font of this size."""
    entry = _plots.legend_width(names, looks, size)
    rows = math.ceil(len(names) / max(1, int(width / entry)))
    return math.ceil(len(names) / rows), rows


def critical_difference(c: Analysis, looks: Looks) -> Figure | None:
    """The mean ranks, each with its algorithm's name."""
    if c.friedman is None:
        return None
    figure = Figure()
    axes = figure.add_subplot()
    height = _plots.ranks(axes, c, looks)
    figure.set_size_inches(_WIDTH, height + 0.35)
    axes.set_position((0, 0, 1, height / (height + 0.35)))
    return figure


def ecdf(c: Analysis, looks: Looks) -> Figure | None:
    """A panel for each dimension, over the ranked problems, for algorithms that have curves."""
    dims = sorted({case.table_dim for case in c.ranked})
    panels = {dim: curves for dim in dims if (curves := _plots.curves_at(c, dim))}
    if not panels:
        return None
    columns = min(len(panels), 2)
    rows = math.ceil(len(panels) / columns)
    figure = Figure((_WIDTH, 0.9 + 2.8 * rows), layout="constrained")
    figure.suptitle(f"{c.benchmark.name}: targets met")
    for i, (dim, curves) in enumerate(panels.items(), 1):
        _plots.ecdf(
            figure.add_subplot(rows, columns, i, title=_paper.dim_title(dim)), c, curves, looks
        )
    names = [name for name in c.columns if any(name in curves for curves in panels.values())]
    _plots.legend(figure, names, looks, loc="outside right center")
    return figure


def problem(c: Analysis, case: Case, looks: Looks) -> Figure:
    """Convergence beside box plots."""
    present = c.present(case)
    names = [series.algorithm for series in present]
    across, down = _legend_grid(names, looks, _WIDTH, 9)
    below, plots = 0.6 + 0.19 * down, max(2.3, 0.1 + 0.22 * len(present))
    height = below + plots + 0.35
    figure, bottom, tall = Figure((_WIDTH, height)), below / height, plots / height
    labels = 0.03 + 0.0068 * max(len(looks[name].label) for name in names)
    curves = figure.add_axes((0, 0, 1, 1))
    _plots.convergence(curves, present, looks)
    ticks = (0.15 + 0.08 * max(5, widest_label(curves.yaxis))) / _WIDTH
    curves.set_position((0.023 + ticks, bottom, 0.592 - ticks - labels, tall))
    _plots.boxes(figure.add_axes((0.625, bottom, 0.335, tall)), present, looks)
    figure.text(0.5, 1 - 0.22 / height, title_of(case), ha="center", fontsize=11)
    for axes in figure.axes:  # left to itself, matplotlib would measure every tick
        axes.xaxis.set_label_coords(0.5, -0.3 / plots)
        axes.yaxis.set_label_coords(-ticks / axes.get_position().width, 0.5)
    _plots.legend_below(figure, names, looks, across, 9)
    return figure


def grid(c: Analysis, cases: Sequence[Case], looks: Looks) -> Figure | None:
    """The median curves of a dimension's functions, on one page of a journal.

    A function outside the competition is left out if only some algorithms have it.
    """
    cases = [case for case in cases if case.official or c.all_have(case)] or cases
    with_curves = {s.algorithm for case in cases for s in c.present(case) if len(s.errors) > 1}
    names = [name for name in c.columns if name in with_curves]
    if not names:
        return None
    columns = min(len(cases), 5 if len(cases) > 20 else 4 if len(cases) > 9 else 3)
    rows = math.ceil(len(cases) / columns)
    across, down = _legend_grid(names, looks, _JOURNAL_WIDTH, 7)
    below, above = 0.55 + 0.15 * down, 0.5
    height = min(_JOURNAL_HEIGHT, below + above + rows * min(2.2, 6.2 / columns))
    figure = Figure((_JOURNAL_WIDTH, height))
    panels = figure.add_gridspec(
        rows,
        columns,
        left=0.085,
        right=0.98,
        bottom=below / height,
        top=1 - above / height,
        wspace=0.1 * columns,
        hspace=0.42,
    )
    for i, case in enumerate(cases):
        axes = figure.add_subplot(panels[i])
        axes.tick_params(labelsize=6, length=2, pad=1.5)
        axes.set_title(f"F{case.number}", fontsize=7, pad=2, y=1)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_label_coords(0, 0)
        _plots.convergence(axes, c.present(case), looks, small=True)
    figure.text(0.5, 1 - 0.2 / height, _paper.title_of(c, cases), ha="center", fontsize=9)
    figure.text(0.5, (below - 0.32) / height, "evaluations", ha="center", fontsize=7)
    figure.text(0.003, 0.5, "median error", va="center", rotation=90, fontsize=7)
    _plots.legend_below(figure, names, looks, across, 7)
    return figure
