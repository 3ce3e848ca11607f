"""Maps from vectors to vectors. `z` and `w` come in, `c` holds constants, `out` is filled."""

from cecbench.kernels.simd import (
    Doubles,
    Lanes,
    Vector,
    chunks,
    constant,
    copysign,
    data,
    entry,
    exp,
    exp_near,
    exp_of_sum,
    floor,
    gather,
    inlined,
    kernel,
    log,
    log_times,
    multiply_batch,
    multiply_point,
    put,
    scratch,
    sin_turns,
    sqrt,
    stride,
    turns,
    where,
    word,
)


@kernel
def shift(z: Vector, c: Doubles, out: Vector) -> None:
    """(z_i - centre_i) * scale_i."""
    scale = c + len(z)
    for k in chunks(z):
        out[k] = (z[k] - constant(c, z, k)) * constant(scale, z, k)


@kernel
def rotate(z: Vector, c: Doubles, out: Vector) -> None:
    """A matrix times z, each row summed from left to right. `runtime/_rotation.py` lays out c."""
    if stride(z) != 1:
        multiply_batch(c + word(c, 3), c + word(c, 4), data(z), data(out))
        return
    order, by_block = word(c, 2), data(scratch(z))
    multiply_point(c + word(c, 0), c + word(c, 1), data(z), by_block if order else data(out))
    if order:
        for k in chunks(z):
            out[k] = gather(by_block, c + order, k)


@kernel
def add(z: Vector, w: Vector, out: Vector) -> None:
    """z + w."""
    for k in chunks(z):
        out[k] = z[k] + w[k]


@inlined
def _excess(size: Lanes, slope: Lanes) -> Lanes:
    """What the skew's exponent has beyond 1, with the rounding of the whole exponent."""
    return (1.0 + slope * sqrt(size)) - 1.0


@kernel
def skew(z: Vector, w: Vector, c: Doubles, out: Vector) -> None:
    """z_i^(1 + c_i sqrt(z_i)) where z_i > 0, and w_i elsewhere.

    Later sines magnify the power's error, so its logarithm is carried in two parts.
    """
    rests = scratch(z)
    for k in chunks(z):  # two short loops overlap better than one long chain
        size = abs(z[k])
        out[k], rests[k] = log_times(size, _excess(size, constant(c, z, k)))
    for k in chunks(z):
        out[k] = where(z[k] > 0.0, z[k] * exp_of_sum(out[k], rests[k]), w[k])


@inlined
def _phases(v: Lanes, h: Lanes) -> tuple[Lanes, Lanes]:
    """a h and b h in turns, for h = ln|v|. The sign of v chooses a and b."""
    return turns(h * where(v > 0.0, 10.0, 5.5)), turns(h * where(v > 0.0, 7.9, 3.1))


@inlined
def _wave(first: Lanes, second: Lanes) -> Lanes:
    return 0.049 * (sin_turns(first) + sin_turns(second))


@inlined
def _swung(v: Lanes, wave: Lanes) -> Lanes:
    return where(v == 0.0, 0.0, v * exp_near(wave))


@kernel
def oscillate(z: Vector, out: Vector) -> None:
    """z, with its first and last entry times the exponential of their wave."""
    for k in chunks(z):
        out[k] = z[k]
    for end in range(2):
        i = end * (len(z) - 1)
        v = entry(z, i)
        first, second = _phases(v, log(abs(v)))
        put(out, i, _swung(v, _wave(first, second)))


@inlined
def _oscillate_all(z: Vector, out: Vector, logs: Vector) -> None:
    """`logs` gets ln|out_i|."""
    for k in chunks(z):  # short loops overlap better than one long chain
        logs[k] = log(abs(z[k]))
    second = scratch(z)
    for k in chunks(z):
        out[k], second[k] = _phases(z[k], logs[k])
    for k in chunks(z):
        out[k] = _wave(out[k], second[k])
    for k in chunks(z):
        logs[k], out[k] = logs[k] + out[k], _swung(z[k], out[k])


@kernel
def oscillate_all(z: Vector, out: Vector) -> None:
    """The same for every entry."""
    _oscillate_all(z, out, scratch(z))


@kernel
def oscillate_and_skew(z: Vector, c: Doubles, out: Vector) -> None:
    """`skew` after `oscillate_all`, whose logarithms it uses again.

    One part is enough for those, since the organisers' program rounds the same sum.
    """
    logs = scratch(z)
    _oscillate_all(z, out, logs)
    for k in chunks(z):
        logs[k] *= _excess(abs(out[k]), constant(c, z, k))
    for k in chunks(z):
        out[k] = where(out[k] > 0.0, out[k] * exp(logs[k]), out[k])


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
