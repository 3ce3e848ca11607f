"""The formulas of CEC 2006, g16 to g24. Variables count from 1, as in the report."""

import math

import numpy as np

from cecbench.common import Array
from cecbench.runtime.jit import (
    Outputs,
    dot,
    njit,
)


@njit
def g16(x: Array) -> Outputs:
    x1, x2, x3, x4, x5 = x
    y1 = x2 + x3 + 41.6
    c1 = 0.024 * x4 - 4.62
    y2 = 12.5 / c1 + 12
    c2 = 0.0003535 * x1**2 + 0.5311 * x1 + 0.08705 * y2 * x1
    c3 = 0.052 * x1 + 78 + 0.002377 * y2 * x1
    y3 = c2 / c3
    y4 = 19 * y3
    c4 = 0.04782 * (x1 - y3) + 0.1956 * (x1 - y3) ** 2 / x2 + 0.6376 * y4 + 1.594 * y3
    c5 = 100 * x2
    c6 = x1 - y3 - y4
    c7 = 0.95 - c4 / c5
    y5 = c6 * c7
    y6 = x1 - y5 - y4 - y3
    c8 = 0.995 * (y5 + y4)
    y7 = c8 / y1
    y8 = c8 / 3798
    c9 = y7 - 0.0663 * y7 / y8 - 0.3153
    y9 = 96.82 / c9 + 0.321 * y1
    y10 = 1.29 * y5 + 1.258 * y4 + 2.29 * y3 + 1.71 * y6
    y11 = 1.71 * x1 - 0.452 * y4 + 0.58 * y3
    c10 = 12.3 / 752.3
    c11 = 1.75 * y2 * (0.995 * x1)
    c12 = 0.995 * y10 + 1998
    y12 = c10 * x1 + c11 / c12
    y13 = c12 - 1.75 * y2
    y14 = 3623 + 64.4 * x2 + 58.4 * x3 + 146312 / (y9 + x5)
    c13 = 0.995 * y10 + 60.8 * x2 + 48 * x4 - 0.1121 * y14 - 5095
    y15 = y13 / c13
    y16 = 148000 - 331000 * y15 + 40 * y13 - 61 * y15 * y13
    c14 = 2324 * y10 - 28740000 * y2
    y17 = 14130000 - 1328 * y10 - 531 * y11 + c14 / c12
    c15 = y13 / y15 - y13 / 0.52
    c16 = 1.104 - 0.72 * y15
    c17 = y9 + x5
    f = (
        -0.0000005843 * y17
        + 0.000117 * y14
        + 0.1365
        + 0.00002358 * y13
        + 0.000001502 * y16
        + 0.0321 * y12
        + 0.004324 * y5
        + 0.0001 * c15 / c16
        + 37.48 * y2 / c12
    )
    g = (
        (0.28 / 0.72) * y5 - y4,
        x3 - 1.5 * x2,
        3496 * y2 / c12 - 21,
        110.6 + y1 - 62212 / c17,
        213.1 - y1,
        y1 - 405.23,
        17.505 - y2,
        y2 - 1053.6667,
        11.275 - y3,
        y3 - 35.03,
        214.228 - y4,
        y4 - 665.585,
        7.458 - y5,
        y5 - 584.463,
        0.961 - y6,
        y6 - 265.916,
        1.612 - y7,
        y7 - 7.046,
        0.146 - y8,
        y8 - 0.222,
        107.99 - y9,
        y9 - 273.366,
        922.693 - y10,
        y10 - 1286.105,
        926.832 - y11,
        y11 - 1444.046,
        18.766 - y12,
        y12 - 537.141,
        1072.163 - y13,
        y13 - 3247.039,
        8961.448 - y14,
        y14 - 26844.086,
        0.063 - y15,
        y15 - 0.386,
        71084.33 - y16,
        y16 - 140000,
        2802713 - y17,
        y17 - 12146108,
    )
    return f, g, ()


