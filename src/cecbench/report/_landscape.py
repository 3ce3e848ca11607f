"""Draw a function as the competitions' reports do: a surface beside a contour map."""

from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from cecbench.adapting import finite_box
from cecbench.function import Function
from cecbench.report._style import drawing
from cecbench.suites import benchmark

_STEPS = 241


def draw(f: Function, path: Path) -> str:
    """Write the picture, and give its caption. Above D = 2 it is a slice through the optimum."""
    lower, upper = finite_box(f)
    known = f.x_opt is not None
    through = f.x_opt if known else (lower + upper) / 2
    x, y = np.meshgrid(
        *(np.union1d(np.linspace(lower[i], upper[i], _STEPS), through[i]) for i in range(2))
    )
    z, points = np.empty(x.shape), np.tile(through, (x.shape[1], 1))
    for row in range(len(z)):
        points[:, 0], points[:, 1] = x[row], y[row]
        z[row] = f(points)
    caption = f"{f.suite} F{f.number}{f' ({f.variant})' if f.variant else ''}: {f.name}"
    if f.dim > 2:
        reason = (
            "" if 2 in benchmark(f.suite).spec(f.number).dims else "D = 2 has no data, so this is "
        )
        place = "the optimum" if known else "the centre of the box"
        caption += f"\n{reason}a slice of D = {f.dim} through {place}, along x1 and x2"
    top = np.quantile(z, 0.95)
    if z.max() - top > 1000 * (top - z.min()) > 0:  # spikes would flatten all else
        caption += f"\nthe surface is cut off at {top:.4g}"
    else:
        top = z.max()
    with drawing():
        figure = Figure((11, 4.8), layout="constrained")
        figure.suptitle(caption)
        surface = figure.add_subplot(1, 2, 1, projection="3d", xlabel="x1", ylabel="x2")
        surface.plot_surface(
            x, y, z.clip(max=top), cmap="viridis", rcount=120, ccount=120, linewidth=0
        )
        surface.zaxis.set_major_formatter("{x:.4g}")
        surface.tick_params("z", pad=9)
        contours = figure.add_subplot(1, 2, 2, aspect="equal", xlabel="x1", ylabel="x2")
        for axis in (surface.xaxis, surface.yaxis, contours.xaxis, contours.yaxis):
            axis.set_major_locator(MaxNLocator(4))
        # Levels of equal area show the basins also where the values span many magnitudes.
        levels = np.unique(np.quantile(z, [0, 0.002, 0.01, *np.linspace(0.03, 1, 17)]))
        colours = colormaps["viridis"](np.linspace(0, 1, len(levels) - 1))
        figure.colorbar(contours.contourf(x, y, z, levels, colors=colours), format="{x:.5g}")
        contours.plot(
            *through[:2],
            "*",
            color="white",
            markeredgecolor="black",
            markersize=13,
            label="optimum" if known else "centre",
            clip_on=False,
        )
        contours.legend(loc="lower right", bbox_to_anchor=(1, 1), frameon=False)
        figure.savefig(path, dpi=110)
    return caption
