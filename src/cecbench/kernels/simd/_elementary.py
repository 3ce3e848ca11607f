"""Elementary functions on lanes, from fused multiply-adds, so equal on every processor.

The polynomials are Chebyshev fits (`mpmath.chebyfit`) on the stated intervals.
"""

import math
from fractions import Fraction

from cecbench.kernels.simd._jit import inlined, kernel
from cecbench.kernels.simd._lanes import (
    Lanes,
    at_least,
    at_most,
    exponent,
    fma,
    lookup,
    mantissa,
    polynomial,
    rint,
    two_to,
    where,
)

# sin(pi r) / r in r^2, for |r| <= 1/2.
_sine = polynomial(
    3.141592653589793,
    -5.167712780049969,
    2.5501640398773007,
    -0.5992645293189447,
    0.0821458865731029,
    -0.007370430505916944,
    0.0004662998161898394,
    -2.1903497074626018e-05,
    7.697826768224191e-07,
)
# exp(r) for |r| <= ln(2) / 2. The fit is to (exp(r) - 1 - r) / r^2.
exp_near = polynomial(
    1.0,
    1.0,
    0.5000000000000001,
    0.16666666666666669,
    0.041666666666624136,
    0.008333333333330063,
    0.001388888891720967,
    0.00019841269863050506,
    2.4801521302241082e-05,
    2.7557268464831627e-06,
    2.7620085455018414e-07,
    2.510038319586702e-08,
)
# (2 atanh(s) / s - 2) / s^2 in s^2, for |s| <= 3 - 2 sqrt(2).
_logarithm = polynomial(
    0.666666666666667,
    0.3999999999989945,
    0.28571428626001427,
    0.22222211130560726,
    0.18182889433757515,
    0.15331711346672997,
    0.14616576421644387,
)


def _two_doubles(value: Fraction) -> tuple[float, float]:
    return float(value), float(value - Fraction(float(value)))


def _inverse_turn(bits: int = 1200) -> Fraction:
    """1 / (2 pi), by Machin's formula."""

    def arccot(n: int) -> int:
        return sum((1 << bits) // (n**k * k) * (2 - k % 4) for k in range(1, bits // 2, 2))

    return Fraction(1 << bits, 32 * arccot(5) - 8 * arccot(239))


_TURN = _inverse_turn()
_TURN_HIGH, _TURN_LOW = _two_doubles(_TURN)
_LN2_HIGH, _LN2_LOW = math.log(2), 2.3190468138462996e-17
# The fraction of a turn that one unit in the last place makes, for each exponent of a double.
_ULP_TURNS = [_two_doubles(_TURN * Fraction(2) ** (e - 52) % 1) for e in range(1024)]
_ulp_turns_high = lookup("ulp_turns_high", [high for high, _ in _ULP_TURNS])
_ulp_turns_low = lookup("ulp_turns_low", [low for _, low in _ULP_TURNS])


@inlined
def sinpi_near(r: Lanes) -> Lanes:
    """sin(pi r) for |r| <= 1/2."""
    return r * _sine(r * r)


@inlined
def sinpi_squared(t: Lanes) -> Lanes:
    """sin^2(pi t), which is (1 - cos(2 pi t)) / 2 without the cancellation."""
    s = sinpi_near(t - rint(t))
    return s * s


@inlined
def sin_turns(t: Lanes) -> Lanes:
    """sin(2 pi t)."""
    h = 2.0 * (t - rint(t))
    return sinpi_near(at_least(at_most(h, 1.0 - h), -1.0 - h))


@inlined
def turns(x: Lanes) -> Lanes:
    """x / (2 pi) less a whole number, to 1e-16 while |x| < 1e16."""
    return fma(x, _TURN_LOW, fma(x, _TURN_HIGH, -rint(x * _TURN_HIGH)))


@kernel
def far_turns(x: Lanes) -> Lanes:
    """|x| / (2 pi) less a whole number, for every |x| >= 1 (Payne and Hanek's reduction)."""
    index = at_most(at_least(exponent(abs(x)), 0.0), 1023.0)
    units = mantissa(x) * 2.0**52
    high = _ulp_turns_high(index)
    rounded = units * high
    rest = fma(units, _ulp_turns_low(index), fma(units, high, -rounded))
    return (rounded - rint(rounded)) + rest + (x - x)  # the last term keeps NaN


@inlined
def exp_of_sum(x: Lanes, rest: Lanes | float) -> Lanes:
    """e^(x + rest), for a tiny rest."""
    held = at_most(at_least(x, -746.0), 710.0)
    k = rint(held * (1.0 / _LN2_HIGH))
    r = fma(k, -_LN2_LOW, fma(k, -_LN2_HIGH, held)) + rest
    half = rint(0.5 * k)  # two factors reach overflow and gradual underflow
    return exp_near(r) * two_to(half) * two_to(k - half)


@inlined
def exp(x: Lanes) -> Lanes:
    """e^x."""
    return exp_of_sum(x, -0.0)  # the compiler drops the addition of this zero


@inlined
def _log_parts(x: Lanes) -> tuple[Lanes, Lanes]:
    """e and t such that ln x = e _LN2_HIGH + t, for positive finite x."""
    tiny = x < 2.0**-1022
    normal = where(tiny, x * 2.0**54, x)
    m = mantissa(normal)
    high = m > 2.0**0.5
    e = exponent(normal) - where(tiny, 54.0, 0.0) + where(high, 1.0, 0.0)
    f = where(high, 0.5 * m, m) - 1.0
    s = f / (2.0 + f)
    square = s * s
    return e, f + fma(s, fma(square, _logarithm(square), -f), e * _LN2_LOW)


@inlined
def log(x: Lanes) -> Lanes:
    """The natural logarithm."""
    e, t = _log_parts(x)
    value = where(x < math.inf, fma(e, _LN2_HIGH, t), x)
    return where(x > 0.0, value, where(x == 0.0, -math.inf, math.nan))


@inlined
def log_times(x: Lanes, y: Lanes) -> tuple[Lanes, Lanes]:
    """y ln x for positive x, and what rounding has left of it, for `exp_of_sum`."""
    e, t = _log_parts(x)
    high = fma(e, _LN2_HIGH, t)
    product = y * high
    rest = fma(y, fma(e, _LN2_HIGH, -high) + t, fma(y, high, -product))
    return product, where(product < 710.0, rest, 0.0)