@njit
def g17(x: Array) -> Outputs:
    """x1 and x2 choose the rates, which multiply a1 and a2 as in the organisers' program."""
    x1, x2, x3, x4, x5, x6 = x
    a1 = 300 - (x3 * x4 * math.cos(1.48477 - x6) - 0.90798 * x3**2 * math.cos(1.47588)) / 131.078
    a2 = -(x3 * x4 * math.cos(1.48477 + x6) - 0.90798 * x4**2 * math.cos(1.47588)) / 131.078
    a3 = -(x3 * x4 * math.sin(1.48477 + x6) - 0.90798 * x4**2 * math.sin(1.47588)) / 131.078
    a4 = 200 - (x3 * x4 * math.sin(1.48477 - x6) - 0.90798 * x3**2 * math.sin(1.47588)) / 131.078
    f = (30 if x1 < 300 else 31) * a1 + (28 if x2 < 100 else 29 if x2 < 200 else 30) * a2
    h = (a1 - x1, a2 - x2, a3 - x5, a4)
    return f, (), h


@njit
def g18(x: Array) -> Outputs:
    x1, x2, x3, x4, x5, x6, x7, x8, x9 = x
    f = -0.5 * (x1 * x4 - x2 * x3 + x3 * x9 - x5 * x9 + x5 * x8 - x6 * x7)
    g = (
        x3**2 + x4**2 - 1,
        x9**2 - 1,
        x5**2 + x6**2 - 1,
        x1**2 + (x2 - x9) ** 2 - 1,
        (x1 - x5) ** 2 + (x2 - x6) ** 2 - 1,
        (x1 - x7) ** 2 + (x2 - x8) ** 2 - 1,
        (x3 - x5) ** 2 + (x4 - x6) ** 2 - 1,
        (x3 - x7) ** 2 + (x4 - x8) ** 2 - 1,
        x7**2 + (x8 - x9) ** 2 - 1,
        x2 * x3 - x1 * x4,
        -x3 * x9,
        x5 * x9,
        x6 * x7 - x5 * x8,
    )
    return f, g, ()


# The tables of g19, by the report's letters. A is transposed.
_A = np.array(
    (
        (-16, 2, 0, 1, 0),
        (0, -2, 0, 0.4, 2),
        (-3.5, 0, 2, 0, 0),
        (0, -2, 0, -4, -1),
        (0, -9, -2, 1, -2.8),
        (2, 0, -4, 0, 0),
        (-1, -1, -1, -1, -1),
        (-1, -2, -3, -2, -1),
        (1, 2, 3, 4, 5),
        (1, 1, 1, 1, 1),
    )
).T.copy()
_B = np.array((-40, -2, -0.25, -4, -4, -1, -40, -60, 5, 1))
_C = np.array(
    (
        (30, -20, -10, 32, -10),
        (-20, 39, -6, -31, 32),
        (-10, -6, 10, -6, -10),
        (32, -31, -6, 39, -20),
        (-10, 32, -10, -20, 30),
    ),
    float,
)
_D, _E = np.array((4, 8, 10, 6, 2), float), np.array((-15, -27, -36, -18, -12), float)


@njit
def g19(x: Array) -> Outputs:
    u, w = x[:10], x[10:]
    f, g = -dot(_B, u), np.empty(len(w))
    for j in range(len(w)):
        s = dot(_C[j], w)
        f += s * w[j] + 2 * _D[j] * w[j] ** 3
        g[j] = -2 * s - 3 * _D[j] * w[j] ** 2 - _E[j] + dot(_A[j], u)
    return f, g, ()


# The tables of g20, which the report calls a, b, c and d.
_COSTS = np.array((0.0693, 0.0577, 0.05, 0.2, 0.26, 0.55, 0.06, 0.1, 0.12, 0.18, 0.1, 0.09))
_MASSES = np.array(
    (44.094, 58.12, 58.12, 137.4, 120.9, 170.9, 62.501, 84.94, 133.425, 82.507, 46.07, 60.097)
)
_PRESSURES = np.array((123.7, 31.7, 45.7, 14.7, 84.7, 27.7, 49.7, 7.1, 2.1, 17.7, 0.85, 0.64))
_DENSITIES = np.array(
    (31.244, 36.12, 34.784, 92.7, 82.7, 91.6, 56.708, 82.7, 80.8, 64.517, 49.4, 49.1)
)


