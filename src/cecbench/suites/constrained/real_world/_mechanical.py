"""The mechanical designs that are short formulas. Variables count from 1, as in the paper."""

import math
from typing import Any

import numpy as np

from cecbench.common import Array
from cecbench.runtime.jit import (
    Outputs,
    chosen,
    nearest,
    njit,
)
from cecbench.suites.applied._engineering_formulas import (
    spring_limits,
    spring_weight,
    truss_limits,
    truss_volume,
)
from cecbench.suites.constrained._cec2006_g01_g15 import g04


@njit
def speed_reducer(x: Array) -> Outputs:
    x1, x2, x3, x4, x5, x6, x7 = x
    gears = 0.7854 * x1 * x2**2 * (3.3333 * x3**2 + 14.9334 * x3 - 43.0934)
    f = (
        gears
        - 1.508 * x1 * (x6**2 + x7**2)
        + 7.477 * (x6**3 + x7**3)
        + 0.7854 * (x4 * x6**2 + x5 * x7**2)
    )
    g = (
        27 - x1 * x2**2 * x3,
        397.5 - x1 * x2**2 * x3**2,
        1.93 - x2 * x6**4 * x3 / x4**3,
        1.93 - x2 * x7**4 * x3 / x5**3,
        10 * math.sqrt(16.91e6 + (745 * x4 / (x2 * x3)) ** 2) / x6**3 - 1100,
        10 * math.sqrt(157.5e6 + (745 * x5 / (x2 * x3)) ** 2) / x7**3 - 850,
        x2 * x3 - 40,
        5 - x1 / x2,
        x1 / x2 - 12,
        1.5 * x6 - x4 + 1.9,
        1.1 * x7 - x5 + 1.9,
    )
    return f, g, ()


@njit
def refrigeration(x: Array) -> Outputs:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, x13, x14 = x
    a = (
        63098.88 * x2 * x4 * x12
        + 5441.5 * x2**2 * x12
        + 115055.5 * x2**1.664 * x6
        + 6172.27 * x2**2 * x6
    )
    b = (
        63098.88 * x1 * x3 * x11
        + 5441.5 * x1**2 * x11
        + 115055.5 * x1**1.664 * x5
        + 6172.27 * x1**2 * x5
    )
    c = 140.53 * x1 * x11 + 281.29 * x3 * x11 + 70.26 * x1**2 + 281.29 * x1 * x3 + 281.29 * x3**2
    u = x8**1.8812 * x12**0.3424
    v = x7**1.893 * x11**0.316
    w = x13**2.1195
    f = a + b + c + 14437 * u * x10 * x1**2 * x7 / (x14 * x9) + 20470.2 * v * x7 * x1**2
    g = (
        1.524 / x7 - 1,
        1.524 / x8 - 1,
        0.07789 * x1 - 2 * x9 / x7 - 1,
        7.05305 * x1**2 * x10 / (x9 * x8 * x2 * x14) - 1,
        0.0833 * x14 / x13 - 1,
        0.04771 * x10 * u - 1,
        0.0488 * x9 * v - 1,
        0.0099 * x1 / x3 - 1,
        0.0193 * x2 / x4 - 1,
        0.0298 * x1 / x5 - 1,
        47.136 * x2**0.333 * x12 / x10 - 1.333 * x8 * w + 62.08 * w * x8**0.2 / (x12 * x10) - 1,
        0.056 * x2 / x6 - 1,
        2 / x9 - 1,
        2 / x10 - 1,
        x12 / x11 - 1,
    )
    return f, g, ()


@njit
def spring_1(x: Any) -> Outputs:
    return spring_weight(x), spring_limits(x), ()


@njit
def pressure_vessel(x: Array) -> Outputs:
    x1, x2, x3, x4 = x
    shell = 0.0625 * nearest(x1)
    head = 0.0625 * nearest(x2)
    f = (
        0.6224 * shell * x3 * x4
        + 1.7781 * head * x3**2
        + 3.1661 * shell**2 * x4
        + 19.84 * shell**2 * x3
    )
    g = (
        0.0193 * x3 - shell,
        0.00954 * x3 - head,
        1296000 - math.pi * x3**2 * x4 - (4 / 3) * math.pi * x3**3,
        x4 - 240,
    )
    return f, g, ()


