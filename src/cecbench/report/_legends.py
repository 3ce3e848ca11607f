"""Legends."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from cecbench.report._style import SMALL, Looks

#: In inches.
ROW_HEIGHT = 1.5 * SMALL / 72


def _entry_width(names: Sequence[str], looks: Looks) -> float:
    return (0.66 * max(len(looks[name].label) for name in names) + 4) * SMALL / 72


def shape(names: Sequence[str], looks: Looks, width: float) -> tuple[int, int]:
    """The columns and rows of a legend across so many inches."""
    rows = math.ceil(len(names) / max(1, int(width / _entry_width(names, looks))))
    return math.ceil(len(names) / rows), rows


def legend(owner: Any, names: Sequence[str], looks: Looks, **placing: Any) -> None:
    """The labels go in afterwards, since a legend drops those that start with an underscore."""
    lines = [Line2D([], [], **looks[name].line()) for name in names]
    made = owner.legend(lines, ["."] * len(lines), frameon=False, **placing)
    for text, name in zip(made.get_texts(), names, strict=True):
        text.set_text(looks[name].label)


def legend_below(figure: Figure, names: Sequence[str], looks: Looks) -> None:
    """A legend at the foot of a figure. It is placed by hand, since matplotlib's is slow."""
    across, down = shape(names, looks, figure.get_figwidth())
    inches, width = figure.dpi_scale_trans, _entry_width(names, looks)
    left = (figure.get_figwidth() - across * width) / 2 + SMALL / 72
    stroke = np.array([0, 1, 2]) * SMALL / 72
    for i, name in enumerate(names):
        x, y, look = left + i % across * width, (down - i // across - 0.3) * ROW_HEIGHT, looks[name]
        figure.add_artist(
            Line2D(x + stroke, [y] * 3, **look.line(), markevery=[1], transform=inches)
        )
        figure.text(x + 1.3 * stroke[2], y, look.label, va="center", size=SMALL, transform=inches)
