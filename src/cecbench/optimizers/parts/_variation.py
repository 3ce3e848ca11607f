"""Build trial i in place: mutation, crossover and repair.

The picks are the pool's rows x, pbest, a and b. The mutant is x + to_best (pbest - x) + f (a - b).
"""

import numpy as np

from cecbench.common import Array
from cecbench.optimizers.parts._compiling import in_place
from cecbench.optimizers.parts._draws import Draws, below, bits, uniform
from cecbench.optimizers.parts._rows import vary_row

Picks = tuple[int, int, int, int]
#: The lower and the upper bounds.
Box = tuple[Array, Array]


@in_place
def binomial_trial(
    s: Draws,
    trials: Array,
    i: int,
    pool: Array,
    picks: Picks,
    to_best: float,
    f: float,
    cr: float,
    box: Box,
) -> tuple[int, bool]:
    """Make a trial by current-to-pbest mutation and binomial crossover.

    It takes each of the mutant's coordinates with the chance cr, and one for sure.

    Args:
        picks: The rows of the member, of an elite one, and of the two whose difference is added.
        to_best: The factor of the step towards the elite member.
        f: The factor of the difference.

    Returns:
        How many coordinates were taken, and whether the trial lies outside the box.
    """
    draws = np.uint32(bits(s)), np.uint32(cr * 2.0**31), np.uint32(below(s, pool.shape[1]))
    taken, outside = vary_row(trials, i, pool, picks, box, (to_best, f, *draws))
    return taken, outside > 0


@in_place
def exponential_trial(
    s: Draws,
    trials: Array,
    i: int,
    pool: Array,
    picks: Picks,
    to_best: float,
    f: float,
    cr: float,
    box: Box,
) -> bool:
    """Make a trial by current-to-pbest mutation and exponential crossover.

    It takes the mutant's coordinates from a random one on, while draws are below cr, and stops at
    the last.

    Args:
        picks: The rows of the member, of an elite one, and of the two whose difference is added.
        to_best: The factor of the step towards the elite member.
        f: The factor of the difference.

    Returns:
        Whether the trial may lie outside the box.
    """
    dim, end = pool.shape[1], below(s, pool.shape[1]) + 1
    first = end - 1
    while end < dim and uniform(s) < cr:
        end += 1
    every = np.uint32(0), np.uint32(2**31), np.uint32(0)
    outside: int = vary_row(trials, i, pool, picks, box, (to_best, f, *every))[1]
    for j in range(first):
        trials[i, j] = pool[picks[0], j]
    for j in range(end, dim):
        trials[i, j] = pool[picks[0], j]
    return outside > 0


@in_place
def midpoint_repair(trials: Array, i: int, pool: Array, x: int, box: Box) -> None:
    """Put each new coordinate outside the box half-way between the parent's and the bound.

    Args:
        x: The row of its parent.
    """
    for j in range(trials.shape[1]):
        bounded = min(max(trials[i, j], box[0][j]), box[1][j])
        if bounded != trials[i, j] and trials[i, j] != pool[x, j]:
            trials[i, j] = 0.5 * (bounded + pool[x, j])


@in_place
def random_repair(s: Draws, trials: Array, i: int, box: Box) -> None:
    """Draw each coordinate outside the box anew."""
    lower, upper = box
    for j in range(trials.shape[1]):
        if trials[i, j] < lower[j] or trials[i, j] > upper[j]:
            trials[i, j] = lower[j] + uniform(s) * (upper[j] - lower[j])
