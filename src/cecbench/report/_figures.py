"""The figures of a report. Each stands alone, and fits one column of a journal or two."""

import functools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cecbench.analysis import Analysis, Study, across_dims, logged_names
from cecbench.exports import file_names
from cecbench.report import _captions, _legends, _plots, _studies
from cecbench.report._cells import evenly
from cecbench.report._fast_artists import Ticks
from cecbench.report._problem import ProblemFigures
from cecbench.report._style import COLUMN, PAGE_HEIGHT, SMALL, TWO_COLUMNS, Looks
from cecbench.report._tables import after, budgets
from cecbench.results import Series
from cecbench.suites import Case

#: Makes a figure, or gives None if there is nothing to draw. It can be sent to another process.
#: The figure is good until the next recipe is called.
Recipe = Callable[[Analysis, Looks], Figure | None]
#: Draws some series on small axes, and gives the algorithms that it has drawn.
Panel = Callable[[Axes, Sequence[Series], Looks], list[str]]

#: So many panels fit one page.
_MOST_PANELS = 35


def _critical_difference(c: Analysis, looks: Looks) -> Figure | None:
    if c.friedman is None:
        return None
    figure, title = Figure(), 0.3
    axes = figure.add_subplot()
    height = _plots.ranks(axes, c, looks)
    figure.set_size_inches(TWO_COLUMNS, height + title)
    axes.set_position((0, 0, 1, height / (height + title)))
    return figure


def _ecdf(c: Analysis, looks: Looks) -> Figure | None:
    """A panel for each dimension, over the ranked problems, for algorithms that have curves."""
    dims = sorted({case.table_dim for case in c.ranked})
    panels = {dim: curves for dim in dims if (curves := _plots.curves_at(c, dim))}
    if not panels:
        return None
    names = [name for name in c.columns if any(name in curves for curves in panels.values())]
    columns = min(len(panels), 2)
    rows, width = math.ceil(len(panels) / columns), COLUMN if columns == 1 else TWO_COLUMNS
    below = (_legends.shape(names, looks, width)[1] + 0.5) * _legends.ROW_HEIGHT
    height = below + 0.3 + 2.1 * rows
    figure = Figure((width, height))
    figure.set_layout_engine("constrained", rect=(0, below / height, 1, 1 - below / height))
    figure.suptitle(f"{c.benchmark.name}: targets met{after(c)}", wrap=True)
    for i, (dim, curves) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(rows, columns, i, title=_captions.dim_title(dim))
        _plots.ecdf(axes, c, curves, looks)
    _legends.legend_below(figure, names, looks)
    return figure


def _grid(
    panels: Mapping[str, Sequence[Case]],
    draw: Panel,
    words: tuple[str, str, str],
    c: Analysis,
    looks: Looks,
) -> Figure | None:
    """Small panels by their titles, on one page. The words are the title and the two axes'."""
    columns = min(len(panels), 5 if len(panels) > 20 else 4 if len(panels) > 9 else 3)
    rows, width = math.ceil(len(panels) / columns), COLUMN if columns == 1 else TWO_COLUMNS
    figure, drawn = Figure((width, PAGE_HEIGHT)), set()
    places = figure.add_gridspec(rows, columns, wspace=0.11 * columns, hspace=0.45)
    for i, (title, cases) in enumerate(panels.items()):
        axes = figure.add_subplot(places[i])
        Ticks(axes, length=2, pad=1.5)
        axes.set_title(title, fontsize=SMALL, pad=2, y=1)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_label_coords(0, 0)
        drawn.update(draw(axes, [series for case in cases for series in c.present(case)], looks))
    if not (names := [name for name in c.columns if name in drawn]):
        return None
    below, above = 0.45 + _legends.shape(names, looks, width)[1] * _legends.ROW_HEIGHT, 0.5
    height = min(PAGE_HEIGHT, below + above + rows * min(2.0, 6.2 / columns))
    figure.set_size_inches(width, height)
    figure.subplots_adjust(0.68 / width, below / height, 1 - 0.15 / width, 1 - above / height)
    heading, across, up = words
    figure.text(0.5, 1 - 0.05 / height, heading, ha="center", va="top", wrap=True)
    figure.text(0.5, (below - 0.32) / height, across, ha="center", fontsize=SMALL)
    figure.text(
        0.003, (below + height - above) / 2 / height, up, va="center", rotation=90, fontsize=SMALL
    )
    _legends.legend_below(figure, names, looks)
    return figure


