"""Compile `@njit` functions into the C function of a routine. See `kernels/_routines.py`."""

import functools
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils, errors, types
from numba.extending import intrinsic, overload

from cecbench.common import MAX_CONSTRAINTS, is_ours
from cecbench.kernels import FIRST_CONSTRAINT, UNKNOWN
from cecbench.runtime._kept_routines import kept

_DOUBLES = types.CPointer(types.float64)
#: The first argument points to the routine, which begins with the two numbers of constraints.
_SHAPE = types.int64(types.CPointer(types.int64), _DOUBLES, types.int64, _DOUBLES, types.int64)
#: Their addresses are in use, and numba never frees machine code anyway.
_ALIVE: list[object] = []
_inner = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True)
_itself, _copied = _inner(lambda x: x), _inner(lambda x: x.copy())
_REAL = types.Float | types.Integer


@intrinsic  # type: ignore[untyped-decorator]
def _fails(typing: Any, function: Any, arguments: Any) -> Any:
    """Call a function. If it raises, set that as Python's exception and give True."""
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
        return status.is_error

    return types.boolean(function, arguments), emit


@intrinsic  # type: ignore[untyped-decorator]
def _as_sequence(_typing: Any, given: Any) -> Any:
    """Real numbers in a form that can be indexed. A lone one, or a mixed tuple, becomes floats."""
    if isinstance(given, types.Array | types.List):
        is_flat = isinstance(given.dtype, _REAL) and getattr(given, "ndim", 1) == 1
        return (given(given), _same) if is_flat else None
    kinds = tuple(given) if isinstance(given, types.BaseTuple) else (given,)
    if not all(isinstance(kind, _REAL) for kind in kinds):
        return None
    result = types.UniTuple(types.float64, len(kinds))

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        items = cgutils.unpack_tuple(builder, values[0]) if kinds != (given,) else values
        floats = [
            context.cast(builder, v, k, types.float64) for v, k in zip(items, kinds, strict=True)
        ]
        return cgutils.pack_array(builder, floats, ir.DoubleType())

    return result(given), emit


