"""The winners of the constrained competitions, and the steps that their acceptance rules miss."""

import importlib
import json
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba import njit
from scipy import stats

import cecbench
from cecbench.adapting import RunWarning
from cecbench.optimizers import parts
from cecbench.optimizers._campaign import ALGORITHMS
from cecbench.optimizers.constrained import _colshade, _sass
from support import PUBLIC, ROOT, long_unless, needs_public

REAL = "cec2020-real-world"
OTHERS = [long_unless(False, name) for name in ("sCMAgES", "EnMODE", "RDEx")]
every = pytest.mark.parametrize("name", ["COLSHADE", "SASS", *OTHERS])
pytestmark = pytest.mark.filterwarnings("ignore:EnMODE ignores half")


def finished(name, f, budget=None, seed=1, **settings):
    run = cecbench.Recorder(f, budget, history=True)
    ALGORITHMS[name](run, np.random.default_rng(seed), **settings)
    return run


def draws():
    return parts.seeded(np.random.default_rng(1))


def ring(scale=1.0, **more):
    """The least cost on it is 0.5 scale, at (0.5, 0.5)."""
    return cecbench.define(
        lambda x: scale * (x * x).sum(axis=1),
        -2,
        2,
        dim=2,
        vectorized=True,
        constraints=lambda x: 1 - x.sum(axis=1),
        **more,
    )


@every
def test_odd_budgets_on_every_kind_of_constrained_problem(name):
    problems = [
        (2006, 14),
        (2006, 20),
        ("cec2010-constrained", 4, 30),
        (REAL, 12),
        (REAL, 31),
        ("engineering", 3),
    ]
    for case in problems:
        for budget in (1, 61, 777, 9001):
            record = finished(name, cecbench.get(*case), budget).record
            assert (record.evaluations, record.out_of_bounds) == (budget, 0), case


@every
@pytest.mark.parametrize("scale", [1, 1e-12, 1e9])
def test_a_users_problem_is_solved_in_any_units(name, scale):
    f = ring(scale, equalities=lambda x: x[:, 0] - x[:, 1])
    seeds = range(7 if name == "RDEx" else 1)  # its 20 members stall at times, in any units
    records = [finished(name, f, 40_000, seed).record for seed in seeds]
    costs = [record.best_cost / scale if record.feasible else np.inf for record in records]
    assert np.median(costs) == pytest.approx(0.5, rel=1e-4)


@every
def test_a_cost_that_is_often_undefined_does_not_stall_it(name):
    f = cecbench.define(
        lambda x: np.where(x[:, 0] < 0.2, np.nan, (x * x).sum(axis=1)),
        -1,
        1,
        dim=3,
        vectorized=True,
    )
    assert finished(name, f, 8000).best_f == pytest.approx(0.04, abs=1e-3)


@pytest.mark.parametrize("name", ["SASS", OTHERS[0]])
def test_slopes_are_paid_for_unless_they_are_free(name):
    calls = []
    f = cecbench.define(
        lambda x: calls.append(x) or x[0], 0, 1, dim=3, equalities=lambda x: x.prod() - 0.1
    )
    assert finished(name, f, 2000).evaluations == len(calls)
    with pytest.warns(RunWarning, match="not counted"):
        assert finished(name, f, 2000, free_slopes=True).evaluations == 2000 < len(calls) - 2100
    assert finished(name, cecbench.get(REAL, 17)).record.official
    with warnings.catch_warnings(action="ignore"):
        assert not finished(name, cecbench.get(REAL, 17), free_slopes=True).record.official


def test_a_report_says_who_paid_for_slopes():
    specs = "paid=builtin:SASS", "free=builtin:SASS(free_slopes=True)"
    with warnings.catch_warnings(action="ignore"):
        results = cecbench.run(REAL, *specs, functions=17, runs=2, debug=True)
    notes = cecbench.compare(results).notes
    assert ["published:SASS" in note for note in sorted(notes["Note"])] == [False, True]
    assert "free ran with free slopes" in sorted(notes["Note"])[0]
    assert "free: has runs with a head start, free evaluations" in str(
        notes["Missing or unofficial"]
    )


@pytest.mark.long
def test_the_repair_equals_the_authors():
    repair = njit(lambda run, y, own, inequalities: parts.repair(run, run, y, own, inequalities, 4))
    path = ROOT / "tests" / "reference" / "constrained-winners.json"
    for case in json.loads(path.read_text())["repair"]["cases"]:
        f, y = cecbench.get(REAL, case["function"]), np.array([case["start"]])
        cost, g, h, violation = f.evaluate(y)
        repair(cecbench.Recorder(f), y, np.column_stack([cost, violation, g, h]).copy(), g.shape[1])
        assert (np.abs(y - case["result"]) <= 1e-6 * (f.upper - f.lower)).all(), case


