"""The two structures of finite elements: the ten-bar truss, F27, and the plate, F33."""

import math

import numpy as np

from cecbench.common import Array
from cecbench.runtime.jit import (
    Outputs,
    dot,
    inline,
    njit,
    summed,
)

_NODES = 9.144 * np.array([(2, 1), (2, 0), (1, 1), (1, 0), (0, 1), (0, 0)])
#: The nodes of each bar. The last two nodes are fixed.
_BARS = np.array([(2, 4), (0, 2), (3, 5), (1, 3), (2, 3), (0, 1), (3, 4), (2, 5), (1, 2), (0, 3)])
_SPANS = _NODES[_BARS[:, 1]] - _NODES[_BARS[:, 0]]
_LENGTHS = np.sqrt((_SPANS**2).sum(axis=1))
_DIRECTIONS = _SPANS / _LENGTHS[:, None]
_FREE_NODES, _ADDED_MASS, _DENSITY, _ELASTICITY = 4, 454.0, 2770.0, 6.98e10
_MOST_SWEEPS = 30


@njit
def _factorise(matrix: Array, band: int) -> None:
    """Put Cholesky's factor in the lower half, with the inverses of its diagonal entries."""
    for i in range(len(matrix)):
        first = max(0, i - band)
        for j in range(first, i + 1):
            rest = matrix[i, j] - dot(matrix[i, first:j], matrix[j, first:j])
            matrix[i, j] = rest * matrix[j, j] if j < i else 1 / math.sqrt(rest)


@inline
def _substitute(factor: Array, band: int, u: Array) -> None:
    """Divide a vector by such a factor."""
    for i in range(len(u)):
        first = max(0, i - band)
        u[i] = (u[i] - dot(factor[i, first:i], u[first:i])) * factor[i, i]


@njit
def _tridiagonal(a: Array) -> tuple[Array, Array]:
    """A symmetric matrix's diagonal and the squares beside it, after Householder's reflections."""
    n = len(a)
    diagonal, beside, w = np.empty(n), np.zeros(n), np.empty(n)
    for k in range(n - 1, 0, -1):
        v = a[k, :k]
        diagonal[k], beside[k - 1] = a[k, k], dot(v, v)
        if k == 1 or beside[k - 1] == 0:
            continue
        length = math.copysign(math.sqrt(beside[k - 1]), v[k - 1])
        v[k - 1] += length
        scale = 1 / (length * v[k - 1])
        for i in range(k):
            w[i] = dot(a[i, :k], v) * scale
        half = dot(v, w[:k]) * scale / 2
        for i in range(k):
            w[i] -= half * v[i]
        for i in range(k):
            for j in range(k):
                a[i, j] -= v[i] * w[j] + w[i] * v[j]
    diagonal[0] = a[0, 0]
    return diagonal, beside


@njit
def _eigenvalues(a: Array) -> Array:
    """Those of a symmetric matrix, by the QR method without roots of Pal, Walker and Kahan."""
    d, e = _tridiagonal(a)
    for last in range(len(d) - 1, 0, -1):
        for _ in range(_MOST_SWEEPS):
            if not e[last - 1] > 1e-32 * abs(d[last] * d[last - 1]):
                break
            half = (d[last - 1] - d[last]) / 2
            shift = d[last] - e[last - 1] / (
                half + math.copysign(math.sqrt(half**2 + e[last - 1]), half)
            )
            cos2, sin2, gamma = 1.0, 0.0, d[0] - shift
            p = gamma**2
            for i in range(last):
                r, old_cos2, old_gamma = p + e[i], cos2, gamma
                if i:
                    e[i - 1] = sin2 * r
                cos2, sin2 = (p / r, e[i] / r) if r else (1.0, 0.0)
                gamma = cos2 * (d[i + 1] - shift) - sin2 * old_gamma
                d[i] = old_gamma + (d[i + 1] - gamma)
                p = gamma**2 / cos2 if cos2 else old_cos2 * e[i]
            e[last - 1], d[last] = sin2 * p, gamma + shift
    return d


@inline
def _next_frequency(eigenvalues: Array) -> float:
    """That of the least eigenvalue, which is then struck out."""
    least = 0
    for i in range(len(eigenvalues)):
        least = i if eigenvalues[i] < eigenvalues[least] else least
    value, eigenvalues[least] = eigenvalues[least], math.inf
    return math.sqrt(value) / math.tau


