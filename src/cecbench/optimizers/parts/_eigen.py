"""Crossover along the axes of a neighbourhood's covariance.

LAPACK would need SciPy, and its bits differ between processors.
"""

import math

import numpy as np

from cecbench.common import Array
from cecbench.optimizers.parts._compiling import apart, in_place, part
from cecbench.optimizers.parts._draws import Draws, below, uniform
from cecbench.optimizers.parts._population import Indices, ranking


@apart
def multiply(a: Array, b: Array, out: Array) -> None:
    """Multiply two matrices. It is fastest when the second has long rows.

    Args:
        a: The first.
        b: The second.
        out: Gets the product.
    """
    inner = a.shape[1]
    for i in range(a.shape[0]):
        for j in range(b.shape[1]):
            out[i, j] = 0.0
        for k in range(0, inner - 3, 4):
            p, q, r, t = a[i, k], a[i, k + 1], a[i, k + 2], a[i, k + 3]
            for j in range(b.shape[1]):
                out[i, j] += (p * b[k, j] + q * b[k + 1, j]) + (r * b[k + 2, j] + t * b[k + 3, j])
        for k in range(inner - inner % 4, inner):
            p = a[i, k]
            for j in range(b.shape[1]):
                out[i, j] += p * b[k, j]


@part
def _product(a: Array, b: Array) -> Array:
    out = np.empty((a.shape[0], b.shape[1]))
    multiply(a, b, out)
    return out


@part
def _transposed(a: Array) -> Array:
    out = np.empty((a.shape[1], a.shape[0]))
    for i in range(a.shape[0]):
        for j in range(a.shape[1]):
            out[j, i] = a[i, j]
    return out


@in_place
def _combine(weights: Array, rows: Array, first: int, out: Array) -> None:
    """out = weights @ rows, over the rows from `first` on."""
    for j in range(len(out)):
        out[j] = 0.0
    for k in range(first, len(out)):
        weight = weights[k]
        for j in range(len(out)):
            out[j] += weight * rows[k, j]


@in_place
def _tridiagonalise(a: Array, axes: Array, v: Array, w: Array) -> None:
    """Householder's reflections of a symmetric matrix, which are applied to the axes too."""
    n = len(a)
    for k in range(n - 2):
        square = 0.0
        for j in range(n):
            v[j] = a[k, j] if j > k else 0.0
            square += v[j] * v[j]
        length = math.copysign(math.sqrt(square), v[k + 1]) if square > 1e-200 else 0.0
        if length:
            scale = 1.0 / (square + length * v[k + 1])
            v[k + 1] += length
            _combine(v, a, k + 1, w)
            along = 0.0
            for j in range(k + 1, n):
                along += v[j] * w[j]
            for j in range(n):
                w[j] = scale * (w[j] - 0.5 * scale * along * v[j])
            for i in range(k + 1, n):
                p, q = v[i], w[i]
                for j in range(n):
                    a[i, j] -= p * w[j] + q * v[j]
            _combine(v, axes, k + 1, w)
            for i in range(k + 1, n):
                p = scale * v[i]
                for j in range(n):
                    axes[i, j] -= p * w[j]
        a[k, k + 1] = -length


@in_place
def _diagonalise(d: Array, e: Array, axes: Array) -> None:
    """QR steps with Wilkinson's shift, on the diagonal d and the entries e beside it."""
    last, n = len(d) - 1, len(d)
    for _ in range(30 * n):
        while last > 0 and abs(e[last - 1]) <= 1e-15:
            last -= 1
        if last == 0:
            return
        first = last - 1
        while first > 0 and abs(e[first - 1]) > 1e-15:
            first -= 1
        gap, off = 0.5 * (d[last - 1] - d[last]), e[last - 1]
        shift = d[last] - off * off / (gap + math.copysign(math.sqrt(gap * gap + off * off), gap))
        x, bulge = d[first] - shift, e[first]
        for k in range(first, last):
            r = math.sqrt(x * x + bulge * bulge)
            c, s = (x / r, bulge / r) if r > 0 else (1.0, 0.0)
            if k > first:
                e[k - 1] = r
            turned = s * (d[k + 1] - d[k]) + 2.0 * c * e[k]
            d[k], d[k + 1] = d[k] + s * turned, d[k + 1] - s * turned
            x = e[k] = c * turned - e[k]
            bulge, e[k + 1] = s * e[k + 1], c * e[k + 1]
            for j in range(n):
                p, q = axes[k, j], axes[k + 1, j]
                axes[k, j], axes[k + 1, j] = c * p + s * q, c * q - s * p


