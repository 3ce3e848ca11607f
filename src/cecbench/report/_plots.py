"""What is drawn on one pair of axes."""

import math
import textwrap
import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.ticker import FixedFormatter, FixedLocator, LogLocator

from cecbench.analysis import (
    CURVES,
    Analysis,
    Study,
    cliques,
    curve,
    is_geometric,
    log_curves,
    quartiles,
    share_of_targets,
    target_range,
    violation_curve,
)
from cecbench.common import Array, counted
from cecbench.report._captions import plotted
from cecbench.report._fast_artists import Curve, as_collections, as_lines
from cecbench.report._scale import Scale, widest_label
from cecbench.report._studies import shown
from cecbench.report._style import SMALL, Looks
from cecbench.report._tables import after
from cecbench.results import UNSTATED, Series

#: The share of a diagram's width that the labels on each side take.
_LABEL_SHARE = 0.3
#: In characters: a tick that needs room, and the longest value of a setting.
_LONG_TICK, _LONG_LEVEL = 5, 14
#: A heat map with more cells along a side has no room for numbers.
_MOST_NUMBERED = 8
#: The label of the horizontal axis, by whether it shows shares.
ACROSS = "evaluations", "per cent of the budget"
_SHOWN = {"median": "median and quartiles", "mean": "mean"}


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
    margin = (k - 1) * _LABEL_SHARE / (1 - 2 * _LABEL_SHARE)
    axes.set(xlim=(1 - margin, k + margin), ylim=(top + half, -2.6))
    axes.set_title(
        f"{c.benchmark.name}: mean ranks on {counted(len(c.ranked), 'problem')}{after(c)}"
    )
    axes.set_axis_off()
    axes.plot([1, k], [0, 0], color="black", linewidth=1, clip_on=False)
    for tick in range(1, k + 1, math.ceil(k / 12)):
        axes.plot([tick, tick], [0, -0.25], color="black", linewidth=1, clip_on=False)
        axes.text(tick, -0.45, str(tick), ha="center")
    axes.plot([1, min(k, 1 + difference)], [-1.5, -1.5], "|-", color="black", clip_on=False)
    caution = "" if c.can_separate_ranks else ": too few problems to separate any two"
    axes.text(1, -1.85, f"critical difference {difference:.2f}{caution}")
    for i, name in enumerate(names):
        look, rank, left = looks[name], c.mean_ranks[name], i < half
        x, y = (1 - 0.03 * (k - 1), top + i) if left else (k + 0.03 * (k - 1), top + k - 1 - i)
        axes.plot([rank, rank, x], [0, y, y], **look.line(), markevery=[0, 2], clip_on=False)
        offset, side = ((-7, 0), "right") if left else ((7, 0), "left")
        placing: dict[str, Any] = {"textcoords": "offset points", "annotation_clip": False}
        axes.annotate(
            f"{look.label} ({rank:.2f})",
            (x, y),
            offset,
            ha=side,
            va="center",
            size=SMALL,
            **placing,
        )
    for i, ends in enumerate(bars):
        axes.plot(ends, [0.5 + 0.4 * i] * 2, color="#333333", linewidth=3.5, clip_on=False)
    return 0.17 * (top + half + 2.6)


def curves_at(c: Analysis, dim: int) -> dict[str, list[Series]]:
    """The series on the ranked problems of a dimension, of the algorithms that have curves.

    Targets are errors, so problems without a known optimum are left out.
    """
    cases = [case for case in c.ranked if case.table_dim == dim and case.spec.f_opt is not None]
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
            **looks[name].line(),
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


#: An algorithm's places along the horizontal axis, and the three quartiles at each.
Bands = Mapping[str, tuple[Array, Array]]


def _error_scale(values: Sequence[Array], series: Series, real: bool) -> Scale:
    return Scale(values, real, floor=series.rules.floor, signed=plotted(series.case) == "value")


def _as_drawn(errors: Array, series: Series) -> Array:
    """A maximised problem shows its own values."""
    spec = series.case.spec
    return -(errors + spec.offset) if spec.maximize else errors


def _heights(bands: Bands, small: bool) -> list[Array]:
    return [band[1] if small else band for _, band in bands.values()]