@njit
def welded_beam(x: Array) -> Outputs:
    x1, x2, x3, x4 = x
    load = 6000
    span = 14
    elasticity = 30e6
    rigidity = 12e6
    squared = x2**2 / 4 + (x1 + x3) ** 2 / 4
    radius = math.sqrt(squared)
    moment = 2 * math.sqrt(2) * x1 * x2 * squared
    direct = load / (math.sqrt(2) * x1 * x2)
    twisting = load * (span + x2 / 2) * radius / moment
    f = 1.10471 * x1**2 * x2 + 0.04811 * x3 * x4 * (14 + x2)
    g = (
        math.sqrt(direct**2 + direct * twisting * x2 / radius + twisting**2) - 13600,
        6 * load * span / (x4 * x3**2) - 30000,
        x1 - x4,
        6 * load * span**3 / (elasticity * x3**2 * x4) - 0.25,
        load
        - 4.013
        * elasticity
        * math.sqrt(x3**2 * x4**6 / 30)
        * (1 - x3 * math.sqrt(elasticity / (4 * rigidity)) / (2 * span))
        / span**2,
    )
    return f, g, ()


@njit
def three_bar_truss(x: Any) -> Outputs:
    return truss_volume(x), truss_limits(x), ()


@njit
def clutch_brake(x: Array) -> Outputs:
    x1, x2, x3, x4, x5 = x
    squares = x2**2 - x1**2
    cubes = x2**3 - x1**3
    spin = 250 * math.pi / 30
    speed = spin * (2 / 3) * cubes / (x2**2 * x1**2)
    pressure = x4 / (math.pi * squares)
    torque = (2 / 3) * 0.6 * x4 * x5 * cubes / squares
    stopping = 55 * spin / (torque + 3)
    f = 0.0000078 * math.pi * squares * x3 * (x5 + 1)
    g = (
        x1 - x2 + 20,
        (x5 + 1) * (x3 + 0.5) - 30,
        pressure - 1,
        pressure * speed - 10,
        speed - 10,
        stopping - 15,
        60 - torque,
        -stopping,
    )
    return f, g, ()


#: The speeds of the pulley's four steps, in turns a minute. The shaft makes 350.
_SPEEDS = np.array([750.0, 450.0, 250.0, 150.0])


@njit
def pulley(x: Array) -> Outputs:
    """Each step limits the ratio of tensions and the power. All must take the same belt."""
    width, sizes, g, belts = x[4] / 1000, 0.0, np.empty(8), np.empty(4)
    for i in range(4):
        diameter, ratio = x[i] / 1000, _SPEEDS[i] / 350
        belts[i] = math.pi * diameter * (1 + ratio) / 2 + (ratio - 1) ** 2 * diameter**2 / 12 + 6
        grip = math.exp(0.35 * (math.pi - 2 * math.asin((ratio - 1) * diameter / 6)))
        power = 14000 * width * (1 - 1 / grip) * math.pi * diameter * _SPEEDS[i] / 60
        g[i], g[4 + i] = 2 - grip, 0.75 * 745.6998 - power
        sizes += diameter**2 * (1 + ratio**2)
    h = belts[0] - belts[1], belts[0] - belts[2], belts[0] - belts[3]
    return 7200 * width * (math.pi / 4) * sizes, g, h


@njit
def thrust_bearing(x: Array) -> Outputs:
    x1, x2, x3, x4 = x
    exponent = (10.04 - math.log10(math.log10(8.122e6 * x3 + 0.8))) / 3.55
    warming = 2 * (10.0**exponent - 560)
    friction = 9336 * 0.0307 * 0.5 * x4 * warming
    film = (25 * math.pi) ** 2 * (2 * math.pi * x3 / friction) * (x1**4 / 4 - x2**4 / 4) - 1e-5
    logarithm = math.log(x1 / x2)
    pressure = 6 * x3 * x4 * logarithm / (math.pi * film**3)
    load = (math.pi * pressure / 2) * (x1**2 - x2**2) / (logarithm - 1e-5)
    f = (x4 * pressure / 0.7 + friction) / 12
    g = (
        101000 - load,
        pressure - 1000,
        warming - 50,
        0.001 - film,
        x2 - x1,
        (0.0307 / (386.4 * pressure)) * (x4 / (2 * math.pi * x1 * film)) - 0.001,
        load / (math.pi * (x1**2 - x2**2) + 1e-5) - 5000,
    )
    return f, g, ()