def _sensitivity(study: Study, c: Analysis, _looks: Looks) -> Figure:
    """A heat map of two settings, or else a line for each."""
    views = [study.varied] if len(study.varied) == 2 else [(name,) for name in study.varied]
    columns = min(len(views), 2)
    rows, width = math.ceil(len(views) / columns), COLUMN if columns == 1 else TWO_COLUMNS
    figure = Figure((width, 2.5 * rows), layout="constrained")
    for i, names in enumerate(views, 1):
        _plots.sensitivity(figure.add_subplot(rows, columns, i), c, study, names)
    return figure


def _pages(
    name: str, panels: Mapping[str, Sequence[Case]], draw: Panel, words: tuple[str, str, str]
) -> Iterator[tuple[str, Recipe]]:
    """Grids for as many pages as the panels need."""
    titles = list(panels)
    for page, part in enumerate(evenly(len(titles), _MOST_PANELS) if titles else (), 1):
        own = {titles[i]: panels[titles[i]] for i in part}
        yield name if page == 1 else f"{name}-{page}", functools.partial(_grid, own, draw, words)


def _quantity(cases: Sequence[Case]) -> str:
    return " or ".join(sorted(set(map(_captions.plotted, cases))))


def _of_group(
    c: Analysis, place: str, cases: Sequence[Case], curves: str
) -> Iterator[tuple[str, Recipe]]:
    """A function outside the competition is left out if only some algorithms have it."""
    cases = [case for case in cases if case.official or c.all_have(case)] or cases
    title, panels = _captions.title_of(c, cases), {case.label: [case] for case in cases}
    in_shares = _plots.has_no_counts([s for case in cases for s in c.present(case)])
    across = _plots.ACROSS[in_shares]
    manner: dict[str, Any] = {"small": True, "in_shares": in_shares, "curves": curves}
    words = title, across, f"{curves} {_quantity(cases)}"
    small_curves = functools.partial(_plots.convergence, **manner)
    yield from _pages(f"convergence-{place}", panels, small_curves, words)
    constrained = {case.label: [case] for case in cases if case.spec.constrained}
    words = title, across, f"{curves} violation"
    small_violations = functools.partial(_plots.violation, **manner)
    yield from _pages(f"violation-{place}", constrained, small_violations, words)
    names = logged_names([series for case in cases for series in c.present(case)])
    for name, stem in zip(names, file_names(names), strict=True):
        small_logs = functools.partial(_plots.logged, name=name, small=True)
        words = title, "evaluations", f"{name}: median and quartiles"
        yield from _pages(f"log-{stem}-{place}", panels, small_logs, words)


def _scalability(c: Analysis) -> Iterator[tuple[str, Recipe]]:
    found, small = across_dims(c), functools.partial(_plots.scalability, small=True)
    for variant in dict.fromkeys(variant for variant, _ in found):
        panels = {cases[0].label: cases for (own, _), cases in found.items() if own == variant}
        cases = [case for each in panels.values() for case in each]
        spent = budgets([series for case in cases for series in c.present(case)])
        title = f"{c.benchmark.name} {variant}".strip() + (after(c) or f", {spent}")
        words = title, "dimension", f"median final {_quantity(cases)}"
        yield from _pages(f"scalability-{variant}".rstrip("-"), panels, small, words)


def recipes(c: Analysis, curves: str) -> dict[str, Recipe]:
    """All figures of a report by the name of their file, with the slowest to draw first."""
    found = dict(_scalability(c))
    for key, cases in c.groups.items():
        found.update(_of_group(c, _captions.place_of(*key), cases, curves))
    found |= {"ecdf": _ecdf, "critical-difference": _critical_difference}
    for stem, study in _studies.by_stem(c).items():
        found[stem] = functools.partial(_sensitivity, study)
    draw = ProblemFigures(curves).draw
    return found | {_captions.anchor(case): functools.partial(draw, case) for case in c.by_case}
