"""The figures of a report."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, LogLocator, MaxNLocator

from cecbench.analysis import Comparison, cliques, curve, quartiles, share_of_targets
from cecbench.report._style import Look, Scale
from cecbench.results import Series
from cecbench.suites import Case

Looks = Mapping[str, Look]
_WIDTH = 10.5


def _line(look: Look, size: int = 4) -> dict[str, Any]:
    return {
        "color": look.colour,
        "linestyle": look.dashes,
        "marker": look.marker,
        "markersize": size,
        "linewidth": 1.3,
    }


def critical_difference(c: Comparison, looks: Looks) -> Figure | None:
    """Mean ranks on a line. A bar joins algorithms that Nemenyi's test cannot tell apart."""
    if c.friedman is None:
        return None
    names = sorted(c.algorithms, key=c.mean_ranks.__getitem__)
    k, half, difference = len(names), math.ceil(len(names) / 2), c.friedman.critical_difference
    bars = cliques([c.mean_ranks[name] for name in names], difference)
    top = 0.8 + 0.4 * len(bars)
    figure = Figure((_WIDTH, 0.25 * (top + half + 2.6)))
    axes = figure.add_axes((0.25, 0, 0.5, 1), xlim=(1, k), ylim=(top + half, -2.6))
    axes.set_axis_off()
    axes.plot([1, k], [0, 0], color="black", linewidth=1, clip_on=False)
    for rank in range(1, k + 1, math.ceil(k / 20)):
        axes.plot([rank, rank], [0, -0.25], color="black", linewidth=1, clip_on=False)
        axes.text(rank, -0.45, str(rank), ha="center")
    axes.plot([1, min(k, 1 + difference)], [-1.5, -1.5], "|-", color="black", clip_on=False)
    axes.text(1, -1.85, f"critical difference {difference:.2f}")
    for i, name in enumerate(names):
        look, rank, left = looks[name], c.mean_ranks[name], i < half
        x, y = (1 - 0.03 * (k - 1), top + i) if left else (k + 0.03 * (k - 1), top + k - 1 - i)
        axes.plot([rank, rank, x], [0, y, y], **_line(look), markevery=[0, 2], clip_on=False)
        offset, side = ((-7, 0), "right") if left else ((7, 0), "left")
        placing: dict[str, Any] = {"textcoords": "offset points", "annotation_clip": False}
        axes.annotate(f"{look.label} ({rank:.2f})", (x, y), offset, ha=side, va="center", **placing)
    for i, ends in enumerate(bars):
        axes.plot(ends, [0.5 + 0.4 * i] * 2, color="#333333", linewidth=3.5, clip_on=False)
    return figure


def ecdf(c: Comparison, looks: Looks) -> Figure | None:
    """A panel for each dimension, over the ranked problems, for algorithms that have curves."""
    panels = {}
    for dim, group in itertools.groupby(c.ranked, lambda case: case.dim):
        cases = list(group)
        curves = {name: [c.by_case[case][name] for case in cases] for name in c.order}
        if curves := {n: own for n, own in curves.items() if all(len(s.errors) > 1 for s in own)}:
            panels[dim] = curves
    if not panels:
        return None
    columns = min(len(panels), 2)
    rows = math.ceil(len(panels) / columns)
    figure, lines = Figure((_WIDTH, 0.6 + 2.8 * rows), layout="constrained"), {}
    for i, (dim, curves) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(rows, columns, i)
        for name, own in curves.items():
            length = min(len(series.errors) for series in own)
            spent = np.array(own[0].checkpoints[-length:]) / own[0].budget
            (lines[name],) = axes.plot(spent, share_of_targets(own, length), **_line(looks[name]))
        axes.set(
            title=f"D = {dim}",
            xlabel="share of the budget",
            ylabel="share of targets met",
            xscale="log",
        )
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter("")
        axes.set_ylim(bottom=0)
        axes.grid(True)
    # The labels go in afterwards, since a legend drops those that start with an underscore.
    legend = figure.legend(
        list(lines.values()), ["."] * len(lines), loc="outside right upper", frameon=False
    )
    for text, name in zip(legend.get_texts(), lines, strict=True):
        text.set_text(looks[name].label)
    return figure


def _convergence(axes: Axes, present: Sequence[Series], looks: Looks) -> None:
    curves = {s.algorithm: curve(s) for s in present if s.runs and len(s.errors) > 1}
    bands = {name: quartiles(errors) for name, (_, errors) in curves.items()}
    scale, outlines = Scale(list(bands.values())), []
    for name, (counts, _) in curves.items():
        low, median, high = scale(bands[name])
        axes.plot(counts, median, **_line(looks[name]), markevery=math.ceil(len(counts) / 20))
        outline = np.column_stack([[*counts, *counts[::-1]], [*low, *high[::-1]]])
        outlines.append(outline[np.isfinite(outline[:, 1])])
    colours = [looks[name].colour for name in curves]
    axes.add_collection(PolyCollection(outlines, facecolors=colours, alpha=0.15, linewidths=0))
    axes.autoscale_view()
    scale.label(axes, "y")
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.xaxis.set_major_formatter(EngFormatter(sep=""))
    axes.set(xlabel="evaluations", ylabel="error: median and quartiles")
    if not curves:
        axes.set_axis_off()
        axes.text(0.5, 0.5, "The files hold no curves.", ha="center", transform=axes.transAxes)


def _boxes(axes: Axes, present: Sequence[Series], looks: Looks) -> None:
    """Whiskers reach the best and the worst run. A summary shows as its median alone."""
    figures = [
        np.array([s.statistics["best"], *quartiles(s.finals), s.statistics["worst"]])
        if s.runs
        else np.array([np.nan, np.nan, s.statistics["median"], np.nan, np.nan])
        for s in present
    ]
    scale, boxes, whiskers, colours = Scale(figures), [], [], []
    for y, (series, (best, low, median, high, worst)) in enumerate(
        zip(present, map(scale, figures), strict=True)
    ):
        look = looks[series.algorithm]
        axes.plot([median], [y], **_line(look, size=6))
        axes.text(
            -0.02, y, look.label, ha="right", va="center", transform=axes.get_yaxis_transform()
        )
        if np.isfinite([best, low, high, worst]).all():
            boxes.append([(low, y - 0.3), (high, y - 0.3), (high, y + 0.3), (low, y + 0.3)])
            whiskers.append([(best, y), (worst, y)])
            colours.append(look.colour)
    axes.add_collection(LineCollection(whiskers, colors=colours, linewidths=1))
    axes.add_collection(
        PolyCollection(boxes, facecolors=[f"{c}40" for c in colours], edgecolors=colours)
    )
    axes.autoscale_view()
    scale.label(axes, "x")
    axes.set(ylim=(len(present) - 0.4, -0.6), yticks=[], xlabel="final error")


def problem(c: Comparison, case: Case, looks: Looks) -> Figure:
    """Convergence beside box plots, whose labels are the legend of both."""
    present = c.present(case)
    height = max(2.9, 0.7 + 0.22 * len(present))
    figure, bottom, tall = Figure((_WIDTH, height)), 0.5 / height, 1 - 0.6 / height
    labels = 0.03 + 0.0068 * max(len(looks[series.algorithm].label) for series in present)
    _convergence(figure.add_axes((0.075, bottom, 0.55 - labels, tall)), present, looks)
    _boxes(figure.add_axes((0.635, bottom, 0.34, tall)), present, looks)
    return figure
