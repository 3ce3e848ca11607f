"""Random numbers that compiled code can draw in a nanosecond, seeded from the run's generator.

A NumPy generator goes through a pointer for each number, which would cost more than the function.
"""

import math
from typing import Any

import numpy as np

from cecbench.optimizers.parts._compiling import in_place

#: The state of SplitMix64 (Steele, Lea and Flood).
Draws = Any
_STATE = np.dtype([("state", np.uint64)])
STEP = np.uint64(0x9E3779B97F4A7C15)


def seeded(rng: np.random.Generator) -> Draws:
    """Begin a stream of draws, which compiles and runs sooner than NumPy's. Call it from Python.

    Args:
        rng: The run's generator, from which it takes one number.

    Returns:
        The stream.
    """
    return rng.integers(2**64, size=1, dtype=np.uint64).view(_STATE)[0]


@in_place
def scrambled(h: np.uint64) -> np.uint64:
    """The 64 random bits of a state."""
    h = (h ^ (h >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    h = (h ^ (h >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return h ^ (h >> np.uint64(31))


@in_place
def bits(s: Draws) -> np.uint64:
    """64 random bits."""
    s["state"] += STEP
    return scrambled(s["state"])


@in_place
def uniform(s: Draws) -> float:
    """Draw from a uniform distribution.

    Returns:
        A number in [0, 1).
    """
    return float(np.int64(bits(s) >> np.uint64(11))) * 2.0**-53


@in_place
def halves(both: np.uint64) -> tuple[float, float]:
    """Two numbers in (0, 1), from 32 bits each."""
    high, low = np.int64(both >> np.uint64(32)), np.int64(both & np.uint64(2**32 - 1))
    return (float(high) + 0.5) * 2.0**-32, (float(low) + 0.5) * 2.0**-32


@in_place
def below(s: Draws, n: int) -> int:
    """Draw an index.

    Args:
        n: The number of choices.

    Returns:
        A whole number from 0 to n - 1.
    """
    return int(np.int64((bits(s) >> np.uint64(26)) * np.uint64(n) >> np.uint64(38)))


@in_place
def normal(s: Draws, mean: float, deviation: float) -> float:
    """Draw from a normal distribution, by the ratio of uniforms with Leva's bounds.

    Args:
        mean: The mean.
        deviation: The standard deviation.

    Returns:
        The number.
    """
    while True:
        u, v = halves(bits(s))
        v = 1.7156 * (v - 0.5)
        x, y = u - 0.449871, abs(v) + 0.386595
        q = x * x + y * (0.196 * y - 0.25472 * x)
        if q < 0.27597 or (q <= 0.27846 and v * v <= -4.0 * math.log(u) * u * u):
            return mean + deviation * (v / u)


@in_place
def positive_cauchy(s: Draws, centre: float, scale: float) -> float:
    """Draw from a Cauchy distribution, as the slope of a point in half a disc.

    Args:
        centre: The distribution's centre.
        scale: Its scale.

    Returns:
        The number. It is drawn again while it is 0 or less.
    """
    while True:
        u, v = halves(bits(s))
        v = 2.0 * v - 1.0
        if (u * u + v * v <= 1.0) & (centre * u + scale * v > 1e-12):
            return centre + scale * (v / u)


@in_place
def cauchy(s: Draws, centre: float, scale: float) -> float:
    """Draw a Cauchy number: the slope of a point in half a disc.

    Args:
        centre: The median.
        scale: Half the distance between the quartiles.

    Returns:
        The number.
    """
    while True:
        u, v = halves(bits(s))
        v = 2.0 * v - 1.0
        if u * u + v * v <= 1.0:
            return centre + scale * (v / u)
