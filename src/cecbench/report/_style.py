"""How figures look: each algorithm's colour, marker and dashes, and the axes for errors."""

import contextlib
import gc
import io
import math
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, MaxNLocator

from cecbench.common import Array

# Okabe and Ito's palette without its yellow, then Paul Tol's muted colours. No twelve colours
# stay apart for all readers, so markers and dashes differ too.
_COLOURS = (
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"),
    *("#332288", "#999933", "#882255", "#888888", "#117733"),
)
_MARKERS = dict(zip("os^Dv", "●■▲◆▼", strict=True))
_DASHES = ("solid", "dashed", "dotted", "dashdot")
_LONGEST_LABEL = 28


@dataclass(frozen=True)
class Look:
    """How one algorithm is drawn. `symbol` is its marker as a character."""

    colour: str
    marker: str
    symbol: str
    dashes: str
    label: str


def looks(algorithms: Sequence[str]) -> dict[str, Look]:
    """A look for each algorithm, by its place in the list."""
    found, markers, half = {}, list(_MARKERS.items()), _LONGEST_LABEL // 2
    for i, name in enumerate(algorithms):
        text = "".join(c if c.isprintable() else " " for c in name)
        label = text if len(text) <= _LONGEST_LABEL else f"{text[: half - 1]}…{text[-half:]}"
        dashes = _DASHES[i // len(markers) % len(_DASHES)]
        found[name] = Look(_COLOURS[i % len(_COLOURS)], *markers[i % len(markers)], dashes, label)
    return found


@contextlib.contextmanager
def drawing() -> Iterator[None]:
    """Settings under which labels stay text, whatever the user's matplotlibrc says."""
    with mpl.rc_context(), warnings.catch_warnings():
        mpl.rcdefaults()
        mpl.rcParams.update(
            {
                "font.size": 9,
                "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
                "text.parse_math": False,
                "svg.fonttype": "none",
                "svg.hashsalt": "cecbench",
                "pdf.fonttype": 42,
                "axes.spines.top": False,
                "axes.spines.right": False,
                "axes.axisbelow": True,
                "grid.color": "#e4e4e4",
            }
        )
        warnings.filterwarnings("ignore", "Glyph")  # the reader's fonts draw the text
        # With so many small objects, collecting as often as usual takes a fifth of the time.
        thresholds = gc.get_threshold()
        gc.set_threshold(200_000, 5)
        try:
            yield
        finally:
            gc.set_threshold(*thresholds)


def render(figure: Figure, form: str) -> bytes:
    """The figure as an SVG or PDF file, with no date in it."""
    content = io.BytesIO()
    figure.savefig(
        content, format=form, metadata={"Date" if form == "svg" else "CreationDate": None}
    )
    return content.getvalue()


class Scale:
    """An axis. By default it is logarithmic unless the values span little, down to a floor.

    With a floor of 0 no positive value is hidden, and zeros lie a decade below the least.

    A report plots exponents on linear axes, which take a fraction of the time of logarithmic ones.
    With `real`, the axes hold the values themselves, for users who go on with them.
    """

    def __init__(
        self,
        values: Sequence[Array],
        real: bool,
        logarithmic: bool | None = None,
        floor: float = 0.0,
    ) -> None:
        finite = np.concatenate([np.ravel(part) for part in values] or [np.empty(0)])
        finite = finite[np.isfinite(finite)]
        self._floor = floor or max(finite[finite > 0].min(initial=1.0) / 10, math.ulp(0.0))
        finite = np.maximum(finite, self._floor)
        wide = bool(finite.size) and (finite.max() / 100 > finite.min() or finite.max() > 1e100)
        self.logarithmic, self._real = wide if logarithmic is None else logarithmic, real

    def __call__(self, values: Array) -> Array:
        """Where values are drawn. Infinite ones are not."""
        values = np.where(np.isfinite(values), values, np.nan)
        if not self.logarithmic:
            return values
        values = np.maximum(values, self._floor)
        return values if self._real else np.log10(values)

    def label(self, axes: Axes, name: str, ticks: int = 5, *, counts: bool = False) -> None:
        """Put the ticks on the axis x or y. Counts are written as 20k."""
        axis = getattr(axes, f"{name}axis")
        if self.logarithmic and self._real:
            axes.set(**{f"{name}scale": "log"})
        else:
            axis.set_major_locator(MaxNLocator(ticks, integer=self.logarithmic or counts))
            short, plain = EngFormatter(sep="").format_eng, "{:.4g}" if ticks < 5 else "{:.6g}"
            if counts:
                axis.set_major_formatter(
                    lambda v, _: short(round(10.0**v) if self.logarithmic else v)
                )
            else:
                axis.set_major_formatter(
                    lambda v, _: f"1e{v:.0f}" if self.logarithmic else plain.format(v)
                )
        axis.grid(not counts)