@njit
def ten_bar_truss(x: Array) -> Outputs:
    """Both directions have one mass matrix, whose factor makes the eigenproblem a plain one."""
    masses, weight = np.zeros((len(_NODES), len(_NODES))), 0.0
    for node in range(_FREE_NODES):
        masses[node, node] = _ADDED_MASS
    for bar in range(len(_BARS)):
        low, high, mass = _BARS[bar, 0], _BARS[bar, 1], _DENSITY * _LENGTHS[bar] * x[bar]
        masses[low, low] += mass / 3
        masses[high, high] += mass / 3
        masses[high, low] += mass / 6
        weight += mass
    _factorise(masses[:_FREE_NODES], _FREE_NODES)
    size = 2 * _FREE_NODES
    stiffness, ends, strain = np.zeros((size, size)), np.empty(len(_NODES)), np.empty(size)
    for bar in range(len(_BARS)):
        for node in range(_FREE_NODES):
            ends[node] = (node == _BARS[bar, 0]) - 1.0 * (node == _BARS[bar, 1])
        _substitute(masses, _FREE_NODES, ends[:_FREE_NODES])
        for i in range(size):
            strain[i] = ends[i // 2] * _DIRECTIONS[bar, i % 2]
        spring = _ELASTICITY * x[bar] / _LENGTHS[bar]
        for i in range(size):
            for j in range(size):
                stiffness[i, j] += spring * strain[i] * strain[j]
    found = _eigenvalues(stiffness)
    first, second, third = _next_frequency(found), _next_frequency(found), _next_frequency(found)
    return weight, (7 / first - 1, 15 / second - 1, 20 / third - 1), ()


_COLUMNS, _ROWS = 3, 10
#: The free nodes are numbered along the rows, which leaves so many diagonals on each side.
_BAND, _UNKNOWNS = 9, 2 * _COLUMNS * (_ROWS + 1)


def _element_stiffness(nu: float = 0.3) -> Array:
    entries = np.array(
        [
            *(1 / 2 - nu / 6, 1 / 8 + nu / 8, -1 / 4 - nu / 12, -1 / 8 + 3 * nu / 8),
            *(-1 / 4 + nu / 12, -1 / 8 - nu / 8, nu / 6, 1 / 8 - 3 * nu / 8),
        ]
    )
    rows = [
        "12345678",
        "21876543",
        "38167452",
        "47618325",
        "56781234",
        "65432187",
        "74523816",
        "83254761",
    ]
    places = np.array([[int(digit) - 1 for digit in row] for row in rows])
    return np.asarray(206e6 / (1 - nu**2) * entries[places])


def _displacements(column: int, row: int) -> list[int]:
    """An element's places among the unknowns. A fixed node's are one past the last."""
    corners = (column, row), (column + 1, row), (column + 1, row + 1), (column, row + 1)
    return [2 * (b * _COLUMNS + a - 1) + k if a else _UNKNOWNS for a, b in corners for k in (0, 1)]


_ELEMENT = _element_stiffness()
_CELLS = np.array([(column, row) for column in range(_COLUMNS) for row in range(_ROWS)])
_PLACES = np.array([_displacements(*cell) for cell in _CELLS])
_NEARNESS = np.maximum(1.5 - np.sqrt(((_CELLS[:, None] - _CELLS) ** 2).sum(axis=2)), 0)
_SMOOTHING = _NEARNESS / _NEARNESS.sum(axis=1, keepdims=True)


@njit
def _deflections(x: Array) -> Array:
    """The plate's displacements under its load, and then a 0 for those of the fixed nodes."""
    stiffness = np.zeros((_UNKNOWNS + 1, _UNKNOWNS + 1))
    for e in range(len(x)):
        for i in range(len(_ELEMENT)):
            for j in range(len(_ELEMENT)):
                stiffness[_PLACES[e, i], _PLACES[e, j]] += x[e] ** 3 * _ELEMENT[i, j]
    _factorise(stiffness[:_UNKNOWNS], _BAND)
    # The load is on the last unknown, so the first substitution changes that one alone.
    u = np.zeros(_UNKNOWNS + 1)
    u[_UNKNOWNS - 1] = -10000 * stiffness[_UNKNOWNS - 1, _UNKNOWNS - 1]
    for i in range(_UNKNOWNS - 1, -1, -1):
        u[i] *= stiffness[i, i]
        for j in range(max(0, i - _BAND), i):
            u[j] -= stiffness[i, j] * u[i]
    return u


@njit
def plate(x: Array) -> Outputs:
    """The constraints are smoothed derivatives of the cost, and are never positive."""
    u, own, energies, g = _deflections(x), np.empty(8), np.empty(len(x)), np.empty(len(x))
    for e in range(len(x)):
        for i in range(len(own)):
            own[i] = u[_PLACES[e, i]]
        energy = 0.0
        for i in range(len(own)):
            energy += own[i] * dot(_ELEMENT[i], own)
        energies[e] = x[e] ** 3 * energy
    for e in range(len(x)):
        g[e] = -3 * dot(_SMOOTHING[e], energies) / x[e]
    return summed(energies), g, ()
