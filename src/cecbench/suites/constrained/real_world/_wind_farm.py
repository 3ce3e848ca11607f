"""The layout of a wind farm, F44."""

import math

import numpy as np

from cecbench.common import Array
from cecbench.runtime.jit import (
    Outputs,
    dot,
    exponentials,
    njit,
    summed,
)

_TURBINES, _HALF_CIRCLE = 15, 12
#: For each of the wind's 24 directions: the scale of its Weibull speeds, and its share of the time.
_SCALES = np.array(
    [
        *(7, 5, 5, 5, 5, 4, 5, 6, 7, 7, 8, 9.5),
        *(10, 8.5, 8.5, 6.5, 4.6, 2.6, 8, 5, 6.4, 5.2, 4.5, 3.9),
    ]
)
_SHARES = (
    np.array(
        [
            *(3, 72, 237, 242, 222, 301, 397, 268, 626, 801, 1025, 1445),
            *(1909, 1162, 793, 82, 41, 8, 10, 5, 13, 31, 85, 222),
        ]
    )
    / 10_000
)
_COSINES, _SINES = (
    np.array([each(math.radians(15 * n + 7.5)) for n in range(_HALF_CIRCLE)])
    for each in (math.cos, math.sin)
)
_CUT_IN, _STEP, _STEPS, _CUT_OUT, _RATED = 3.5, 0.3, 35, 25.0, 1500.0


def _gains() -> Array:
    """By how much the power rises at each step of the speed, from the cut-in to the rated one."""
    growth = [math.exp(_CUT_IN + _STEP * (m + 0.5) - 7.5) for m in range(_STEPS)]
    return _RATED * np.diff([0, *(each / (5 + each) for each in growth), 1])


_GAINS = _gains()


@njit
def _powers(scales: Array) -> Array:
    """A turbine's mean power at each scale c. The wind exceeds v with a chance of exp(-(v/c)^2).

    From one step of v to the next, the ratios of those chances form a geometric sequence.
    """
    n, exponents = len(scales), np.empty((4, len(scales)))
    for k, factor in enumerate(
        (_CUT_OUT**2, _CUT_IN**2, (2 * _CUT_IN + _STEP) * _STEP, 2 * _STEP**2)
    ):
        for i in range(n):
            exponents[k, i] = max(-1 / scales[i] ** 2 * factor, -690.0)
    found = exponentials(exponents.reshape(-1))
    powers, chances, ratios, decays = (
        found[:n],
        found[n : 2 * n],
        found[2 * n : 3 * n],
        found[3 * n :],
    )
    for i in range(n):
        powers[i] *= -_RATED
    for gain in _GAINS:
        for i in range(n):
            powers[i] += gain * chances[i]
            chances[i] *= ratios[i]
            ratios[i] *= decays[i]
    return powers


_SPEEDS = np.array([*(_CUT_IN + _STEP * np.arange(_STEPS + 1)), _CUT_OUT])
_UNSHADED = np.array(
    [
        math.fsum(
            gain * math.exp(-((v / c) ** 2))
            for gain, v in zip([*_GAINS, -_RATED], _SPEEDS, strict=True)
        )
        for c in _SCALES
    ]
)


@njit
def _squared_deficits(x: Array) -> Array:
    """For each turbine and direction. One pass finds the wakes of two opposite directions."""
    found = np.zeros((_TURBINES, 2 * _HALF_CIRCLE))
    for i in range(_TURBINES):
        for k in range(i):
            east, north = x[2 * i] - x[2 * k], x[2 * i + 1] - x[2 * k + 1]
            for n in range(_HALF_CIRCLE):
                along = east * _COSINES[n] + north * _SINES[n]
                if abs(east * _SINES[n] - north * _COSINES[n]) < 80 + 0.01 * abs(along) and along:
                    loss = (1 - math.sqrt(0.2)) / (1 + abs(along) / 4000) ** 2
                    behind, ahead = (i, k) if along > 0 else (k, i)
                    found[behind, n] += loss**2
                    found[ahead, n + _HALF_CIRCLE] += loss**2
    return found


@njit
def wind_farm(x: Array) -> Outputs:
    """As in the organisers' program, the last turbine need keep no distance."""
    deficits, power, shaded = _squared_deficits(x), 0.0 * summed(x), 0  # NaN stays NaN
    scales, shares = np.empty(deficits.size), np.empty(deficits.size)
    for i in range(_TURBINES):
        for n in range(len(_SCALES)):
            scales[shaded], shares[shaded] = (
                _SCALES[n] * (1 - math.sqrt(deficits[i, n])),
                _SHARES[n],
            )
            power += (deficits[i, n] == 0) * _SHARES[n] * _UNSHADED[n]
            shaded += deficits[i, n] > 0
    power += dot(shares[:shaded], _powers(scales[:shaded]))
    g, pair = np.empty((_TURBINES - 1) * (_TURBINES - 2) // 2), 0
    for i in range(_TURBINES - 1):
        for k in range(i + 1, _TURBINES - 1):
            g[pair] = 200 - math.sqrt(
                (x[2 * i] - x[2 * k]) ** 2 + (x[2 * i + 1] - x[2 * k + 1]) ** 2
            )
            pair += 1
    return -power, g, ()
