"""Maps from vectors to vectors. `z` and `w` come in, `c` holds constants, `out` is filled."""

from cecbench.kernels._layout import PAD, PANEL
from cecbench.kernels.simd import (
    WIDTH,
    Doubles,
    Vector,
    chunks,
    constant,
    copysign,
    data,
    entry,
    exp,
    floor,
    fma,
    kernel,
    load,
    log,
    put,
    sin_turns,
    splat,
    sqrt,
    stride,
    turns,
    where,
)


@kernel
def shift(z: Vector, c: Doubles, out: Vector) -> None:
    """(z_i - centre_i) * scale_i."""
    scale = c + len(z)
    for k in chunks(z):
        out[k] = (z[k] - constant(c, z, k)) * constant(scale, z, k)


@kernel
def rotate(z: Vector, c: Doubles, out: Vector) -> None:
    """A matrix times z, each row summed from left to right.

    The matrix comes twice, in panels stored column by column: of PAD rows for a lone point,
    then of PANEL rows for a batch.
    """
    n = len(z)
    if stride(z) == 1:
        for k in chunks(z):
            panel = c + (k // PAD * PAD * n + k % PAD)
            rows = splat(0.0)
            for j in range(n):
                rows = fma(load(panel + j * PAD), data(z)[j], rows)
            out[k] = rows
        return
    m = c + (n + PAD - 1) // PAD * PAD * n
    for k in range(0, n * WIDTH, PANEL * WIDTH):
        r0 = r1 = r2 = r3 = r4 = splat(0.0)
        for j in range(n):
            v = z[j * WIDTH]
            r0 = fma(m[0], v, r0)
            r1 = fma(m[1], v, r1)
            r2 = fma(m[2], v, r2)
            r3 = fma(m[3], v, r3)
            r4 = fma(m[4], v, r4)
            m += PANEL
        out[k] = r0
        out[k + WIDTH] = r1
        out[k + 2 * WIDTH] = r2
        out[k + 3 * WIDTH] = r3
        out[k + 4 * WIDTH] = r4


@kernel
def add(z: Vector, w: Vector, out: Vector) -> None:
    """z + w."""
    for k in chunks(z):
        out[k] = z[k] + w[k]


@kernel
def skew(z: Vector, w: Vector, c: Doubles, out: Vector) -> None:
    """z_i^(1 + c_i sqrt(z_i)) where z_i > 0, and w_i elsewhere."""
    for k in chunks(z):  # two short loops overlap better than one long chain
        size = abs(z[k])
        out[k] = constant(c, z, k) * sqrt(size) * log(size)
    for k in chunks(z):
        out[k] = where(z[k] > 0.0, z[k] * exp(out[k]), w[k])


@kernel
def oscillate(z: Vector, out: Vector) -> None:
    """z, with its first and last entry times exp(0.049 (sin(a ln|z_i|) + sin(b ln|z_i|)))."""
    for k in chunks(z):
        out[k] = z[k]
    for end in range(2):
        i = end * (len(z) - 1)
        v = entry(z, i)
        h = log(abs(v))
        wave = sin_turns(turns(h * where(v > 0.0, 10.0, 5.5)))
        wave += sin_turns(turns(h * where(v > 0.0, 7.9, 3.1)))
        put(out, i, where(v == 0.0, 0.0, v * exp(0.049 * wave)))


@kernel
def round_half_up(z: Vector, out: Vector) -> None:
    """The nearest multiple of 1/2 where |z_i| > 1/2, ties going up."""
    for k in chunks(z):
        out[k] = where(abs(z[k]) > 0.5, 0.5 * floor(2.0 * z[k] + 0.5), z[k])


@kernel
def round_half_away(z: Vector, c: Doubles, out: Vector) -> None:
    """The nearest multiple of 1/2 where |z_i - c_i| >= 1/2, ties going away from zero."""
    for k in chunks(z):
        v = z[k]
        rounded = copysign(0.5 * floor(2.0 * abs(v) + 0.5), v)
        out[k] = where(abs(v - constant(c, z, k)) < 0.5, v, rounded)


@kernel
def sine(z: Vector, c: Doubles, out: Vector) -> None:
    """sin(z_i + 2 pi c_0)."""
    for k in chunks(z):
        out[k] = sin_turns(turns(z[k]) + c[0])
