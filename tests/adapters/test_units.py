"""No rival is handicapped by a problem's units, or by its undefined points."""

import numpy as np
import pytest
import scipy.optimize

import cecbench
import cecbench_scipy
from cecbench.adapting import EvenValues
from cecbench.campaign import parse, timed_run

linux = pytest.mark.linux


def searched(name, f, budget):
    timed_run(parse([name])[0], run := cecbench.Recorder(f, budget, history=True), 1)
    return run


@pytest.mark.parametrize(
    ("name", "budget", "cost", "width"),
    [
        ("builtin:CMA-ES", 900, 1e-14, 1),
        ("builtin:CMA-ES", 900, 1, 1e-12),
        ("builtin:PSO", 3000, 1, 1e6),
        ("nevergrad:OnePlusOne", 250, 1e25, 1),
        ("scipy:minimize", 300, 1e-14, 1),
        ("scipy:basinhopping", 300, 1, 1e-6),
        ("cma:CMA", 500, 1e-14, 1e-12),
        ("pymoo:NelderMead", 300, 1e-14, 1e-9),
        pytest.param("pygmo:cmaes", 1200, 1, np.array([1e-5, 1, 1e6]), marks=linux),
    ],
)
@pytest.mark.long
def test_a_bowl_is_solved_in_any_units(name, budget, cost, width):
    f = cecbench.define(lambda x: cost * ((x / width - 1.3) ** 2).sum(), width, 2 * width, dim=3)
    assert searched(name, f, budget).best_x / width == pytest.approx([1.3] * 3, abs=1e-3)


@pytest.mark.parametrize("width", [1.0, np.array([1e-4, 10, 1e6])])
def test_shgo_finds_the_bottom_of_a_bowl_in_any_units(width):
    f = cecbench.define(lambda x: ((x / width - 1.3) ** 2).sum(), width, 2 * width, dim=3)
    assert searched("scipy:shgo", f, 300).best_x / width == pytest.approx([1.3] * 3, abs=1e-3)


@pytest.mark.parametrize(
    "name", ["scipy:basinhopping", pytest.param("mealpy:OriginalSMA(pop_size=10)", marks=linux)]
)
def test_undefined_points_lead_to_no_nan(name):
    f = cecbench.define(lambda x: np.nan if x[0] + x[1] > 0 else (x + 2) @ (x + 2), -5, 5, dim=4)
    run = searched(name, f, 600)
    assert run.record.nan_evaluations > 0
    assert not np.isnan(run.history.x).any()


@pytest.mark.parametrize("first", [1e-200, 1.0, 1e200])
def test_even_values_are_finite_and_keep_their_order(first):
    values = EvenValues(cecbench.Recorder(cecbench.define(sum, 0, 1, dim=1)))
    found = values.of(np.array([first, 3 * first, 1e30 * first, 1e60 * first, np.inf]))
    assert (np.diff(found) > 0).all()
    assert 1e-3 <= found[0] < found[-1] < 5e20


def points_of_scipy(name, **options):
    f = cecbench.define(lambda x: (x[0] - 2) ** 2 + (x[1] / 100 - 6) ** 2, [0, 100], [10, 1000])
    objective = cecbench_scipy.CECObjective.of(f, budget=300, seed=1)
    objective.recorder = cecbench.Recorder(f, 300, history=True)
    cecbench_scipy.minimize(objective, name, **options)
    return objective.recorder.history.x


def test_scipys_options_are_in_the_functions_own_coordinates():
    local = {"bounds": [(0, 10), (650, 1000)]}
    assert points_of_scipy("basinhopping", minimizer_kwargs=local)[:, 1].min() >= 650
    simplex = [[1, 500], [1.5, 500], [1, 550]]
    nelder = {"method": "Nelder-Mead", "options": {"initial_simplex": simplex}}
    assert points_of_scipy("minimize", **nelder)[:3].tolist() == simplex
    points = points_of_scipy("shgo", constraints={"type": "ineq", "fun": lambda x: x[1] - 700})
    assert np.abs(points - [2, 700]).max(axis=1).min() < 0.1
    above = scipy.optimize.NonlinearConstraint(lambda x: x[1], 700, np.inf)
    assert points_of_scipy("differential_evolution", constraints=above)[:, 1].min() >= 700


@linux
def test_pygmos_praxis_follows_its_seed():
    f, name = cecbench.get(2017, 5, 10), "pygmo:nlopt(solver='praxis')"
    assert searched(name, f, 2000).record == searched(name, f, 2000).record


@pytest.mark.long
def test_nlopt_that_converges_to_rounding_has_finished():
    assert searched("nevergrad:NLOPT_LN_BOBYQA", cecbench.get(2017, 5, 10), 3000).best_error < 500
