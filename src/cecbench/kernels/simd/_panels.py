"""Multiply by a matrix that `runtime/_rotation.py` has cut into panels.

A panel is a few rows, with only the columns in which one of them is not zero. A plan of 32-bit
words describes each: its height, its number of columns, its rows' places in the output, and its
columns. A height of 0 ends the plan. The coefficients come apart, column by column.

The loops are written in LLVM's terms, since each height needs its own number of registers.
"""

import itertools
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from cecbench.common import OCTET, OCTETS_AT_ONCE, ROWS_AT_ONCE, UNFUSED
from cecbench.kernels.simd._jit import primitive
from cecbench.kernels.simd._lanes import DOUBLES, I32, I64, WIDTH, Lanes, broadcast, emit_fma
from cecbench.kernels.simd._memory import Doubles, emit_load, emit_store

_EIGHT = ir.VectorType(ir.DoubleType(), OCTET)


def _word(builder: Any, words: Any, index: Any) -> Any:
    start = builder.bitcast(words, I32.as_pointer())
    return builder.zext(builder.load(builder.gep(start, [index])), I64)


def _multiplier(heights: Sequence[int], lone: bool) -> Callable[..., None]:
    """In a batch a panel's rows are entries. For a lone point they are OCTET entries each."""
    kind, step, pitch = (_EIGHT, OCTET, 1) if lone else (DOUBLES, 1, WIDTH)

    def emit(builder: Any, plan: Any, coefficients: Any, z: Any, out: Any) -> None:
        def entry(vector: Any, index: Any) -> Any:
            return builder.gep(vector, [builder.mul(_word(builder, plan, index), I64(pitch))])

        def read(pointer: Any, spread: bool) -> Any:
            if spread:
                return broadcast(builder, builder.load(pointer), kind)
            return emit_load(builder, pointer, kind)

        at = cgutils.alloca_once_value(builder, I64(0))
        m = cgutils.alloca_once_value(builder, coefficients)
        following, done = builder.append_basic_block(), builder.append_basic_block()
        builder.branch(following)
        builder.position_at_end(following)
        here = builder.load(at)
        switch = builder.switch(_word(builder, plan, here), done)
        for fused, height in itertools.product((True, False), heights):
            code = height if fused else height + UNFUSED
            switch.add_case(I64(code), block := builder.append_basic_block())
            builder.position_at_end(block)
            sums = [cgutils.alloca_once_value(builder, kind(0.0)) for _ in range(height)]
            first = builder.add(here, I64(2 + height))
            end = builder.add(first, _word(builder, plan, builder.add(here, I64(1))))
            with cgutils.for_range(builder, end, start=first) as loop:
                column, v = builder.load(m), read(entry(z, loop.index), lone)
                for row, total in enumerate(sums):
                    factor = read(builder.gep(column, [I64(row * step)]), not lone)
                    so_far = builder.load(total)
                    if fused:
                        builder.store(emit_fma(builder, factor, v, so_far), total)
                    else:
                        builder.store(builder.fadd(so_far, builder.fmul(factor, v)), total)
                builder.store(builder.gep(column, [I64(height * step)]), m)
            for row, total in enumerate(sums):
                emit_store(
                    builder, entry(out, builder.add(here, I64(2 + row))), builder.load(total)
                )
            builder.store(end, at)
            builder.branch(following)
        builder.position_at_end(done)

    return primitive(None, Doubles, Doubles, Doubles, Doubles)(emit)


#: Each takes a plan, the coefficients, the vector and the output.
multiply_batch = _multiplier(ROWS_AT_ONCE, lone=False)
multiply_point = _multiplier(OCTETS_AT_ONCE, lone=True)
#: Word number i of some 32-bit words.
word = primitive(int, Doubles, int)(_word)


@primitive(Lanes, Doubles, Doubles, int)
def gather(builder: Any, values: Any, words: Any, start: Any) -> Any:
    """The values at the places that consecutive words give."""
    lanes = DOUBLES(ir.Undefined)
    for lane in range(WIDTH):
        place = _word(builder, words, builder.add(start, I64(lane)))
        lanes = builder.insert_element(lanes, builder.load(builder.gep(values, [place])), I32(lane))
    return lanes
