"""The contract of the prefixes that have no problem classes, on the real libraries."""

import contextlib
import math
import pickle

import mealpy
import numpy as np
import pygmo
import pytest

import cecbench
import cecbench_cma
import cecbench_mealpy
import cecbench_minionpy
import cecbench_pygmo
from cecbench.campaign import names_of
from support import cli, long_unless, replay, spy_on

PACKAGES = {
    "cma": cecbench_cma,
    "mealpy": cecbench_mealpy,
    "minionpy": cecbench_minionpy,
    "pygmo": cecbench_pygmo,
}
MEALPY = ["OriginalGWO", "JADE", "OriginalSA", "OriginalHHO", "OriginalFA", "OriginalGSKA"]
SPECS = [
    *(f"{prefix}:{name}" for prefix in ("cma", "minionpy", "pygmo") for name in names_of(prefix)),
    *(f"mealpy:{name}" for name in MEALPY),
]
pytestmark = pytest.mark.filterwarnings("error::cecbench.adapting.RunWarning")


def spent(spec, f, budget, seed=1, **options):
    prefix, name = spec.split(":")
    run = cecbench.Recorder(f, budget)
    points = spy_on(run)
    PACKAGES[prefix].optimizer(name, options)(run, np.random.default_rng(seed))
    return run.record, np.array(points)


@pytest.mark.parametrize("spec", SPECS)
def test_exact_count_seeds_and_no_free_win(spec):
    f = cecbench.get(2021, 2, 10, variant="000")
    for budget in (1, 7, 310):
        record, points = spent(spec, f, budget)
        assert record.evaluations == budget
        expected = replay(f(points), 0, budget, record.checkpoints, 1e-8)
        assert (record.errors, record.evaluations, record.stop) == expected
    assert record == spent(spec, f, 310)[0] != spent(spec, f, 310, seed=2)[0]
    assert record.first_error > 1
    assert record.out_of_bounds == 0 or spec.startswith("minionpy")


@pytest.mark.parametrize("spec", ["cma:CMA", "minionpy:LSRTDE", "minionpy:L_BFGS_B", "pygmo:de"])
def test_the_target_ends_the_run(spec):
    assert spent(spec, cecbench.get(2017, 3, 10), None)[0].stop == "target"


@pytest.mark.parametrize(
    "spec", ["cma:IPOP", "cma:BIPOP", "minionpy:CMAES", "minionpy:NelderMead", "pygmo:cmaes"]
)
@pytest.mark.long
def test_no_default_tolerance_ends_the_run(spec):
    assert spent(spec, cecbench.get(2017, 22, 10), 12_000)[0].evaluations == 12_000


@pytest.mark.parametrize("spec", ["mealpy:OriginalPSO", "minionpy:jSO", "pygmo:sade"])
def test_an_unbounded_function_starts_in_its_range(spec):
    record, points = spent(spec, cecbench.get(2005, 7, 10), 3000)
    assert points[:20].min() >= 0 > min(record.best_x)


@pytest.mark.parametrize(
    "name", ["OriginalABC", *(long_unless(False, name) for name in (*MEALPY, "OriginalSOS"))]
)
def test_mealpys_schedules_run_their_course(name):
    shares = []

    class Watched(mealpy.get_all_optimizers(verbose=False)[name]):
        def evolve(self, epoch):
            shares.append((epoch / self.epoch, run.evaluations / run.budget))
            super().evolve(epoch)

    run = cecbench.Recorder(cecbench.get(2017, 5, 10), 6000)
    cecbench_mealpy._campaign.adopt(Watched, {"pop_size": 20})(run, np.random.default_rng(1))
    assert run.done
    assert shares[-1][0] >= 0.95
    assert max(abs(schedule - budget) for schedule, budget in shares) < 0.15


def test_mealpy_and_pygmo_run_as_they_do_by_hand():
    f, epochs = cecbench.get(2017, 5, 10), math.ceil(930 / 30) - 1
    run = cecbench.Recorder(f, 930)
    task = {"obj_func": run, "bounds": mealpy.FloatVar(f.lower, f.upper), "log_to": None}
    with contextlib.suppress(cecbench.RunFinished):
        mealpy.GWO.OriginalGWO(epoch=epochs, pop_size=30).solve(task, seed=5)
    assert spent("mealpy:OriginalGWO", f, 930, 5, pop_size=30)[0] == run.record

    run = cecbench.Recorder(f, 930)
    problem = pygmo.problem(cecbench_pygmo._problem.Problem(run, cecbench.adapting.EvenValues(run)))
    pygmo.algorithm(pygmo.gwo(gen=epochs, seed=5)).evolve(pygmo.population(problem, 30, seed=5))
    assert spent("pygmo:gwo", f, 930, 5, pop_size=30)[0] == run.record


def test_an_optimizer_with_a_generator_of_its_own_repeats():
    f = cecbench.get(2017, 5, 10)
    first, again, other = (spent("mealpy:OriginalPSS", f, 150, seed)[0] for seed in (1, 1, 2))
    assert first == again != other


def test_the_optimizers_can_be_pickled():
    run = cecbench.Recorder(cecbench.get(2017, 5, 10), 50)
    pickle.loads(pickle.dumps(cecbench_cma.optimizer("CMA", {})))(run, np.random.default_rng())
    assert run.done


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("mealpy:GWO", "OriginalGWO"),
        ("mealpy:OriginalGWO(popsize=30)", "did you mean pop_size"),
        ("mealpy:OriginalGWO(epoch=30)", "sets 'epoch' itself"),
        ("pygmo:saDE", "did you mean sade"),
        ("pygmo:de(f=0.5)", "did you mean F"),
        ("pygmo:de(gen=5)", "sets 'gen' itself"),
        ("cma:ipop", "did you mean IPOP"),
        ("cma:CMA(pop_size=9)", "did you mean popsize"),
        ("minionpy:LSHADE(memory=5)", "did you mean memory_size"),
        ("minionpy:JSO", "did you mean jSO"),
    ],
)
def test_bad_names_and_options(spec, message):
    assert message in cli("run", "cec2017", spec, "--dim=10", "--debug", status=2)


def test_a_setting_that_fails_only_in_a_run_is_refused_by_the_rehearsal():
    assert "at least 5" in cli("run", "cec2017", "pygmo:de(pop_size=2)", "--dim=10", status=2)


def test_the_list_of_optimizers():
    overview = cli("list", "optimizers")
    assert all(f"\n{prefix} " in overview for prefix in (*PACKAGES, "builtin", "pymoo", "scipy"))
    assert "builtin:jSO\n" in cli("list", "optimizers", "builtin")
    assert len(cli("list", "optimizers", "mealpy:").split()) > 200
    assert "did you mean mealpy" in cli("list", "optimizers", "melpy", status=2)
