"""The basic functions, from a vector z of length n to a number. `c` holds constants."""

import math

from cecbench.kernels.simd import (
    WIDTH,
    Doubles,
    Lanes,
    Vector,
    any_lane,
    at_least,
    at_most,
    chunks,
    collect,
    collected,
    constant,
    copysign,
    entry,
    exp,
    exp_of_sum,
    far_turns,
    floor,
    fma,
    following,
    head,
    inlined,
    kernel,
    log,
    log_times,
    product,
    put,
    rint,
    scratch,
    sin_turns,
    sinpi_near,
    sinpi_squared,
    splat,
    sqrt,
    stride,
    total,
    turns,
    where,
)


@kernel
def squares(z: Vector, c: Doubles) -> Lanes:
    """sum c_i z_i^2: the sphere, the ellipsoid, the cigar and the discus."""
    terms, so_far = scratch(z), splat(0.0)
    for k in chunks(z):
        so_far = collect(terms, k, constant(c, z, k) * z[k] * z[k], so_far)
    return collected(terms, so_far)


@kernel
def powers(z: Vector, c: Doubles) -> Lanes:
    """sum |z_i|^e_i, by squaring. c is the number of binary digits, then each digit of e."""
    terms = scratch(z)
    for k in chunks(z):
        base = abs(z[k])
        power = splat(1.0)
        for digit in range(int(c[0])):
            power = where(constant(c + (1 + digit * len(z)), z, k) > 0.0, power * base, power)
            base *= base
        terms[k] = power
    return total(terms)


@kernel
def prefix_squares(z: Vector) -> Lanes:
    """sum (z_0 + ... + z_i)^2: Schwefel's problem 1.2."""
    prefix = value = splat(0.0)
    for i in range(len(z)):
        prefix += entry(z, i)
        value = fma(prefix, prefix, value)
    return value


@inlined
def _larger(one: Lanes, other: Lanes) -> Lanes:
    """NaN if either is."""
    return where(other >= 0.0, at_least(one, other), other)


@kernel
def largest(z: Vector) -> Lanes:
    """max |z_i|, and NaN if any z_i is."""
    whole, value = len(z) * stride(z) // WIDTH * WIDTH, splat(0.0)
    for k in range(0, whole, WIDTH):
        value = _larger(value, abs(z[k]))
    if stride(z) == 1:  # a lone point has its coordinates across the lanes, and some left over
        lanes = scratch(z)
        lanes[0] = value
        for i in range(WIDTH):
            value = _larger(splat(0.0) if i == 0 else value, entry(lanes, i))
        for i in range(whole, len(z)):
            value = _larger(value, abs(entry(z, i)))
    return value


@kernel
def _squares_about(z: Vector, centre: float) -> Lanes:
    terms, so_far = scratch(z), splat(0.0)
    for k in chunks(z):
        u = z[k] - centre
        so_far = collect(terms, k, u * u, so_far)
    return collected(terms, so_far)


@kernel
def zakharov(z: Vector, c: Doubles) -> Lanes:
    """sum z_i^2 + S^2 + S^4, with S = sum c_i z_i."""
    terms, so_far = scratch(z), splat(0.0)
    for k in chunks(z):
        so_far = collect(terms, k, constant(c, z, k) * z[k], so_far)
    s = collected(terms, so_far)
    s *= s
    return _squares_about(z, 0.0) + fma(s, s, s)


@inlined
def _valley(a: Lanes, b: Lanes) -> Lanes:
    """100 (a^2 - b)^2 + (a - 1)^2."""
    across, along = fma(a, a, -b), a - 1.0
    return fma(100.0 * across, across, along * along)


@kernel
def rosenbrock(z: Vector, c: Doubles) -> Lanes:
    """The sum of the valley over the n - 1 neighbouring pairs of z + c_0."""
    terms, so_far, offset = head(scratch(z), len(z) - 1), splat(0.0), c[0]
    for k in chunks(terms):
        so_far = collect(terms, k, _valley(z[k] + offset, z[k + stride(z)] + offset), so_far)
    return collected(terms, so_far)


@kernel
def griewank_rosenbrock(z: Vector, c: Doubles) -> Lanes:
    """sum t^2 / 4000 - cos(t) + 1, with t the valley of the n cyclic pairs of z + c_0."""
    terms, so_far = following(z, scratch(z)), splat(0.0)
    for k in chunks(z):
        t = _valley(z[k] + c[0], terms[k] + c[0])
        so_far = collect(
            terms, k, fma(t * (1.0 / 4000.0), t, 2.0 * sinpi_squared(turns(t))), so_far
        )
    return collected(terms, so_far)


@kernel
def rastrigin(z: Vector) -> Lanes:
    """sum z_i^2 - 10 cos(2 pi z_i) + 10."""
    terms, so_far = scratch(z), splat(0.0)
    for k in chunks(z):
        so_far = collect(terms, k, fma(20.0, sinpi_squared(z[k]), z[k] * z[k]), so_far)
    return collected(terms, so_far)


