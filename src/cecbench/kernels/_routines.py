"""Evaluate a routine: a function that is a user's code, or plain numba code of ours.

Its code is a C function of (routine, points, n, out, stride). It writes the n costs to `out`. With
constraints that is a table of parts with rows `stride` apart, and it fills all but the violations.
It gives the number of points that are done, which is less than n if it has set a Python exception.
"""

import math
from typing import Any

import numpy as np

from cecbench.common import MAX_CONSTRAINTS
from cecbench.kernels._constraints import settle
from cecbench.kernels._evaluator import evaluate
from cecbench.kernels._layout import FIRST_CONSTRAINT, ROUTINE, STEPPED, UNKNOWN
from cecbench.kernels._python import (
    array_at,
    call_with,
    ensure_gil,
    float_in,
    free,
    new_array,
    release,
    restore_gil,
    room_for,
    set_error,
)
from cecbench.kernels.simd import call_at, copy, doubles_at, export, inlined, kernel, structure

routine_at, _stepped_at = structure(ROUTINE), structure(STEPPED)
_BYTES, _STEPPED_BYTES = np.dtype(float).itemsize, STEPPED.itemsize


@inlined
def rows_of(routine: Any) -> int:
    """Those of its table of parts."""
    count: int = routine.inequalities + routine.equalities
    return FIRST_CONSTRAINT + (0 if routine.inequalities == UNKNOWN else count)


@export
def round_points(address: int, points: int, n: int, rounded: int) -> int:
    """Take each variable with a step to its nearest multiple. One in the box stays there."""
    routine, x, out = routine_at(address), doubles_at(points), doubles_at(rounded)
    for j in range(routine.dim):
        step = _stepped_at(routine.steps + j * _STEPPED_BYTES)
        for row in range(n):
            i = row * routine.dim + j
            value = x[i]
            if step.numerator:
                multiple = np.floor(value * step.denominator / step.numerator + 0.5)
                value = multiple * step.numerator / step.denominator
                if step.lower <= x[i] <= step.upper:
                    value = min(max(value, step.first), step.last)
            out[i] = value
    return 0


@export
def call_python(address: int, points: int, n: int, out: int, stride: int) -> int:
    """The code of every Python routine.

    The callback gets a flat copy of one point, or of all if it is vectorized. It gives a float for
    one point without constraints, and otherwise the costs or the table as a contiguous array.
    """
    routine, gil, done = routine_at(address), ensure_gil(), 0
    at_once = n if routine.vectorized else 1
    size = at_once * routine.dim
    while done < n:
        x, result = new_array(routine.empty, size), 0
        if x:
            copy(doubles_at(array_at(x).data), doubles_at(points) + done * routine.dim, size)
            result = call_with(routine.callback, x)
            release(x)
        if result == 0:
            break
        if routine.vectorized or routine.constrained:
            found = doubles_at(array_at(result).data)
            for k in range(rows_of(routine) if routine.constrained else 1):
                for i in range(at_once):
                    doubles_at(out)[k * stride + done + i] = found[k * at_once + i]
        else:
            doubles_at(out)[done] = float_in(result)
        release(result)
        done += at_once
    restore_gil(gil)
    return done


@export
def call_program(address: int, points: int, n: int, out: int, stride: int) -> int:
    """The code of every routine that runs on the lanes."""
    return evaluate(routine_at(address).callback, 0, points, n, out, stride)


@kernel
def _run(address: int, points: int, first: int, end: int, out: int, stride: int) -> int:
    """Call the code on the points from `first` to `end`, and give the end of those done."""
    routine = routine_at(address)
    while first < end:
        n = end - first
        if routine.vectorized and n == routine.dim > 1:  # a square would hide swapped axes
            n -= 1
        x = points + _BYTES * first * routine.dim
        done = call_at(routine.code, address, x, n, out + _BYTES * first, stride)
        first += done
        if done < n:
            break
    return first


@inlined
def _new_table(address: int, points: int, n: int, stride: int) -> tuple[int, int]:
    """A table of parts, or 0, and how many points are done. The first may have to show its size."""
    routine = routine_at(address)
    if routine.inequalities != UNKNOWN or n == 0:
        return room_for(rows_of(routine) * stride), 0
    first, table = room_for(FIRST_CONSTRAINT + MAX_CONSTRAINTS), 0
    if first and _run(address, points, 0, 1, first, 1):
        table = room_for(rows_of(routine) * stride)
        for k in range(rows_of(routine) if table else 0):
            doubles_at(table)[k * stride] = doubles_at(first)[k]
    free(first)
    return table, 1


@inlined
def _before_bottomless(routine: Any, values: int, n: int) -> int:
    """How many values come before one of minus infinity, which sets an exception."""
    for i in range(n):
        if doubles_at(values)[i] == -math.inf:
            gil = ensure_gil()
            set_error(routine.error, routine.message)
            restore_gil(gil)
            return i
    return n


@inlined
def evaluate_routine(address: int, points: int, n: int, values: int, stride: int) -> Any:
    """Write the values of n points.

    Gives whether all went well, how many were done before any exception, and with constraints
    their table of parts, which the caller must free.
    """
    routine, table = routine_at(address), 0
    if routine.constrained:
        table, done = _new_table(address, points, n, stride)
        if table == 0:
            return False, 0, 0
        done = _run(address, points, done, n, table, stride)
        settle(routine, doubles_at(table), stride, done, doubles_at(values))
    else:
        done = _run(address, points, 0, n, values, stride)
        for i in range(done if routine.sign < 0 else 0):
            doubles_at(values)[i] = -doubles_at(values)[i]
    done = _before_bottomless(routine, values, done)
    return done == n, done, table
