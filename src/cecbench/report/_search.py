"""The qualitative figure of one run, as papers on metaheuristics show it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cecbench.common import Array
from cecbench.function import get
from cecbench.recorder import Recorder, diversity
from cecbench.report import _landscape
from cecbench.report._scale import Scale
from cecbench.report._style import SMALL, TWO_COLUMNS, drawing, embed_real_fonts
from cecbench.runtime import PENALTY

#: More points than these only hide the map, and make the file larger.
_MOST_POINTS, _MOST_SPREADS = 3000, 200
#: So many points in a row count as recent: about one generation of a usual population.
_RECENT = 30
_COLOUR = "#0072B2"


def _improvements(values: Array) -> np.ndarray:
    """The indices at which the best value so far has changed."""
    best = np.minimum.accumulate(np.where(np.isnan(values), np.inf, values))
    return np.flatnonzero(best < np.append(np.inf, best[:-1]))


def _against_evaluations(
    axes: Axes, counts: Array, heights: Array, scale: Scale, title: str
) -> None:
    axes.plot(counts, scale(heights), color=_COLOUR, linewidth=1, drawstyle="steps-post")
    scale.label(axes, "y", ticks=4, digits=5)
    Scale([], True, False).label(axes, "x", 3, counts=True)
    axes.set(xlabel="evaluations", title=title)


def _curves(places: list[Axes], run: Recorder, points: Array, values: Array) -> None:
    f, total = run.function, len(values)
    if run.record.strict_bounds:
        values = np.where(((points < f.lower) | (points > f.upper)).any(axis=1), np.inf, values)
    steps = _improvements(values)
    counts, steps = np.append(steps + 1, total), np.append(steps, steps[-1])
    linear = Scale([], True, False)
    _against_evaluations(places[0], counts, points[steps, 0], linear, "x1 of the best point")

    ends = np.unique(np.linspace(min(_RECENT, total), total, _MOST_SPREADS).astype(int))
    spreads = np.array([diversity(points[max(0, end - _RECENT) : end]) for end in ends])
    title = f"Spread of the last {_RECENT} points"
    _against_evaluations(places[1], ends, spreads, Scale([spreads], True), title)

    best = values[steps]
    best = np.where(best < PENALTY, best, np.nan) if f.constrained else best
    is_value = f.f_opt is None or f.maximize
    heights = -best if f.maximize else best - (f.f_opt or 0)
    title = f"Best {'feasible ' if f.constrained else ''}{'value' if is_value else 'error'}"
    scale = Scale([heights], True, signed=is_value)
    _against_evaluations(places[2], counts, heights, scale, title)


def _points(axes: Axes, run: Recorder, points: Array, best: Array) -> None:
    """The evaluated points, from white for the first to red for the last."""
    shown = np.unique(np.linspace(0, len(points) - 1, _MOST_POINTS).astype(int))
    second = points[shown, 1] if run.dim > 1 else shown + 1
    axes.scatter(points[shown, 0], second, s=2, c=shown, cmap="Reds", linewidths=0, rasterized=True)
    axes.set(xlabel="x1", ylabel="x2" if run.dim > 1 else "evaluation")
    axes.set_title("Points, late ones dark", loc="left")
    if run.dim > 1:
        _landscape.star(axes, best, "best")


def figure_of(run: Recorder, title: str | None) -> Figure:
    """The figure of a run that has a history and a best point."""
    f, history, best = run.function, run.history, run.best_x
    assert history is not None
    assert best is not None
    quiet = get(f.suite, f.number, f.dim, variant=f.variant, noise=False)
    steps = _landscape.steps_for(quiet, best)
    found = _landscape.Slice.of(quiet, best, steps) if steps >= _landscape.FEWEST_STEPS else None
    caption = f"{_landscape.name_of(f)}, D = {f.dim}"
    if f.dim > 2 and found:
        caption += "\nthe landscape is a slice through the best point, along x1 and x2"
    with drawing():
        figure = Figure((TWO_COLUMNS, 5.0), dpi=_landscape.DPI, layout="constrained")
        figure.suptitle(f"{title} on {caption}" if title else caption)
        rows = figure.add_gridspec(2, 1, height_ratios=(5, 3))
        maps, curves = rows[0].subgridspec(1, 2), rows[1].subgridspec(1, 3)
        landscape = found.surface(figure, maps[0]) if found else figure.add_subplot(maps[0])
        landscape.set_title("Landscape" if found else "The function is too slow to draw")
        if not found:
            landscape.set_axis_off()
        axes = figure.add_subplot(maps[1])
        if found and f.dim > 1 and (contours := found.contours(axes)) is not None:
            contours.set_alpha(0.6)
        _points(axes, run, history.x, best)
        _curves([figure.add_subplot(curves[i]) for i in range(3)], run, history.x, history.f)
        for each in figure.axes:
            each.tick_params(labelsize=SMALL)
    embed_real_fonts(figure)
    return figure
