"""CEC 2011's spacecraft trajectories: Messenger F21 and Cassini 2 F22."""

import math
from collections.abc import Callable

import numpy as np

from cecbench.common import Array
from cecbench.runtime.jit import Objective, inline, njit
from cecbench.suites._spec import Site
from cecbench.suites.applied.cec2011._orbits import (
    Vector,
    coast,
    cross,
    dot,
    elements_of,
    lambert,
    length,
    mix,
    planet,
    unit,
)

_DAY = 86400.0
#: The gravitational parameter and the radius of each planet that a probe swings by.
_BODIES = {
    "Mercury": (22321.0, 2440.0),
    "Venus": (324860.0, 6052.0),
    "Earth": (398601.19, 6378.0),
    "Jupiter": (126.7e6, 71492.0),
}
#: Messenger's last orbit about Mercury: the parameter over the pericentre, and the eccentricity.
_WELL, _ECCENTRICITY = _BODIES["Mercury"][0] / 2640, 0.704


@inline
def _launch(r: Vector, v: Vector, x: Array) -> Vector:
    ahead, up = unit(v), unit(cross(r, v))
    theta, phi = math.tau * x[2], math.acos(2 * x[3] - 1) - math.pi / 2
    level = mix(math.cos(theta), ahead, math.sin(theta), cross(up, ahead))
    return mix(1.0, v, x[1], mix(math.cos(phi), level, math.sin(phi), up))


@inline
def _swing_by(
    relative: Vector, v: Vector, approach: float, angle: float, parameter: float
) -> Vector:
    turn = 2 * math.asin(1 / (1 + approach * dot(relative, relative) / parameter))
    ahead = unit(relative)
    side = unit(cross(ahead, v))
    aside = mix(math.cos(angle), side, math.sin(angle), cross(ahead, side))
    return mix(1.0, v, length(relative), mix(math.cos(turn), ahead, math.sin(turn), aside))


def _flight(*planets: str) -> Callable[[Array], tuple[float, float]]:
    """What gives the sum of a flight's burns, and its speed relative to the last planet."""
    legs, elements = len(planets) - 1, elements_of(planets)
    bodies = np.array([_BODIES[name] for name in planets[1:-1]])
    durations, shares, approaches, angles = 4, 4 + legs, 4 + 2 * legs, 3 + 3 * legs  # places in x

    @inline
    def fly(x: Array) -> tuple[float, float]:
        date, burns = x[0], 0.0
        r, v = planet(elements[0], date)
        relative = v = _launch(r, v, x)
        for leg in range(legs):
            days, share = x[durations + leg], x[shares + leg]
            date += days
            midway, before = coast(r, v, share * days * _DAY)
            r, v = planet(elements[leg + 1], date)
            after, arrival = lambert(midway, r, (1 - share) * days * _DAY)
            burns += length(mix(1.0, after, -1.0, before))
            relative = mix(1.0, arrival, -1.0, v)
            if leg < legs - 1:
                approach = x[approaches + leg] * bodies[leg, 1]
                v = _swing_by(relative, v, approach, x[angles + leg], bodies[leg, 0])
        return burns, length(relative)

    return fly


def messenger(_at: Site) -> Objective:
    """F21: the burns, and the capture into an orbit about Mercury. The launch is free."""
    fly = _flight("Earth", "Venus", "Venus", "Mercury", "Mercury", "Mercury", "Mercury")

    @njit
    def objective(x: Array) -> float:
        burns, speed = fly(x)
        return burns + math.sqrt(speed**2 + 2 * _WELL) - math.sqrt((1 + _ECCENTRICITY) * _WELL)

    return objective


def cassini(_at: Site) -> Objective:
    """F22: the launch, the burns, and matching Saturn's velocity."""
    fly = _flight("Earth", "Venus", "Venus", "Earth", "Jupiter", "Saturn")

    @njit
    def objective(x: Array) -> float:
        burns, speed = fly(x)
        return float(burns + speed + x[1])

    return objective
