"""The chemical processes, F1 to F7. Variables count from 1, as in the paper."""

import math

from cecbench.common import Array
from cecbench.runtime.jit import (
    Outputs,
    njit,
)


@njit
def heat_exchangers_1(x: Array) -> Outputs:
    x1, x2, x3, x4, x5, x6, x7, x8, x9 = x
    f = 35 * x1**0.6 + 35 * x2**0.6
    h = (
        200 * x1 * x4 - x3,
        200 * x2 * x6 - x5,
        x3 - 10000 * (x7 - 100),
        x5 - 10000 * (300 - x7),
        x3 - 10000 * (600 - x8),
        x5 - 10000 * (900 - x9),
        x4 * math.log(abs(x8 - 100) + 1e-8) - x4 * math.log((600 - x7) + 1e-8) - x8 + x7 + 500,
        x6 * math.log(abs(x9 - x7) + 1e-8) - x6 * math.log(600) - x9 + x7 + 600,
    )
    return f, (), h


@njit
def heat_exchangers_2(x: Array) -> Outputs:
    """Its cost is infinite where x4, x5 or x6 is 0."""
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11 = x
    f = (x1 / (120 * x4)) ** 0.6 + (x2 / (80 * x5)) ** 0.6 + (x3 / (40 * x6)) ** 0.6
    h = (
        x1 - 10000 * (x7 - 100),
        x2 - 10000 * (x8 - x7),
        x3 - 10000 * (500 - x8),
        x1 - 10000 * (300 - x9),
        x2 - 10000 * (400 - x10),
        x3 - 10000 * (600 - x11),
        x4 * math.log(abs(x9 - 100) + 1e-8) - x4 * math.log((300 - x7) + 1e-8) - x9 - x7 + 400,
        x5 * math.log(abs(x10 - x7) + 1e-8)
        - x5 * math.log(abs(400 - x8) + 1e-8)
        - x10
        + x7
        - x8
        + 400,
        x6 * math.log(abs(x11 - x8) + 1e-8) - x6 * math.log(100) - x11 + x8 + 100,
    )
    return f, (), h


@njit
def alkylation(x: Array) -> Outputs:
    x1, x2, x3, x4, x5, x6, x7 = x
    f = -1.715 * x1 - 0.035 * x1 * x6 - 4.0565 * x3 - 10 * x2 + 0.063 * x3 * x5
    g = (
        0.0059553571 * x6**2 * x1 + 0.88392857 * x3 - 0.1175625 * x6 * x1 - x1,
        1.1088 * x1 + 0.1303533 * x1 * x6 - 0.0066033 * x1 * x6**2 - x3,
        6.66173269 * x6**2 + 172.39878 * x5 - 56.596669 * x4 - 191.20592 * x6 - 10000,
        1.08702 * x6 + 0.32175 * x4 - 0.03762 * x6**2 - x5 + 56.85075,
        0.006198 * x7 * x4 * x3 + 2462.3121 * x2 - 25.125634 * x2 * x4 - x3 * x4,
        161.18996 * x3 * x4 + 5000 * x2 * x4 - 489510 * x2 - x3 * x4 * x7,
        0.33 * x7 - x5 + 44.333333,
        0.022556 * x5 - 0.007595 * x7 - 1,
        0.00061 * x3 - 0.0005 * x1 - 1,
        0.819672 * x1 - x3 + 0.819672,
        24500 * x2 - 250 * x2 * x4 - x3 * x4,
        1020.4082 * x4 * x2 + 1.2244898 * x3 * x4 - 100000 * x2,
        6.25 * x1 * x6 + 6.25 * x1 - 7.625 * x3 - 100000,
        1.22 * x3 - x6 * x1 - x1 + 1,
    )
    return f, g, ()


@njit
def reactor_network(x: Array) -> Outputs:
    x1, x2, x3, x4, x5, x6 = x
    k1 = 0.09755988
    k2 = 0.99 * k1
    k3 = 0.0391908
    k4 = 0.9 * k3
    f = -x4
    g = (math.sqrt(x5) + math.sqrt(x6) - 4,)
    h = (
        x1 + k1 * x2 * x5 - 1,
        x2 - x1 + k2 * x2 * x6,
        x3 + x1 + k3 * x3 * x5 - 1,
        x4 - x3 + x2 - x1 + k4 * x4 * x6,
    )
    return f, g, h


@njit
def pooling(x: Array) -> Outputs:
    x1, x2, x3, x4, x5, x6, x7, x8, x9 = x
    f = -(9 * x1 + 15 * x2 - 6 * x3 - 16 * x4 - 10 * (x5 + x6))
    g = (x9 * x7 + 2 * x5 - 2.5 * x1, x9 * x8 + 2 * x6 - 1.5 * x2)
    h = (x7 + x8 - x3 - x4, x1 - x7 - x5, x2 - x8 - x6, x9 * x7 + x9 * x8 - 3 * x3 - x4)
    return f, g, h


