"""Success history: draw F and CR about a memory, and update it."""

import math

from cecbench.common import Array
from cecbench.optimizers.parts._compiling import in_place, part
from cecbench.optimizers.parts._draws import Draws, normal, positive_cauchy
from cecbench.optimizers.parts._population import Indices, ranking
from cecbench.optimizers.parts._portable import power

#: In a memory of crossover rates: use the rate 0.
TERMINAL = -1.0


@in_place
def draw_f(s: Draws, centre: float) -> float:
    """Cauchy with scale 0.1, redrawn while 0 or less, and capped at 1."""
    return min(1.0, positive_cauchy(s, centre, 0.1))


@in_place
def draw_cr(s: Draws, centre: float, deviation: float) -> float:
    """Normal, clipped to [0, 1]; or 0 about a negative centre."""
    return 0.0 if centre < 0 else min(1.0, max(0.0, normal(s, centre, deviation)))


@in_place
def lehmer_mean(v: Array, gains: Array, least: float, otherwise: float) -> float:
    """sum(w v^2) / sum(w v) with the gains as weights, if the denominator is above `least`."""
    whole = above = under = 0.0
    for i in range(len(gains)):
        whole += gains[i]
        under += gains[i] * v[i]
        above += gains[i] * v[i] * v[i]
    return above / under if under > least * whole else otherwise


@in_place
def biased_mean(v: Array, gains: Array, exponent: float) -> float:
    """sum(w v^e) / sum(w v^(e - 1.5)), or 0.5 if the denominator is 1e-6 or less."""
    whole = above = under = 0.0
    for i in range(len(gains)):
        if gains[i] > 0:
            whole += gains[i]
            if v[i] > 0:
                term = gains[i] * power(v[i], exponent - 1.5)
                under += term
                above += term * v[i] * math.sqrt(v[i])
            elif exponent < 1.5:
                return 0.0  # the denominator is infinite
    return above / under if under > 1e-6 * whole else 0.5


@part
def hand_out_by_rank(cr: Array, order: Indices) -> None:
    """Sort the members' rates, so that the best member has the smallest."""
    drawn = cr[: len(order)].copy()
    ascending = ranking(drawn)
    for rank in range(len(order)):
        cr[order[rank]] = drawn[ascending[rank]]
