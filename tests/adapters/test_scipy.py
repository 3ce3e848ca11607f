import numpy as np
import pytest
import scipy
from numpy.lib import NumpyVersion
from scipy import optimize

import cecbench
from cecbench_scipy import CEC2005Objective, CEC2017Objective, CEC2021Objective, minimize
from cecbench_scipy._options import LOCAL
from support import uniform

OPTIMIZERS = [
    ("differential_evolution", {}),
    ("differential_evolution", {"updating": "immediate", "popsize": 1}),
    ("dual_annealing", {}),
    ("direct", {}),
    ("basinhopping", {}),
    pytest.param("shgo", {}, marks=pytest.mark.long),  # it visits every corner of the box
    *(("minimize", {"method": method}) for method in LOCAL),
]


@pytest.mark.parametrize(("name", "options"), OPTIMIZERS, ids=str)
def test_exact_budget_from_a_start_off_the_centre(name, options):
    first, second = (
        minimize(CEC2021Objective(9, 10, variant="000", budget=43, seed=0), name, **options)
        for _ in range(2)
    )
    assert (first.evaluations, first.stop) == (43, "budget")
    assert first.first_error > 10
    assert first == second


@pytest.mark.parametrize("name", ["differential_evolution", "dual_annealing", "direct"])
def test_global_methods_pass_their_default_limits(name):
    assert minimize(CEC2017Objective(10, dim=10, budget=30_003, seed=1), name).evaluations == 30_003


def test_as_many_points_as_coordinates():
    objective = CEC2017Objective(5, dim=10)
    f = objective.recorder.function
    points = uniform(f, 10)
    assert objective.vectorized(points.T).tolist() == f(points).tolist()
    with pytest.raises(ValueError, match="use `vectorized`"):
        objective(points.T)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(("maxiter", "stop"), [(3, "quit"), (1000, "budget")])
def test_plain_differential_evolution_with_polishing(maxiter, stop):
    objective = CEC2017Objective(5, dim=10, budget=5003)
    result = optimize.differential_evolution(
        objective.vectorized,
        objective.bounds,
        vectorized=True,
        updating="deferred",
        callback=objective.callback,
        maxiter=maxiter,
        tol=0,
        rng=1,
    )
    assert objective.recorder.record.stop == stop
    assert objective.recorder.evaluations > 600  # four populations, then the polishing
    assert result.fun == pytest.approx(objective.recorder.best_f, abs=1e-6)


@pytest.mark.parametrize(
    "method", [optimize.differential_evolution, optimize.dual_annealing, optimize.direct]
)
def test_the_exception_passes_through(method):
    objective = CEC2017Objective(5, dim=10, budget=203)
    wrapped = method is optimize.direct and NumpyVersion(scipy.__version__) < "1.17.1"
    with pytest.raises(SystemError if wrapped else cecbench.RunFinished) as caught:
        method(objective, objective.bounds)
    assert isinstance(caught.value.__cause__ if wrapped else caught.value, cecbench.RunFinished)
    assert objective.recorder.evaluations == 203


def test_f7_is_reached():
    record = minimize(CEC2005Objective(7, dim=10, budget=20_000, seed=1), "dual_annealing")
    assert record.best_error < 1
    assert np.max(record.best_x) < 0


def test_bad_options():
    objective = CEC2017Objective(5, dim=10)
    with pytest.raises(ValueError, match="sets 'workers' itself"):
        minimize(objective, workers=2)
    with pytest.raises(ValueError, match="did you mean popsize"):
        minimize(objective, pop_size=2)


def test_after_a_method_has_quit():
    objective, fresh = (CEC2017Objective(5, dim=10, budget=5000, seed=1) for _ in range(2))
    first = minimize(objective, "minimize")
    with pytest.warns(UserWarning, match="goes on with the unfinished run"):
        restarted = minimize(objective, "minimize", x0=np.ones(10))
    assert (first.stop, objective.runs) == ("quit", [])
    assert restarted.trace[0] == first.trace[0]
    assert minimize(objective, "direct") == minimize(fresh, "direct")
    with pytest.warns(UserWarning, match="unofficial"):
        minimize(objective, "minimize", x0=objective.recorder.best_x)


def test_a_second_plain_search_is_told_what_to_do():
    objective = CEC2017Objective(5, dim=10, budget=300)
    minimize(objective)
    with pytest.warns(UserWarning, match="new_run"):
        objective.vectorized(np.zeros((10, 150)))
    with pytest.raises(cecbench.RunFinished, match="new_run"):
        objective(objective.x0)


def test_a_local_method_of_dual_annealing_keeps_to_the_box():
    objective, local = CEC2017Objective(10, 10, budget=3000, seed=1), {"method": "Powell"}
    assert minimize(objective, "dual_annealing", minimizer_kwargs=local).out_of_bounds == 0