@apart
def decompose(a: Array, axes: Array, variances: Array, spare: Array) -> None:
    """Find the eigenvectors and eigenvalues of a covariance matrix, in no special order.

    Args:
        a: The matrix, which is used up.
        axes: Gets orthonormal eigenvectors, as rows.
        variances: Gets the eigenvalues. They are all 0 if the matrix is 0 or not finite.
        spare: A vector of the same length, which is overwritten.
    """
    n, trace = len(a), 0.0
    for i in range(n):
        for j in range(n):
            axes[i, j] = i == j
        trace += a[i, i]
        variances[i] = 0.0
    if 1e-290 < trace < math.inf:
        for i in range(n):
            for j in range(n):
                a[i, j] *= 1.0 / trace
        _tridiagonalise(a, axes, variances, spare)
        for i in range(n):
            variances[i], spare[i] = a[i, i], a[i, i + 1] if i < n - 1 else 0.0
        _diagonalise(variances, spare, axes)
        for i in range(n):
            variances[i] *= trace


@part
def eigenvectors(a: Array) -> Array:
    """Orthonormal eigenvectors of a covariance matrix, as rows. The matrix is used up."""
    n = len(a)
    axes = np.empty((n, n))
    decompose(a, axes, np.empty(n), np.empty(n))
    return axes


@part
def axes_of(pool: Array, rows: Indices, origin: int) -> Array:
    """Find the axes of the covariance of some members, about their own mean.

    Args:
        pool: The points.
        rows: The members.
        origin: One near them. Differences from it keep their digits when all have converged.

    Returns:
        Orthonormal eigenvectors, as rows.
    """
    size, dim = len(rows), pool.shape[1]
    centred, mean = np.empty((size, dim)), np.empty(dim)
    for j in range(dim):
        mean[j] = 0.0
    for k in range(size):
        for j in range(dim):
            centred[k, j] = pool[rows[k], j] - pool[origin, j]
            mean[j] += centred[k, j] * (1.0 / size)
    for k in range(size):
        for j in range(dim):
            centred[k, j] -= mean[j]
    return eigenvectors(_product(_transposed(centred), centred))


@part
def neighbourhood_axes(pool: Array, n: int, best: int, size: int) -> Array:
    """Find the principal axes of the members that lie nearest to the best one.

    Args:
        best: The best member's row.
        size: How many neighbours count.

    Returns:
        The axes of their covariance, for `binomial_along`.
    """
    dim, distances = pool.shape[1], np.zeros(n)
    for j in range(dim):
        for i in range(n):
            distances[i] += (pool[i, j] - pool[best, j]) ** 2
    for i in range(n):  # `ranking` takes no NaN
        distances[i] = distances[i] if distances[i] < math.inf else math.inf
    return axes_of(pool, ranking(distances)[:size], best)


@part
def cross_along(axes: Array, trials: Array, pool: Array, taken: Array) -> None:
    """Cross mutants with their parents, in the basis of some axes.

    Args:
        axes: The basis, as orthonormal rows.
        trials: The n mutants, which become the trials.
        pool: Their parents, in its first rows.
        taken: At j n + i it is 1 if trial i takes its mutant's coordinate j, and else 0.
    """
    n, dim = trials.shape
    steps = np.empty((dim, n))
    for i in range(n):
        for j in range(dim):
            steps[j, i] = trials[i, j] - pool[i, j]
    steps = _product(axes, steps)
    for j in range(dim):
        for i in range(n):
            steps[j, i] *= taken[j * n + i]
    steps = _product(_transposed(axes), steps)
    for i in range(n):
        for j in range(dim):
            trials[i, j] = pool[i, j] + steps[j, i]


@part
def binomial_along(s: Draws, axes: Array, trials: Array, pool: Array, cr: Array) -> None:
    """Cross all mutants with their parents, coordinate by coordinate along other axes.

    Args:
        axes: The axes, as from `neighbourhood_axes`.
        trials: The mutants, which become the trials.
        cr: Each member's crossover rate.
    """
    n, dim = trials.shape
    taken = np.empty(n * dim)
    for i in range(n):
        forced = below(s, dim)
        for j in range(dim):
            taken[j * n + i] = (uniform(s) < cr[i]) | (j == forced)
    cross_along(axes, trials, pool, taken)
