"""The classic rivals against reference runs, and each of their authors' oddities."""

import importlib
import itertools

import numba
import numpy as np
import pytest
from scipy import stats

import cecbench
from cecbench import optimizers
from cecbench.optimizers import parts
from support import ROOT, cli

NAMES = ["GWO", "WOA", "SCA", "HHO", "MPA", "PSO", "DE", "ABC", "CLPSO", "CMA-ES"]
SPHERE, RASTRIGIN = cecbench.get("classical", 1), cecbench.get(2017, 5, 10)


@pytest.fixture
def fidelity(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    return importlib.import_module("fidelity")


def history(name, f, budget, seed=1, **settings):
    run = cecbench.Recorder(f, budget, strict_bounds=False, history=True)
    getattr(optimizers, name)(run, np.random.default_rng(seed), **settings)
    return run.history


def scripted(values, dim=2, bound=100):
    """A function that gives these values in turn, wherever it is asked."""
    values = iter(values)
    return cecbench.define(lambda _x: float(next(values)), -bound, bound, dim=dim)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.long
def test_the_reference_runs_and_the_sphere_are_met(name, fidelity):
    assert min(fidelity.classic_p_values(name).values()) >= 0.001
    assert fidelity.sphere(name)[1]


def test_gwo_loses_an_overwritten_leader_and_the_others_start_at_the_origin():
    """With ever better values only the first leader is set, so the last step is a third of it."""
    x = history("gwo", scripted(itertools.count(0, -1)), 2000, population=1).x
    assert np.abs(x[-1]) == pytest.approx(np.abs(x[-2]) / 3, rel=0.02)
    x = history("gwo", scripted(itertools.count(0, -1)), 2000, population=1, demote=True).x
    assert x[-1] == pytest.approx(x[-4:-1].mean(axis=0), rel=0.02)


def test_woa_draws_its_spiral_once_for_a_point():
    x = history("woa", scripted(itertools.count(), dim=40, bound=1), 6000, population=3000).x
    before, after, g = x[:3000], x[3000:6000], x[0]
    inside = np.abs(after) < 1
    spirals = [
        (new - g)[ok] / np.abs(g - old)[ok]
        for old, new, ok in zip(before[1:], after[1:], inside[1:], strict=True)
    ]
    assert np.mean([np.ptp(each) < 1e-9 for each in spirals if len(each) > 1]) == pytest.approx(
        0.5, abs=0.05
    )


def test_sca_ends_on_the_same_points_and_does_not_select():
    x, values = history("sca", RASTRIGIN, 3000)
    assert (x[-30:] == x[-60:-30]).all()
    assert (values[30:60] > values[:30]).any()
    assert (values[-30:] > values.reshape(-1, 30).min(axis=0)).mean() > 0.9


def test_hho_evaluates_a_hawk_again_after_each_dive():
    x = history("hho", scripted(itertools.repeat(0)), 400, population=1).x
    tried_twice = [
        i for i in range(len(x) - 4) if (x[i] == x[i + 2]).all() and (x[i] == x[i + 4]).all()
    ]
    assert len(tried_twice) > 20
    assert np.median([np.abs(x[i + 3] - x[i + 1]).max() for i in tried_twice]) > 0.1  # no 0.01


def test_mpa_keeps_its_first_move_and_later_goes_back():
    """All later values are worse, and with no step or disturbance a member shows where it is."""
    x = history("mpa", scripted(itertools.count()), 600, population=1, disturbance=0).x
    assert (x[2] == x[1]).all()
    assert (x[1] != x[0]).all()
    assert (x[2::2] == x[1]).all()


def test_pso_clamps_only_the_last_particle_and_moves_six_at_most():
    x = history("pso", cecbench.get(2022, 9, 10), 30_000).x.reshape(-1, 30, 10)
    assert np.abs(np.diff(x, axis=0)).max() == pytest.approx(6)
    assert np.abs(x[:, -1]).max() <= 100 < np.abs(x[:, :-1]).max()
    wide = cecbench.define(lambda x: x @ x, -1e5, 1e5, dim=2)
    assert (
        history("pso", wide, 6000).f.min() < 1 < history("pso", wide, 6000, speed_limit=6).f.min()
    )


def test_de_forces_one_coordinate_and_a_tie_replaces():
    x = history("de", scripted(itertools.repeat(0), dim=5), 500, cr=0).x.reshape(-1, 50, 5)
    assert ((np.diff(x, axis=0) != 0).sum(axis=2) <= 1).all()
    assert (np.diff(x, axis=0) != 0).any(axis=2).mean() > 0.9


@pytest.mark.parametrize(("reset", "least", "most"), [(False, 150, 200), (True, 10, 60)])
def test_abc_replaces_a_source_in_every_cycle_unless_its_count_is_reset(reset, least, most):
    f = scripted(itertools.repeat(1), dim=6)
    x = history("abc", f, 1000, population=4, limit=20, reset_count=reset).x
    scouts = sum(not (x[i] == x[:i]).any() for i in range(2, len(x)))
    assert least < scouts < most


def test_abc_changes_one_coordinate_and_tells_a_users_tiny_costs_apart():
    x = history("abc", scripted(itertools.repeat(1)), 300, limit=10**6).x
    assert ((x[10:, None] != x[:10]).sum(axis=2).min(axis=1) <= 1).all()
    tiny = cecbench.define(lambda x: 1e-20 * (x @ x), -1, 1, dim=2)
    assert history("abc", tiny, 2000).f.min() < 1e-30


def test_abc_runs_as_if_one_try_at_a_time():
    """Each try differs in one coordinate from its source as it then stood."""
    x, values = history("abc", RASTRIGIN, 4010, limit=10**6)
    sources, best = x[:10].copy(), values[:10].copy()
    for point, value in zip(x[10:], values[10:], strict=True):
        (fitting,) = np.nonzero((point != sources).sum(axis=1) <= 1)
        assert len(fitting) == 1
        i = fitting[0]
        if value < best[i]:
            sources[i], best[i] = point, value


def test_clpso_evaluates_nothing_outside_and_outlasts_its_schedule():
    x = history("clpso", cecbench.get(2022, 9, 10), 4000).x
    assert len(x) == 4000
    assert np.abs(x).max() < 100


def test_cmaes_restarts_on_a_plateau_with_growing_sizes():
    sizes = []

    def flat(x):
        sizes.append(len(x))
        return np.zeros(len(x))

    history("cmaes", cecbench.define(flat, -5, 5, dim=10, vectorized=True), 165)
    # A square batch goes in two parts.
    assert sizes == [9, 1, 1, 21, 1, 43, 1, 87, 1]


def test_the_draws_in_bulk():
    s, out, spare = parts.seeded(np.random.default_rng(1)), np.empty(20_001), np.empty(20_001)
    fill = numba.njit(
        lambda s, out, spare, kind: (
            parts.fill_uniform(s, out)
            if kind == 0
            else parts.fill_normal(s, out)
            if kind == 1
            else parts.fill_levy(s, out, spare)
        )
    )
    normals = np.random.default_rng(2).standard_normal((2, 50_000))
    flights = 0.6965745026 * normals[0] / np.abs(normals[1]) ** (2 / 3)
    for kind, expected in enumerate(["uniform", "norm", flights]):
        fill(s, out, spare, kind)
        assert stats.kstest(out, expected).pvalue > 0.001
        assert abs(stats.spearmanr(np.abs(out[:10_000]), out[10_000:-1]).statistic) < 0.04


def test_mealpys_departures_are_named():
    assert "builtin:GWO follows" in cli("list", "optimizers", "mealpy")
    results = cecbench.run(
        2017, "mealpy:L_SHADE", dim=10, functions=1, runs=1, budget=300, debug=True
    )
    assert "does not shrink its population" in cecbench.compare(results).notes["Note"][0]
