"""The distribution of a CMA-ES: drawing from it, and learning from ranked steps."""

import math
from typing import NamedTuple

import numpy as np

from cecbench.common import Array
from cecbench.optimizers.parts._bulk import fill_normal
from cecbench.optimizers.parts._compiling import apart, part
from cecbench.optimizers.parts._draws import Draws
from cecbench.optimizers.parts._eigen import decompose, multiply

#: A covariance whose eigenvalues differ by more than this factor is lost in rounding.
_WORST_CONDITION = 1e14


class Gaussian(NamedTuple):
    """A covariance matrix with its latest decomposition and its two paths. See `gaussian`.

    Attributes:
        c: The matrix.
        axes: Its eigenvectors, as rows.
        lengths: The square roots of its eigenvalues.
        root: The axes, each times its length.
        pc: The path of the covariance.
        ps: The path of the step size.
        spare: A vector to work in.
    """

    c: Array
    axes: Array
    lengths: Array
    root: Array
    pc: Array
    ps: Array
    spare: Array


def gaussian(variances: Array) -> Gaussian:
    """Make a distribution with a diagonal covariance, and paths of 0.

    Args:
        variances: The diagonal.

    Returns:
        The distribution.
    """
    dim, lengths = len(variances), np.sqrt(variances)
    return Gaussian(np.diag(variances), np.eye(dim), lengths, np.diag(lengths), *np.zeros((3, dim)))


@apart
def refresh(g: Gaussian) -> bool:
    """Decompose the covariance anew.

    Returns:
        Whether it is still of use: positive, finite, and of a condition of at most 1e14.
    """
    c, root, lengths, dim = g.c, g.root, g.lengths, len(g.c)
    for i in range(dim):
        for j in range(i + 1):
            root[i, j] = root[j, i] = c[i, j]
    decompose(root, g.axes, lengths, g.spare)
    least, most = math.inf, 0.0
    for i in range(dim):
        least, most = min(least, lengths[i]), max(most, lengths[i])
        lengths[i] = math.sqrt(lengths[i])
        for j in range(dim):
            root[i, j] = lengths[i] * g.axes[i, j]
    return bool(least > 0 and most <= _WORST_CONDITION * least)


@part
def draw_steps(s: Draws, g: Gaussian, z: Array, y: Array) -> None:
    """Draw steps from a distribution.

    Args:
        g: The distribution.
        z: Gets standard normal points, a row each.
        y: Gets the steps that these become.
    """
    fill_normal(s, z.reshape(z.size))
    multiply(z, g.root, y)


@apart
def follow_step(g: Gaussian, mean_step: Array, rate: float, mass: float) -> float:
    """Add a generation's mean step, made isotropic, to the path of the step size.

    Args:
        mean_step: The weighted mean of the best steps.
        rate: The path's learning rate.
        mass: The effective number of those steps.

    Returns:
        The squared length of the path.
    """
    ps, axes, gain = g.ps, g.axes, math.sqrt(rate * (2 - rate) * mass)
    for j in range(len(ps)):
        ps[j] *= 1 - rate
    for k in range(len(ps)):
        along = 0.0
        for j in range(len(ps)):
            along += axes[k, j] * mean_step[j]
        along *= gain / g.lengths[k]
        for j in range(len(ps)):
            ps[j] += along * axes[k, j]
    square = 0.0
    for j in range(len(ps)):
        square += ps[j] * ps[j]
    return square


@apart
def learn_covariance(
    g: Gaussian,
    mean_step: Array,
    steps: Array,
    weights: Array,
    rates: tuple[float, ...],
    moves: bool,
) -> None:
    """Update the path of the covariance, and then the covariance. Only its lower half is kept.

    Args:
        mean_step: The weighted mean of the best steps.
        steps: The generation's steps.
        weights: The factor on the outer product of each step.
        rates: The path's rate, the effective number of steps, the rate of the update from the
            path, and the sum of the other update's rates.
        moves: False while the path is stalled, because the step size is growing fast.
    """
    (cc, mass, c1, forgotten), c, pc = rates, g.c, g.pc
    gain = math.sqrt(cc * (2 - cc) * mass) if moves else 0.0
    kept = 1 - forgotten - (c1 if moves else c1 * (1 - cc * (2 - cc)))
    for i in range(len(pc)):
        pc[i] = (1 - cc) * pc[i] + gain * mean_step[i]
        for j in range(i + 1):
            c[i, j] = kept * c[i, j] + c1 * pc[i] * pc[j]
    for k in range(len(steps)):
        for i in range(len(pc) if weights[k] else 0):
            weighted = weights[k] * steps[k, i]
            for j in range(i + 1):
                c[i, j] += weighted * steps[k, j]
