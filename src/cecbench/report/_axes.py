"""One plot on the user's axes, or on a new figure that fits a journal's column."""

import contextlib
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.transforms import ScaledTranslation

from cecbench.report import _legends
from cecbench.report._style import COLUMN, TEXT_SETTINGS, Looks, embed_real_fonts

#: A notebook shows a column's width too small at the usual resolution.
_DPI = 150
_TITLE_LETTERS = 46


class Canvas:
    """Axes with what goes around a plot."""

    def __init__(self, axes: Axes, is_ours: bool) -> None:
        self.axes, self._is_ours = axes, is_ours

    def title(self, text: str) -> None:
        """Set the title, on several lines if a column is too narrow for it."""
        self.axes.set_title(textwrap.fill(text, _TITLE_LETTERS) if self._is_ours else text)

    def legend(self, names: Sequence[str], looks: Looks) -> None:
        """Add a legend: within the user's axes, or below our own."""
        if not names:
            return
        if not self._is_ours:
            _legends.legend(self.axes, names, looks)
            return
        figure: Any = self.axes.figure
        across, down = _legends.shape(names, looks, figure.get_figwidth() - 0.3)
        figure.set_figheight(figure.get_figheight() + down * _legends.ROW_HEIGHT)
        under_label = self.axes.transAxes + ScaledTranslation(0, -0.3, figure.dpi_scale_trans)
        place = {"bbox_to_anchor": (0.42, 0), "bbox_transform": under_label, "columnspacing": 1}
        _legends.legend(self.axes, names, looks, loc="upper center", ncols=across, **place)


@contextlib.contextmanager
def canvas(ax: Axes | None, width: float = COLUMN, height: float = 2.5) -> Iterator[Canvas]:
    """The user's axes, or new ones from pyplot. Labels stay text."""
    with mpl.rc_context(TEXT_SETTINGS if ax is None else {"text.parse_math": False}):
        axes = ax
        if axes is None:
            import matplotlib.pyplot as plt

            axes = plt.subplots(figsize=(width, height), dpi=_DPI, layout="constrained")[1]
            axes.tick_params(labelsize=TEXT_SETTINGS["xtick.labelsize"])
        embed_real_fonts(axes.figure.figure)
        yield Canvas(axes, ax is None)
