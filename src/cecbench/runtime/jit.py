"""How the suites' plain numba formulas are compiled. Importing this loads numba."""

import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from cecbench.common import Array
from cecbench.runtime import _for_loops

F = TypeVar("F", bound=Callable[..., Any])
Objective = Callable[[Array], float]
#: A point's cost, its inequalities and its equalities. The last two are tuples or arrays.
Outputs = tuple[float, Any, Any]
Formula = Callable[[Array], Outputs]

# No fastmath: the order of some sums matters, and NaN is a result. Division by 0 is no error.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}


def njit(function: F) -> F:
    """Compile an objective."""
    return cast(F, numba.njit(**_OPTIONS)(function))


def inline(function: F) -> F:
    """Compile a piece of one."""
    return cast(F, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


sin_turns, _log = inline(_for_loops.sin_turns), inline(_for_loops.log)
_exp = inline(_for_loops.quick_exp)


@njit
def exponentials(x: Array) -> Array:
    """e^x for each entry, to about 1e-16 |x| of itself. The usual range runs on vectors."""
    found, is_usual = np.empty(len(x)), True
    for i in range(len(x)):
        found[i] = _exp(x[i] if abs(x[i]) < 700 else 0.0)
        is_usual &= abs(x[i]) < 700
    for i in range(0 if is_usual else len(x)):
        found[i] = found[i] if abs(x[i]) < 700 else math.exp(x[i])
    return found


@njit
def logarithms(x: Array) -> Array:
    """ln x for each entry, to about 1e-14. The usual range runs on vectors."""
    found, is_usual = np.empty(len(x)), True
    for i in range(len(x)):
        found[i] = _log(x[i])
        is_usual &= (x[i] > 1e-300) & (x[i] < 1e300)
    for i in range(0 if is_usual else len(x)):
        found[i] = found[i] if 1e-300 < x[i] < 1e300 else math.log(x[i])
    return found


@inline
def sin(x: float) -> float:
    """A sine for loops, which is as exact as its argument."""
    return sin_turns(x * (1 / math.tau))


@inline
def summed(terms: Array) -> float:
    """The sum of an array, in four chains that run side by side."""
    a = b = c = d = 0.0
    for k in range(len(terms) // 4):
        a, b, c, d = (
            a + terms[4 * k],
            b + terms[4 * k + 1],
            c + terms[4 * k + 2],
            d + terms[4 * k + 3],
        )
    for i in range(len(terms) // 4 * 4, len(terms)):
        a += terms[i]
    return (a + b) + (c + d)


@inline
def dot(u: Array, v: Array) -> float:
    """The sum of the products of two arrays' entries, in two chains that run side by side."""
    a = b = 0.0
    for k in range(len(u) // 2):
        a, b = a + u[2 * k] * v[2 * k], b + u[2 * k + 1] * v[2 * k + 1]
    return a + b + (u[-1] * v[-1] if len(u) % 2 else 0.0)


@inline
def nearest(x: float) -> float:
    """The nearest whole number. A half goes away from zero, as in MATLAB and C."""
    whole = np.trunc(x)
    return float(whole + math.copysign(1.0, x) if abs(x - whole) >= 0.5 else whole)


@inline
def chosen(options: Array, x: float) -> float:
    """The option with the nearest number, counted from 1. NaN gives NaN."""
    number = min(nearest(x), len(options)) if x > 1 else 1.0
    return x if math.isnan(x) else float(options[int(number) - 1])
