"""CEC 2011's signals: the FM sound wave F1, the radar code F7 and the antenna array F10."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from cecbench import runtime
from cecbench.common import Array
from cecbench.runtime.jit import Objective, inline, njit, sin_turns, summed
from cecbench.suites._spec import Site

#: F10's program takes this for pi, and no row of its values is met with the true one.
_PI = 3.141592654
_SAMPLES, _ELEMENTS = 300, 6
_DEGREES = 360 / (_SAMPLES - 1)
#: The directions of the nulls. They were surely meant as degrees, and are taken as radians.
_NULLS = (50.0, 120.0)


def sound_wave(_at: Site) -> Objective:
    """F1: the squared distance of a wave from a given one, at 101 times."""
    turns = np.arange(101) / 100

    def wave(x: Any, t: float, sine: Callable[[float], float]) -> float:
        inner = sine(x[3] * t + x[4] / math.tau * sine(x[5] * t))
        return float(x[0] * sine(x[1] * t + x[2] / math.tau * inner))

    target = np.array([wave((1, 5, -1.5, 4.8, 2, 4.9), t, runtime.sin_turns) for t in turns])
    compiled_wave = inline(wave)

    @njit
    def objective(x: Array) -> float:
        parameters, squares = (x[0], x[1], x[2], x[3], x[4], x[5]), np.empty(len(turns))
        for i in range(len(turns)):
            squares[i] = (compiled_wave(parameters, turns[i], sin_turns) - target[i]) ** 2
        return summed(squares)

    return objective


def radar_code(at: Site) -> Objective:
    """F7: the highest side lobe. Each cosine of a difference comes from those of partial sums."""
    n = at.dim

    @njit
    def objective(x: Array) -> float:
        sines, cosines, phase = np.empty(n + 1), np.empty(n + 1), 0.0
        sines[0] = 0.0
        for j in range(n):
            phase += x[j]
            sines[j + 1] = phase / math.tau
        for j in range(n + 1):
            sines[j], cosines[j] = sin_turns(sines[j]), sin_turns(sines[j] + 0.25)
        highest = 0.5
        for m in range(1, 2 * n):
            lobe = 0.0 if m % 2 else 0.5
            for j in range(m // 2 + 1, n + 1):
                lobe += cosines[j] * cosines[abs(m - j)] + sines[j] * sines[abs(m - j)]
            highest = max(highest, lobe)
        return highest if math.isfinite(phase) else math.nan

    return objective


def _steering() -> Array:
    """By element, then in direction: what the cosine and the sine of its phase add to the field.

    The middle axis has the real parts of the two, and then the imaginary parts. An element stands
    for itself and for the opposite one, whose phase is the negative.
    """
    directions = [360 * i / (_SAMPLES - 1) * _PI / 180 for i in range(_SAMPLES)] + list(_NULLS)
    places = [2 * _PI * n / (2 * _ELEMENTS) for n in range(2 * _ELEMENTS)]
    delays = [[6 * (math.cos(v - at) - math.cos(_PI - at)) for v in directions] for at in places]
    waves = np.array([[complex(math.cos(d), math.sin(d)) for d in row] for row in delays])
    by_cosine, by_sine = (
        waves[:_ELEMENTS] + waves[_ELEMENTS:],
        1j * (waves[:_ELEMENTS] - waves[_ELEMENTS:]),
    )
    return np.stack([by_cosine.real, by_sine.real, by_cosine.imag, by_sine.imag], axis=1)


@inline
def _second_peak(power: Array) -> float:
    """NaN if there are fewer than two. The first and the last sample are neighbours."""
    highest = second = -1.0
    before = power[_SAMPLES - 1]
    for i in range(_SAMPLES):
        if power[i] > before and power[i] > power[i + 1 if i + 1 < _SAMPLES else 0]:
            highest, second = max(highest, power[i]), max(second, min(highest, power[i]))
        before = power[i]
    return second if second >= 0 else math.nan


@inline
def _degrees_to_dip(power: Array, peak: int, side: int) -> float:
    for distance in range(1, _SAMPLES // 2 + 1):
        i = peak + side * distance
        if not 1 <= i <= _SAMPLES - 2:
            break
        if power[i] < power[i - 1] and power[i] < power[i + 1]:
            return distance * _DEGREES
    return 180.0


def antenna(_at: Site) -> Objective:
    """F10: the side lobe in decibels, with penalties for the beam's width, nulls and aim."""
    steering = _steering()

    @njit
    def objective(x: Array) -> float:
        along, across, power = np.empty(_ELEMENTS), np.empty(_ELEMENTS), np.empty(_SAMPLES + 2)
        for n in range(_ELEMENTS):
            phase = x[_ELEMENTS + n] * _PI / 180
            along[n], across[n] = x[n] * math.cos(phase), x[n] * math.sin(phase)
        for i in range(_SAMPLES + 2):
            real = imaginary = 0.0
            for n in range(_ELEMENTS):
                real += along[n] * steering[n, 0, i] + across[n] * steering[n, 1, i]
                imaginary += along[n] * steering[n, 2, i] + across[n] * steering[n, 3, i]
            power[i] = real * real + imaginary * imaginary
        peak, top = 0, power[0]
        for i in range(_SAMPLES):
            if power[i] > top:
                peak, top = i, power[i]
        side_lobe = 10 * math.log10(_second_peak(power) / top)
        width = _degrees_to_dip(power, peak, 1) + _degrees_to_dip(power, peak, -1)
        nulls = (math.sqrt(power[_SAMPLES]) + math.sqrt(power[_SAMPLES + 1])) / math.sqrt(top)
        aim = abs(peak * _DEGREES - 180)
        return side_lobe + max(0.0, width - 80) + nulls + (aim if aim >= 5 else 0.0)

    return objective
