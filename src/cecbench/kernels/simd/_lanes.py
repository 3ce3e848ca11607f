"""Lanes: a numba value type over an LLVM vector of doubles, and its arithmetic."""

import functools
import operator
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typeconv import Conversion
from numba.extending import lower_cast, models, register_model

from cecbench.common import processor
from cecbench.kernels.simd._jit import NUMBA_TYPES, define, primitive

#: Two registers' worth on AVX-512 and AVX2, so two chains of dependent operations overlap.
#: No value depends on the width.
WIDTH = 16 if "+avx512f" in processor()[1] else 8

I32, I64 = ir.IntType(32), ir.IntType(64)
DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
WORDS = ir.VectorType(I64, WIDTH)


class Mask:
    """A truth value in each lane."""


class Lanes:
    """A double in each lane. Numbers mix in freely, as the same value in every lane."""

    if TYPE_CHECKING:

        def _arithmetic(self, other: "Lanes | float") -> "Lanes": ...
        def _comparison(self, other: "Lanes | float") -> Mask: ...
        def __eq__(self, other: object) -> Mask: ...  # type: ignore[override]
        def __neg__(self) -> "Lanes": ...
        def __abs__(self) -> "Lanes": ...

        __add__ = __radd__ = __sub__ = __rsub__ = _arithmetic
        __mul__ = __rmul__ = __truediv__ = __rtruediv__ = _arithmetic
        __lt__ = __le__ = __gt__ = __ge__ = _comparison


class _LanesType(types.Type):  # type: ignore[misc]
    def can_convert_from(self, _context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Float | types.Integer) else None


class _MaskType(types.Type):  # type: ignore[misc]
    pass


def represent(python_class: type, numba_type: Any, llvm_type: Any) -> None:
    """Give a class a numba type whose values are plain LLVM values."""
    NUMBA_TYPES[python_class] = numba_type
    register_model(type(numba_type))(
        lambda manager, kind: models.PrimitiveModel(manager, kind, llvm_type)
    )


represent(Lanes, _LanesType("Lanes"), DOUBLES)
represent(Mask, _MaskType("Mask"), ir.VectorType(ir.IntType(1), WIDTH))


def shuffle(builder: Any, left: Any, right: Any, indices: Sequence[int]) -> Any:
    """Emit a selection from the elements of two vectors."""
    return builder.shuffle_vector(left, right, ir.VectorType(I32, len(indices))(list(indices)))


def broadcast(builder: Any, value: Any, kind: Any = DOUBLES) -> Any:
    """Emit a vector with one double in every lane."""
    first = builder.insert_element(kind(ir.Undefined), value, I32(0))
    return shuffle(builder, first, first, [0] * kind.count)


@lower_cast(types.Number, _LanesType)  # type: ignore[untyped-decorator]
def _from_number(context: Any, builder: Any, source: Any, _target: Any, value: Any) -> Any:
    return broadcast(builder, context.cast(builder, value, source, types.float64))


def _intrinsic(name: str) -> Callable[..., Any]:
    def emit(builder: Any, *values: Any) -> Any:
        kind = values[0].type
        shape, symbol = ir.FunctionType(kind, [kind] * len(values)), f"llvm.{name}.v{kind.count}f64"
        function = cgutils.get_or_insert_function(builder.module, shape, symbol)
        return builder.call(function, values)

    return emit


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


for _name, _instruction in dict(add="fadd", sub="fsub", mul="fmul", truediv="fdiv").items():
    for _key in (_name, f"i{_name}"):
        define(getattr(operator, _key), Lanes, (Lanes, Lanes), getattr(ir.IRBuilder, _instruction))
for _name, _symbol in dict(lt="<", le="<=", gt=">", ge=">=", eq="==").items():
    define(getattr(operator, _name), Mask, (Lanes, Lanes), _comparison(_symbol))
define(operator.neg, Lanes, (Lanes,), ir.IRBuilder.fneg)
define(abs, Lanes, (Lanes,), _intrinsic("fabs"))

sqrt = primitive(Lanes, Lanes)(_intrinsic("sqrt"))
floor = primitive(Lanes, Lanes)(_intrinsic("floor"))
rint = primitive(Lanes, Lanes)(_intrinsic("rint"))
copysign = primitive(Lanes, Lanes, Lanes)(_intrinsic("copysign"))
fma = primitive(Lanes, Lanes, Lanes, Lanes)(_intrinsic("fma"))
emit_fma = _intrinsic("fma")


