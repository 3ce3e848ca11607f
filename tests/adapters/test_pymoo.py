import pickle

import numpy as np
import pytest
from pymoo.algorithms.soo.nonconvex.cmaes import CMAES, SimpleCMAES
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.direct import DIRECT
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.core.evaluator import Evaluator
from pymoo.core.population import Population
from pymoo.optimize import minimize
from pymoo.termination.default import DefaultSingleObjectiveTermination

from cecbench.adapting import RunWarning
from cecbench_pymoo import (
    CEC2005Problem,
    CEC2013Problem,
    CEC2015Problem,
    CEC2017Problem,
    CEC2021Problem,
    ProtocolTermination,
    get_problem,
)
from cecbench_pymoo._campaign import ALGORITHMS, algorithm_class
from support import spy_on


def problem_of(budget, **options):
    return CEC2017Problem(5, dim=10, budget=budget, **options)


@pytest.mark.long
def test_the_headline_use():
    problem = CEC2017Problem(5, dim=10)
    result = minimize(problem, DE(), seed=1)
    record = problem.recorder.record
    assert (record.evaluations, len(record.errors), record.official) == (100_000, 14, True)
    assert result.F[0] == record.best_f


@pytest.mark.parametrize("algorithm", [DE(pop_size=20), PSO()], ids=["DE", "PSO"])
def test_the_default_stop_is_replaced(algorithm):
    alone, ours = (CEC2013Problem(8, dim=10, budget=8000, set_termination=s) for s in (False, True))
    for problem in (alone, ours):
        minimize(problem, algorithm, seed=1)
    assert alone.recorder.evaluations < ours.recorder.evaluations == 8000


@pytest.mark.parametrize("budget", [7, 1203])
@pytest.mark.parametrize("name", ALGORITHMS)
def test_every_algorithm_agrees_with_the_recorder(name, budget, tmp_path):
    problem = problem_of(budget)
    result, run = minimize(problem, algorithm_class(name)(), seed=1), problem.recorder
    assert (run.evaluations, problem.runs, run.record.out_of_bounds) == (budget, [], 0)
    best = np.argmin(result.F)  # NicheGA gives one optimum for each niche
    assert np.ravel(result.F)[best] == run.best_f
    assert np.atleast_2d(result.X)[best].tolist() == run.best_x.tolist()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("termination", "evaluations"),
    [
        (("n_gen", 5), 500),
        (("n_eval", 10**6), 1003),
        (ProtocolTermination(), 1003),
        (DefaultSingleObjectiveTermination(n_max_evals=300), 300),
    ],
)
def test_the_users_own_termination(termination, evaluations):
    problem = problem_of(1003)
    for _ in range(2):
        minimize(problem, DE(), termination, seed=1)
        assert problem.recorder.evaluations == evaluations


def test_a_callback_can_stop_the_run():
    problem = problem_of(1003)
    minimize(problem, DE(), seed=1, callback=lambda algorithm: algorithm.termination.terminate())
    assert problem.recorder.evaluations == 200


def test_a_second_minimize_is_a_new_run():
    problem = CEC2005Problem(4, dim=10, budget=503, seed=5)
    results = [minimize(problem, DE(), seed=seed) for seed in (1, 2, 1)]
    runs = [*problem.runs, problem.recorder]
    assert [result.F[0] for result in results] == [run.best_f for run in runs]
    assert runs[0].record == runs[2].record != runs[1].record


def test_save_history():
    problem = problem_of(503)
    for _ in range(2):
        history = minimize(problem, DE(), seed=1, save_history=True).history
    assert [past.problem.recorder.evaluations for past in history] == [100, 200, 300, 400, 500, 503]
    assert history[0].problem.runs[0] is problem.runs[0]


def test_after_setup_pymoo_runs_on_a_copy():
    problem = problem_of(503)
    with pytest.warns(UserWarning, match="result.problem.recorder"):
        result = minimize(problem, DE().setup(problem, seed=1))
    assert (result.problem.recorder.evaluations, problem.recorder.evaluations) == (503, 0)


@pytest.mark.parametrize("pass_algorithm", [True, False])
def test_ask_and_tell(pass_algorithm):
    problem = problem_of(503)
    setup = {} if pass_algorithm else {"termination": ProtocolTermination()}
    algorithm = DE().setup(problem, seed=1, **setup)
    while algorithm.has_next():
        population = algorithm.ask()
        algorithm.evaluator.eval(
            problem, population, **{"algorithm": algorithm} if pass_algorithm else {}
        )
        algorithm.tell(infills=population)
    assert (problem.recorder.evaluations, algorithm.result().F[0]) == (503, problem.recorder.best_f)


def test_a_population_evaluated_beforehand_counts():
    problem = problem_of(503)
    population = Evaluator().eval(problem, Population.new(X=problem.sample(100, seed=1)))
    result = minimize(problem, DE(sampling=population), seed=1)
    assert (problem.runs, problem.recorder.evaluations) == ([], 503)
    assert result.algorithm.evaluator.n_eval == 500


def test_checkpoint_and_resume():
    whole = problem_of(1003)
    minimize(whole, DE(), seed=1)
    algorithm = DE().setup(problem_of(1003), seed=1)
    for _ in range(3):
        algorithm.next()
    resumed = pickle.loads(pickle.dumps(algorithm)).run().problem
    assert (resumed.recorder.record, resumed.runs) == (whole.recorder.record, [])


