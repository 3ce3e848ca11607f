"""Evaluate a routine: a function that is a user's code, or plain numba code of ours.

Its code is a C function of (routine, points, n, values, parts, room). It writes the n values. For
one point of a constrained problem, it also writes the cost and then the constraints to `parts`,
if that has any room. It gives 0, or 1 if it has set a Python exception.
"""

import numpy as np

from cecbench.kernels._layout import ROUTINE
from cecbench.kernels._python import (
    array_at,
    call_with,
    ensure_gil,
    new_array,
    release,
    restore_gil,
)
from cecbench.kernels.simd import call_at, copy, doubles_at, export, inlined, structure

_routine_at = structure(ROUTINE)
_BYTES = np.dtype(float).itemsize


@export
def call_python(address: int, points: int, n: int, values: int, parts: int, room: int) -> int:
    """The code of every Python routine.

    The callback gets a flat copy of the points. It gives an array of the values and the parts.
    """
    routine, gil, result = _routine_at(address), ensure_gil(), 0
    x = new_array(routine.empty, n * routine.dim)
    if x:
        copy(doubles_at(array_at(x).data), doubles_at(points), n * routine.dim)
        result = call_with(routine.callback, x)
        release(x)
    if result:
        found = doubles_at(array_at(result).data)
        copy(doubles_at(values), found, n)
        copy(doubles_at(parts), found + n, min(room, routine.constraints + 1))
        release(result)
    restore_gil(gil)
    return 0 if result else 1


@inlined
def evaluate_routine(address: int, points: int, n: int, values: int, parts: int, room: int) -> int:
    """Write the values of n points, and give how many were done before any exception."""
    routine, done = _routine_at(address), 0
    while done < n:
        at_once = n - done if routine.vectorized else 1
        if at_once == routine.dim > 1:  # a square would hide that points are taken as columns
            at_once -= 1
        x, out = points + _BYTES * done * routine.dim, values + _BYTES * done
        if call_at(routine.code, address, x, at_once, out, parts, room):
            break
        done += at_once
    return done
