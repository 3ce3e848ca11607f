"""The box that a framework gets, and where in it a run starts."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from cecbench.common import NO_FORK, Array
from cecbench.function import Function, is_defined
from cecbench.suites import benchmark

#: The share of a box's width within which two points count as one.
_ROUNDING = 1e-9
_EVEN_BOUND = 5.0
#: A box has an ordinary size if it is so wide, and lies so near the origin.
_LEAST_WIDTH, _FARTHEST = 1, 1000
_EXTREME_WIDTH, _EXTREME_BOUND = 1e-3, 1e4


def finite_box(f: Function) -> tuple[Array, Array]:
    """Get bounds that a framework can work with.

    Returns:
        The lower and the upper bounds. An unbounded function gets its initial range mirrored about
        the origin. That is [-600, 600] for CEC 2005 F7 and [-5, 5] for F25, which hold the optimum.
    """
    return (f.lower, f.upper) if f.bounded else (-f.init_upper, f.init_upper)


def is_at_centre(f: Function, points: Array) -> Any:
    """For each of some points, whether it is the centre of the box, but for rounding."""
    lower, upper = finite_box(f)
    return (np.abs(points - (lower + upper) / 2) <= _ROUNDING * (upper - lower)).all(axis=-1)


def solved_at_centre(f: Function) -> bool:
    """Tell whether a search that starts at the centre of the box wins for nothing.

    Returns:
        Whether the centre is known to be an optimum.
    """
    if benchmark(f.suite).spec(f.number).solved_at_origin:
        return True
    return f.x_opt is not None and bool(is_at_centre(f, f.x_opt))


class EvenBox:
    """Coordinates in which all variables have the same range.

    They are for methods that take one step size for all variables. Where the widths of the box
    are equal already, they are the function's own coordinates, unless it is a user's box of an
    unusual size. Elsewhere each runs from -5 to 5.

    Args:
        if_extreme: For a method that follows the widths by itself: keep the function's own
            coordinates, unless it is a user's box with a width below 1e-3 or a bound beyond 1e4.

    Attributes:
        lower: The lower bounds in these coordinates.
        upper: The upper bounds.
        is_own: Whether these are the function's own coordinates.
    """

    def __init__(self, f: Function, *, if_extreme: bool = False) -> None:
        self._low, self._high = self.lower, self.upper = finite_box(f)
        width = self._high - self._low
        farthest = np.abs([self._low, self._high]).max()
        if if_extreme:
            is_extreme = width.min() < _EXTREME_WIDTH or farthest > _EXTREME_BOUND
            self.is_own = not (is_extreme and is_defined(f))
        else:
            is_ordinary = (width[0] >= _LEAST_WIDTH and farthest <= _FARTHEST) or not is_defined(f)
            self.is_own = bool(is_ordinary and (width == width[0]).all())
        self._centre, self._unit = self._low + width / 2, width / (2 * _EVEN_BOUND)
        if not self.is_own:
            self.lower, self.upper = np.full(f.dim, -_EVEN_BOUND), np.full(f.dim, _EVEN_BOUND)

    def point(self, coordinates: Array) -> Array:
        """Convert from these coordinates.

        Args:
            coordinates: A point or a batch in these coordinates.

        Returns:
            The same in the function's own. Rounding never takes it out of the box.
        """
        if self.is_own:
            return coordinates
        x = self._centre + self._unit * coordinates
        return np.where(np.abs(coordinates) <= _EVEN_BOUND, x.clip(self._low, self._high), x)

    def coordinates(self, point: Array) -> Array:
        """Convert to these coordinates.

        Args:
            point: A point or a batch in the function's own coordinates.

        Returns:
            The same in these.
        """
        return point if self.is_own else (point - self._centre) / self._unit


def starts(f: Function, rng: np.random.Generator | int | None, n: int | None = None) -> Array:
    """Draw uniform points of the initial range.

    Args:
        rng: A generator, or a seed.
        n: How many. Without it, there is one point.

    Returns:
        An array of shape (dim,) or (n, dim).
    """
    shape = (f.dim,) if n is None else (n, f.dim)
    return np.random.default_rng(rng).uniform(f.init_lower, f.init_upper, shape)


def _stretch(table: Array, x: Array) -> None:
    for i in range(len(x)):
        offset = x[i] - table[0, i]
        moved = table[1, i] + min(offset, 0.0) * table[2, i] + max(offset, 0.0) * table[3, i]
        x[i] = min(max(moved, table[4, i]), table[5, i])  # rounding must not leave the box


@functools.cache
def _compiled_stretch() -> Callable[[Array, Array], None]:
    """In NumPy it would double the time that SciPy's DIRECT takes for an evaluation."""
    with NO_FORK:
        import numba

        compiled: Callable[[Array, Array], None] = numba.njit(_stretch, _nrt=False)
        if isinstance(compiled, numba.core.dispatcher.Dispatcher):  # unless the JIT is disabled
            compiled = compiled.compile("void(f8[:, ::1], f8[:])")  # this skips the dispatch
    return compiled


def prepare_off_centre() -> None:
    """Compile `off_centre`'s map now, so that this is not taken for the first run's time."""
    _compiled_stretch()


def off_centre(f: Function, start: Array) -> Callable[[Array], None]:
    """Make a map of the box onto itself that takes its centre to a start.

    DIRECT always begins at the centre, which is the optimum of an unshifted function. The map
    stretches each half of each axis linearly.

    Args:
        start: Where the centre is to go.

    Returns:
        A function that moves a point in place.
    """
    lower, upper = finite_box(f)
    centre, half = (lower + upper) / 2, (upper - lower) / 2
    table = np.array([centre, start, (start - lower) / half, (upper - start) / half, lower, upper])
    return functools.partial(_compiled_stretch(), table)
