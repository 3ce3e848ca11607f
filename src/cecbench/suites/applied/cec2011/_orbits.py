"""Two-body orbits about the Sun, in km and seconds, as CEC 2011's trajectories compute them."""

import math
from collections.abc import Sequence

import numpy as np

from cecbench.common import Array
from cecbench.runtime.jit import inline, njit
from cecbench.suites.applied.cec2011._tables import table

Vector = tuple[float, float, float]
#: A position and a velocity.
State = tuple[Vector, Vector]
SUN, _AU = 1.32712428e11, 149597870.691


@inline
def dot(a: Vector, b: Vector) -> float:
    """The dot product."""
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inline
def cross(a: Vector, b: Vector) -> Vector:
    """The cross product."""
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inline
def mix(p: float, a: Vector, q: float, b: Vector) -> Vector:
    """p a + q b."""
    return p * a[0] + q * b[0], p * a[1] + q * b[1], p * a[2] + q * b[2]


@inline
def length(a: Vector) -> float:
    """The Euclidean length."""
    return math.sqrt(dot(a, a))


@inline
def unit(a: Vector) -> Vector:
    """The vector over its length."""
    factor = 1 / length(a)
    return a[0] * factor, a[1] * factor, a[2] * factor


@njit
def _state(mean_anomaly: float, a: float, e: float, p: Vector, q: Vector) -> State:
    """The program solves the ellipse's equation for hyperbolas too. That fault is kept."""
    anomaly = mean_anomaly + e * math.cos(mean_anomaly)
    for _ in range(100):
        step = (anomaly - e * math.sin(anomaly) - mean_anomaly) / (1 - e * math.cos(anomaly))
        before, anomaly = anomaly, anomaly - step
        if not abs(anomaly - before) > 1e-10:
            break
    sine, cosine = math.sin(anomaly), math.cos(anomaly)
    motion, b = math.sqrt(SUN / abs(a) ** 3), abs(a) * math.sqrt(abs(1 - e * e))
    if e < 1:
        rate = motion / (1 - e * cosine)
        return mix(a * (cosine - e), p, b * sine, q), mix(-a * sine * rate, p, b * cosine * rate, q)
    rate = motion / (e - cosine)
    return mix(a * (1 / cosine - e), p, b * sine / cosine, q), mix(a * sine * rate, p, b * rate, q)


def elements_of(planets: Sequence[str]) -> Array:
    """For each of some planets, the cubics of a, e, i, the node, the pericentre and M."""
    found = table("planets")
    cubics = np.column_stack([found[f"c_{k}"] for k in range(4)])
    return np.array([cubics[found["planet"] == name] for name in planets])


@inline
def _element(cubics: Array, k: int, t: float) -> float:
    return float(cubics[k, 0] + cubics[k, 1] * t + cubics[k, 2] * t**2 + cubics[k, 3] * t**3)


@inline
def _sine_and_cosine(degrees: float) -> tuple[float, float]:
    return math.sin(degrees * math.pi / 180), math.cos(degrees * math.pi / 180)


@njit
def planet(cubics: Array, date: float) -> State:
    """A planet's state, so many days after 1 January 2000."""
    t = (date + 36525) / 36525
    sin_i, cos_i = _sine_and_cosine(_element(cubics, 2, t))
    sin_o, cos_o = _sine_and_cosine(_element(cubics, 3, t))
    sin_w, cos_w = _sine_and_cosine(_element(cubics, 4, t))
    p = cos_o * cos_w - sin_o * sin_w * cos_i, sin_o * cos_w + cos_o * sin_w * cos_i, sin_w * sin_i
    q = (
        -cos_o * sin_w - sin_o * cos_w * cos_i,
        -sin_o * sin_w + cos_o * cos_w * cos_i,
        cos_w * sin_i,
    )
    mean_anomaly = _element(cubics, 5, t) * math.pi / 180 % math.tau
    return _state(mean_anomaly, _element(cubics, 0, t) * _AU, _element(cubics, 1, t), p, q)