def _same(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    context.nrt.incref(builder, signature.return_type, values[0])
    return values[0]


@intrinsic  # type: ignore[untyped-decorator]
def _real(_typing: Any, given: Any) -> Any:
    """A number as a float. Nothing else passes, not even a truth value."""
    if not isinstance(given, _REAL):
        return None
    return types.float64(given), lambda c, b, _s, values: c.cast(b, values[0], given, types.float64)


def _of_point(_results: Any, _i: int, _n: int) -> Any:
    """In compiled code: the part of point i in what a vectorized function gave for n."""


@overload(_of_point, strict=False)  # type: ignore[untyped-decorator]
def _of_point_for(results: Any, _i: Any, _n: Any) -> Any:
    def of_point(results: Any, i: int, n: int) -> Any:
        if len(results) != n:
            raise ValueError("a vectorized function must give a row for each point")
        return results[i]

    return (lambda results, i, n: ()) if results == types.Tuple(()) else of_point


def _all_parts(objective: Any, constraints: Any, equalities: Any, *, safe: bool) -> Any:
    """One function from x to the value, g and h. Each is () where there is none."""
    own = _itself if safe else _copied
    if constraints is True and equalities is True:
        return objective if safe else _inner(lambda x: objective(x.copy()))

    def of_kind(given: Any) -> Any:
        if given is True:
            return _inner(lambda x, returned: returned)
        return _inner((lambda x, returned: given(own(x))) if given else (lambda x, returned: ()))

    g_of, h_of = of_kind(constraints), of_kind(equalities)

    def of_a_pair(x: Any) -> Any:
        value, returned = objective(own(x))
        return value, g_of(x, returned), h_of(x, returned)

    def of_a_value(x: Any) -> Any:
        return objective(own(x)), g_of(x, ()), h_of(x, ())

    return _inner(of_a_pair if constraints is True or equalities is True else of_a_value)


def _writer(name: str, constrained: bool) -> Any:
    """A function that puts one point's parts in their column of the table."""
    varying = f"the number of constraints of {name} must not vary, nor pass {MAX_CONSTRAINTS:,}"

    def write_value(_counts: Any, out: Any, _stride: int, i: int, parts: Any) -> None:
        out[i] = _real(parts[0])

    def write_all(counts: Any, out: Any, stride: int, i: int, parts: Any) -> None:
        value, inequalities, equalities = parts
        g, h = _as_sequence(inequalities), _as_sequence(equalities)
        if counts[0] == UNKNOWN and len(g) + len(h) <= MAX_CONSTRAINTS:
            counts[1], counts[0] = len(h), len(g)
        if counts[0] != len(g) or counts[1] != len(h):
            raise ValueError(varying)
        out[i] = _real(value)
        _put(g, out, FIRST_CONSTRAINT * stride + i, stride)
        _put(h, out, (FIRST_CONSTRAINT + len(g)) * stride + i, stride)

    return _inner(write_all if constrained else write_value)


@intrinsic  # type: ignore[untyped-decorator]
def _put(_typing: Any, numbers: Any, out: Any, first: Any, stride: Any) -> Any:
    """Write a sequence to every `stride`-th place. A tuple's loop is unrolled."""

    def of_any(numbers: Any, out: Any, first: int, stride: int) -> None:
        for k in range(len(numbers)):
            out[first + k * stride] = numbers[k]

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if not isinstance(numbers, types.BaseTuple):
            return context.compile_internal(builder, of_any, signature, values)
        place = builder.gep(values[1], [values[2]])
        for number in cgutils.unpack_tuple(builder, values[0], len(numbers)):
            builder.store(number, place)
            place = builder.gep(place, [values[3]])
        return context.get_dummy_value()

    return types.none(numbers, out, types.int64, types.int64), emit


def _compile(
    name: str, dim: int, functions: tuple[Any, Any, Any], vectorized: bool, safe: bool
) -> Any:
    """Numba's C function, or None if the types do not fit. Safe code never changes a point."""
    parts_of = _all_parts(*functions, safe=safe)
    write = _writer(name, any(each is not None for each in functions[1:]))

    def one(counts: Any, points: Any, i: int, out: Any, stride: int) -> None:
        write(counts, out, stride, i, parts_of(numba.carray(points, (i + 1, dim))[i]))

    def whole(counts: Any, points: Any, n: int, out: Any, stride: int) -> None:
        values, g, h = parts_of(numba.carray(points, (n, dim)))
        for i in range(n):
            parts = _of_point(values, i, n), _of_point(g, i, n), _of_point(h, i, n)
            write(counts, out, stride, i, parts)

    evaluate = _inner(whole if vectorized else one)

    def code_for_each(counts: Any, points: Any, n: int, out: Any, stride: int) -> int:
        for i in range(n):
            if _fails(evaluate, (counts, points, i, out, stride)):
                return i
        return n

    def code_for_all(counts: Any, points: Any, n: int, out: Any, stride: int) -> int:
        return 0 if _fails(evaluate, (counts, points, n, out, stride)) else n

    try:
        return numba.cfunc(_SHAPE)(code_for_all if vectorized else code_for_each)
    except (errors.NumbaError, AttributeError):  # the latter where no signature takes an array
        return None


@functools.lru_cache(maxsize=256)
def compile_routine(
    name: str, dim: int, objective: Any, constraints: Any, equalities: Any, vectorized: bool
) -> int:
    """The address of the C function; 0 if the types do not fit, and Python must name the cause."""
    given = objective, constraints, equalities
    functions = [each for each in given if callable(each)]
    is_built_in = not vectorized and all(is_ours(each.py_func.__module__) for each in functions)
    safe = is_built_in and constraints is not None  # some formulas of CEC 2011 change their points
    compile_it = functools.partial(_compile, name, dim, given, vectorized, safe)
    if is_built_in:
        return kept(name, dim, functions, compile_it)
    compiled = compile_it()
    _ALIVE.append(compiled)
    return int(compiled.address) if compiled else 0
