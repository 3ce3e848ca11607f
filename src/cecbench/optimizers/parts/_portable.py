"""Functions from the four basic operations, whose bits do not depend on the system's library.

They are good to about 1e-14, for the modest arguments that parameter control has.
"""

import math

from cecbench.optimizers.parts._compiling import in_place

_LN2 = 0.6931471805599453


@in_place
def nearest(value: float) -> int:
    """The nearest whole number, with halves going up."""
    return int(value + 0.5)


@in_place
def exp(x: float) -> float:
    """e^x."""
    twos = math.floor(x / _LN2 + 0.5)
    r, total = x - twos * _LN2, 1.0
    for k in range(12, 0, -1):
        total = 1.0 + total * (r * (1.0 / k))
    return math.ldexp(total, twos)


@in_place
def power(x: float, y: float) -> float:
    """x^y for x > 0."""
    fraction, twos = math.frexp(x)
    s, total = (fraction - 0.5**0.5) / (fraction + 0.5**0.5), 0.0
    for k in range(17, 0, -2):
        total = 1.0 / k + total * (s * s)
    return exp(y * (2.0 * s * total + (twos - 0.5) * _LN2))


@in_place
def sin_turns(t: float) -> float:
    """sin(2 pi t)."""
    h = 2.0 * (t - math.floor(t + 0.5))
    r, total = math.pi * max(min(h, 1.0 - h), -1.0 - h), 1.0
    for k in range(18, 0, -2):
        total = 1.0 - total * (r * r * (1.0 / (k * (k + 1))))
    return r * total
