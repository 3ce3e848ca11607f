"""Functions from the four basic operations, whose bits do not depend on the system's library.

They are good to about 1e-14, for the modest arguments that parameter control has.
"""

import math

from cecbench import runtime
from cecbench.optimizers.parts._compiling import in_place

sin_turns, log = in_place(runtime.sin_turns), in_place(runtime.log)
quick_exp = in_place(runtime.quick_exp)
_LN2 = runtime.LN2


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
def exp(x: float) -> float:
    """Raise e to a power, with the same bits on every system.

    Args:
        x: The exponent.

    Returns:
        e^x.
    """
    twos = math.floor(x / _LN2 + 0.5)
    return math.ldexp(quick_exp(x - twos * _LN2), twos)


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
