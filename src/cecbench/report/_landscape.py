"""Draw a function as the competitions' reports do: a surface beside a contour map."""

import math
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import MaxNLocator

from cecbench.adapting import finite_box
from cecbench.common import Array
from cecbench.function import Function
from cecbench.report._style import SMALL, TWO_COLUMNS, drawing
from cecbench.runtime import PENALTY
from cecbench.suites import benchmark

#: Points along each side of the grid. A slow function gets fewer, to take about so many seconds.
_MOST_STEPS, FEWEST_STEPS, _SECONDS = 241, 7, 10
#: A surface whose highest twentieth towers so much over the rest is cut off.
_SPIKE = 1000
DPI = 200


def steps_for(f: Function, point: Array) -> int:
    """The side of the grid that the function's speed allows. It may be below FEWEST_STEPS."""
    seconds = math.inf
    for _ in range(2):  # the first call may compile
        start = time.perf_counter()
        f(point)
        seconds = min(seconds, time.perf_counter() - start)
    return min(_MOST_STEPS, int(math.sqrt(_SECONDS / max(seconds, 1e-9))))


@dataclass(frozen=True)
class Slice:
    """A function along its first two variables. It is NaN where infeasible or not finite."""

    x: Array
    y: Array
    z: Array

    @classmethod
    def of(cls, f: Function, through: Array, steps: int) -> "Slice":
        """The slice through a point. With a single variable it has one row."""
        lower, upper = finite_box(f)
        ticks = [
            np.union1d(np.linspace(low, high, steps), np.clip(own, low, high))
            for low, high, own in zip(lower[:2], upper[:2], through[:2], strict=True)
        ]
        x, y = np.meshgrid(ticks[0], ticks[1] if f.dim > 1 else [0.0])
        z, points = np.empty(x.shape), np.tile(through, (x.shape[1], 1))
        for row in range(len(z)):
            points[:, :2] = np.column_stack([x[row], y[row]])[:, : f.dim]
            z[row] = f(points)
        is_shown = np.isfinite(z) & ((z < PENALTY) | (not f.constrained))
        return cls(x, y, np.where(is_shown, -z if f.maximize else z, np.nan))

    @property
    def known(self) -> Array:
        """The values that are drawn."""
        values: Array = self.z[~np.isnan(self.z)]
        return values

    @property
    def cut(self) -> float | None:
        """The height at which the surface is cut off, if spikes would flatten all else."""
        if not len(known := self.known):
            return None
        top = float(np.quantile(known, 0.95))
        return top if known.max() - top > _SPIKE * (top - known.min()) > 0 else None

    def surface(self, figure: Figure, place: Any) -> Axes:
        """Draw it as a surface, or for a single variable as a line."""
        z = self.z if self.cut is None else self.z.clip(max=self.cut)
        if len(z) == 1:
            line = figure.add_subplot(place, xlabel="x1", ylabel="value")
            line.plot(self.x[0], z[0])
            return line
        axes: Any = figure.add_subplot(place, projection="3d", xlabel="x1", ylabel="x2")
        if len(self.known):
            sizes = {"rcount": 120, "ccount": 120, "linewidth": 0, "rasterized": True}
            axes.plot_surface(self.x, self.y, z, cmap="viridis", **sizes)
        axes.zaxis.set_major_formatter("{x:.4g}")
        for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
            axis.set_major_locator(MaxNLocator(4))
        axes.tick_params(pad=0, labelsize=SMALL)
        axes.tick_params("z", pad=6)
        axes.set_box_aspect(None, zoom=0.86)
        return axes  # type: ignore[no-any-return]

    def contours(self, axes: Axes) -> Any:
        """Draw it as a map, and give what a colour bar needs; None if there is nothing to draw."""
        axes.set(xlabel="x1", ylabel="x2", box_aspect=1)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(4))
        # Levels of equal area show the basins also where the values span many magnitudes.
        shares = [0, 0.002, 0.01, *np.linspace(0.03, 1, 17)]
        levels = np.unique(np.quantile(self.known, shares)) if len(self.known) else ()
        if len(levels) < 2:
            return None
        colours = colormaps["viridis"](np.linspace(0, 1, len(levels) - 1))
        return axes.contourf(self.x, self.y, self.z, levels, colors=colours)


def name_of(f: Function) -> str:
    """A function in a title."""
    return f"{f.suite} F{f.number}{f' ({f.variant})' if f.variant else ''}: {f.name}"


def star(axes: Axes, point: Array, label: str) -> None:
    """Mark a point of a map."""
    look: Any = {"color": "white", "markeredgecolor": "black", "markersize": 10, "clip_on": False}
    axes.plot(*point[:2], "*", label=label, zorder=5, **look)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), frameon=False, borderaxespad=0)


def _caption(f: Function, found: Slice, place: str) -> str:
    lines = [name_of(f)]
    if f.dim > 2:
        has_plane = 2 in benchmark(f.suite).spec(f.number).dims
        reason = "" if has_plane else "D = 2 has no data, so this is "
        lines.append(f"{reason}a slice of D = {f.dim} through {place}, along x1 and x2")
    if found.cut is not None:
        lines.append(f"the surface is cut off at {found.cut:.4g}")
    if np.isnan(found.z).any():
        lines.append(
            f"blank parts are {'infeasible' if f.constrained else 'without a finite value'}"
        )
    return "\n".join(lines)


def draw(f: Function, path: Path) -> str:
    """Write the picture, and give its caption. Above D = 2 it is a slice through the optimum."""
    is_known = f.x_opt is not None
    through = f.x_opt if is_known else np.mean(finite_box(f), axis=0)
    found = Slice.of(f, through, max(FEWEST_STEPS, steps_for(f, through)))
    caption = _caption(f, found, "the optimum" if is_known else "the centre of the box")
    with drawing():
        figure = Figure((TWO_COLUMNS, 3.3), layout=ConstrainedLayoutEngine(h_pad=0.1))
        figure.suptitle(caption)
        places = figure.add_gridspec(1, min(f.dim, 2))
        found.surface(figure, places[0])
        if f.dim > 1:
            axes = figure.add_subplot(places[1])
            if (colours := found.contours(axes)) is not None:
                figure.colorbar(colours, format="{x:.5g}")
            star(axes, through, "optimum" if is_known else "centre")
        figure.savefig(path, dpi=DPI)
    return caption