def test_sass_restarts_after_every_generation_on_a_constant_function():
    f = cecbench.define(lambda x: np.ones(len(x)), 0, 1, dim=20, vectorized=True)
    batches = finished("SASS", f, 600).history.x.reshape(10, 60, 20)
    assert (batches[1:] == batches[:-1]).any(axis=(1, 2)).tolist() == [True, False] * 4 + [True]


def test_sass_draws_its_rate_from_two_arc_sines():
    s, draw = draws(), njit(lambda s: _sass._draw_cr(s, 0.5))
    u, v = np.random.default_rng(1).random((2, 100_000))
    expected = 0.5 + 0.1 * np.sqrt(np.pi) * (np.arcsin(u) - np.arcsin(v))
    found = np.array([draw(s) for _ in u])
    assert stats.ks_2samp(found, expected).pvalue > 0.01
    assert np.abs(found - 0.5).max() <= 0.1 * np.pi**1.5 / 2  # which a normal rate would pass


def test_colshade_makes_half_of_its_first_trials_by_levy_steps_towards_the_elite():
    f = cecbench.define(lambda x: x[:, 0], -1, 1, dim=8, vectorized=True)
    members, trials = np.split(
        finished("COLSHADE", f, 4000, population=2000, elite_share=0).history.x, 2
    )
    with np.errstate(invalid="ignore", divide="ignore"):
        shares = (trials - members) / (members[members[:, 0].argmin()] - members)
    is_levy = (shares >= 0).all(axis=1) & (np.sort(np.where(shares > 0, shares, 9))[:, 0] < 0.05)
    assert is_levy.mean() == pytest.approx(0.5, abs=0.06)
    steps = shares[is_levy][shares[is_levy] > 0]
    assert np.median(steps) == pytest.approx(0.5 * 0.022, rel=0.2)


def test_colshade_has_a_floor_on_f_and_scales_each_kind_of_gain():
    s, draw = draws(), njit(lambda s: _colshade._draw_settings(s, 0.3, parts.TERMINAL, 4))
    assert 0.5 < min(draw(s)[0] for _ in range(3000)) < 0.501
    scale = njit(lambda gains, may_block: _colshade._scale(gains, 3, may_block))
    gains = np.array([[8.0, 2, 0], [0, 0, 1e-9]])
    assert not scale(gains, True)
    assert gains.tolist() == [[1, 0.25, 0], [0, 0, 1]]
    gains = np.array([[np.inf, 2, 0], [0, 0, 5]])
    assert scale(gains, True)
    assert gains.tolist() == [[0, 0, 0], [0, 0, 1]]


@pytest.mark.long
def test_scmages_starts_with_steps_of_1_whatever_the_box():
    f = cecbench.define(lambda x: x[:, 0], -1e4, 1e4, dim=40, vectorized=True)
    samples = finished("sCMAgES", f, 30).history.x[15:]
    assert samples.std(axis=0, ddof=1).mean() == pytest.approx(1, rel=0.1)


@pytest.mark.long
def test_enmode_warns_if_its_first_phase_takes_most_of_the_budget():
    f = cecbench.get(REAL, 17)
    with pytest.warns(RunWarning, match="partial_generations=15"):
        finished("EnMODE", f, 5000)
    with warnings.catch_warnings(action="error"):
        assert finished("EnMODE", f, 5000, partial_generations=15).record.feasible


@given(st.lists(st.tuples(st.sampled_from([0, 0, 0.5, 2, np.inf]), st.integers(-3, 3)), min_size=1))
def test_ranking_by_violation_and_then_by_cost(points):
    measures, costs = np.array(points, float).T.copy()
    assert (
        _ranking_by(measures, costs[:, None].copy()).tolist()
        == np.lexsort((costs, measures)).tolist()
    )


_ranking_by = njit(lambda measures, own: parts.ranking_by(measures, own))


@needs_public
@pytest.mark.long
@pytest.mark.parametrize("rule", range(7))
def test_the_acceptance_rules(rule, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    fidelity = importlib.import_module("_constrained_fidelity")
    found = fidelity.largest_z(PUBLIC, fidelity.RULES[rule], jobs=1)
    assert max(map(abs, found.values())) <= fidelity.LARGEST_Z, found
