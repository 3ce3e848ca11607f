"""The formulas of CEC 2006, g01 to g15. Variables count from 1, as in the report."""

import math

import numpy as np

from cecbench.common import Array
from cecbench.runtime.jit import (
    Outputs,
    dot,
    nearest,
    njit,
    sin_turns,
)


@njit
def g01(x: Array) -> Outputs:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, x13 = x
    f = (
        5 * (x1 + x2 + x3 + x4)
        - 5 * (x1**2 + x2**2 + x3**2 + x4**2)
        - (x5 + x6 + x7 + x8 + x9 + x10 + x11 + x12 + x13)
    )
    g = (
        2 * x1 + 2 * x2 + x10 + x11 - 10,
        2 * x1 + 2 * x3 + x10 + x12 - 10,
        2 * x2 + 2 * x3 + x11 + x12 - 10,
        -8 * x1 + x10,
        -8 * x2 + x11,
        -8 * x3 + x12,
        -2 * x4 - x5 + x10,
        -2 * x6 - x7 + x11,
        -2 * x8 - x9 + x12,
    )
    return f, g, ()


@njit
def g02(x: Array) -> Outputs:
    fourth_powers, product_of_squares, weighted = 0.0, 1.0, 0.0
    cosines = np.empty(len(x))
    for i in range(len(x)):
        cosines[i] = sin_turns(x[i] * (1 / math.tau) + 0.25)
    for i in range(len(x)):
        fourth_powers += cosines[i] ** 4
        product_of_squares *= cosines[i] ** 2
        weighted += (i + 1) * x[i] ** 2
    f = -abs((fourth_powers - 2 * product_of_squares) / math.sqrt(weighted))
    return f, (0.75 - x.prod(), x.sum() - 150), ()


@njit
def g03(x: Array) -> Outputs:
    return -1e5 * x.prod(), (), (dot(x, x) - 1,)


@njit
def g04(x: Array) -> Outputs:
    x1, x2, x3, x4, x5 = x
    u = 85.334407 + 0.0056858 * x2 * x5 + 0.0006262 * x1 * x4 - 0.0022053 * x3 * x5
    v = 80.51249 + 0.0071317 * x2 * x5 + 0.0029955 * x1 * x2 + 0.0021813 * x3**2
    w = 9.300961 + 0.0047026 * x3 * x5 + 0.0012547 * x1 * x3 + 0.0019085 * x3 * x4
    f = 5.3578547 * x3**2 + 0.8356891 * x1 * x5 + 37.293239 * x1 - 40792.141
    g = (u - 92, -u, v - 110, 90 - v, w - 25, 20 - w)
    return f, g, ()


@njit
def g05(x: Array) -> Outputs:
    x1, x2, x3, x4 = x
    f = 3 * x1 + 0.000001 * x1**3 + 2 * x2 + (0.000002 / 3) * x2**3
    g = (-x4 + x3 - 0.55, -x3 + x4 - 0.55)
    h = (
        1000 * math.sin(-x3 - 0.25) + 1000 * math.sin(-x4 - 0.25) + 894.8 - x1,
        1000 * math.sin(x3 - 0.25) + 1000 * math.sin(x3 - x4 - 0.25) + 894.8 - x2,
        1000 * math.sin(x4 - 0.25) + 1000 * math.sin(x4 - x3 - 0.25) + 1294.8,
    )
    return f, g, h


@njit
def g06(x: Array) -> Outputs:
    x1, x2 = x
    f = (x1 - 10) ** 3 + (x2 - 20) ** 3
    g = (100 - (x1 - 5) ** 2 - (x2 - 5) ** 2, (x1 - 6) ** 2 + (x2 - 5) ** 2 - 82.81)
    return f, g, ()


@njit
def g07(x: Array) -> Outputs:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10 = x
    f = (
        x1**2
        + x2**2
        + x1 * x2
        - 14 * x1
        - 16 * x2
        + (x3 - 10) ** 2
        + 4 * (x4 - 5) ** 2
        + (x5 - 3) ** 2
        + 2 * (x6 - 1) ** 2
        + 5 * x7**2
        + 7 * (x8 - 11) ** 2
        + 2 * (x9 - 10) ** 2
        + (x10 - 7) ** 2
        + 45
    )
    g = (
        -105 + 4 * x1 + 5 * x2 - 3 * x7 + 9 * x8,
        10 * x1 - 8 * x2 - 17 * x7 + 2 * x8,
        -8 * x1 + 2 * x2 + 5 * x9 - 2 * x10 - 12,
        3 * (x1 - 2) ** 2 + 4 * (x2 - 3) ** 2 + 2 * x3**2 - 7 * x4 - 120,
        5 * x1**2 + 8 * x2 + (x3 - 6) ** 2 - 2 * x4 - 40,
        x1**2 + 2 * (x2 - 2) ** 2 - 2 * x1 * x2 + 14 * x5 - 6 * x6,
        0.5 * (x1 - 8) ** 2 + 2 * (x2 - 4) ** 2 + 3 * x5**2 - x6 - 30,
        -3 * x1 + 6 * x2 + 12 * (x9 - 8) ** 2 - 7 * x10,
    )
    return f, g, ()


