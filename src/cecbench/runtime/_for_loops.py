"""Functions for numba's loops. They have no branch and no call, so that they run on vectors."""

import math

import numpy as np

LN2 = 0.6931471805599453
#: The bits of the square root of a half.
_ROOT_HALF = 0x3FE6A09E667F3BCD


def sin_turns(t: float) -> float:
    """Compute sin(2 pi t), with the same bits on every system.

    Args:
        t: The angle, in turns.

    Returns:
        The sine, to about 1e-15.
    """
    h = 2.0 * (t - np.floor(t + 0.5))
    r, total = math.pi * max(min(h, 1.0 - h), -1.0 - h), 1.0
    for k in range(18, 0, -2):
        total = 1.0 - total * (r * r * (1.0 / (k * (k + 1))))
    return float(r * total)


def log(x: float) -> float:
    """Take the natural logarithm, with no call that would keep a loop off vectors.

    Args:
        x: A normal number above 0.

    Returns:
        ln x.
    """
    pattern = np.float64(x).view(np.int64)
    twos = (pattern - _ROOT_HALF) >> 52
    fraction = np.int64(pattern - (twos << 52)).view(np.float64)
    s, total = (fraction - 1.0) / (fraction + 1.0), 0.0
    for k in range(15, 0, -2):
        total = 1.0 / k + total * (s * s)
    return float(2.0 * s * total + np.int32(twos) * LN2)


def quick_exp(x: float) -> float:
    """Raise e to a power, with no call that would keep a loop off vectors.

    Args:
        x: The exponent, from -700 to 700.

    Returns:
        e^x.
    """
    twos = np.floor(x * (1 / LN2) + 0.5)
    r, total = x - twos * LN2, 1.0
    for k in range(12, 0, -1):
        total = 1.0 + total * (r * (1.0 / k))
    return float(total * np.int64((np.int32(twos) + 1023) << 52).view(np.float64))