@kernel
def rounded_rastrigin(z: Vector) -> Lanes:
    """Rastrigin's terms, each rounded as in the organisers' programs.

    A term is then exactly 0 for |z_i| < 1.6e-9. Where no zero rule hides that, it decides ranks.
    """
    terms, so_far = scratch(z), splat(0.0)
    for k in chunks(z):
        term = (z[k] * z[k] - 10.0 * fma(-2.0, sinpi_squared(z[k]), 1.0)) + 10.0
        so_far = collect(terms, k, term, so_far)
    return collected(terms, so_far)


@kernel
def ripple(z: Vector) -> Lanes:
    """sum 1 - cos(2 pi z_i).

    Huge entries are whole numbers, so their exact cosines would all be 1. The organisers
    round 2 pi z_i first, which spreads them and sets the height of CEC 2013 F8's plateau.
    """
    terms, so_far = scratch(z), splat(0.0)
    for k in chunks(z):
        t = z[k]
        huge = abs(t) >= 2.0**30
        if any_lane(huge):
            t = where(huge, far_turns(math.tau * t), t)
        so_far = collect(terms, k, sinpi_squared(t), so_far)
    return 2.0 * collected(terms, so_far)


@kernel
def lunacek(z: Vector, w: Vector, c: Doubles) -> Lanes:
    """min(sum w_i^2, n + c_0 sum (w_i - c_1)^2) + 10 sum (1 - cos(2 pi z_i))."""
    funnels = at_most(_squares_about(w, 0.0), fma(c[0], _squares_about(w, c[1]), len(z)))
    return fma(10.0, ripple(z), funnels)


@inlined
def _ackley(squares: Lanes, ripples: Lanes, share: float) -> Lanes:
    return 20.0 * (1.0 - exp(-0.2 * sqrt(squares * share))) + math.e * (
        1.0 - exp(-(ripples * share))
    )


@kernel
def ackley(z: Vector) -> Lanes:
    """20 + e - 20 exp(-0.2 sqrt(mean z_i^2)) - exp(mean cos(2 pi z_i))."""
    return _ackley(_squares_about(z, 0.0), ripple(z), 1.0 / len(z))


@kernel
def ackley_of_sums(z: Vector, c: Doubles) -> Lanes:
    """The same from the sum of the squares and the `ripple`, of 1 / c_0 entries."""
    return _ackley(entry(z, 0), entry(z, 1), c[0])


@kernel
def cosines(z: Vector, c: Doubles) -> Lanes:
    """prod cos(2 pi c_i z_i)."""
    terms = scratch(z)
    for k in chunks(z):
        terms[k] = fma(-2.0, sinpi_squared(constant(c, z, k) * z[k]), 1.0)
    return product(terms)


@kernel
def griewank(z: Vector, c: Doubles) -> Lanes:
    """1 + sum z_i^2 / 4000 - prod cos(2 pi c_i z_i)."""
    return (1.0 - cosines(z, c)) + _squares_about(z, 0.0) * (1.0 / 4000.0)


@kernel
def weierstrass(z: Vector) -> Lanes:
    """sum W(z_i) - W(0), with W(t) = sum 2^-j cos(2 pi 3^j (t + 1/2)) over j = 0..20.

    A term of the difference is 2^(1-j) sin^2(pi 3^j t). Cubing cos + i sin triples the angle.
    """
    terms = scratch(z)
    for k in chunks(z):
        r = z[k] - rint(z[k])
        cos, sin = sinpi_near(0.5 - abs(r)), sinpi_near(r)
        value, weight = splat(0.0), 2.0
        for _ in range(21):
            cos2, sin2 = cos * cos, sin * sin
            value = fma(weight, sin2, value)
            cos *= fma(-3.0, sin2, cos2)
            sin *= fma(3.0, cos2, -sin2)
            weight *= 0.5
        terms[k] = value
    return total(terms)


@inlined
def _to_halves(t: Lanes) -> Lanes:
    """The distance to the nearest multiple of 1/2."""
    return abs(t - 0.5 * rint(2.0 * t))


@kernel
def katsuura(z: Vector, c: Doubles) -> Lanes:
    """(10 / n^2) (prod (1 + c_(i+1) K(z_i))^c_0 - 1).

    K(t) sums the distances from t to the multiples of 2^-j, for j = 1..32. Each distance is
    the one before, folded, which is exact.
    """
    terms, last = scratch(z), (len(z) * stride(z) - 1) // WIDTH * WIDTH
    for k in range(0, last + 1, 2 * WIDTH):  # two chunks at once, since each is one long chain
        other = min(k + WIDTH, last)
        one = first = _to_halves(z[k])
        two = second = _to_halves(z[other])
        spacing = 0.25
        for _ in range(31):
            one, two = at_most(one, spacing - one), at_most(two, spacing - two)
            first, second, spacing = first + one, second + two, 0.5 * spacing
        terms[k] = fma(constant(c + 1, z, k), first, 1.0)
        terms[other] = fma(constant(c + 1, z, other), second, 1.0)
    return (exp(c[0] * log(product(terms))) - 1.0) * (10.0 / (len(z) * len(z)))


