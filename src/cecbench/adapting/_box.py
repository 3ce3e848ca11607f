"""The box that a framework gets, and where in it a run starts."""

import functools
from collections.abc import Callable

import numpy as np

from cecbench.common import NO_FORK, Array
from cecbench.function import Function
from cecbench.suites import benchmark


def finite_box(f: Function) -> tuple[Array, Array]:
    """The bounds. An unbounded function gets its initial range mirrored about the origin.

    That is [-600, 600] for CEC 2005 F7 and [-5, 5] for F25, which hold the optimum.
    """
    return (f.lower, f.upper) if f.bounded else (-f.init_upper, f.init_upper)


def solved_at_centre(f: Function) -> bool:
    """Whether the origin is an optimum, so that a search which starts there wins for nothing."""
    return benchmark(f.suite).spec(f.number).solved_at_origin or (
        f.x_opt is not None and not f.x_opt.any()
    )


def starts(f: Function, rng: np.random.Generator | int | None, n: int | None = None) -> Array:
    """A uniform point of the initial range, or n of them, from a generator or a seed."""
    shape = (f.dim,) if n is None else (n, f.dim)
    return np.random.default_rng(rng).uniform(f.init_lower, f.init_upper, shape)


def _stretch(table: Array, x: Array) -> None:
    for i in range(len(x)):
        offset = x[i] - table[0, i]
        x[i] = table[1, i] + min(offset, 0.0) * table[2, i] + max(offset, 0.0) * table[3, i]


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
    """A map of the box onto itself that takes its centre to a start. It moves a point in place.

    DIRECT always begins at the centre, which is the optimum of an unshifted function. Each half
    of each axis is stretched linearly.
    """
    lower, upper = finite_box(f)
    centre, half = (lower + upper) / 2, (upper - lower) / 2
    table = np.array([centre, start, (start - lower) / half, (upper - start) / half])
    return functools.partial(_compiled_stretch(), table)
