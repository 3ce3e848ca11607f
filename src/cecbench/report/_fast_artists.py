"""Lines, markers and ticks that look like matplotlib's usual ones, and draw in half the time.

A report has hundreds of figures, and each artist costs more than all its points. So the lines of
one plot share an artist, and so do its markers and its ticks. Plots that users go on with have
the usual artists instead.
"""

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, IdentityTransform

from cecbench.common import Array
from cecbench.report._style import SMALL, Look

#: As matplotlib stacks them: the grid below bands and boxes, and those below lines.
_GRID_LAYER, _LINE_LAYER = 0.5, 2
#: In points: the width of ticks and of the grid.
_HAIRLINE = 0.8
#: A tick may lie so far beyond an end of its axis, as a share of that, because of rounding.
_SLACK = 1e-9
_MOST_TEXTS = 10_000
_text_sizes: dict[object, tuple[float, float, float]] = {}


class Curve(NamedTuple):
    """An algorithm's points, and the places among them that get its marker."""

    name: str
    look: Look
    points: Array
    marked: Sequence[int]


@functools.cache
def _outline(marker: Any) -> Path:
    style = MarkerStyle(marker)
    return style.get_path().transformed(style.get_transform())


def as_lines(axes: Axes, curves: Sequence[Curve], size: float, thinner: float) -> None:
    """Draw each curve as a line of its own, labelled with its name."""
    for name, look, points, marked in curves:
        axes.plot(*points.T, **look.line(size, thinner), markevery=list(marked), label=name)


def as_collections(axes: Axes, curves: Sequence[Curve], size: float, thinner: float) -> None:
    """Draw the same picture as `as_lines`, with two artists for all."""
    if long := [curve for curve in curves if len(curve.points) > 1]:
        lines = LineCollection(
            [curve.points for curve in long],
            colors=[curve.look.css for curve in long],
            linestyles=[curve.look.dashes for curve in long],
            linewidths=[curve.look.width * thinner for curve in long],
            joinstyle="round",
            zorder=_LINE_LAYER,
        )
        axes.add_collection(lines, autolim=False)
    axes.add_artist(_Markers(axes, curves, size))
    if curves:
        points = np.vstack([curve.points for curve in curves])
        axes.update_datalim(points[np.isfinite(points).all(axis=1)])


class _Markers(Artist):
    """The markers of some curves. A collection would write out a style for each single one."""

    zorder = _LINE_LAYER

    def __init__(self, axes: Axes, curves: Sequence[Curve], size: float) -> None:
        super().__init__()
        self._owner, self._curves, self._size = axes, curves, size

    def draw(self, renderer: RendererBase) -> None:
        pen, placing = renderer.new_gc(), self._owner.transData
        scale = Affine2D().scale(self._size * _point_of(renderer))
        pen.set_joinstyle("miter")
        for _, look, points, marked in self._curves:
            shown = points[list(marked)]
            if len(shown := shown[np.isfinite(shown).all(axis=1)]):
                colour = to_rgba(look.colour)
                pen.set_foreground(colour, isRGBA=True)
                path = Path(shown)
                renderer.draw_markers(pen, _outline(look.marker), scale, path, placing, colour)
        pen.restore()


def _point_of(renderer: RendererBase) -> float:
    """The length of a typographic point, in the renderer's units."""
    return float(np.asarray(renderer.points_to_pixels(1.0)))


def _measure_texts_once(renderer: RendererBase) -> None:
    """Matplotlib forgets the size of each text when a file is finished, and ticks repeat."""
    if "get_text_width_height_descent" in vars(renderer):
        return
    measure, kind = renderer.get_text_width_height_descent, (type(renderer), _point_of(renderer))

    def remembered(text: str, font: Any, ismath: Any) -> tuple[float, float, float]:
        if len(_text_sizes) > _MOST_TEXTS:
            _text_sizes.clear()
        if (key := (kind, text, hash(font), ismath)) not in _text_sizes:
            _text_sizes[key] = measure(text, font, ismath)
        return _text_sizes[key]

    vars(renderer)["get_text_width_height_descent"] = remembered


class Ticks(Artist):
    """Draws the ticks, the grid and the labels of some linear axes, in the place of their own.

    Args:
        axes: It adds itself to these. Their locators and formatters still choose the ticks.
        length: That of a tick, in points.
        pad: The gap between a tick and its label.
    """

    zorder = _GRID_LAYER

    def __init__(self, axes: Axes, length: float = 3.5, pad: float = 3.5) -> None:
        super().__init__()
        self._owner, self._length, self._pad = axes, length, pad
        self._labels = {
            "x": Text(size=SMALL, ha="center", va="top", figure=axes.figure),
            "y": Text(size=SMALL, ha="right", va="center_baseline", figure=axes.figure),
        }
        axes.xaxis.set_visible(False)
        axes.yaxis.set_visible(False)
        axes.add_artist(self)

    def _shown(self, axis: Any) -> list[tuple[float, str]]:
        """Each tick's place, as a share of the axis, and its label."""
        values, (start, end) = axis.get_majorticklocs(), axis.get_view_interval()
        labels = axis.get_major_formatter().format_ticks(values)
        shares = (np.asarray(values) - start) / (end - start)
        return [(s, t) for s, t in zip(shares, labels, strict=True) if -_SLACK <= s <= 1 + _SLACK]

    def draw(self, renderer: RendererBase) -> None:
        """Draw both axes."""
        if not self._owner.axison:
            return
        _measure_texts_once(renderer)
        box, point = self._owner.bbox, _point_of(renderer)
        ticks, grid = [], []
        for name, along in (("x", np.array([1, 0])), ("y", np.array([0, 1]))):
            axis, across, label = getattr(self._owner, f"{name}axis"), 1 - along, self._labels[name]
            has_grid = axis.get_tick_params().get("gridOn")
            for share, text in self._shown(axis):
                foot = box.p0 + share * along * box.size
                ticks += [foot, foot - across * self._length * point]
                grid += [foot, foot + across * box.size] if has_grid else []
                label.set_position(foot - across * (self._length + self._pad) * point)
                label.set_text(text)
                label.draw(renderer)
            axis.label.draw(renderer)
        _stroke(renderer, grid, mpl.rcParams["grid.color"])
        _stroke(renderer, ticks, "black")


def _stroke(renderer: RendererBase, ends: Sequence[Array], colour: str) -> None:
    """Draw a straight line between each pair of points."""
    if ends:
        pen = renderer.new_gc()
        pen.set_foreground(colour)
        pen.set_linewidth(_HAIRLINE)
        path = Path(ends, [Path.MOVETO, Path.LINETO] * (len(ends) // 2))
        renderer.draw_path(pen, path, IdentityTransform())
        pen.restore()