@njit
def g08(x: Array) -> Outputs:
    x1, x2 = x
    f = -(math.sin(2 * math.pi * x1) ** 3) * math.sin(2 * math.pi * x2) / (x1**3 * (x1 + x2))
    g = (x1**2 - x2 + 1, 1 - x1 + (x2 - 4) ** 2)
    return f, g, ()


@njit
def g09(x: Array) -> Outputs:
    x1, x2, x3, x4, x5, x6, x7 = x
    f = (
        (x1 - 10) ** 2
        + 5 * (x2 - 12) ** 2
        + x3**4
        + 3 * (x4 - 11) ** 2
        + 10 * x5**6
        + 7 * x6**2
        + x7**4
        - 4 * x6 * x7
        - 10 * x6
        - 8 * x7
    )
    g = (
        -127 + 2 * x1**2 + 3 * x2**4 + x3 + 4 * x4**2 + 5 * x5,
        -282 + 7 * x1 + 3 * x2 + 10 * x3**2 + x4 - x5,
        -196 + 23 * x1 + x2**2 + 6 * x6**2 - 8 * x7,
        4 * x1**2 + x2**2 - 3 * x1 * x2 + 2 * x3**2 + 5 * x6 - 11 * x7,
    )
    return f, g, ()


@njit
def g10(x: Array) -> Outputs:
    x1, x2, x3, x4, x5, x6, x7, x8 = x
    f = x1 + x2 + x3
    g = (
        -1 + 0.0025 * (x4 + x6),
        -1 + 0.0025 * (x5 + x7 - x4),
        -1 + 0.01 * (x8 - x5),
        -x1 * x6 + 833.33252 * x4 + 100 * x1 - 83333.333,
        -x2 * x7 + 1250 * x5 + x2 * x4 - 1250 * x4,
        -x3 * x8 + 1250000 + x3 * x5 - 2500 * x5,
    )
    return f, g, ()


@njit
def g11(x: Array) -> Outputs:
    x1, x2 = x
    f = x1**2 + (x2 - 1) ** 2
    h = (x2 - x1**2,)
    return f, (), h


@njit
def g12(x: Array) -> Outputs:
    """The feasible points lie in small balls about the points of {1, ..., 9}^3."""
    from_centre = from_ball = 0.0
    for value in x:
        from_centre += (value - 5) ** 2
        from_ball += (value - min(max(nearest(value), 1.0), 9.0)) ** 2
    return -(100 - from_centre) / 100, (from_ball - 0.0625,), ()


@njit
def g13(x: Array) -> Outputs:
    x1, x2, x3, x4, x5 = x
    f = math.exp(x1 * x2 * x3 * x4 * x5)
    h = (x1**2 + x2**2 + x3**2 + x4**2 + x5**2 - 10, x2 * x3 - 5 * x4 * x5, x1**3 + x2**3 + 1)
    return f, (), h


_FREE_ENERGIES = np.array(
    (-6.089, -17.164, -34.054, -5.914, -24.721, -14.986, -24.1, -10.708, -26.662, -22.179)
)


@njit
def g14(x: Array) -> Outputs:
    """A chemical equilibrium. Its cost is NaN where a variable is 0."""
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10 = x
    f, whole = 0.0, x.sum()
    for i in range(len(x)):
        f += x[i] * (_FREE_ENERGIES[i] + math.log(x[i] / whole))
    h = (
        x1 + 2 * x2 + 2 * x3 + x6 + x10 - 2,
        x4 + 2 * x5 + x6 + x7 - 1,
        x3 + x7 + x8 + 2 * x9 + x10 - 1,
    )
    return f, (), h


@njit
def g15(x: Array) -> Outputs:
    x1, x2, x3 = x
    f = 1000 - x1**2 - 2 * x2**2 - x3**2 - x1 * x2 - x1 * x3
    h = (x1**2 + x2**2 + x3**2 - 25, 8 * x1 + 14 * x2 + 7 * x3 - 56)
    return f, (), h
