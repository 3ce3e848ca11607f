"""Maps that form and rotate the groups of a large-scale function. They take lone points only."""

from cecbench.kernels._layout import PAD
from cecbench.kernels.simd import (
    WIDTH,
    Doubles,
    Vector,
    chunks,
    data,
    fma,
    gather,
    inlined,
    kernel,
    load,
    splat,
)

#: Groups that share each load of the matrix, which does not fit the first cache.
_TOGETHER = 5


@kernel
def centre(z: Vector, c: Doubles, out: Vector) -> None:
    """z - c. With the scales of `shift`, a long point's data would outgrow the first cache."""
    for k in chunks(z):
        out[k] = z[k] - load(c + k)


@kernel
def select(z: Vector, c: Doubles, out: Vector) -> None:
    """Some entries of z, less a centre. c holds the centre, then the places as 32-bit words."""
    places = c + len(out)
    for k in chunks(out):
        out[k] = gather(data(z), places, k) - load(c + k)


@inlined
def _rows(c: Doubles, size: int, k: int) -> tuple[Doubles, int]:
    """The coefficients of the rows at offset k of the panels, and the first of those rows."""
    within = k % PAD
    return c + (PAD + (k - within) * size + within), min(k - within, size - PAD) + within


@kernel
def rotate_each(z: Vector, c: Doubles, out: Vector) -> None:
    """One matrix times each run of c_0 entries, with every row summed from left to right.

    From c_PAD on come panels of PAD rows, column by column. The last overlaps the one before.
    """
    size = int(c[0])
    height = -(-size // PAD) * PAD
    groups = len(z) // size
    shared = groups - groups % _TOGETHER
    for first in range(0, shared, _TOGETHER):
        start = first * size
        for k in range(0, height, WIDTH):
            m, row = _rows(c, size, k)
            s0 = s1 = s2 = s3 = s4 = splat(0.0)
            for j in range(size):
                column, v = load(m + j * PAD), data(z) + (start + j)
                s0, s1 = fma(column, v[0], s0), fma(column, v[size], s1)
                s2, s3 = fma(column, v[2 * size], s2), fma(column, v[3 * size], s3)
                s4 = fma(column, v[4 * size], s4)
            row += start
            out[row], out[row + size], out[row + 2 * size] = s0, s1, s2
            out[row + 3 * size], out[row + 4 * size] = s3, s4
    for group in range(shared, groups):
        start = group * size
        for k in range(0, height, 4 * WIDTH):  # four chunks at once, since each is one long chain
            last = height - WIDTH
            (m0, r0), (m1, r1) = _rows(c, size, k), _rows(c, size, min(k + WIDTH, last))
            m2, r2 = _rows(c, size, min(k + 2 * WIDTH, last))
            m3, r3 = _rows(c, size, min(k + 3 * WIDTH, last))
            s0 = s1 = s2 = s3 = splat(0.0)
            for j in range(size):
                factor, at = data(z)[start + j], j * PAD
                s0, s1 = fma(load(m0 + at), factor, s0), fma(load(m1 + at), factor, s1)
                s2, s3 = fma(load(m2 + at), factor, s2), fma(load(m3 + at), factor, s3)
            out[start + r0], out[start + r1], out[start + r2], out[start + r3] = s0, s1, s2, s3
