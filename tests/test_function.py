import copy
import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import cecbench
from support import AT_TEN, python, uniform

F = cecbench.get("cec2017", 5, dim=10)
FUNCTIONS = [
    f
    for name in AT_TEN
    for d in (10, 30)
    if d < 30 or (name != "cec2021" and name != "cec2022")
    for f in cecbench.suite(name).functions(d, noise=False)
]


def test_description():
    assert (F.suite, F.number, F.dim, F.variant, F.name) == ("cec2017", 5, 10, None, "Rastrigin")
    assert (F.category, F.f_opt, F.bounded) == ("multimodal", 500, True)
    assert F.lower.tolist() == F.init_lower.tolist() == [-100] * 10
    assert {cecbench.get(name, 5, 10).suite for name in (2017, "CEC2017", "cec 2017")} == {
        "cec2017"
    }
    assert cecbench.get(2021, 5, 10).variant == "111"
    unbounded = cecbench.get(2005, 7, 10)
    assert (unbounded.bounded, unbounded.lower[0], unbounded.upper[0]) == (False, -np.inf, np.inf)
    assert (unbounded.init_lower[0], unbounded.init_upper[0]) == (0, 600)


@pytest.mark.parametrize(
    ("suite", "dim", "count"),
    [(2005, 10, 25), (2013, 5, 28), (2014, 2, 22), (2017, 10, 29), (2020, 5, 8), (2021, 10, 50)],
)
def test_official_functions(suite, dim, count):
    assert len(cecbench.suite(suite).functions(dim=dim)) == count


def test_every_form_of_input():
    points = np.arange(-50.0, 50).reshape(10, 10)
    expected = F(points)
    frozen = points.copy()
    frozen.flags.writeable = False
    unaligned = np.frombuffer(b" " + points.tobytes(), offset=1).reshape(10, 10)
    forms = [
        *(points.astype(kind) for kind in (int, np.float32, ">f8", object)),
        points.tolist(),
        tuple(map(tuple, points)),
        np.asfortranarray(points),
        np.repeat(points, 2, axis=1)[:, ::2],
        pickle.loads(pickle.dumps(points)),
        frozen,
        unaligned,
    ]
    for form in forms:
        assert F(form).tolist() == expected.tolist()
        assert F(form[3]) == expected[3]
        assert type(F(form[3])) is float
        np.testing.assert_array_equal(form, np.arange(-50, 50).reshape(10, 10))
    assert F(np.empty((0, 10))).shape == F([]).shape == (0,)


@pytest.mark.parametrize(
    "x",
    [
        1.0,
        np.zeros(9),
        np.zeros((10, 3)),
        np.zeros((2, 2, 10)),
        [[1] * 10, [1]],
        "x",
        None,
        [None] * 10,
        np.zeros(10, complex),
        ["1"] * 10,
        np.array(1.0),
    ],
)
def test_bad_points(x):
    with pytest.raises(ValueError, match=r"shape \(10,\).*got"):
        F(x)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((2016, 1, 10), {}, "unknown suite 2016; choose from cec2005"),
        ((2017, 31, 10), {}, "no function 31; choose from 1-30"),
        ((2017, 0, 10), {}, "no function 0"),
        ((2017, 1.5, 10), {}, "whole number, not 1.5"),
        ((2017, 1, None), {}, "needs a dimension; give dim as one of 10, 30, 50, 100"),
        ((2017, 11, 20), {}, "no dimension 20; choose from 10, 30, 50, 100"),
        ((2020, 7, 5), {}, "Elliptic part would have one entry"),
        ((2021, 1, 10), {"variant": 111}, "no variant 111; choose from '000'"),
        ((2017, 1, 10), {"variant": "111"}, "it has no variants"),
        ((2005, 4, 10), {"seed": -1}, "at least 0"),
    ],
)
def test_bad_requests(arguments, options, message):
    with pytest.raises(ValueError, match=message):
        cecbench.get(*arguments, **options)


