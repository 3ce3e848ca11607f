"""Operations that join numbers into a function's value: sums, noise and compositions."""

from cecbench.kernels._layout import PAD
from cecbench.kernels.simd import (
    Doubles,
    Lanes,
    Vector,
    any_lane,
    at_most,
    chunks,
    constant,
    entry,
    exp,
    fma,
    inlined,
    kernel,
    log,
    product,
    scratch,
    sin_turns,
    splat,
    sqrt,
    total,
    where,
)


@kernel
def add_up(z: Vector) -> Lanes:
    """sum z_i."""
    return total(z)


@kernel
def multiply_up(z: Vector) -> Lanes:
    """prod z_i."""
    return product(z)


@kernel
def root(z: Vector) -> Lanes:
    """sqrt(z_0)."""
    return sqrt(entry(z, 0))


@kernel
def noise(z: Vector, w: Vector, c: Doubles) -> Lanes:
    """z_0 (1 + c_0 |N|), with N normal by Box and Muller from the uniform w_0 and w_1."""
    normal = sqrt(-2.0 * log(entry(w, 0))) * sin_turns(entry(w, 1))
    return entry(z, 0) * fma(c[0], abs(normal), 1.0)


@kernel
def distances(z: Vector, c: Doubles, out: Vector) -> None:
    """sum (z_i - c_ik)^2 for each centre k. The table c has PAD columns."""
    for k in chunks(out):
        value = splat(0.0)
        for i in range(len(z)):
            gap = entry(z, i) - constant(c + i * PAD, out, k)
            value += gap * gap
        out[k] = value


@inlined
def _weighted_mean(z: Vector, weights: Vector, c: Doubles) -> Lanes:
    """The mean of factor_k z_k + bias_k. The weights are used up."""
    factor, bias = c + len(z), c + 2 * len(z)
    whole = total(weights)
    for k in chunks(z):
        height = fma(constant(factor, z, k), z[k], constant(bias, z, k))
        weights[k] = weights[k] / whole * height
    return total(weights)


@kernel
def blend(z: Vector, w: Vector, c: Doubles) -> Lanes:
    """Compose the values z, at squared distances w, with weights exp(-c_k w_k) / sqrt(w_k).

    A weight is 1e99 at its centre, and all are 1 where all underflow. After the rates, c
    holds the factors and the biases.
    """
    weights = scratch(z)
    for k in chunks(z):
        d = w[k]
        weights[k] = where(d == 0.0, 1e99, exp(-d * constant(c, z, k)) / sqrt(d))
    vanished = total(weights) == 0.0
    if any_lane(vanished):
        for k in chunks(z):
            weights[k] = where(vanished, 1.0, weights[k])
    return _weighted_mean(z, weights, c)


@kernel
def blend_nearest(z: Vector, w: Vector, c: Doubles) -> Lanes:
    """As `blend`, with weights exp(-q_k) for q_k = c_k w_k, damped except for the largest.

    They are taken relative to the largest, so that they cannot all underflow.
    """
    weights = scratch(z)
    for k in chunks(z):
        weights[k] = w[k] * constant(c, z, k)
    least = entry(weights, 0)
    for i in range(1, len(z)):
        least = at_most(least, entry(weights, i))
    damping = 1.0 - exp(-10.0 * least)
    for k in chunks(z):
        q = weights[k]
        weights[k] = where(q == least, 1.0, exp(least - q) * damping)
    return _weighted_mean(z, weights, c)
