"""Mutation and binomial crossover of one row, eight coordinates at a time.

This is written in LLVM's terms. Rows are too short for its own vectoriser, and the plain loop
branches on every coordinate's draw, which makes it cost more than most functions.
"""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

_I32, _I64, _DOUBLE = ir.IntType(32), ir.IntType(64), ir.DoubleType()
_WIDTHS = (8, 1)


def _emit(b: Any, width: int, dim: Any, rows: list[Any], numbers: list[Any], totals: Any) -> None:
    """The last chunk overlaps the one before, and gives those coordinates the same values again."""
    doubles, words = ir.VectorType(_DOUBLE, width), ir.VectorType(_I32, width)

    def spread(value: Any) -> Any:
        one = b.insert_element(ir.VectorType(value.type, width)(ir.Undefined), value, _I32(0))
        return b.shuffle_vector(one, one, words([0] * width))

    def scramble(h: Any, shift: int, factor: int) -> Any:
        return b.mul(b.xor(h, b.lshr(h, words(shift))), words(factor - 2**32 * (factor >= 2**31)))

    def tally(total: Any, mask: Any) -> None:
        ones = b.ctpop(b.zext(b.bitcast(mask, ir.IntType(width)), _I64))
        b.store(b.add(b.load(total), ones), total)

    to_best, f, key, limit, forced = map(spread, numbers)
    with cgutils.for_range_slice(b, _I64(0), dim, _I64(width)) as (start, _):
        last = b.sub(dim, _I64(width))
        at = b.select(b.icmp_signed("<", start, last), start, last)
        out, *sources = (b.bitcast(b.gep(row, [at]), doubles.as_pointer()) for row in rows)
        x, best, one, other, lower, upper = (b.load(source, align=8) for source in sources)
        mutant = b.fadd(b.fadd(x, b.fmul(to_best, b.fsub(best, x))), b.fmul(f, b.fsub(one, other)))
        j = b.add(spread(b.trunc(at, _I32)), words(list(range(width))))
        h = b.add(key, b.mul(j, words(0x61C88647)))
        draw = b.lshr(scramble(scramble(h, 16, 0x7FEB352D), 15, 0x846CA68B), words(1))
        take = b.or_(b.icmp_unsigned("<", draw, limit), b.icmp_signed("==", j, forced))
        trial = b.select(take, mutant, x)
        b.store(trial, out, align=8)
        tally(totals[0], b.and_(take, b.icmp_signed(">=", j, spread(b.trunc(start, _I32)))))
        tally(
            totals[1], b.or_(b.fcmp_ordered("<", trial, lower), b.fcmp_ordered(">", trial, upper))
        )


@intrinsic  # type: ignore[untyped-decorator]
def vary_row(
    _typing: Any, trials: Any, i: Any, pool: Any, picks: Any, box: Any, numbers: Any
) -> Any:
    """See `_variation.binomial_trial`. `numbers` has its two factors, a key, a limit and an index.

    Coordinate j comes from the mutant if it is that index, or if a 31-bit hash of the key and j is
    below the limit. Gives how many did, and a number above 0 if the trial is outside the box.
    """
    if not all(
        array.layout == "C" and array.dtype == types.float64 for array in (trials, pool, *box)
    ):
        return None
    result = types.UniTuple(types.int64, 2)
    shape = result(
        trials,
        types.int64,
        pool,
        types.UniTuple(types.int64, 4),
        box,
        types.Tuple([types.float64] * 2 + [types.uint32] * 3),
    )

    def emit(context: Any, b: Any, _shape: Any, values: Any) -> Any:
        def opened(kind: Any, value: Any) -> Any:
            return context.make_array(kind)(context, b, value)

        target, source = opened(trials, values[0]), opened(pool, values[2])
        dim = b.extract_value(source.shape, 1)
        rows = [b.gep(target.data, [b.mul(values[1], dim)])]
        rows += [b.gep(source.data, [b.mul(k, dim)]) for k in cgutils.unpack_tuple(b, values[3])]
        rows += [
            opened(k, v).data for k, v in zip(box, cgutils.unpack_tuple(b, values[4]), strict=True)
        ]
        totals = [cgutils.alloca_once_value(b, _I64(0)) for _ in range(2)]
        done = b.append_basic_block()
        for width in _WIDTHS:  # the widest that a row fills
            with b.if_then(b.icmp_signed(">=", dim, _I64(width))):
                _emit(b, width, dim, rows, cgutils.unpack_tuple(b, values[5], 5), totals)
                b.branch(done)
        b.branch(done)
        b.position_at_end(done)
        return context.make_tuple(b, result, [b.load(total) for total in totals])

    return shape, emit