@primitive(Lanes, float)
def splat(builder: Any, value: Any) -> Any:
    """A number in every lane."""
    return broadcast(builder, value)


@primitive(float, Lanes)
def first_lane(builder: Any, x: Any) -> Any:
    """The number in lane 0."""
    return builder.extract_element(x, I32(0))


@primitive(Lanes, Mask, Lanes, Lanes)
def where(builder: Any, mask: Any, yes: Any, no: Any) -> Any:
    """`yes` in the lanes where the mask holds, `no` in the others."""
    return builder.select(mask, yes, no)


@primitive(Lanes, Lanes, Lanes)
def at_most(builder: Any, x: Any, limit: Any) -> Any:
    """The smaller of the two; `x` if either is NaN."""
    return builder.select(builder.fcmp_ordered("<", limit, x), limit, x)


@primitive(Lanes, Lanes, Lanes)
def at_least(builder: Any, x: Any, limit: Any) -> Any:
    """The larger of the two; `x` if either is NaN."""
    return builder.select(builder.fcmp_ordered(">", limit, x), limit, x)


@primitive(bool, Mask)
def any_lane(builder: Any, mask: Any) -> Any:
    """Whether the mask holds anywhere. Use it to skip work, never to change a lane's value."""
    bits = builder.bitcast(mask, ir.IntType(WIDTH))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


@primitive(Lanes, Lanes)
def two_to(builder: Any, k: Any) -> Any:
    """2^k for whole k from -1022 to 1023."""
    low_bits = builder.bitcast(builder.fadd(k, DOUBLES(2.0**52 + 1023)), WORDS)
    return builder.bitcast(builder.shl(low_bits, WORDS(52)), DOUBLES)


@primitive(Lanes, Lanes)
def exponent(builder: Any, x: Any) -> Any:
    """floor(log2 x) for positive normal x."""
    field = builder.lshr(builder.bitcast(x, WORDS), WORDS(52))
    shifted = builder.bitcast(builder.or_(field, WORDS((1023 + 52) << 52)), DOUBLES)
    return builder.fsub(shifted, DOUBLES(2.0**52 + 1023))


@primitive(Lanes, Lanes)
def mantissa(builder: Any, x: Any) -> Any:
    """x / 2^exponent(x), in [1, 2)."""
    fraction = builder.and_(builder.bitcast(x, WORDS), WORDS(2**52 - 1))
    return builder.bitcast(builder.or_(fraction, WORDS(1023 << 52)), DOUBLES)


def polynomial(*coefficients: float) -> Callable[..., Lanes]:
    """A polynomial by Horner's rule, from its coefficients in ascending order."""

    def emit(builder: Any, x: Any) -> Any:
        value = DOUBLES(coefficients[-1])
        for coefficient in reversed(coefficients[:-1]):
            value = emit_fma(builder, value, x, DOUBLES(coefficient))
        return value

    return primitive(Lanes, Lanes)(emit)


def lookup(name: str, table: Sequence[float]) -> Callable[..., Lanes]:
    """A function that reads the table at each lane's index, which must lie within it."""

    def emit(builder: Any, index: Any) -> Any:
        data = builder.module.globals.get(name) or cgutils.global_constant(
            builder, name, ir.ArrayType(ir.DoubleType(), len(table))(list(table))
        )
        whole = builder.fptosi(index, ir.VectorType(I32, WIDTH))
        value = DOUBLES(ir.Undefined)
        for lane in map(I32, range(WIDTH)):
            address = builder.gep(data, [I32(0), builder.extract_element(whole, lane)])
            value = builder.insert_element(value, builder.load(address), lane)
        return value

    return primitive(Lanes, Lanes)(emit)


@primitive(Lanes, Lanes, Lanes, Lanes, Lanes)
def mark_changes(builder: Any, marks: Any, old: Any, new: Any, own: Any) -> Any:
    """Add the bits of `own` to those of `marks`, in each lane whose bits have changed."""
    marks, old, new, own = (builder.bitcast(each, WORDS) for each in (marks, old, new, own))
    added = builder.select(builder.icmp_unsigned("!=", old, new), own, WORDS(None))
    return builder.bitcast(builder.or_(marks, added), DOUBLES)


@primitive(int, Lanes)
def all_marks(builder: Any, marks: Any) -> Any:
    """The bits that are set in any lane."""
    words = builder.bitcast(marks, WORDS)
    return functools.reduce(
        builder.or_, (builder.extract_element(words, I64(i)) for i in range(WIDTH))
    )
