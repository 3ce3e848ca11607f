"""Elementary functions against mpmath, and the cases that no reference row reaches."""

import functools
import math

import mpmath
import numba
import numpy as np
import pytest

from cecbench.kernels._layout import Op
from cecbench.kernels.simd import _elementary as elementary
from cecbench.kernels.simd._lanes import WIDTH
from cecbench.kernels.simd._memory import doubles_at, load, store
from cecbench.runtime import any_input, open_port
from cecbench.runtime import expression as g
from cecbench.runtime._ports import value_at
from cecbench.runtime._program import Program

RNG = np.random.default_rng(0)
INF, NAN = math.inf, math.nan


@functools.cache
def on_arrays(name):
    function = getattr(elementary, name)

    @numba.njit
    def in_place(address, size):
        for k in range(0, size, WIDTH):
            store(doubles_at(address) + k, function(load(doubles_at(address) + k)))

    def apply(x):
        values = np.resize(np.array(x, dtype=float), len(x) + WIDTH)
        in_place(values.ctypes.data, len(x))
        return values[: len(x)]

    return apply


def exact(function, x):
    with mpmath.workprec(1300):
        return np.array([float(function(mpmath.mpf(float(value)))) for value in x])


def spread(low, high):
    return 10.0 ** RNG.uniform(low, high, 400)


@pytest.mark.parametrize(
    ("name", "function", "x", "ulps"),
    [
        ("exp", mpmath.exp, [*RNG.uniform(-745, 709.7, 400), *spread(-20, 1)], 1),
        (
            "log",
            mpmath.log,
            [*spread(-323, 308), *RNG.uniform(0.5, 2, 400), *1 + spread(-15, -1)],
            1,
        ),
        ("sinpi_near", mpmath.sinpi, [*RNG.uniform(-0.5, 0.5, 400), *spread(-300, -1)], 2),
        ("sinpi_squared", lambda t: mpmath.sinpi(t) ** 2, spread(-10, 17), 5),
        ("sin_turns", lambda t: mpmath.sinpi(2 * t), [*spread(-10, 17), *-spread(-1, 2)], 2),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_error_in_units_of_the_last_place(name, function, x, ulps):
    expected = exact(function, x)
    assert (np.abs(on_arrays(name)(x) - expected) <= ulps * np.spacing(np.abs(expected))).all()


@pytest.mark.parametrize(("name", "x"), [("turns", spread(-5, 15)), ("far_turns", spread(0, 308))])
def test_reduction_to_turns(name, x):
    gap = on_arrays(name)(x) - exact(lambda v: (t := v / (2 * mpmath.pi)) - mpmath.nint(t), x)
    assert np.abs(gap - np.rint(gap)).max() < 3e-16


@pytest.mark.parametrize(
    ("name", "x", "expected"),
    [
        (
            "exp",
            [0, 710, 1e300, INF, -745.1, -746, -INF, NAN],
            [1, INF, INF, INF, 5e-324, 0, 0, NAN],
        ),
        ("log", [1, 0, -0.0, -1, INF, -INF, NAN], [0, -INF, -INF, NAN, INF, NAN, NAN]),
        ("sinpi_squared", [0, 3, 1e300, INF, NAN], [0, 0, 0, NAN, NAN]),
        ("sin_turns", [0, 0.5, -7, INF, NAN], [0, 0, 0, NAN, NAN]),
        ("turns", [0, INF, NAN], [0, NAN, NAN]),
        ("far_turns", [INF, -INF, NAN], [NAN, NAN, NAN]),
    ],
)
def test_edges(name, x, expected):
    np.testing.assert_array_equal(on_arrays(name)(x), expected)


@pytest.mark.parametrize(
    ("transform", "pairs"),
    [
        (g.round_half_up, {1.25: 1.5, -1.25: -1.0, 0.75: 1.0, -0.75: -0.5, 0.5: 0.5, 0.3: 0.3}),
        (g.round_half_away, {1.25: 1.5, -1.25: -1.5, 0.75: 1.0, -0.75: -1.0, -0.3: -0.3}),
    ],
)
def test_rounding_ties(transform, pairs):
    expression = g.plain(Op.ADD_UP, transform(g.Point(2)))
    assert {x: value_at(expression, np.array([x, 0.0])) for x in pairs} == pairs


@pytest.mark.parametrize("u", [500, -500, 1000, -1500, math.nextafter(1000, 0), 3500, 999.5])
def test_schwefel_at_its_folds(u):
    z = u - 420.9687462275036
    u = z + 420.9687462275036
    m = abs(u) if abs(u) <= 500 else 500 - abs(u) % 500
    term = max(abs(u) - 500, 0) ** 2 / 20_000 - math.copysign(m, u) * math.sin(math.sqrt(m))
    value = value_at(g.plain(Op.SCHWEFEL, g.Point(2)), np.array([z, z]))
    assert value == pytest.approx(2 * (418.9828872724338 + term), rel=1e-13)


def test_a_function_too_large_for_the_workspace_is_refused():
    z = g.Point(100)
    for _ in range(10):
        z = g.add(g.shift(g.Point(100), 1.0), z)
    with pytest.raises(ValueError, match="workspace"):
        Program(g.sphere(z), 100)


@pytest.mark.parametrize("dim", [2, 7, 16, 33, 100])
@pytest.mark.parametrize("density", [0.0, 0.05, 0.5, 1.0])
def test_a_rotation_with_any_pattern_of_zeros(dim, density):
    rng = np.random.default_rng(dim)
    matrix = rng.integers(1, 9, (dim, dim)) * (rng.random((dim, dim)) < density) * 1.0
    points = rng.integers(-9, 9, (19, dim)) * 1.0  # whole numbers, so every sum is exact
    for fused in (True, False):
        z = g.shift(g.rotate(g.Point(dim), matrix, fused=fused), np.arange(dim) * 1.0)
        call = any_input(open_port(Program(g.sphere(z), dim), None, None))
        expected = ((points @ matrix.T - np.arange(dim)) ** 2).sum(axis=1).tolist()
        assert call(points).tolist() == list(map(call, points)) == expected
