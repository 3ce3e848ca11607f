"""Other libraries' optimizers run as their authors meant. `benchmarks/rivals.py` tries them all."""

import importlib

import numpy as np
import pygmo
import pytest

import cecbench
from support import tiny_campaign


def one_run(spec, budget, seed=1, function=None, **options):
    prefix, name = spec.split(":")
    run = cecbench.Recorder(function or cecbench.get(2017, 5, 10), budget, history=True)
    optimize = importlib.import_module(f"cecbench_{prefix}").optimizer(name, options)
    optimize(run, np.random.default_rng(seed))
    return run


def said_of(optimizer, budget):
    with pytest.warns() as caught:
        tiny_campaign({"x": optimizer}, functions=5, budget=budget, debug=True, out=None)
    return " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize("name", ["BIPOP_aCMAES", "RCMAES"])
def test_minionpys_restart_strategies_restart(name):
    x = one_run(f"minionpy:{name}", 100_000, 1, cecbench.get(2017, 10, 10)).history.x
    spread = np.ptp(x.reshape(-1, 50, 10), axis=1).max(axis=1)
    assert spread[np.flatnonzero(spread < 1e-3)[0] :].max() > 1


@pytest.mark.parametrize("name", ["CMAES", "ACMAES", "BIPOP_aCMAES", "RCMAES"])
def test_minionpys_cmaes_starts_at_a_uniform_point(name):
    f = cecbench.get(2021, 3, 10, variant="000")
    runs = [one_run(f"minionpy:{name}", 10, seed, f, rel_initial_step=0.001) for seed in (1, 2)]
    assert min(np.abs(run.history.x[0]).max() for run in runs) > 5


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("DE", {"crossover_rate": 1}),  # an int, where the C++ wants a double
        ("LSHADE", {"archive_size_ratio": 1}),
        ("AGSK", {"population_size": 50}),
        ("IMODE", {"population_size": 50}),
        ("SPSO2011", {"population_size": 30}),
        ("DMSPSO", {"subswarm_count": 2}),
    ],
)
def test_minionpy_heeds_its_options(name, options):
    usual, set_ = (one_run(f"minionpy:{name}", 3000, **each).history.f for each in ({}, options))
    assert not np.array_equal(usual, set_)


@pytest.mark.parametrize(
    ("name", "options"),
    [("DE", {"mutation_strategy": "rand1bim"}), ("NLSHADE_LBC", {"minimum_population_size": 50})],
)
def test_what_minionpy_would_ignore_is_refused(name, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        one_run(f"minionpy:{name}", 100, **options)


def test_mealpys_social_spider_spends_its_budget():
    assert one_run("mealpy:OriginalSSpiderO", 10_000, seed=5, pop_size=50).done


def test_pygmos_annealing_is_told_of_its_schedule_in_its_own_options():
    assert "schedule" in said_of(pygmo.simulated_annealing(100.0, 1e-3, n_T_adj=1000), 10_000)
    advice = said_of(pygmo.simulated_annealing(), 10_000)
    assert "n_T_adj=" in advice
    assert "gen=" not in advice


def test_pygmos_cmaes_is_told_of_its_tolerance():
    assert "tol" in said_of(pygmo.cmaes(gen=10_000), 20_000)


@pytest.mark.parametrize("evaluator", ["default_bfe", "member_bfe"])
def test_pygmo_with_a_batch_evaluator(evaluator):
    ants = pygmo.gaco(gen=19, ker=20)
    ants.set_bfe(pygmo.bfe(getattr(pygmo, evaluator)()))
    (record,) = tiny_campaign({"ants": ants}, budget=400, debug=True).records()
    assert record.evaluations == 400


def test_pycmas_sampler_by_its_name():
    assert one_run("cma:CMA", 400, CMA_sampler="GaussVkDSampler").evaluations == 400


def test_xnes_keeps_to_the_box_without_sticking_to_it():
    """Used directly it ends below 10, and with pygmo's force_bounds above 30."""
    run = one_run("pygmo:xnes", 60_000)
    assert (run.best_error < 15, run.record.out_of_bounds) == (True, 0)
