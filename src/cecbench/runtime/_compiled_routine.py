"""Compile `@njit` functions into the C function of a routine. See `kernels/_routines.py`."""

import functools
import math
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils, errors, types
from numba.extending import intrinsic

from cecbench.common import MAX_CONSTRAINTS, is_ours
from cecbench.runtime import _penalty
from cecbench.runtime._kept_routines import kept
from cecbench.runtime._penalty import PENALTY, bottomless, too_costly

_DOUBLES = types.CPointer(types.float64)
#: The first argument points to the routine, which begins with the number of constraints.
_SHAPE = types.int64(
    types.CPointer(types.int64), _DOUBLES, types.int64, _DOUBLES, _DOUBLES, types.int64
)
#: Their addresses are in use, and numba never frees machine code anyway.
_ALIVE: list[object] = []
_inner = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True)
_total_violation, _penalised = _inner(_penalty.total_violation), _inner(_penalty.penalty)


@intrinsic  # type: ignore[untyped-decorator]
def _fails(typing: Any, function: Any, arguments: Any) -> Any:
    """Call a function. If it raises, set that as Python's exception and give 1; else 0."""
    shape = function.get_call_type(typing, arguments.types, {})

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        compiled = function.dispatcher.overloads[shape.args]
        context.add_linking_libs([compiled.library])
        given = cgutils.unpack_tuple(builder, values[1])
        status, _ = context.call_internal_no_propagate(builder, compiled.fndesc, shape, given)
        with builder.if_then(status.is_error, likely=False):
            python = context.get_python_api(builder)
            gil = python.gil_ensure()
            context.call_conv.raise_error(builder, python, status)
            python.gil_release(gil)
        return builder.zext(status.is_error, ir.IntType(64))

    return types.int64(function, arguments), emit


def _depth_of(function: Any, vectorized: bool) -> int | None:
    """The axes of the real numbers that a function returns; None if it returns anything else."""
    argument = types.Array(types.float64, 2 if vectorized else 1, "C")
    kind = types.Dispatcher(function).get_call_type(function.typingctx, (argument,), {}).return_type
    depth = 0
    if isinstance(kind, types.Array):
        kind, depth = kind.dtype, kind.ndim or -1
    elif isinstance(kind, types.UniTuple | types.List):
        kind, depth = kind.dtype, 1
    return depth if isinstance(kind, types.Float | types.Integer) else None


def _by_rows(function: Any, vectorized: bool, axes: int) -> Any:
    """A function of a batch that gives, for each point, a number (0 axes) or a sequence (1 axis).

    Without `vectorized`, the batch has one point. Gives None if the function does not fit.
    """
    depth = _depth_of(function, vectorized)
    if depth == axes + vectorized:
        return _inner(
            (lambda x: function(x.copy())) if vectorized else (lambda x: (function(x[0].copy()),))
        )
    if axes == 1 and depth == vectorized:  # a single constraint, given as a number
        return _inner(
            (lambda x: [(g,) for g in function(x.copy())])
            if vectorized
            else (lambda x: ((function(x[0].copy()),),))
        )
    return None


def _unconstrained(name: str, dim: int, costs_of: Any) -> Any:
    misshapen = f"the objective of {name} is vectorized, so it must give a number for each point"
    endless = bottomless(name)

    def evaluate(_known: Any, points: Any, n: int, values: Any, _parts: Any, _room: int) -> None:
        costs = costs_of(numba.carray(points, (n, dim)))
        if len(costs) != n:
            raise ValueError(misshapen)
        for i in range(n):
            if costs[i] == -math.inf:
                raise ValueError(endless)
            values[i] = costs[i]

    return _inner(evaluate)


def _constrained(name: str, dim: int, costs_of: Any, constraints_of: Any) -> Any:
    costs_into, costly = _unconstrained(name, dim, costs_of), too_costly(name)
    misshapen = f"the constraints of {name} are vectorized, so they must give a row for each point"
    varying = f"the number of constraints of {name} must not vary, nor pass {MAX_CONSTRAINTS:,}"

    def evaluate(known: Any, points: Any, n: int, values: Any, parts: Any, room: int) -> None:
        costs_into(known, points, n, values, parts, room)
        rows = constraints_of(numba.carray(points, (n, dim)))
        if len(rows) != n:
            raise ValueError(misshapen)
        count = len(rows[0])
        if count > MAX_CONSTRAINTS or 0 <= known[0] != count:
            raise ValueError(varying)
        known[0] = count
        for k in range(min(room, count + 1)):
            parts[k] = rows[0][k - 1] if k else values[0]
        for i in range(n):
            violation = _total_violation(rows[i])
            if violation:
                values[i] = _penalised(violation)
            elif values[i] >= PENALTY:
                raise ValueError(costly)

    return _inner(evaluate)


def _compile(name: str, dim: int, objective: Any, constraints: Any, vectorized: bool) -> Any:
    """Numba's C function, or None if the types do not fit."""
    try:
        costs_of = _by_rows(objective, vectorized, axes=0)
        constraints_of = constraints and _by_rows(constraints, vectorized, axes=1)
        if costs_of is None or (constraints and constraints_of is None):
            return None
        evaluate = (
            _constrained(name, dim, costs_of, constraints_of)
            if constraints
            else _unconstrained(name, dim, costs_of)
        )

        def code(known: Any, points: Any, n: int, values: Any, parts: Any, room: int) -> Any:
            return _fails(evaluate, (known, points, n, values, parts, room))

        return numba.cfunc(_SHAPE)(code)
    except (errors.NumbaError, AttributeError):  # the latter where no signature takes an array
        return None


@functools.lru_cache(maxsize=256)
def compile_routine(name: str, dim: int, objective: Any, constraints: Any, vectorized: bool) -> int:
    """The address of the C function; 0 if the types do not fit, and Python must name the cause."""
    compile_it = functools.partial(_compile, name, dim, objective, constraints, vectorized)
    functions = [each for each in (objective, constraints) if each is not None]
    if not vectorized and all(is_ours(each.py_func.__module__) for each in functions):
        return kept(name, dim, functions, compile_it)
    compiled = compile_it()
    _ALIVE.append(compiled)
    return int(compiled.address) if compiled else 0