def test_it_cannot_be_changed_and_pickles_small():
    for array in (F.lower, F.upper, F.init_lower, F.init_upper, F.x_opt):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
    with pytest.raises(AttributeError):
        F.dim = 30
    large = cecbench.get(2017, 30, 100)
    value = large(np.ones(100))
    assert len(pickle.dumps(large)) < 200
    assert pickle.loads(pickle.dumps(large))(np.ones(100)) == value


@given(st.sampled_from(FUNCTIONS), st.integers(1, 50), st.integers(0, 49), st.data())
def test_a_point_has_the_same_bits_anywhere(f, size, place, data):
    point = data.draw(st.lists(st.floats(-200, 200), min_size=f.dim, max_size=f.dim))
    batch = uniform(f, size) * data.draw(st.sampled_from([1, 1e-300, 1e12, 1e300]))
    batch[place % size] = point
    assert f(batch)[place % size] == f(point)


def test_threads_suites_and_dimensions_do_not_interfere():
    jobs = [(f, uniform(f, 300)) for f in FUNCTIONS[::7]]
    expected = [f(points).tolist() for f, points in jobs]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda job: job[0](job[1]).tolist(), jobs * 4)) == expected * 4


@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_a_large_batch_needs_no_more_than_its_output(kind):
    points = uniform(F, 200_000).astype(kind)
    F(points[:1])
    tracemalloc.start()
    values = F(points)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < values.nbytes + 500_000
    assert values[-1] == F(points[-1])


def test_import_is_light_and_a_function_reads_only_its_own_arrays():
    output = python("""
        import sys, cecbench, cecbench_data
        cecbench.get(2017, 5, 10)([0] * 10)
        heavy = "scipy pandas matplotlib pymoo nevergrad optuna distributed click rich loky"
        print(sorted(set(heavy.split()) & set(sys.modules)), cecbench_data.read.cache_info().misses)
    """)
    assert output.strip() == "[] 2"


@pytest.mark.parametrize(("number", "strength"), [(4, 0.4), (17, 0.2), (24, None), (25, None)])
def test_noise_is_half_normal(number, strength):
    f, quiet = cecbench.get(2005, number, 10, seed=1), cecbench.get(2005, number, 10, noise=False)
    x = uniform(f, 1)[0]
    if strength is None:  # 0.1 of the last component's share, which its own value gives
        site = f._benchmark.site(f._spec, 10)
        last = site.component(9)
        distances = np.array([np.sum((x - site.component(k).centre) ** 2) for k in range(10)])
        u = np.exp(-distances / 80)
        v = np.where(u == u.max(), u, u * (1 - u.max() ** 10))
        ratio = np.sum((last.matrix @ (x - last.centre)) ** 2) / np.sum(
            (last.matrix @ np.full(10, 5)) ** 2
        )
        scale = 0.1 * v[9] / v.sum() * 2000 * ratio
    else:
        scale = strength * (quiet(x) - f.f_opt)
    draws = (f(np.tile(x, (20_000, 1))) - quiet(x)) / scale
    assert stats.kstest(draws, "halfnorm").pvalue > 0.01
    assert abs(np.corrcoef(draws[1:], draws[:-1])[0, 1]) < 0.03
    assert f(f.x_opt) == pytest.approx(f.f_opt, abs=1e-9)


def test_noise_is_drawn_per_point_in_order():
    def make(seed=0):
        return cecbench.get(2005, 24, 10, seed=seed)

    points, f = uniform(make(), 40), make()
    expected = make()(points).tolist()
    assert [f(points[0]), *f(points[1:20])] == expected[:20]
    for twin in (copy.copy(f), pickle.loads(pickle.dumps(f)), f):
        assert twin(points[20:]).tolist() == expected[20:]
    assert make(1)(points[0]) != expected[0]
    assert make(None)(points[0]) != make(None)(points[0])