@njit
def rolling_bearing(x: Array) -> Outputs:
    """The load capacity is minimised, as in the organisers' program."""
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10 = x
    balls = nearest(x3)
    ratio = x2 / x1
    gap = 70 - 2 * x2
    near = 35 - 0.75 * gap
    far = 80 - 0.25 * gap - x2
    angle = 2 * math.pi - 2 * math.acos(near / (2 * far))
    u = (
        1.04
        * ((1 - ratio) / (1 + ratio)) ** 1.72
        * (x4 * (2 * x5 - 1) / (x5 * (2 * x4 - 1))) ** 0.41
    )
    c = (
        37.91
        * (1 + u ** (10 / 3)) ** (-0.3)
        * (ratio**0.3 * (1 - ratio) ** 1.39 / (1 + ratio) ** (1 / 3))
        * (2 * x4 / (2 * x4 - 1)) ** 0.41
    )
    f = c * balls ** (2 / 3) * (x2**1.8 if x2 <= 25.4 else 3.647 * x2**1.4)
    g = (
        balls - 1 - angle / (2 * math.asin(ratio)),
        70 * x6 - 2 * x2,
        2 * x2 - 70 * x7,
        30 * x10 - x2,
        125 - x1,
        x1 - 250 * (0.5 + x9),
        x8 * x2 - 0.5 * (160 - x1 - x2),
        0.515 - x4,
        0.515 - x5,
    )
    return f, g, ()


@njit
def compressor(x: Array) -> Outputs:
    x1, x2, x3, x4 = x
    f = (
        8.61e5 * math.sqrt(x1) * x2 * x3 ** (-2 / 3) / math.sqrt(x4)
        + 3.69e4 * x3
        + 7.72e8 * x2**0.219 / x1
        - 765.43e6 / x1
    )
    g = (x4 / x2**2 + 1 / x2**2 - 1,)
    return f, g, ()


#: The 25th is the organisers' misprint for 0.105.
_WIRES = np.array(
    [
        "0.009",
        "0.0095",
        "0.0104",
        "0.0118",
        "0.0128",
        "0.0132",
        "0.014",
        "0.015",
        "0.0162",
        "0.0173",
        "0.018",
        "0.02",
        "0.023",
        "0.025",
        "0.028",
        "0.032",
        "0.035",
        "0.041",
        "0.047",
        "0.054",
        "0.063",
        "0.072",
        "0.08",
        "0.092",
        "0.0105",
        "0.12",
        "0.135",
        "0.148",
        "0.162",
        "0.177",
        "0.192",
        "0.207",
        "0.225",
        "0.244",
        "0.263",
        "0.283",
        "0.307",
        "0.331",
        "0.362",
        "0.394",
        "0.4375",
        "0.5",
    ],
    dtype=float,
)


@njit
def spring_2(x: Array) -> Outputs:
    """g7 is 0 in exact arithmetic. Computing it would let rounding decide what is feasible."""
    x1, x2, x3 = x
    wire = chosen(_WIRES, x3)
    coils = nearest(x1)
    stress = (4 * x2 / wire - 1) / (4 * x2 / wire - 4) + 0.615 * wire / x2
    stiffness = 11.5e6 * wire**4 / (8 * coils * x2**3)
    solid = 1.05 * (coils + 2) * wire
    length = 1000 / stiffness + solid
    f = math.pi**2 * x2 * wire**2 * (coils + 2) / 4
    g = (
        8000 * stress * x2 / (math.pi * wire**3) - 189000,
        length - 14,
        0.2 - wire,
        x2 - 3,
        3 - x2 / wire,
        300 / stiffness - 6,
        0.0,
        1.25 - 700 / stiffness,
    )
    return f, g, ()


@njit
def gear_train(x: Array) -> float:
    x1, x2, x3, x4 = x
    return float((1 / 6.931 - x1 * x2 / (x3 * x4)) ** 2)


@njit
def himmelblau(x: Array) -> Outputs:
    return g04(x)
