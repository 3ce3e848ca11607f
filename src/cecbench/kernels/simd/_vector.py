"""Vectors in the two layouts that share every formula.

In a batch, each lane holds one point and entries lie WIDTH doubles apart. For a lone point
entries are adjacent, so the lanes hold neighbouring coordinates. A formula maps `chunks` of
a vector to terms, which is the same code in both layouts, and then reduces the terms in the
order of their entries. So a point has the same bits alone and in any batch.

The last chunk of a lone point runs past its entries. Those lanes are never reduced.

A vector of more than MAX_BLOCK_DIM entries only ever belongs to a lone point.
"""

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from llvmlite import ir
from numba.core import types

from cecbench.common import MAX_BLOCK_DIM, MAX_DIM
from cecbench.kernels.simd._jit import define, inlined, kernel, primitive
from cecbench.kernels.simd._lanes import I64, WIDTH, Lanes, first_lane, represent, splat
from cecbench.kernels.simd._memory import (
    POINTER,
    Doubles,
    emit_load,
    emit_stack,
    emit_store,
    load,
    store,
)

_FIELDS = ir.LiteralStructType([POINTER, I64, I64, I64])
_SCRATCH = max(MAX_BLOCK_DIM * WIDTH, MAX_DIM + 2 * WIDTH)
#: A long sum is taken in so many strands, whatever the width of the lanes.
_STRANDS = 16


class Vector:
    """Entries in the workspace. `z[k]` is the chunk at an offset `k` from `chunks(z)`."""

    if TYPE_CHECKING:

        def __getitem__(self, offset: int) -> Lanes: ...
        def __setitem__(self, offset: int, value: Lanes) -> None: ...
        def __len__(self) -> int: ...


class _VectorType(types.Type):  # type: ignore[misc]
    pass


def _pack(builder: Any, *fields: Any) -> Any:
    value = _FIELDS(ir.Undefined)
    for index, field in enumerate(fields):
        value = builder.insert_value(value, field, index)
    return value


def _chunk(builder: Any, z: Any, offset: Any) -> Any:
    return builder.gep(builder.extract_value(z, 0), [offset])


represent(Vector, _VectorType("Vector"), _FIELDS)
#: From the data, the length, the stride, and the length from which sums are taken in strands.
vector = primitive(Vector, Doubles, int, int, int)(_pack)
data = primitive(Doubles, Vector)(lambda builder, z: builder.extract_value(z, 0))
stride = primitive(int, Vector)(lambda builder, z: builder.extract_value(z, 2))
_long = primitive(int, Vector)(lambda builder, z: builder.extract_value(z, 3))
define(len, int, (Vector,), lambda builder, z: builder.extract_value(z, 1))
define(operator.getitem, Lanes, (Vector, int), lambda b, z, k: emit_load(b, _chunk(b, z, k)))
define(
    operator.setitem,
    None,
    (Vector, int, Lanes),
    lambda b, z, k, value: emit_store(b, _chunk(b, z, k), value),
)


@primitive(Vector, Vector)
def scratch(builder: Any, z: Any) -> Any:
    """A new vector of the same shape, on the stack."""
    return builder.insert_value(z, emit_stack(builder, _SCRATCH), 0)


@primitive(Vector, Vector, int)
def head(builder: Any, z: Any, size: Any) -> Any:
    """The first entries of a vector."""
    return builder.insert_value(z, size, 1)


@inlined
def chunks(z: Vector) -> range:
    """The offsets of the chunks that cover a vector."""
    return range(0, len(z) * stride(z), WIDTH)


@inlined
def constant(c: Doubles, z: Vector, k: int) -> Lanes:
    """From an array with one constant per entry, those that go with the chunk `z[k]`."""
    return load(c + k) if stride(z) == 1 else splat(c[k // WIDTH])


@inlined
def entry(z: Vector, i: int) -> Lanes:
    """Entry i of each point."""
    return splat(data(z)[i]) if stride(z) == 1 else z[i * WIDTH]


@inlined
def put(z: Vector, i: int, value: Lanes) -> None:
    """Set entry i of each point."""
    if stride(z) == 1:
        data(z)[i] = first_lane(value)
    else:
        store(data(z) + i * WIDTH, value)


@inlined
def following(z: Vector, out: Vector) -> Vector:
    """Fill `out` with z_1, ..., z_(n-1), z_0."""
    for k in chunks(z):
        out[k] = z[k + stride(z)]
    put(out, len(z) - 1, entry(z, 0))
    return out


@inlined
def collect(terms: Vector, k: int, term: Lanes, so_far: Lanes) -> Lanes:
    """Take the terms of the chunk at k: a batch adds them up at once, and a lone point later."""
    if stride(terms) == 1:
        terms[k] = term
        return so_far
    return so_far + term


@inlined
def _strands(x: Doubles) -> float:
    return (x[0] + x[4]) + (x[8] + x[12])


@kernel
def _in_strands(terms: Vector) -> float:
    """The sum of a long vector, which is used up."""
    x, rest = data(terms), len(terms) % _STRANDS
    whole = len(terms) - rest
    for strand in range(0, _STRANDS, WIDTH):
        lanes = splat(0.0)
        for k in range(strand, whole, _STRANDS):
            lanes += terms[k]
        terms[strand] = lanes
    for i in range(rest):
        x[i] += x[whole + i]
    quarters = _strands(x), _strands(x + 1), _strands(x + 2), _strands(x + 3)
    return (quarters[0] + quarters[1]) + (quarters[2] + quarters[3])


@inlined
def collected(terms: Vector, so_far: Lanes) -> Lanes:
    """The sum of all that `collect` has taken, starting from 0."""
    if stride(terms) != 1:
        return so_far
    if len(terms) >= _long(terms):
        return splat(_in_strands(terms))
    number = 0.0
    for i in range(len(terms)):
        number += data(terms)[i]
    return splat(number)


def _reduction(combine: Any, start: float) -> Any:
    def reduce(terms: Vector) -> Lanes:
        if stride(terms) == 1:
            number = start
            for i in range(len(terms)):
                number = combine(number, data(terms)[i])
            return splat(number)
        lanes = splat(start)
        for i in range(len(terms)):
            lanes = combine(lanes, terms[i * WIDTH])
        return lanes

    return inlined(reduce)


total: Callable[[Vector], Lanes] = _reduction(operator.add, 0.0)
product: Callable[[Vector], Lanes] = _reduction(operator.mul, 1.0)
