"""Process synthesis and design, F8 to F14. Variables count from 1, as in the paper.

A variable for 0 or 1 is rounded here. At the lower end of its range it becomes -1.
"""

import math

from cecbench.common import Array
from cecbench.runtime.jit import (
    Outputs,
    nearest,
    njit,
)


@njit
def synthesis_1(x: Array) -> Outputs:
    x1, x2 = x
    y = nearest(x2)
    f = 2 * x1 + y
    g = (1.25 - x1**2 - y, x1 + y - 1.6)
    return f, g, ()


@njit
def synthesis_and_design(x: Array) -> Outputs:
    x1, x2, x3 = x
    y = nearest(x3)
    f = -y + 2 * x1 + x2
    g = (-x1 + x2 + y,)
    h = (x1 - 2 * math.exp(-x2),)
    return f, g, h


@njit
def flow_sheeting(x: Array) -> Outputs:
    x1, x2, x3 = x
    y = nearest(x3)
    f = -0.7 * y + 5 * (x1 - 0.5) ** 2 + 0.8
    g = (-math.exp(x1 - 0.2) - x2, x2 + 1.1 * y + 1, x1 - y - 0.2)
    return f, g, ()


@njit
def two_reactors(x: Array) -> Outputs:
    x1, x2, x3, x4, x5, x6, x7 = x
    y1 = nearest(x5)
    y2 = nearest(x6)
    z1 = 0.9 * (1 - math.exp(-0.5 * x3)) * x1
    z2 = 0.8 * (1 - math.exp(-0.4 * x4)) * x2
    f = 7.5 * y1 + 5.5 * y2 + 7 * x3 + 6 * x4 + 5 * x7
    g = (x3 - 10 * y1, x4 - 10 * y2, x1 - 20 * y1, x2 - 20 * y2)
    h = (y1 + y2 - 1, z1 + z2 - 10, x1 + x2 - x7, z1 * y1 + z2 * y2 - 10)
    return f, g, h


@njit
def synthesis_2(x: Array) -> Outputs:
    """The exponent 22 is that of the organisers' program."""
    x1, x2, x3, x4, x5, x6, x7 = x
    y1 = nearest(x4)
    y2 = nearest(x5)
    y3 = nearest(x6)
    y4 = nearest(x7)
    f = (
        (y1 - 1) ** 2
        + (y2 - 1) ** 2
        + (y3 - 1) ** 2
        - math.log(y4 + 1)
        + (x1 - 1) ** 22
        + (x2 - 2) ** 2
        + (x3 - 3) ** 2
    )
    g = (
        x1 + x2 + x3 + y1 + y2 + y3 - 5,
        y3**2 + x1**2 + x2**2 + x3**2 - 5.5,
        x1 + y1 - 1.2,
        x2 + y2 - 1.8,
        x3 + y3 - 2.5,
        x1 + y4 - 1.2,
        y2**2 + x2**2 - 1.64,
        y3**2 + x3**2 - 4.25,
        y2**2 + x3**2 - 4.64,
    )
    return f, g, ()


@njit
def process_design(x: Array) -> Outputs:
    x1, x2, x3, x4, x5 = x
    y1 = nearest(x4)
    y2 = nearest(x5)
    f = -5.357854 * x1**2 - 0.835689 * y1 * x3 - 37.29329 * y1 + 40792.141
    g = (
        85.334407 + 0.0056858 * y2 * x3 + 0.0006262 * y1 * x2 - 0.0022053 * y1**2 * x3 - 92,
        80.51249 + 0.0071317 * y2 * x3 + 0.0029955 * y1 * x2 + 0.0021813 * x1**2 - 110,
        9.300961 + 0.0047026 * y1 * x2 + 0.0012547 * y1 * x1 + 0.0019085 * x1 * x2 - 25,
    )
    return f, g, ()


@njit
def batch_plant(x: Array) -> Outputs:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10 = x
    n1 = nearest(x1)
    n2 = nearest(x2)
    n3 = nearest(x3)
    f = 250 * (n1 * x4**0.6 + n2 * x5**0.6 + n3 * x6**0.6)
    g = (
        40000 * x7 / x9 + 20000 * x8 / x10 - 6000,
        2 * x9 + 4 * x10 - x4,
        3 * x9 + 6 * x10 - x5,
        4 * x9 + 3 * x10 - x6,
        8 - n1 * x7,
        20 - n2 * x7,
        8 - n3 * x7,
        16 - n1 * x8,
        4 - n2 * x8,
        4 - n3 * x8,
    )
    return f, g, ()