@njit
def coast(r: Vector, v: Vector, seconds: float) -> State:
    """The state after flying without thrust."""
    momentum = cross(r, v)
    towards = mix(1 / SUN, cross(v, momentum), -1.0, unit(r))
    e, p = length(towards), unit(towards)
    a, q = dot(momentum, momentum) / (SUN * (1 - e * e)), cross(unit(momentum), p)
    half_angle = math.atan2(dot(r, q), dot(r, p)) / 2
    first = 2 * math.atan(math.sqrt(abs(1 - e) / (1 + e)) * math.tan(half_angle))
    if e < 1:
        mean_anomaly = first - e * math.sin(first)
    else:
        mean_anomaly = e * math.tan(first) - math.log(math.tan(first / 2 + math.pi / 4))
    return _state(mean_anomaly + math.sqrt(SUN / abs(a) ** 3) * seconds, a, e, p, q)


@njit
def _arc(y: float, s: float, chord: float, sign: float) -> tuple[float, float, float]:
    """For Izzo's parameter y: the time of flight, the semi-major axis, and (alpha - beta) / 2."""
    a = s / (2 * (1 - y * y))
    k = math.sqrt((s - chord) / (2 * abs(a)))
    if y < 1:  # the sines of alpha and beta follow from those of their halves
        half = math.acos(y) - sign * math.asin(k)
        time = half - y * math.sqrt(1 - y * y) + sign * k * math.sqrt(1 - k * k)
    else:
        half = math.acosh(y) - sign * math.asinh(k)
        time = y * math.sqrt(y * y - 1) - sign * k * math.sqrt(1 + k * k) - half
    return 2 * abs(a) * math.sqrt(abs(a)) * time, a, half


@inline
def _parameter(time: float, s: float, chord: float, sign: float) -> float:
    """The y of a time of flight, by the secant method in ln(1 + y)."""
    before, now = math.log(1 - 0.5233), math.log(1 + 0.5233)
    miss_before = math.log(_arc(-0.5233, s, chord, sign)[0] / time)
    miss = math.log(_arc(0.5233, s, chord, sign)[0] / time)
    for _ in range(60):
        if miss == miss_before:
            break
        before, now = now, now - miss * (now - before) / (miss - miss_before)
        if not abs(now - before) > 1e-11:
            break
        miss_before, miss = miss, math.log(_arc(math.exp(now) - 1, s, chord, sign)[0] / time)
    return math.exp(now) - 1


@njit
def lambert(start: Vector, end: Vector, seconds: float) -> tuple[Vector, Vector]:
    """The first and the last velocity of the anticlockwise arc between two places."""
    speed, rho, normal = (
        math.sqrt(SUN / length(start)),
        length(end) / length(start),
        cross(start, end),
    )
    sign, out, back = 1.0 if normal[2] > 0 else -1.0, unit(start), unit(end)
    # The sine and the cosine of half the transfer angle:
    sine, cosine = length(mix(0.5, out, -0.5, back)), sign * length(mix(0.5, out, 0.5, back))
    chord = length(mix(1.0, out, -rho, back))
    s = (1 + rho + chord) / 2
    y = _parameter(seconds * speed / length(start), s, chord, sign)
    _, a, half = _arc(y, s, chord, sign)
    eta = math.sqrt(2 * abs(a) / s) * abs(math.sin(half) if y < 1 else math.sinh(half))
    radial = (math.sqrt(rho) * cosine / s * (s - 1) - y * eta) / (eta * math.sqrt(s / 2))
    across, axis = math.sqrt(2 * rho / s) * sine / eta, unit(normal)
    last_radial = across * (1 - 1 / rho) * cosine / sine - radial
    return (
        mix(speed * radial, out, speed * sign * across, cross(axis, out)),
        mix(speed * last_radial, back, speed * sign * across / rho, cross(axis, back)),
    )
