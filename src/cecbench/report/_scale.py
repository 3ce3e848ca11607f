"""The axes for errors and evaluations: their scale, ticks and labels."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import EngFormatter, FuncFormatter, MaxNLocator, NullFormatter

from cecbench.common import Array
from cecbench.suites import ZERO


class _RoundTicks(MaxNLocator):
    """Ticks that so many digits write exactly. An axis too narrow for that is widened."""

    def __init__(self, bins: int, digits: int) -> None:
        super().__init__(bins, steps=[1, 2, 5, 10])
        self._least = bins * 10.0 ** (1 - digits)

    def view_limits(self, dmin: float, dmax: float) -> tuple[float, float]:
        """The ends of the axis for these values."""
        more = max(0.0, self._least * max(abs(dmin), abs(dmax)) - (dmax - dmin)) / 2
        return super().view_limits(dmin - more, dmax + more)


def _written(value: float, _place: object = None) -> str:
    """A tick's value, as briefly as it goes: 250, 3.2e11."""
    if value == 0 or 1e-3 <= abs(value) < 1e6:
        return f"{value:.10g}"
    digits, exponent = f"{value:.9e}".split("e")
    return f"{float(digits):.10g}e{int(exponent)}"


def _exponent(exponent: float, _place: object = None) -> str:
    return f"1e{round(exponent)}"


def _power(value: float, _place: object = None) -> str:
    return _exponent(math.log10(value)) if 0 < value < math.inf else ""


def _count(value: float, _place: object = None) -> str:
    return EngFormatter(sep="").format_eng(value)


def _count_of_exponent(exponent: float, _place: object = None) -> str:
    return _count(round(10.0**exponent))


def widest_label(axis: Axis) -> int:
    """The characters in the longest label of a tick."""
    return max(map(len, axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))))


class Scale:
    """An axis. By default it is logarithmic unless the values span little, down to a floor.

    With a floor of 0 no positive value is hidden, and zeros lie a decade below the least. With
    `signed`, negative values are results like any other, and make the axis linear.

    A report plots exponents on linear axes, which take a fraction of the time of logarithmic ones.
    With `real`, the axes hold the values themselves, for users who go on with them.
    """

    def __init__(
        self,
        values: Sequence[Array],
        real: bool,
        logarithmic: bool | None = None,
        floor: float = 0.0,
        signed: bool = False,
    ) -> None:
        finite = np.concatenate([np.ravel(part) for part in values] or [np.empty(0)])
        finite = finite[np.isfinite(finite)]
        self._floor = floor or max(finite[finite > 0].min(initial=1.0) / 10, math.ulp(0.0))
        if finite.min(initial=0.0) < (0 if signed else -ZERO) and not floor:
            logarithmic = False
        finite = np.maximum(finite, self._floor)
        wide = bool(finite.size) and (finite.max() / 100 > finite.min() or finite.max() > 1e100)
        self.logarithmic, self.real = wide if logarithmic is None else logarithmic, real

    def __call__(self, values: Array) -> Array:
        """Where values are drawn. Infinite ones are not."""
        values = np.where(np.isfinite(values), values, np.nan)
        if not self.logarithmic:
            return values
        values = np.maximum(values, self._floor)
        return values if self.real else np.log10(values)

    def label(
        self, axes: Axes, name: str, ticks: int = 5, digits: int = 8, *, counts: bool = False
    ) -> None:
        """Put the ticks on the axis x or y. Counts are written as 20k."""
        axis = getattr(axes, f"{name}axis")
        if self.logarithmic and self.real:
            axes.set(**{f"{name}scale": "log"})
            # The usual exponents are too small to print, and need mathematical text.
            axis.set_major_formatter(FuncFormatter(_power))
            axis.set_minor_formatter(NullFormatter())
        elif counts:
            axis.set_major_locator(MaxNLocator(ticks, integer=True))
            axis.set_major_formatter(
                FuncFormatter(_count_of_exponent if self.logarithmic else _count)
            )
        elif self.logarithmic:
            axis.set_major_locator(MaxNLocator(ticks, integer=True))
            axis.set_major_formatter(FuncFormatter(_exponent))
        else:
            axis.set_major_locator(_RoundTicks(ticks, digits))
            axis.set_major_formatter(FuncFormatter(_written))
        axis.grid(not counts)