@njit
def blending(x: Array) -> Outputs:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12 = x[0:12]
    x13, x14, x15, x16, x17, x18, x19, x20, x21, x22, x23, x24 = x[12:24]
    x25, x26, x27, x28, x29, x30, x31, x32, x33, x34, x35, x36 = x[24:36]
    x37, x38 = x[36:38]
    f = 0.9979 + 0.00432 * x5 + 0.01517 * x13
    h = (
        x1 + x2 + x3 + x4 - 300,
        x6 - x7 - x8,
        x9 - x10 - x11 - x12,
        x14 - x15 - x16 - x17,
        x18 - x19 - x20,
        x5 * x21 - x6 * x22 - x9 * x23,
        x5 * x24 - x6 * x25 - x9 * x26,
        x5 * x27 - x6 * x28 - x9 * x29,
        x13 * x30 - x14 * x31 - x18 * x32,
        x13 * x33 - x14 * x34 - x18 * x35,
        x13 * x36 - x14 * x37 - x18 * x38,
        x1 / 3 + x15 * x31 - x5 * x21,
        x1 / 3 + x15 * x34 - x5 * x24,
        x1 / 3 + x15 * x37 - x5 * x27,
        x2 / 3 + x10 * x23 - x13 * x30,
        x2 / 3 + x10 * x26 - x13 * x33,
        x2 / 3 + x10 * x29 - x13 * x36,
        x3 / 3 + x7 * x22 + x11 * x23 + x16 * x31 + x19 * x32 - 30,
        x3 / 3 + x7 * x25 + x11 * x26 + x16 * x34 + x19 * x35 - 50,
        x3 / 3 + x7 * x28 + x11 * x29 + x16 * x37 + x19 * x38 - 30,
        x21 + x24 + x27 - 1,
        x22 + x25 + x28 - 1,
        x23 + x26 + x29 - 1,
        x30 + x33 + x36 - 1,
        x31 + x34 + x37 - 1,
        x32 + x35 + x38 - 1,
        x25,
        x28,
        x23,
        x37,
        x32,
        x35,
    )
    return f, (), h


@njit
def separation(x: Array) -> Outputs:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12 = x[0:12]
    x13, x14, x15, x16, x17, x18, x19, x20, x21, x22, x23, x24 = x[12:24]
    x25, x26, x27, x28, x29, x30, x31, x32, x33, x34, x35, x36 = x[24:36]
    x37, x38, x39, x40, x41, x42, x43, x44, x45, x46, x47, x48 = x[36:48]
    a = -0.0139904 + 0.0093514 * x24 + 0.0077308 * x28 - 0.0005719 * x33 + 0.0042656 * x34
    b = -0.0661588 + 0.0338147 * x26 + 0.0373349 * x31 + 0.0016371 * x38 + 0.0288996 * x39
    f = 0.23947 + a * x5 + 0.75835 + b * x13
    h = (
        x1 + x2 + x3 + x4 - 300,
        x6 - x7 - x8,
        x9 - x10 - x11 - x12,
        x14 - x15 - x16 - x17,
        x18 - x19 - x20,
        x6 * x21 - x24 * x25,
        x14 * x22 - x26 * x27,
        x9 * x23 - x28 * x29,
        x18 * x30 - x31 * x32,
        x25 - x5 * x33,
        x29 - x5 * x34,
        x35 - x5 * x36,
        x37 - x13 * x38,
        x27 - x13 * x39,
        x32 - x13 * x40,
        x25 - x6 * x21 - x9 * x41,
        x29 - x6 * x42 - x9 * x23,
        x35 - x6 * x43 - x9 * x44,
        x37 - x14 * x45 - x18 * x46,
        x27 - x14 * x22 - x18 * x47,
        x32 - x14 * x48 - x18 * x30,
        x1 / 3 + x15 * x45 - x25,
        x1 / 3 + x15 * x22 - x29,
        x1 / 3 + x15 * x48 - x35,
        x2 / 3 + x10 * x41 - x37,
        x2 / 3 + x10 * x23 - x27,
        x2 / 3 + x10 * x44 - x32,
        x33 + x34 + x36 - 1,
        x21 + x42 + x43 - 1,
        x41 + x23 + x44 - 1,
        x38 + x39 + x40 - 1,
        x45 + x22 + x48 - 1,
        x46 + x47 + x30 - 1,
        x43,
        x46,
        x3 / 3 + x7 * x21 + x11 * x41 + x16 * x45 + x19 * x46 - 30,
        x3 / 3 + x7 * x42 + x11 * x23 + x16 * x22 + x19 * x47 - 50,
        x3 / 3 + x7 * x43 + x11 * x44 + x16 * x48 + x19 * x30 - 30,
    )
    return f, (), h
