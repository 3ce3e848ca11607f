"""Small operations from which `runtime/terms.py` builds formulas with constraints."""

import math

from cecbench.kernels.simd import (
    Doubles,
    Lanes,
    Vector,
    at_least,
    chunks,
    collect,
    collected,
    entry,
    exp,
    fma,
    kernel,
    put,
    scratch,
    sin_turns,
    splat,
    sqrt,
    where,
    word,
)


@kernel
def scaled(z: Vector, c: Doubles) -> Lanes:
    """c_0 z_0 + c_1. Unlike `affine`, it writes nothing beside its one entry."""
    return c[0] * entry(z, 0) + c[1]


@kernel
def affine(z: Vector, c: Doubles, out: Vector) -> None:
    """c_0 z_i + c_1."""
    factor, offset = c[0], c[1]
    for k in chunks(z):
        out[k] = factor * z[k] + offset


@kernel
def subtract(z: Vector, w: Vector, out: Vector) -> None:
    """z_i - w_i."""
    for k in chunks(z):
        out[k] = z[k] - w[k]


@kernel
def times(z: Vector, w: Vector, out: Vector) -> None:
    """z_i w_i."""
    for k in chunks(z):
        out[k] = z[k] * w[k]


@kernel
def over(z: Vector, w: Vector, out: Vector) -> None:
    """z_i / w_i."""
    for k in chunks(z):
        out[k] = z[k] / w[k]


@kernel
def inner(z: Vector, w: Vector) -> Lanes:
    """sum z_i w_i."""
    terms, so_far = scratch(z), splat(0.0)
    for k in chunks(z):
        so_far = collect(terms, k, z[k] * w[k], so_far)
    return collected(terms, so_far)


@kernel
def wave(z: Vector, c: Doubles, out: Vector) -> None:
    """sin(2 pi (c_0 z_i + c_1))."""
    frequency, phase = c[0], c[1]
    for k in chunks(z):
        out[k] = sin_turns(fma(z[k], frequency, phase))


@kernel
def magnitudes(z: Vector, out: Vector) -> None:
    """|z_i|."""
    for k in chunks(z):
        out[k] = abs(z[k])


@kernel
def roots(z: Vector, out: Vector) -> None:
    """sqrt |z_i|."""
    for k in chunks(z):
        out[k] = sqrt(abs(z[k]))


@kernel
def signs(z: Vector, out: Vector) -> None:
    """-1, 0 or 1, and NaN for NaN."""
    for k in chunks(z):
        out[k] = where(z[k] > 0.0, 1.0, where(z[k] < 0.0, -1.0, z[k]))


@kernel
def exponentials(z: Vector, out: Vector) -> None:
    """e^z_i."""
    for k in chunks(z):
        out[k] = exp(z[k])


@kernel
def highest(z: Vector) -> Lanes:
    """max z_i, and NaN unless each z_i is finite."""
    value, zero = splat(-math.inf), splat(0.0)
    for i in range(len(z)):
        value, zero = at_least(value, entry(z, i)), zero * entry(z, i)
    return value + zero


@kernel
def picked(z: Vector, c: Doubles, out: Vector) -> None:
    """The entries of z at the places that the words of c give."""
    for i in range(len(out)):
        put(out, i, entry(z, word(c, i)))
