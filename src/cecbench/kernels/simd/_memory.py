"""Raw memory for kernels: doubles, structures, the stack and atomic updates."""

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types

from cecbench.kernels.simd._jit import define, inlined, primitive
from cecbench.kernels.simd._lanes import DOUBLES, I32, I64, WIDTH, Lanes, represent, shuffle

POINTER = ir.DoubleType().as_pointer()
#: Points that `transpose` moves at once.
GROUP = 8


class Doubles:
    """A pointer to doubles, with C's indexing and arithmetic."""

    if TYPE_CHECKING:

        def __getitem__(self, index: int) -> float: ...
        def __setitem__(self, index: int, value: float) -> None: ...
        def __add__(self, offset: int) -> "Doubles": ...


class _DoublesType(types.Type):  # type: ignore[misc]
    pass


represent(Doubles, _DoublesType("Doubles"), POINTER)
for _key in (operator.add, operator.iadd):
    define(_key, Doubles, (Doubles, int), lambda b, p, i: b.gep(p, [i]))
define(operator.getitem, float, (Doubles, int), lambda b, p, i: b.load(b.gep(p, [i])))
define(operator.setitem, None, (Doubles, int, float), lambda b, p, i, v: b.store(v, b.gep(p, [i])))


def emit_load(builder: Any, pointer: Any, kind: Any = DOUBLES) -> Any:
    """Emit a load of a vector that need not be aligned."""
    return builder.load(builder.bitcast(pointer, kind.as_pointer()), align=8)


def emit_store(builder: Any, pointer: Any, value: Any) -> None:
    """Emit a store of a vector that need not be aligned."""
    builder.store(value, builder.bitcast(pointer, value.type.as_pointer()), align=8)


def emit_stack(builder: Any, count: int) -> Any:
    """Emit room for doubles that lasts until the calling kernel returns."""
    slot = cgutils.alloca_once(builder, ir.DoubleType(), size=count)
    slot.align = 64
    return slot


load = primitive(Lanes, Doubles)(emit_load)
store: Callable[..., None] = primitive(None, Doubles, Lanes)(emit_store)
doubles_at = primitive(Doubles, int)(lambda builder, address: builder.inttoptr(address, POINTER))
address_of = primitive(int, Doubles)(lambda builder, pointer: builder.ptrtoint(pointer, I64))


@inlined
def copy(target: Doubles, source: Doubles, size: int) -> None:
    """Copy doubles to a place that they do not overlap."""
    whole = size - size % WIDTH
    for k in range(0, whole, WIDTH):
        store(target + k, load(source + k))
    for i in range(whole, size):
        target[i] = source[i]


@primitive(None, Doubles)
def prefetch(builder: Any, pointer: Any) -> None:
    """Ask for a cache line that will be read soon. Any address will do."""
    shape = ir.FunctionType(ir.VoidType(), [POINTER, I32, I32, I32])
    function = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
    builder.call(function, [pointer, I32(0), I32(3), I32(1)])


def stack(count: int) -> Callable[[], Doubles]:
    """A function that gives room for `count` doubles on its caller's stack."""
    return primitive(Doubles)(lambda builder: emit_stack(builder, count))


def structure(dtype: np.dtype[Any]) -> Callable[[int], Any]:
    """A function that views the memory at an address as a record of this type."""
    pointer = ir.ArrayType(ir.IntType(8), dtype.itemsize).as_pointer()
    return primitive(numba.from_dtype(dtype), int)(
        lambda builder, address: builder.inttoptr(address, pointer)
    )


@primitive(int, int, int, int, int, int, int)
def call_at(builder: Any, address: Any, *arguments: Any) -> Any:
    """Call the C function at an address. It takes five 64-bit integers, and gives one."""
    shape = ir.FunctionType(I64, [I64] * len(arguments))
    return builder.call(builder.inttoptr(address, shape.as_pointer()), arguments)


def _atomic(operation: str) -> Callable[..., int]:
    def emit(builder: Any, address: Any, value: Any) -> Any:
        word = builder.inttoptr(address, I64.as_pointer())
        return builder.atomic_rmw(operation, word, value, "acq_rel")

    return primitive(int, int, int)(emit)


#: Each changes the 64-bit integer at an address and returns what was there.
atomic_add, atomic_swap = _atomic("add"), _atomic("xchg")


def _emit_transpose(builder: Any, out: Any, x: Any, pitch: Any, last: Any) -> None:
    """Move two coordinates of GROUP points into the lanes of two entries.

    Points lie `pitch` doubles apart, and those after number `last` repeat that one.
    """
    pairs = []
    for point in map(I64, range(GROUP)):
        row = builder.select(builder.icmp_signed("<", point, last), point, last)
        start = builder.gep(x, [builder.mul(row, pitch)])
        pairs.append(emit_load(builder, start, ir.VectorType(ir.DoubleType(), 2)))

    def join(parts: list[Any]) -> Any:
        if len(parts) == 1:
            return parts[0]
        half = len(parts) // 2
        return shuffle(builder, join(parts[:half]), join(parts[half:]), range(2 * len(parts)))

    even, odd = join(pairs[0::2]), join(pairs[1::2])
    for column in range(2):
        picks = [point // 2 * 2 + point % 2 * GROUP + column for point in range(GROUP)]
        target = builder.gep(out, [I64(column * WIDTH)])
        emit_store(builder, target, shuffle(builder, even, odd, picks))


transpose: Callable[..., None] = primitive(None, Doubles, Doubles, int, int)(_emit_transpose)
