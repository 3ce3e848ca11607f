"""Functions from the four basic operations, whose bits do not depend on the system's library.

They are good to about 1e-14, for the modest arguments that parameter control has.
"""

import math

import numpy as np

from cecbench import runtime
from cecbench.optimizers.parts._compiling import in_place

_LN2 = 0.6931471805599453
#: The bits of the square root of a half.
_ROOT_HALF = 0x3FE6A09E667F3BCD


@in_place
def nearest(value: float) -> int:
    """Round as the authors' programs do, with halves going up.

    Args:
        value: A number of at least 0.

    Returns:
        The nearest whole number.
    """
    return int(value + 0.5)


@in_place
def _exp_near_zero(r: float) -> float:
    total = 1.0
    for k in range(12, 0, -1):
        total = 1.0 + total * (r * (1.0 / k))
    return total


@in_place
def exp(x: float) -> float:
    """Raise e to a power, with the same bits on every system.

    Args:
        x: The exponent.

    Returns:
        e^x.
    """
    twos = math.floor(x / _LN2 + 0.5)
    return math.ldexp(_exp_near_zero(x - twos * _LN2), twos)


@in_place
def power(x: float, y: float) -> float:
    """Raise a number to a power, with the same bits on every system.

    Args:
        x: The base, above 0.
        y: The exponent.

    Returns:
        x^y.
    """
    fraction, twos = math.frexp(x)
    s, total = (fraction - 0.5**0.5) / (fraction + 0.5**0.5), 0.0
    for k in range(17, 0, -2):
        total = 1.0 / k + total * (s * s)
    return exp(y * (2.0 * s * total + (twos - 0.5) * _LN2))


sin_turns = in_place(runtime.sin_turns)


@in_place
def log(x: float) -> float:
    """ln x for a normal number x > 0, with no call that would keep a loop off vectors."""
    pattern = np.float64(x).view(np.int64)
    twos = (pattern - _ROOT_HALF) >> 52
    fraction = np.int64(pattern - (twos << 52)).view(np.float64)
    s, total = (fraction - 1.0) / (fraction + 1.0), 0.0
    for k in range(15, 0, -2):
        total = 1.0 / k + total * (s * s)
    return float(2.0 * s * total + np.int32(twos) * _LN2)


@in_place
def quick_exp(x: float) -> float:
    """Do as `exp` does, with no call that would keep a loop off vectors.

    Args:
        x: The exponent, from -700 to 700.

    Returns:
        e^x.
    """
    twos = np.floor(x * (1 / _LN2) + 0.5)
    return float(
        _exp_near_zero(x - twos * _LN2) * np.int64((np.int32(twos) + 1023) << 52).view(np.float64)
    )
