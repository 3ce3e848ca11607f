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
    """Draw a factor F from a Cauchy distribution with the scale 0.1.

    Args:
        centre: The distribution's centre.

    Returns:
        The factor. It is drawn again while it is 0 or less, and capped at 1.
    """
    return min(1.0, positive_cauchy(s, centre, 0.1))


@in_place
def draw_cr(s: Draws, centre: float, deviation: float) -> float:
    """Draw a crossover rate from a normal distribution, clipped to [0, 1].

    Args:
        centre: The mean. A negative one, such as `TERMINAL`, always gives 0.
        deviation: The standard deviation.

    Returns:
        The rate.
    """
    return 0.0 if centre < 0 else min(1.0, max(0.0, normal(s, centre, deviation)))


@in_place
def lehmer_mean(v: Array, gains: Array, least: float, otherwise: float) -> float:
    """Take the weighted Lehmer mean, by which SHADE updates its memories.

    Args:
        v: A setting of each member, such as its F.
        least: The denominator must be above this.
        otherwise: The result if it is not.

    Returns:
        sum(w v^2) / sum(w v), where the weights w are the gains' shares.
    """
    whole = above = under = 0.0
    for i in range(len(gains)):
        whole += gains[i]
        under += gains[i] * v[i]
        above += gains[i] * v[i] * v[i]
    return above / under if under > least * whole else otherwise


@in_place
def biased_mean(v: Array, gains: Array, exponent: float) -> float:
    """Take the generalised Lehmer mean of NL-SHADE-LBC.

    Args:
        v: A setting of each member, such as its F.
        exponent: The exponent e.

    Returns:
        sum(w v^e) / sum(w v^(e - 1.5)), where the weights w are the gains' shares. It is 0.5 if the
        denominator is 1e-6 or less.
    """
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
    """Sort the members' crossover rates, so that the best member has the smallest.

    Args:
        cr: The rates, which are changed.
    """
    drawn = cr[: len(order)].copy()
    ascending = ranking(drawn)
    for rank in range(len(order)):
        cr[order[rank]] = drawn[ascending[rank]]
