"""The two gear boxes, F22 and F26. All their variables are rounded to whole numbers."""

import math

import numpy as np

from cecbench.common import Array
from cecbench.runtime.jit import (
    Outputs,
    chosen,
    inline,
    nearest,
    njit,
)

#: What the organisers' program gives for a constraint that has no value.
_UNDEFINED = 1e6
_PLANETS = np.array([3.0, 4.0, 5.0])
_MODULES = np.array([1.75, 2.0, 2.25, 2.5, 2.75, 3.0])


@njit
def planetary_train(x: Array) -> Outputs:
    """Six numbers of teeth, the number of planets, and two modules."""
    n1, n2, n3 = nearest(abs(x[0])), nearest(abs(x[1])), nearest(abs(x[2]))
    n4, n5, n6 = nearest(abs(x[3])), nearest(abs(x[4])), nearest(abs(x[5]))
    planets = chosen(_PLANETS, abs(x[6]))
    m1, m2 = chosen(_MODULES, abs(x[7])), chosen(_MODULES, abs(x[8]))
    # The sides of the triangle between the axes of the sun and of two planets.
    a, b, c = n6 - n3, n4 + n5, n3 + n5
    spread, cosine, clearance = (
        math.sin(math.pi / planets),
        (a**2 + b**2 - c**2) / (2 * a * b),
        _UNDEFINED,
    )
    if abs(cosine) <= 1:
        angle = 2 * math.pi / planets - math.acos(cosine)
        clearance = (c + 2.5) ** 2 - (a**2 + b**2 - 2 * a * b * math.cos(angle))
    f = max(
        n6 / n4 - 3.11,
        n6 * (n1 * n3 + n2 * n4) / (n1 * n3 * (n6 - n4)) - 1.84,
        3.11 - n2 * n6 / (n1 * n3),
    )
    g = (
        m2 * (n6 + 2.5) - 220,
        m1 * (n1 + n2) + m1 * (n2 + 2) - 220,
        m2 * b + m2 * (n5 + 2) - 220,
        abs(m1 * (n1 + n2) - m2 * a) - m1 - m2,
        n2 + 2.5 - (n1 + n2) * spread,
        n3 + 2.5 - a * spread,
        n5 + 2.5 - b * spread,
        clearance,
        2 * n3 + n4 + 5 - n6,
        n4 + 2 * n5 + 5 - n6,
    )
    return f, g, (np.fmod(n6 - n4, planets),)


# The best design lies exactly on a constraint, so these are listed and not computed.
_THICKNESSES = np.array([3.175, 5.715, 8.255, 12.7])
_POSITIONS = np.array([12.7, 25.4, 38.1, 50.8, 63.5, 76.2, 88.9, 101.6, 114.3])
_SINE, _COSINE = math.sin(20 * math.pi / 180), math.cos(20 * math.pi / 180)
_POWER = 55.9 * 1.5 * 1.6
_BENDING_LIMIT = 2090 * 0.2 / (0.0167 * _POWER)
_CONTACT_LIMIT = (3290 / 464) ** 2 * _SINE * _COSINE / (0.0334 * _POWER)
_HOUSING, _STAGES = 127, 4


@inline
def _contact(teeth: float) -> float:
    return teeth * math.sqrt(_SINE**2 / 4 + 1 / teeth + 1 / teeth**2)


@inline
def _housed(x: float, y: float, radius: float) -> tuple[float, float, float, float]:
    """The limits that keep a wheel within the housing."""
    return x + radius - _HOUSING, radius - x, y + radius - _HOUSING, radius - y


@inline
def _pitches(b: float, distance: float, teeth: float, slipped: float) -> tuple[float, ...]:
    """The limits on the pitch for each thickness. All but those for the thickness b are 0."""
    thinnest = -(b - 5.715) * (b - 8.255) * (b - 12.7)
    thin = (b - 3.175) * (b - 8.255) * (b - 12.7)
    thick = -(b - 3.175) * (b - 5.715) * (b - 12.7)
    thickest = (b - 3.175) * (b - 5.715) * (b - 8.255)
    return (
        (0.945 * distance - teeth) * thinnest,
        (0.646 * distance - teeth) * thin,
        (0.504 * distance - teeth) * thick,
        -teeth * thickest,
        (teeth - 1.812 * distance) * thinnest,
        (teeth - 0.945 * distance) * thin,
        (slipped - 0.646 * distance) * thick,
        (teeth - 0.504 * distance) * thickest,
    )


@njit
def gear_box(x: Array) -> Outputs:
    """Each of four stages has a pinion and a gear, a thickness, and the gear's position."""
    x0, y0 = chosen(_POSITIONS, x[12]), chosen(_POSITIONS, x[17])
    g, volume, pinions, gears = np.empty(86), 0.0, 1.0, 1.0
    for i in range(_STAGES):
        pinion, gear, b = nearest(x[2 * i]), nearest(x[2 * i + 1]), chosen(_THICKNESSES, x[8 + i])
        xi, yi = chosen(_POSITIONS, x[13 + i]), chosen(_POSITIONS, x[18 + i])
        distance, teeth = math.sqrt((xi - x0) ** 2 + (yi - y0) ** 2), pinion + gear
        torque = 366000 * (gears / pinions) / (5000 * math.pi) + 2 * distance * pinion / teeth
        stress = torque * teeth**2 / (4 * b * distance**2 * pinion)
        # In one limit of the last two stages, the program takes the pinion of the stage before.
        slipped = teeth if i < 2 else nearest(x[2 * i - 2]) + gear
        limits = (
            stress - _BENDING_LIMIT,
            stress * teeth / (gear * pinion) - _CONTACT_LIMIT,
            1.4 * math.pi * _COSINE - _contact(pinion) - _contact(gear) + _SINE * teeth / 2,
            25.4 - 2 * distance * pinion / teeth,
            25.4 - 2 * distance * gear / teeth,
        )
        pinion_housed = _housed(xi if i else x0, yi if i else y0, (pinion + 2) * distance / teeth)
        gear_housed = _housed(xi, yi, (gear + 2) * distance / teeth)
        pitches = _pitches(b, distance, teeth, slipped)
        for k, limit in enumerate(limits + pinion_housed + gear_housed + pitches):
            g[_STAGES * k + i] = _UNDEFINED if math.isinf(limit) else limit
        volume += b * distance**2 * (pinion**2 + gear**2) / teeth**2
        pinions, gears = pinions * pinion, gears * gear
    speed = 5000 * pinions / gears
    g[84], g[85] = 245 - speed, speed - 255
    return math.pi / 1000 * volume, g, ()
