"""A report's quick artists draw what matplotlib's usual ones do."""

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from cecbench.report import _style
from cecbench.report._fast_artists import Curve, Ticks, as_collections, as_lines

NAMES = list("abcdefghijkl")


def picture(draw, quick_ticks):
    looks, x = _style.looks(NAMES, NAMES, {"b": {"marker": "x"}}), np.arange(8.0)
    heights = np.sqrt(x) + np.arange(len(NAMES))[:, None]
    heights[2, 3] = np.nan
    curves = [
        Curve(n, looks[n], np.c_[x, y], [0, 3, 7]) for n, y in zip(NAMES, heights, strict=True)
    ]
    with _style.drawing():
        axes = Figure((3, 3), dpi=200).add_subplot()
        if quick_ticks:
            Ticks(axes)
        draw(axes, curves, 3.5, 1)
        axes.autoscale_view()
        axes.yaxis.grid(True)
        canvas = FigureCanvasAgg(axes.figure)
        canvas.draw()
    ink = 255 - np.asarray(canvas.buffer_rgba(), float)[..., :3]
    return ink.reshape(40, 15, 40, 15, 3).mean(axis=(1, 3))


@pytest.mark.parametrize(("draw", "quick_ticks"), [(as_collections, False), (as_lines, True)])
def test_the_ink_lies_in_the_same_places(draw, quick_ticks):
    usual, quick = picture(as_lines, False), picture(draw, quick_ticks)
    assert np.abs(usual - quick).sum() < 0.05 * usual.sum()