def _medians(
    axes: Axes,
    bands: Bands,
    looks: Looks,
    scales: tuple[Scale, Scale],
    small: bool,
    mark_all: bool = False,
) -> None:
    """A line for each algorithm, and unless it is small, a band between the quartiles."""
    (along, up), curves, outlines, colours = scales, [], [], []
    for name, (places, band) in bands.items():
        x, (low, median, high), look = along(places), up(band), looks[name]
        marks = np.searchsorted(x, np.linspace(x[0], x[-1], 4 if small else 10))
        marked = range(len(x)) if mark_all else np.unique(marks.clip(max=len(x) - 1)).tolist()
        curves.append(Curve(name, look, np.column_stack([x, median]), marked))
        known = np.isfinite(low) & np.isfinite(high)
        if not small and known.any():
            x, low, high = x[known], low[known], high[known]
            outlines.append(np.column_stack([np.append(x, x[::-1]), np.append(low, high[::-1])]))
            colours.append(look.css)
    size, thinner = (2, 0.65) if small else (3.5, 1)
    (as_lines if up.real else as_collections)(axes, curves, size, thinner)
    if outlines:
        axes.add_collection(PolyCollection(outlines, facecolors=colours, alpha=0.15, linewidths=0))
    up.label(axes, "y", ticks=4 if small else 5, digits=4 if small else 8)
    axes.autoscale_view()
    if not any(np.isfinite(band[1]).any() for _, band in bands.values()):
        axes.set_axis_off()
        why = "No finite curve" if bands else "No curves"
        axes.text(0.5, 0.5, why, ha="center", size=SMALL, transform=axes.transAxes)


def has_no_counts(present: Sequence[Series]) -> bool:
    """Whether some curves have an unknown budget, so that only shares of it can be drawn."""
    return any(s.budget_is == UNSTATED and len(s.errors) > 1 for s in present)


def _along_runs(
    axes: Axes,
    drawn: Sequence[Series],
    bands: Bands,
    looks: Looks,
    up: Scale,
    small: bool,
    in_shares: bool,
) -> None:
    """Draw bands against the evaluations, or against the percentage of the budget."""
    if in_shares := in_shares or has_no_counts(drawn):
        pairs = zip(drawn, bands.values(), strict=True)
        bands = {s.algorithm: (100 * at / s.budget, band) for s, (at, band) in pairs}
    along = Scale([], up.real, not in_shares and any(map(is_geometric, drawn)))
    _medians(axes, bands, looks, (along, up), small)
    along.label(axes, "x", 3 if small else 5, counts=True)
    if not small:
        axes.set_xlabel(ACROSS[in_shares])


def convergence(
    axes: Axes,
    present: Sequence[Series],
    looks: Looks,
    *,
    real: bool = False,
    small: bool = False,
    in_shares: bool = False,
    curves: str = "median",
) -> list[str]:
    """Median or mean errors against the evaluations. Gives the algorithms that have a curve."""
    drawn = [series for series in present if series.runs and len(series.errors) > 1]
    found = {series.algorithm: curve(series) for series in drawn}
    bands = {n: (at, _as_drawn(CURVES[curves](e), drawn[0])) for n, (at, e) in found.items()}
    up = _error_scale(_heights(bands, small), present[0], real)
    _along_runs(axes, drawn, bands, looks, up, small, in_shares)
    if not small:
        axes.set_ylabel(f"{plotted(present[0].case)}: {_SHOWN[curves]}")
    return list(bands)


def violation(
    axes: Axes,
    present: Sequence[Series],
    looks: Looks,
    *,
    real: bool = False,
    small: bool = False,
    in_shares: bool = False,
    curves: str = "median",
) -> list[str]:
    """The same of the violations. Zeros lie a decade below the least other one."""
    drawn = [s for s in present if s.violations is not None and s.runs and len(s.errors) > 1]
    found = {series.algorithm: violation_curve(series) for series in drawn}
    bands = {name: (counts, CURVES[curves](sizes)) for name, (counts, sizes) in found.items()}
    _along_runs(axes, drawn, bands, looks, Scale(_heights(bands, small), real), small, in_shares)
    if not any(band[1 if small else 2].any() for _, band in bands.values()):
        axes.set_ylim(-0.05, 1)
    if not small:
        axes.set_ylabel(f"violation: {_SHOWN[curves]}")
    return list(bands)


def logged(
    axes: Axes,
    present: Sequence[Series],
    looks: Looks,
    *,
    name: str,
    real: bool = False,
    small: bool = False,
) -> list[str]:
    """The median of a logged quantity, over the runs under way. Gives who has logged it."""
    bands = {}
    for series in present:
        counts, values = log_curves(series, name)
        if len(counts):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", RuntimeWarning)  # of a count with NaN alone
                bands[series.algorithm] = counts, np.nanquantile(values, (0.25, 0.5, 0.75), axis=1)
    along = Scale([], real, False)
    heights = _heights(bands, False)
    has_zeros = any((part == 0).any() for part in heights)  # as a rate has, which is no error
    upwards = Scale(heights, real, False if has_zeros else None, signed=True)
    _medians(axes, bands, looks, (along, upwards), False)
    along.label(axes, "x", 3 if small else 5, counts=True)
    if not small:
        axes.set(xlabel="evaluations", ylabel=f"{name}: median and quartiles")
    return list(bands)


