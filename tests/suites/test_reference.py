"""The functions against the organisers' programs."""

import importlib

import numpy as np
import pytest

import cecbench
from cecbench.suites._years import BUILT_IN
from support import PUBLIC, ROOT, WITH_TABLES, needs_public, reference, uniform


def every_function(suite, **options):
    year = BUILT_IN[suite]
    for variant in year.variants:
        for spec in year.specs:
            for dim in spec.dims:
                yield cecbench.get(suite, spec.number, dim, variant=variant, **options)


@pytest.mark.parametrize("suite", WITH_TABLES)
def test_every_row_is_met_singly_and_in_a_batch(suite):
    for number, dim, variant, points, values, tolerances in reference(suite):
        f = cecbench.get(suite, number, dim, variant=variant, noise=False)
        batch = f(points)
        assert (np.abs(batch - values) <= tolerances).all(), f
        assert [f(point) for point in points] == batch.tolist(), f
        if (suite, number) == ("cec2013-lsgo", 14):
            assert f.x_opt is None
        else:
            np.testing.assert_allclose(f.x_opt, points[0], rtol=0, atol=1e-9, err_msg=repr(f))


def test_no_row_is_missing():
    assert sum(len(table[3]) for suite in WITH_TABLES for table in reference(suite)) == 18_067


@pytest.mark.parametrize("suite", WITH_TABLES)
@pytest.mark.long
def test_optimum_nan_and_layouts_at_every_dimension(suite):
    for f in every_function(suite, noise=False):
        if f.x_opt is not None:
            assert abs(f(f.x_opt) - f.f_opt) < 1e-8, f
            assert ((f.lower <= f.x_opt) & (f.x_opt <= f.upper)).all(), f
        points = uniform(f, 2 * f.dim)
        clean = f(points)
        assert np.isfinite(clean).all(), f
        assert f(points[0]) == clean[0], f
        points[np.arange(0, 2 * f.dim, 2), np.arange(f.dim)] = np.nan  # each coordinate once
        spoilt = f(points)
        assert np.isnan(spoilt[0::2]).all(), f
        assert np.isnan([f(points[0]), f(points[-2])]).all(), f
        assert (spoilt[1::2] == clean[1::2]).all(), f


@needs_public
@pytest.mark.parametrize("number", range(1, 26))
def test_the_organisers_own_points_of_2005(number):
    rows = np.load(PUBLIC / "cec2005-verification.npz")[f"F{number}"]
    f = cecbench.get(2005, number, 50, noise=False)
    # The Java program that the reference tables come from is this far from them on F22.
    np.testing.assert_allclose(f(rows[:, :-1]), rows[:, -1], rtol=2e-10 if number == 22 else 1e-12)


@pytest.mark.parametrize(
    ("number", "coordinate", "value"),
    [(23, 1.25, 2223.56616377), (23, -1.25, 2078.91552935), (25, 100, 6.676741397e8)],
)
def test_spot_values_of_2005(number, coordinate, value):
    f = cecbench.get(2005, number, 10, noise=False)
    assert f([coordinate] * 10) == pytest.approx(value, rel=1e-9)


def test_levy_of_2017_is_not_least_at_its_centre():
    f = cecbench.get(2017, 9, 10)
    centre = BUILT_IN["cec2017"].site(f._spec, 10).centre
    assert f(centre) == pytest.approx(901.4426009870527, rel=1e-13)


def test_all_weights_zero_means_equal_weights():
    site = BUILT_IN["cec2014"].site(BUILT_IN["cec2014"].spec(25), 10)
    x = np.full(10, 1e4)
    z = [site.component(k).matrix @ (x - site.component(k).centre) for k in range(3)]
    u = 10 * z[0] + 420.9687462275036
    assert (np.abs(u) > 500).all()
    m = 500 - np.abs(u) % 500
    schwefel = 4189.828872724338 + np.sum(
        (np.abs(u) - 500) ** 2 / 1e5 - np.sign(u) * m * np.sin(m**0.5)
    )
    rastrigin = np.sum((0.0512 * z[1]) ** 2 - 10 * np.cos(2 * np.pi * 0.0512 * z[1]) + 10)
    elliptic = np.sum(10 ** (6 * np.arange(10) / 9) * z[2] ** 2)
    expected = 2500 + (0.25 * schwefel + rastrigin + 100 + 1e-7 * elliptic + 200) / 3
    f = cecbench.get(2014, 25, 10)
    assert f(x) == pytest.approx(expected, rel=1e-12)
    mixed = np.array([f.x_opt, x, np.zeros(10), x])
    assert f(mixed).tolist() == [f(point) for point in mixed]


def test_the_plateau_of_2013_f8_is_not_lowered():
    f = cecbench.get(2013, 8, 100)
    # With cosines spread over [-1, 1] their mean is near 0; with all at 1 the plateau is 20.
    assert np.mean(f(uniform(f, 500)) - f.f_opt) == pytest.approx(19 + np.e, abs=0.02)


@pytest.mark.linux
@pytest.mark.parametrize(
    ("dim", "rows"),
    [(30, [3328, 10289, 11556, 11627, 12561, 14848]), (50, [6597, 9308, 14861, 28418, 28991])],
)
@pytest.mark.long
def test_far_points_of_2013_f7_where_every_last_place_counts(dim, rows, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    precision, f = importlib.import_module("precision"), cecbench.get(2013, 7, dim)
    sample = uniform(f, 40_000)
    points = sample[rows]
    # The tolerance depends on the nudges drawn. These are those of a sweep over the sample.
    assert precision.shares(f, sample)[0][rows].max() <= 1
    np.testing.assert_allclose(f(points), list(map(precision.exact_f7, points)), rtol=2e-11)