@njit
def g20(x: Array) -> Outputs:
    """No feasible point is known."""
    u, w, s = x[:12], x[12:], x.sum()
    p = q = volume = 0.0
    for i in range(12):
        p, q, volume = p + u[i] / _MASSES[i], q + w[i] / _MASSES[i], volume + u[i] / _DENSITIES[i]
    g = (
        (u[0] + w[0]) / (s + 0.1),
        (u[1] + w[1]) / (s + 0.3),
        (u[2] + w[2]) / (s + 0.4),
        (u[6] + w[6]) / (s + 0.3),
        (u[7] + w[7]) / (s + 0.6),
        (u[8] + w[8]) / (s + 0.3),
    )
    h = np.empty(14)
    for i in range(12):
        h[i] = w[i] / (_MASSES[i] * q) - _PRESSURES[i] * u[i] / (40 * _MASSES[i] * p)
    h[12], h[13] = s - 1, volume + 0.7302 * 530 * (14.7 / 40) * q - 1.671
    return dot(_COSTS, u) + dot(_COSTS, w), g, h


@njit
def g21(x: Array) -> Outputs:
    x1, x2, x3, x4, x5, x6, x7 = x
    f = x1
    g = (-x1 + 35 * x2**0.6 + 35 * x3**0.6,)
    h = (
        -300 * x3 + 7500 * x5 - 7500 * x6 - 25 * x4 * x5 + 25 * x4 * x6 + x3 * x4,
        100 * x2 + 155.365 * x4 + 2500 * x7 - x2 * x4 - 25 * x4 * x7 - 15536.5,
        -x5 + math.log(900 - x4),
        -x6 + math.log(x4 + 300),
        -x7 + math.log(700 - 2 * x4),
    )
    return f, g, h


@njit
def g22(x: Array) -> Outputs:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12 = x[0:12]
    x13, x14, x15, x16, x17, x18, x19, x20, x21, x22 = x[12:22]
    f = x1
    g = (-x1 + x2**0.6 + x3**0.6 + x4**0.6,)
    h = (
        x5 - 1e5 * x8 + 1e7,
        x6 + 1e5 * x8 - 1e5 * x9,
        x7 + 1e5 * x9 - 5e7,
        x5 + 1e5 * x10 - 3.3e7,
        x6 + 1e5 * x11 - 4.4e7,
        x7 + 1e5 * x12 - 6.6e7,
        x5 - 120 * x2 * x13,
        x6 - 80 * x3 * x14,
        x7 - 40 * x4 * x15,
        x8 - x11 + x16,
        x9 - x12 + x17,
        -x18 + math.log(x10 - 100),
        -x19 + math.log(300 - x8),
        -x20 + math.log(x16),
        -x21 + math.log(400 - x9),
        -x22 + math.log(x17),
        -x8 - x10 + x13 * x18 - x13 * x19 + 400,
        x8 - x9 - x11 + x14 * x20 - x14 * x21 + 400,
        x9 - x12 - 4.60517 * x15 + x15 * x22 + 100,
    )
    return f, g, h


@njit
def g23(x: Array) -> Outputs:
    x1, x2, x3, x4, x5, x6, x7, x8, x9 = x
    f = -9 * x5 - 15 * x8 + 6 * x1 + 16 * x2 + 10 * (x6 + x7)
    g = (x9 * x3 + 0.02 * x6 - 0.025 * x5, x9 * x4 + 0.02 * x7 - 0.015 * x8)
    h = (x1 + x2 - x3 - x4, 0.03 * x1 + 0.01 * x2 - x9 * (x3 + x4), x3 + x6 - x5, x4 + x7 - x8)
    return f, g, h


@njit
def g24(x: Array) -> Outputs:
    x1, x2 = x
    f = -x1 - x2
    g = (
        -2 * x1**4 + 8 * x1**3 - 8 * x1**2 + x2 - 2,
        -4 * x1**4 + 32 * x1**3 - 88 * x1**2 + 96 * x1 + x2 - 36,
    )
    return f, g, ()