def scalability(
    axes: Axes, present: Sequence[Series], looks: Looks, *, real: bool = False, small: bool = False
) -> list[str]:
    """Median final errors against the dimension, from one function's series in that order."""
    own = defaultdict(list)
    for series in present:
        own[series.algorithm].append((series.case.dim, *_five_figures(series)[1:4]))
    bands = {name: (np.array(rows)[:, 0], np.array(rows)[:, 1:].T) for name, rows in own.items()}
    scales = Scale([], real, False), _error_scale(_heights(bands, small), present[0], real)
    _medians(axes, bands, looks, scales, small, mark_all=True)
    dims = sorted({series.case.dim for series in present})
    labelled = dims[:1]
    for dim in dims[1:]:  # those that would overlap get no tick
        if dim - labelled[-1] >= (dims[-1] - dims[0]) / (5 if small else 15):
            labelled.append(dim)
    axes.xaxis.set_major_locator(FixedLocator(labelled))
    axes.xaxis.set_major_formatter("{x:.0f}")
    if not small:
        quantity = plotted(present[0].case)
        axes.set(xlabel="dimension", ylabel=f"final {quantity}: median and quartiles")
    return list(bands)


def _five_figures(series: Series) -> Array:
    """Best, quartiles and worst of the feasible runs. A summary has only its median."""
    finals, statistics = series.finals[series.feasible], series.statistics
    if not len(finals):
        return _as_drawn(np.array([np.nan, np.nan, statistics["median"], np.nan, np.nan]), series)
    return _as_drawn(
        np.array([statistics["best"], *quartiles(finals), statistics["worst"]]), series
    )


def boxes(axes: Axes, present: Sequence[Series], looks: Looks, *, real: bool = False) -> None:
    """Whiskers reach the best and the worst run."""
    figures = [_five_figures(series) for series in present]
    scale, beside = _error_scale(figures, present[0], real), axes.get_yaxis_transform()
    medians, frames, whiskers, colours = [], [], [], []
    for y, (series, own) in enumerate(zip(present, map(scale, figures), strict=True)):
        best, low, median, high, worst = own
        look = looks[series.algorithm]
        medians.append(Curve(f"_{y}", look, np.array([[median, y]]), [0]))  # for no legend
        if not series.feasible_share:
            axes.text(0.02, y, "no feasible run", va="center", size=SMALL, transform=beside)
        if np.isfinite(own).all():
            frames.append([(low, y - 0.3), (high, y - 0.3), (high, y + 0.3), (low, y + 0.3)])
            whiskers.append([(best, y), (worst, y)])
            colours.append(look.css)
    (as_lines if real else as_collections)(axes, medians, 4.5, 1)
    faces = [f"{colour}40" for colour in colours]
    axes.add_collection(LineCollection(whiskers, colors=colours, linewidths=0.8))
    axes.add_collection(
        PolyCollection(frames, facecolors=faces, edgecolors=colours, linewidths=0.8)
    )
    scale.label(axes, "x", ticks=4)
    axes.autoscale_view()
    if not scale.logarithmic and widest_label(axes.xaxis) > _LONG_TICK:
        scale.label(axes, "x", ticks=2)
    axes.set(ylim=(len(present) - 0.4, -0.6), xlabel=f"final {plotted(present[0].case)}")
    axes.yaxis.set_major_locator(FixedLocator(range(len(present))))
    axes.yaxis.set_major_formatter(FixedFormatter([looks[s.algorithm].label for s in present]))


def sensitivity(axes: Axes, c: Analysis, study: Study, names: Sequence[str]) -> None:
    """Mean ranks: a line over one setting, or a heat map with the first of two across."""
    ranks = study.mean_ranks(c, names)
    ticks = [[shown(level)[:_LONG_LEVEL] for level in study.levels(name)] for name in names]
    axes.set_xticks(range(len(ticks[0])), ticks[0])
    if sum(map(len, ticks[0])) > 3 * _LONG_LEVEL:
        axes.tick_params("x", rotation=90)
    others = [name for name in study.varied if name not in names]
    averaged = f", averaged over {', '.join(others)}" if others else ""
    axes.set_title(textwrap.fill(f"{study.title}: mean rank{averaged}", 48))
    if len(names) == 1:
        axes.plot(ranks, "o-", color="#0072B2", markersize=4)
        axes.set(xlabel=names[0], ylabel="mean rank (lower is better)")
        axes.grid(True)
        return
    image = axes.imshow(
        ranks.T, cmap="Blues_r", origin="lower", aspect="auto", interpolation="none"
    )
    axes.set_yticks(range(len(ticks[1])), ticks[1])
    axes.set(xlabel=names[0], ylabel=names[1])
    if max(ranks.shape) > _MOST_NUMBERED:
        axes.figure.colorbar(image, ax=axes)
        return
    middle = (np.nanmin(ranks) + np.nanmax(ranks)) / 2
    for (x, y), rank in np.ndenumerate(ranks):
        if not np.isnan(rank):
            colour = "white" if rank <= middle else "black"
            axes.text(x, y, f"{rank:.2f}", ha="center", va="center", color=colour, size=SMALL)