@pytest.mark.parametrize("algorithm", [CMAES, SimpleCMAES])
def test_cmaes_with_seed_zero(algorithm):
    problem = problem_of(203)
    for _ in range(2):
        minimize(problem, algorithm(), seed=0)
    assert problem.recorder.record == problem.runs[0].record


def test_verbose_output_shows_the_error_as_the_gap(capsys):
    problem = problem_of(300)
    minimize(problem, DE(), seed=1, verbose=True)
    output = capsys.readouterr().out
    assert "f_gap" in output
    assert float(output.split()[-1]) == pytest.approx(problem.recorder.best_error)


def test_f7_reaches_its_optimum_from_the_initial_range():
    problem = CEC2005Problem(7, dim=10, budget=8000)
    points = spy_on(problem.recorder)
    result = minimize(problem, CMAES(sigma=0.25), seed=1)
    assert np.min(points[:20]) >= 0
    assert problem.recorder.best_error < 0.1
    assert (result.X < 0).all()


def test_f24_and_f25_share_their_sample():
    problems = [CEC2005Problem(number, dim=10, budget=100) for number in (24, 25)]
    f24, f25 = (minimize(p, DE(), seed=1).pop.get("X") for p in problems)
    np.testing.assert_allclose(np.sort((f24 + 5) / 10, axis=0), np.sort((f25 - 2) / 3, axis=0))


def test_warnings_of_bad_starts():
    with pytest.warns(UserWarning, match="outside the initial range"):
        minimize(CEC2005Problem(7, dim=10, budget=30), CMAES(x0=np.full(10, -5.0)), seed=1)
    with pytest.warns(UserWarning, match="centre of the box"):
        minimize(CEC2021Problem(1, dim=10, variant="000"), DIRECT())


def test_look_up_by_name():
    problem = get_problem("CEC2021-f5", dim=10, variant="011")
    assert (type(problem), problem.name()) == (CEC2021Problem, "cec2021-f5")
    with pytest.raises(ValueError, match="names look like"):
        get_problem("rastrigin", dim=10)


@pytest.mark.filterwarnings("error")
def test_after_the_end_evaluate_is_true_and_uncounted_and_a_search_is_warned():
    problem = problem_of(300)
    result, f = minimize(problem, DE(), seed=1), problem.recorder.function
    assert problem.evaluate(result.X)[0] == result.F[0]
    assert problem.evaluate(f.x_opt)[0] == f.f_opt
    with pytest.warns(RunWarning, match="new_run") as caught:
        for _ in range(30):
            problem.evaluate(problem.sample(5))
    assert (len(caught), problem.recorder.evaluations) == (1, 300)


def test_a_new_loop_of_ask_and_tell_on_a_spent_problem():
    problem = problem_of(300)
    minimize(problem, DE(), seed=1)
    algorithm = DE().setup(problem, seed=1)
    with pytest.warns(RunWarning, match="new_run"):
        algorithm.evaluator.eval(problem, algorithm.ask())
    DE().setup(problem, seed=1).run()
    assert problem.recorder.record == problem.runs[0].record


@pytest.mark.parametrize("form", ["population", "points", "other problem"])
def test_going_on_from_a_population_is_not_official(form):
    problem = CEC2015Problem(3, 10)
    first = minimize(problem, DE(), ("n_gen", 4), seed=1)
    problem = CEC2015Problem(3, 10) if form == "other problem" else problem
    with pytest.warns(RunWarning, match="unofficial"):
        minimize(
            problem, DE(sampling=first.pop.get("X") if form == "points" else first.pop), seed=2
        )
    assert not problem.recorder.record.official
    assert not pickle.loads(pickle.dumps(problem)).recorder.record.official


@pytest.mark.filterwarnings("error")
def test_the_advised_way_to_go_on_is_one_run():
    problem = CEC2015Problem(3, 10)
    result = minimize(problem, DE(), ("n_gen", 2), seed=1)
    result.algorithm.termination = ProtocolTermination()
    result.algorithm.run()
    assert (problem.runs, problem.recorder.evaluations) == ([], 500)


def test_runs_that_take_turns_get_a_recorder_each():
    problem, alone = problem_of(500), problem_of(500)
    algorithms = [DE().setup(problem, seed=seed) for seed in (1, 2)]
    while algorithms[0].has_next():
        for algorithm in algorithms:
            algorithm.next()
    for seed in (1, 2):
        minimize(alone, DE(), seed=seed)
    ours, theirs = ([r.record for r in (*p.runs, p.recorder)] for p in (problem, alone))
    assert [record.evaluations for record in ours] == [500, 500]
    # Where pymoo has one generator for all, runs that take turns draw each other's numbers.
    assert (ours == theirs) == hasattr(algorithms[0], "random_state")


def test_pattern_search_follows_its_seed():
    problem = problem_of(300)
    for _ in range(2):
        minimize(problem, algorithm_class("PatternSearch")(), seed=1)
    assert problem.recorder.record == problem.runs[0].record


def test_an_elementwise_runner():
    with pytest.raises(ValueError, match="elementwise_runner does not apply"):
        problem_of(300, elementwise_runner=map)
    problem = problem_of(300)
    problem.elementwise, problem.elementwise_runner = True, map
    assert minimize(problem, DE(), seed=1).F[0] == problem.recorder.best_f
