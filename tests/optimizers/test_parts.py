"""The optimizers' shared parts, against NumPy and SciPy."""

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from cecbench.optimizers import parts as de
from cecbench.optimizers.parts._eigen import eigenvectors
from cecbench.optimizers.parts._portable import power


@numba.njit
def samples(s, n):
    out, order = np.empty((n, 5)), np.arange(20)
    for i in range(n):
        out[i, 0], out[i, 1] = de.uniform(s), de.normal(s, 2.0, 3.0)
        out[i, 2], out[i, 3] = de.positive_cauchy(s, 0.3, 0.1), de.below(s, 7)
        out[i, 4] = de.pick_by_rank(s, order, 3.0, (-1, -1, -1))
    return out


def test_the_distributions():
    uniform, normal, cauchy, index, rank = samples(de.seeded(np.random.default_rng(1)), 200_000).T
    whole, weights = stats.cauchy(0.3, 0.1), np.exp(-3 * np.arange(20) / 20)
    tests = [
        stats.kstest(uniform, "uniform"),
        stats.kstest(normal, stats.norm(2, 3).cdf),
        stats.kstest(cauchy, lambda x: (whole.cdf(x) - whole.cdf(0)) / whole.sf(0)),
        stats.chisquare(np.bincount(index.astype(int))),
        stats.chisquare(np.bincount(rank.astype(int)), weights / weights.sum() * len(rank)),
    ]
    assert min(test.pvalue for test in tests) > 0.001


@numba.njit
def crossed(s, pool, box, cr, n):
    trials, said = np.empty((n, pool.shape[1])), np.empty((n, 2))
    for i in range(n):
        said[i, 0], said[i, 1] = de.binomial_trial(
            s, trials, i, pool, (0, 1, 2, 3), 0.5, 2.0, cr, box
        )
    return trials, said


@pytest.mark.parametrize("dim", [2, 4, 10, 31])
@pytest.mark.parametrize("cr", [0.0, 0.3, 1.0])
def test_binomial_trials(dim, cr):
    rng, box = np.random.default_rng(dim), (np.full(dim, -2.0), np.full(dim, 2.0))
    x, best, a, b = pool = rng.uniform(-1, 1, (4, dim))
    trials, said = crossed(de.seeded(rng), pool, box, cr, 20_000)
    taken = trials != x
    assert (trials == np.where(taken, x + 0.5 * (best - x) + 2.0 * (a - b), x)).all()
    assert ([taken.sum(axis=1), (np.abs(trials) > 2).any(axis=1)] == said.T).all()
    expected = [stats.binom.pmf(k - 1, dim - 1, cr) for k in range(dim + 1)]
    shares = np.bincount(taken.sum(axis=1), minlength=dim + 1) / len(taken)
    np.testing.assert_allclose(shares, expected, atol=0.012)
    np.testing.assert_allclose(taken.mean(axis=0), cr + (1 - cr) / dim, atol=0.015)


_ranking = numba.njit(lambda values: de.ranking(values))
_axes = numba.njit(lambda matrix: eigenvectors(matrix))
_functions = numba.njit(lambda x: (de.exp(20 * x - 10), power(x, 2.3), de.sin_turns(900 * x)))


@given(st.lists(st.sampled_from([0.0, 1.0, np.inf]) | st.floats(allow_nan=False), min_size=1))
def test_ranking(values):
    assert _ranking(np.array(values)).tolist() == np.argsort(values, kind="stable").tolist()


@pytest.mark.parametrize(
    ("points", "dim"), [(50, 2), (2, 3), (90, 10), (2, 10), (9, 30), (900, 100)]
)
@pytest.mark.parametrize("scale", [0, 1e-100, 1, 1e100])
def test_eigenvectors(points, dim, scale):
    cloud = np.random.default_rng(dim).normal(size=(points, dim)) * np.logspace(0, -6, dim)
    covariance = np.cov(cloud.T)
    axes = _axes(covariance * scale)
    np.testing.assert_allclose(axes @ axes.T, np.eye(dim), atol=1e-12)
    if scale:
        turned = axes @ covariance @ axes.T
        np.testing.assert_allclose(turned, np.diag(np.diag(turned)), atol=1e-12)


@given(st.floats(1e-9, 1))
def test_the_portable_functions(x):
    grown, raised, sine = _functions(x)
    np.testing.assert_allclose([grown, raised], [np.exp(20 * x - 10), x**2.3], rtol=1e-13)
    assert sine == pytest.approx(np.sin(2 * np.pi * (900 * x % 1)), abs=1e-12)
