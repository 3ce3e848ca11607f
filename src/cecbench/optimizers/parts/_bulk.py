"""Fill whole arrays with draws. The loops have no branches, so that they run on vectors."""

import math

import numpy as np

from cecbench.common import Array
from cecbench.optimizers.parts._compiling import apart
from cecbench.optimizers.parts._draws import STEP, Draws, halves, normal, scrambled
from cecbench.optimizers.parts._portable import log, quick_exp, sin_turns

#: Mantegna's factor for Lévy flights with the exponent 1.5.
_LEVY = (math.gamma(2.5) * math.sin(0.75 * math.pi) / (1.5 * math.gamma(1.25) * 2**0.25)) ** (2 / 3)
_LEVY = round(_LEVY, 12)  # so that the system's library has no say in its last bits


@apart
def fill_uniform(s: Draws, out: Array) -> None:
    """Fill an array with uniform numbers in (0, 1), of 32 bits each.

    Args:
        out: A contiguous array of one dimension. Give `reshape(-1)` of any other.
    """
    half, state = len(out) // 2, s["state"]
    first, second = out[:half], out[half:]
    for i in range(half):
        first[i], second[i] = halves(scrambled(state + np.uint64(i + 1) * STEP))
    s["state"] = state + np.uint64(half + 1) * STEP
    if len(out) % 2:
        second[half] = halves(scrambled(s["state"]))[0]


@apart
def fill_normal(s: Draws, out: Array) -> None:
    """Fill an array with standard normal numbers, by the method of Box and Muller.

    Args:
        out: A contiguous array of one dimension.
    """
    fill_uniform(s, out)
    half = len(out) // 2
    first, second = out[:half], out[half:]
    for i in range(half):
        radius, turns = math.sqrt(-2.0 * log(first[i])), second[i]
        sine = sin_turns(turns)
        cosine = math.copysign(math.sqrt(abs(1.0 - sine * sine)), abs(turns - 0.5) - 0.25)
        first[i], second[i] = radius * sine, radius * cosine
    if len(out) % 2:
        second[half] = normal(s, 0.0, 1.0)


@apart
def fill_levy(s: Draws, out: Array, spare: Array) -> None:
    """Fill an array with the steps of a Lévy flight of exponent 1.5, by Mantegna's method.

    Args:
        out: A contiguous array of one dimension.
        spare: Another of the same length, which is overwritten.
    """
    fill_normal(s, out)
    fill_normal(s, spare)
    for i in range(len(out)):
        out[i] *= _LEVY * quick_exp(-2.0 / 3.0 * log(abs(spare[i]) + 1e-300))
