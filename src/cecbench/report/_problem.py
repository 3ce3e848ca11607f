"""A problem's figure: convergence beside box plots.

A report has up to hundreds of these. All is placed by hand, in inches, to spare a layout pass, and
problems share one figure, since making axes and ticks takes longer than drawing them.
"""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cecbench.analysis import Analysis
from cecbench.report import _captions, _legends, _plots
from cecbench.report._fast_artists import Ticks
from cecbench.report._scale import widest_label
from cecbench.report._style import SMALL, TWO_COLUMNS, Looks
from cecbench.suites import Case

#: The inches that a letter takes.
_LETTER = 0.62 * SMALL / 72


def _wipe(axes: Axes) -> None:
    """Take away what was drawn, and keep the ticks."""
    drawn = (artist for artist in axes.artists if not isinstance(artist, Ticks))
    for artist in (*drawn, *axes.collections, *axes.texts):
        artist.remove()
    axes.relim()
    axes.set_axis_on()
    axes.set_xlim(0, 1, auto=True)
    axes.set_ylim(0, 1, auto=True)


class _Sheet:
    """The figure for some algorithms, with their legend."""

    def __init__(self, names: Sequence[str], looks: Looks) -> None:
        self._below = 0.45 + _legends.shape(names, looks, TWO_COLUMNS)[1] * _legends.ROW_HEIGHT
        self._tall = max(1.7, 0.1 + 0.14 * len(names))
        self._height = self._below + self._tall + 0.3
        labels = 0.25 + _LETTER * max(len(looks[name].label) for name in names)
        boxes_from = max(4.6, 3.4 + labels)
        self._curves_to = boxes_from - labels
        self._figure = figure = Figure((TWO_COLUMNS, self._height))
        self._curves = figure.add_axes(self._place(0, 1))
        self._boxes = figure.add_axes(self._place(boxes_from, TWO_COLUMNS - 0.3))
        self._title = figure.text(0.5, 1 - 0.17 / self._height, "", ha="center")
        for axes in figure.axes:  # left to itself, matplotlib would measure every tick
            axes.xaxis.set_label_coords(0.5, -0.23 / self._tall)
            axes.yaxis.set_label_coords(0, 0.5)
            axes.set_title("", y=1)
            Ticks(axes)
        _legends.legend_below(figure, names, looks)

    def _place(self, left: float, right: float) -> tuple[float, float, float, float]:
        width, height = TWO_COLUMNS, self._height
        return left / width, self._below / height, (right - left) / width, self._tall / height

    def drawn(self, case: Case, c: Analysis, looks: Looks, kind: str) -> Figure:
        """The figure, with this problem in the place of the last."""
        present, curves = c.present(case), self._curves
        for axes in self._figure.axes:
            _wipe(axes)
        _plots.convergence(curves, present, looks, curves=kind)
        ticks = 0.12 + _LETTER * max(5, widest_label(curves.yaxis))
        curves.set_position(self._place(0.17 + ticks, self._curves_to))
        curves.yaxis.set_label_coords(-ticks / TWO_COLUMNS / curves.get_position().width, 0.5)
        _plots.boxes(self._boxes, present, looks)
        self._title.set_text(_captions.problem_title(c, case))
        return self._figure


class ProblemFigures:
    """Draws the problems of one report, one after another."""

    def __init__(self, curves: str) -> None:
        self._curves = curves
        self._names: list[str] = []
        self._sheet: _Sheet | None = None

    def draw(self, case: Case, c: Analysis, looks: Looks) -> Figure:
        """A problem's figure, which is good until the next is drawn."""
        names = [series.algorithm for series in c.present(case)]
        if self._sheet is None or names != self._names:
            self._names, self._sheet = names, _Sheet(names, looks)
        return self._sheet.drawn(case, c, looks, self._curves)
