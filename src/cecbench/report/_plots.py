"""What is drawn on one pair of axes."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator

from cecbench.analysis import (
    Analysis,
    cliques,
    curve,
    is_geometric,
    quartiles,
    share_of_targets,
    target_range,
)
from cecbench.common import counted
from cecbench.report._scale import Scale, widest_label
from cecbench.report._style import Look
from cecbench.results import Series

Looks = Mapping[str, Look]


def _line(look: Look, size: int = 4, width: float = 1.3) -> dict[str, Any]:
    return {
        "color": look.colour,
        "linestyle": look.dashes,
        "marker": look.marker,
        "markersize": size,
        "linewidth": width,
    }


def legend(owner: Any, names: Sequence[str], looks: Looks, **placing: Any) -> None:
    """The labels go in afterwards, since a legend drops those that start with an underscore."""
    lines = [Line2D([], [], **_line(looks[name])) for name in names]
    made = owner.legend(lines, ["."] * len(lines), frameon=False, **placing)
    for text, name in zip(made.get_texts(), names, strict=True):
        text.set_text(looks[name].label)


def legend_below(
    figure: Figure, names: Sequence[str], looks: Looks, across: int, size: float
) -> None:
    """A legend in rows of so many, placed by hand: matplotlib's takes a quarter of a report."""
    inches, down = figure.dpi_scale_trans, math.ceil(len(names) / across)
    width = legend_width(names, looks, size)
    left = (figure.get_figwidth() - across * width) / 2 + size / 72
    for i, name in enumerate(names):
        x, y = left + i % across * width, (down - i // across - 0.3) * 1.5 * size / 72
        stroke = np.array([0, 1, 2]) * size / 72
        look = looks[name]
        figure.add_artist(
            Line2D(x + stroke, [y] * 3, **_line(look), markevery=[1], transform=inches)
        )
        figure.text(x + 1.3 * stroke[2], y, look.label, va="center", size=size, transform=inches)


def legend_width(names: Sequence[str], looks: Looks, size: float) -> float:
    """The inches that an entry of a legend needs."""
    return (0.66 * max(len(looks[name].label) for name in names) + 4) * size / 72


def ranks(axes: Axes, c: Analysis, looks: Looks) -> float:
    """Mean ranks on a line, and the height that they need in inches.

    A bar joins algorithms that Nemenyi's test cannot tell apart.
    """
    if c.friedman is None:
        raise ValueError("mean ranks need two algorithms with a problem in common")
    names = sorted(c.algorithms, key=c.mean_ranks.__getitem__)
    k, half, difference = len(names), math.ceil(len(names) / 2), c.friedman.critical_difference
    bars = cliques([c.mean_ranks[n] for n in names], difference) if c.can_separate_ranks else []
    top = 0.8 + 0.4 * len(bars)
    axes.set(xlim=(1 - (k - 1) / 2, k + (k - 1) / 2), ylim=(top + half, -2.6))
    axes.set_title(f"{c.benchmark.name}: mean ranks on {counted(len(c.ranked), 'problem')}")
    axes.set_axis_off()
    axes.plot([1, k], [0, 0], color="black", linewidth=1, clip_on=False)
    for rank in range(1, k + 1, math.ceil(k / 20)):
        axes.plot([rank, rank], [0, -0.25], color="black", linewidth=1, clip_on=False)
        axes.text(rank, -0.45, str(rank), ha="center")
    axes.plot([1, min(k, 1 + difference)], [-1.5, -1.5], "|-", color="black", clip_on=False)
    caution = "" if c.can_separate_ranks else ": too few problems to separate any two"
    axes.text(1, -1.85, f"critical difference {difference:.2f}{caution}")
    for i, name in enumerate(names):
        look, rank, left = looks[name], c.mean_ranks[name], i < half
        x, y = (1 - 0.03 * (k - 1), top + i) if left else (k + 0.03 * (k - 1), top + k - 1 - i)
        axes.plot([rank, rank, x], [0, y, y], **_line(look), markevery=[0, 2], clip_on=False)
        offset, side = ((-7, 0), "right") if left else ((7, 0), "left")
        placing: dict[str, Any] = {"textcoords": "offset points", "annotation_clip": False}
        axes.annotate(f"{look.label} ({rank:.2f})", (x, y), offset, ha=side, va="center", **placing)
    for i, ends in enumerate(bars):
        axes.plot(ends, [0.5 + 0.4 * i] * 2, color="#333333", linewidth=3.5, clip_on=False)
    return 0.25 * (top + half + 2.6)


def curves_at(c: Analysis, dim: int) -> dict[str, list[Series]]:
    """The series on the ranked problems of a dimension, of the algorithms that have curves."""
    cases = [case for case in c.ranked if case.table_dim == dim]
    found = {name: [c.by_case[case][name] for case in cases] for name in c.columns}
    return {n: own for n, own in found.items() if own and all(len(s.errors) > 1 for s in own)}


def ecdf(axes: Axes, c: Analysis, curves: Mapping[str, Sequence[Series]], looks: Looks) -> None:
    """The share of targets met against the share of the budget."""
    ends = target_range(c.series)
    for name, own in curves.items():
        length = min(len(series.errors) for series in own)
        schedules = defaultdict(list)  # geometric checkpoints differ between dimensions
        for series in own:
            schedules[tuple(n / series.budget for n in series.checkpoints[-length:])].append(series)
        spent, met = np.unique(list(schedules)), 0.0
        for shares, each in schedules.items():
            reached = np.searchsorted(shares, spent, "right")
            met += (
                np.append(0, share_of_targets(each, length, ends))[reached] * len(each) / len(own)
            )
        marks = np.unique(np.geomspace(1, len(spent), 12).astype(int) - 1).tolist()
        axes.plot(
            spent,
            met,
            **_line(looks[name]),
            markevery=marks if len(spent) > 50 else None,
            label=name,
        )
    axes.set(xlabel="share of the budget", ylabel="share of targets met", xscale="log")
    wide = axes.get_xlim()[0] < 0.005
    axes.xaxis.set_major_locator(LogLocator(subs=(1,) if wide else (1, 2, 5)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("")
    axes.set_ylim(bottom=0)
    axes.grid(True)


def convergence(
    axes: Axes, present: Sequence[Series], looks: Looks, *, real: bool = False, small: bool = False
) -> list[str]:
    """Median errors with their quartiles, or in small without those. Gives who has a curve."""
    drawn = [series for series in present if series.runs and len(series.errors) > 1]
    curves = {series.algorithm: curve(series) for series in drawn}
    bands = {name: quartiles(errors) for name, (_, errors) in curves.items()}
    scale = Scale(
        [band[1] if small else band for band in bands.values()], real, floor=present[0].rules.floor
    )
    along, outlines = Scale([], real, any(map(is_geometric, drawn))), []
    for name, (counts, _) in curves.items():
        x, (low, median, high) = along(counts), scale(bands[name])
        marks = np.searchsorted(x, np.linspace(x[0], x[-1], 4 if small else 12)).clip(
            max=len(x) - 1
        )
        style = _line(looks[name], 2, 0.7) if small else _line(looks[name])
        axes.plot(x, median, **style, markevery=np.unique(marks).tolist(), label=name)
        outline = np.column_stack([[*x, *x[::-1]], [*low, *high[::-1]]])
        outlines.append(outline[np.isfinite(outline[:, 1])])
    if not small:
        colours = [looks[name].colour for name in curves]
        axes.add_collection(PolyCollection(outlines, facecolors=colours, alpha=0.15, linewidths=0))
        axes.set(xlabel="evaluations", ylabel="error: median and quartiles")
    scale.label(axes, "y", ticks=4 if small else 5, digits=4 if small else 8)
    along.label(axes, "x", 3 if small else 5, counts=True)
    axes.autoscale_view()
    if not curves:
        axes.set_axis_off()
        axes.text(0.5, 0.5, "No curves", ha="center", transform=axes.transAxes)
    return list(curves)


def boxes(axes: Axes, present: Sequence[Series], looks: Looks, *, real: bool = False) -> None:
    """Whiskers reach the best and the worst run. A summary shows as its median alone."""
    figures = [
        np.array([s.statistics["best"], *quartiles(s.finals), s.statistics["worst"]])
        if s.runs
        else np.array([np.nan, np.nan, s.statistics["median"], np.nan, np.nan])
        for s in present
    ]
    scale, frames, whiskers, colours = (
        Scale(figures, real, floor=present[0].rules.floor),
        [],
        [],
        [],
    )
    for y, (series, (best, low, median, high, worst)) in enumerate(
        zip(present, map(scale, figures), strict=True)
    ):
        look = looks[series.algorithm]
        axes.plot([median], [y], **_line(look, size=6))
        if not real:  # far sooner drawn than ticks
            axes.text(
                -0.02, y, look.label, ha="right", va="center", transform=axes.get_yaxis_transform()
            )
        if np.isfinite([best, low, high, worst]).all():
            frames.append([(low, y - 0.3), (high, y - 0.3), (high, y + 0.3), (low, y + 0.3)])
            whiskers.append([(best, y), (worst, y)])
            colours.append(look.colour)
    axes.add_collection(LineCollection(whiskers, colors=colours, linewidths=1))
    axes.add_collection(
        PolyCollection(frames, facecolors=[f"{c}40" for c in colours], edgecolors=colours)
    )
    scale.label(axes, "x")
    axes.autoscale_view()
    if not scale.logarithmic and widest_label(axes.xaxis) > 7:
        scale.label(axes, "x", ticks=3)
    axes.set(ylim=(len(present) - 0.4, -0.6), yticks=[], xlabel="final error")
    if real:
        axes.set_yticks(range(len(present)), [looks[series.algorithm].label for series in present])
