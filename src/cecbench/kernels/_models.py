"""The problems of CEC 2019 that model something, from a vector z to a number."""

from cecbench.common import MAX_BLOCK_DIM
from cecbench.kernels.simd import (
    Doubles,
    Lanes,
    Vector,
    at_least,
    chunks,
    collect,
    collected,
    constant,
    entry,
    fma,
    head,
    inlined,
    kernel,
    scratch,
    splat,
    where,
)

_COEFFICIENTS, _GRID = 9, 289
#: The grid is taken in pieces that a batch and a lone point add up alike.
_PIECE = MAX_BLOCK_DIM - 3


@inlined
def _horner(z: Vector, t: Lanes) -> Lanes:
    p = entry(z, 0)
    for i in range(1, _COEFFICIENTS):
        p = fma(p, t, entry(z, i))
    return p


@kernel
def chebyshev(z: Vector, c: Doubles) -> Lanes:
    """How far the polynomial z leaves [-1, 1] on a grid, plus 2 p(1.2)^2 if p(1.2) < c_0.

    The grid follows in c.
    """
    value, room = splat(0.0), scratch(z)
    for start in range(0, _GRID, _PIECE):
        terms, so_far = head(room, min(_PIECE, _GRID - start)), splat(0.0)
        for k in chunks(terms):
            excess = at_least(abs(_horner(z, constant(c + (1 + start), z, k))) - 1.0, 0.0)
            so_far = collect(terms, k, excess * excess, so_far)
        value += collected(terms, so_far)
    end = _horner(z, splat(1.2))
    return value + where(end < c[0], 2.0 * end * end, 0.0)


@kernel
def lennard_jones(z: Vector, c: Doubles) -> Lanes:
    """c_0 plus the energy of atoms with three coordinates each. A very close pair adds 1e20."""
    value = splat(0.0)
    for a in range(0, len(z), 3):
        for b in range(a + 3, len(z), 3):
            s = splat(0.0)
            for axis in range(3):
                gap = entry(z, a + axis) - entry(z, b + axis)
                s = fma(gap, gap, s)
            u = s * s * s
            inverse = 1.0 / u
            value += where(u <= 1e-10, 1e20, (inverse - 2.0) * inverse)
    return value + c[0]
