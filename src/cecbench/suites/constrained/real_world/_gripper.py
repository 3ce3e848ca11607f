"""The robot gripper, F24.

Its cost is what MATLAB's `fminbnd` finds for the range of the force. That is a local search, by
Brent's method, and the cost depends on each of its steps.
"""

import math

from cecbench.common import Array
from cecbench.runtime.jit import (
    Outputs,
    inline,
    njit,
)

_STROKE = 99.9999
#: What the organisers' program gives where the links cannot close.
_OPEN = 1e4
_GOLDEN = (3 - math.sqrt(5)) / 2
_MOST_EVALUATIONS = 500


@inline
def _linkage(x: Array, z: float) -> tuple[float, float, float, float]:
    """At a displacement z: the cosines of the links' angles, and the tilt's cosine and sine."""
    a, b, offset, run = x[0], x[1], x[3], x[5] - z
    squared = run**2 + offset**2
    reach = math.sqrt(squared)
    first = (a**2 + squared - b**2) / (2 * a * reach)
    second = (b**2 + squared - a**2) / (2 * b * reach)
    return first, second, abs(run) / reach, offset / math.copysign(reach, run)


@inline
def _sine(cosine: float) -> float:
    """NaN where the links cannot close."""
    return math.sqrt((1 - cosine) * (1 + cosine))


@njit
def _force(x: Array, z: float) -> float:
    first, second, along, across = _linkage(x, z)
    between = _sine(first) * second + first * _sine(second)
    return float(100 * x[1] * between / (2 * x[2] * (first * along - _sine(first) * across)))


@njit
def _opening(x: Array, z: float) -> float:
    _, second, along, across = _linkage(x, z)
    angle = math.acos(second) - math.atan(across / along) + x[6]
    return float(2 * (x[3] + x[4] + x[2] * math.sin(angle)))


@njit
def _least(x: Array, sign: float) -> float:
    """The least of sign times the force that the search finds; NaN if it meets open links."""
    low, high, step, older_step = 0.0, _STROKE, 0.0, 0.0
    best = second = third = _GOLDEN * _STROKE
    at_best = at_second = at_third = sign * _force(x, best)
    for _ in range(_MOST_EVALUATIONS - 1):
        middle, tolerance = (low + high) / 2, 2.0**-26 * abs(best) + 1e-4 / 3
        if math.isnan(at_best) or abs(best - middle) <= 2 * tolerance - (high - low) / 2:
            break
        # The vertex of the parabola through the three points lies p / q from the best.
        r, q = (best - second) * (at_best - at_third), (best - third) * (at_best - at_second)
        p, q = (best - third) * q - (best - second) * r, 2 * (q - r)
        p, q = (-p if q > 0 else p), abs(q)
        shrinks = abs(older_step) > tolerance and abs(p) < abs(q * older_step / 2)
        if shrinks and q * (low - best) < p < q * (high - best):
            older_step, step = step, p / q
            if min(best + step - low, high - (best + step)) < 2 * tolerance:
                step = tolerance if middle >= best else -tolerance
        else:
            older_step = (low if best >= middle else high) - best
            step = _GOLDEN * older_step
        new = best + max(abs(step), tolerance) * (1 if step >= 0 else -1)
        at_new = sign * _force(x, new)
        if not at_new > at_best:
            low, high = (best, high) if new >= best else (low, best)
            third, second, best = second, best, new
            at_third, at_second, at_best = at_second, at_best, at_new
        else:
            low, high = (new, high) if new < best else (low, new)
            if at_new <= at_second or second == best:
                third, second, at_third, at_second = second, new, at_second, at_new
            elif at_new <= at_third or third in (best, second):
                third, at_third = new, at_new
    return at_best


@inline
def _or_open(value: float) -> float:
    return _OPEN if math.isnan(value) else value


@njit
def gripper(x: Array) -> Outputs:
    a, b, offset, length = x[0], x[1], x[3], x[5]
    closed, wide = _opening(x, _STROKE), _opening(x, 0.0)
    g = (
        _or_open(closed - 50),
        _or_open(-closed),
        _or_open(100 - wide),
        _or_open(wide - 150),
        length**2 + offset**2 - (a + b) ** 2,
        b**2 - (a - offset) ** 2 - (length - _STROKE) ** 2,
        _STROKE - length,
    )
    return _or_open(-_least(x, -1.0) - _least(x, 1.0)) + 0 * x.sum(), g, ()  # NaN stays NaN