@inlined
def _cat(z: Vector) -> tuple[Lanes, Lanes, Lanes]:
    """Q = sum (z_i - 1)^2, S = sum (z_i - 1), and (Q / 2 + S) / n + 1/2."""
    terms, so_far = scratch(z), splat(0.0)
    for k in chunks(z):
        so_far = collect(terms, k, z[k] - 1.0, so_far)
    s, q = collected(terms, so_far), _squares_about(z, 1.0)
    return q, s, fma(0.5, q, s) / len(z) + 0.5


@kernel
def happycat(z: Vector) -> Lanes:
    """|Q - n|^(1/4) + (Q / 2 + S) / n + 1/2."""
    q, _, slope = _cat(z)
    return sqrt(sqrt(abs(q - len(z)))) + slope


@kernel
def hgbat(z: Vector) -> Lanes:
    """|Q^2 - S^2|^(1/2) + (Q / 2 + S) / n + 1/2."""
    q, s, slope = _cat(z)
    return sqrt(abs(q * q - s * s)) + slope


@kernel
def schaffer6(z: Vector) -> Lanes:
    """sum 1/2 + (sin^2 sqrt(q) - 1/2) / (1 + q / 1000)^2, q = a^2 + b^2 of each cyclic pair."""
    terms, so_far = following(z, scratch(z)), splat(0.0)
    for k in chunks(z):
        q = fma(z[k], z[k], terms[k] * terms[k])
        damping = fma(0.001, q, 1.0)
        so_far = collect(
            terms,
            k,
            0.5 + (sinpi_squared(turns(2.0 * sqrt(q))) - 0.5) / (damping * damping),
            so_far,
        )
    return collected(terms, so_far)


@inlined
def _pair_square(z: Vector, k: int) -> Lanes:
    after = z[k + stride(z)]
    return fma(z[k], z[k], after * after)


@kernel
def schaffer7(z: Vector, c: Doubles) -> Lanes:
    """(mean sqrt(r) (1 + sin^2(50 r^0.2)))^2, r the length of each of the n - 1 pairs.

    The sine magnifies the power's error by its argument. If c_0 is 1, r may be huge, and the
    power's logarithm is carried in two parts.
    """
    terms, roots, so_far = head(scratch(z), len(z) - 1), scratch(z), splat(0.0)
    if c[0]:  # short loops overlap better than one long chain
        rests = scratch(z)
        for k in chunks(terms):
            r = sqrt(_pair_square(z, k))
            roots[k] = sqrt(r)
            terms[k], rests[k] = log_times(r, splat(0.2))
        for k in chunks(terms):
            terms[k] = exp_of_sum(terms[k], rests[k])
    else:
        for k in chunks(terms):
            terms[k] = log(_pair_square(z, k))
        for k in chunks(terms):
            tenth = exp(0.05 * terms[k])
            terms[k] = fifth = tenth * tenth
            roots[k] = fifth * fifth * tenth
    for k in chunks(terms):
        term = fma(roots[k], sinpi_squared(turns(100.0 * terms[k])), roots[k])
        so_far = collect(terms, k, term, so_far)
    mean = collected(terms, so_far) / len(terms)
    return mean * mean


@kernel
def levy(z: Vector, c: Doubles) -> Lanes:
    """sin^2(pi v_0) + sum v_i^2 (1 + 10 sin^2(pi v_i + 1)), with v = (z - c_0) / 4.

    The last term is v^2 (1 + sin^2(2 pi v)) instead.
    """
    terms = scratch(z)
    for k in chunks(z):
        v = 0.25 * (z[k] - c[0])
        terms[k] = v * v * fma(10.0, sinpi_squared(v + 1.0 / math.pi), 1.0)
    last = 0.25 * (entry(z, len(z) - 1) - c[0])
    put(terms, len(z) - 1, last * last * (1.0 + sinpi_squared(2.0 * last)))
    return sinpi_squared(0.25 * (entry(z, 0) - c[0])) + total(terms)


@kernel
def schwefel(z: Vector) -> Lanes:
    """418.98... n - sum u sin sqrt|u|, with u = z_i + 420.96...

    Beyond 500, |u| is folded to 500 - (|u| mod 500) and (|u| - 500)^2 / (10000 n) is added.
    """
    terms, so_far = scratch(z), splat(0.0)
    steepness = 1.0 / (10000.0 * len(z))
    for k in chunks(z):
        u = z[k] + 420.9687462275036
        size = abs(u)
        rest = fma(floor(size * 0.002), -500.0, size)
        folded = where(rest < 0.0, -rest, abs(500.0 - rest))
        m = where(size > 500.0, folded, size)
        excess = at_least(size - 500.0, 0.0)
        so_far = collect(
            terms,
            k,
            fma(-copysign(m, u), sin_turns(turns(sqrt(m))), excess * excess * steepness),
            so_far,
        )
    return collected(terms, so_far) + 418.9828872724338 * len(z)
