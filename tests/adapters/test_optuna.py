from collections import Counter

import numpy as np
import optuna
import pytest
from optuna.samplers import QMCSampler, RandomSampler, TPESampler
from optuna.storages.journal import JournalFileBackend, JournalStorage

from cecbench_optuna import CEC2005Objective, CEC2015Objective, CEC2021Objective, minimize
from support import replay, spy_on, uniform

optuna.logging.set_verbosity(optuna.logging.WARNING)


def new_study(**options):
    return optuna.create_study(sampler=RandomSampler(seed=1), **options)


def states(study):
    return Counter(trial.state.name for trial in study.trials)


def test_it_stops_itself_and_a_second_optimize_adds_nothing():
    objective, study = CEC2015Objective(3, dim=10), new_study()
    study.optimize(objective)
    assert (states(study), objective.recorder.record.official) == ({"COMPLETE": 500}, True)
    study.optimize(objective)
    assert states(study) == {"COMPLETE": 500, "PRUNED": 1}
    assert study.best_value == objective.recorder.best_f


@pytest.mark.parametrize(
    "make", [lambda: CEC2015Objective(3, 10, budget=50), lambda: CEC2005Objective(7, 10, budget=50)]
)
def test_threads(make):
    objective, study = make(), new_study()
    study.optimize(objective, n_jobs=4)
    counts = [t.user_attrs["cecbench_evaluation"][0] for t in study.trials if t.values]
    assert sorted(counts) == list(range(1, 51))
    assert objective.recorder.evaluations == 50


@pytest.mark.parametrize("through_params", [False, True])
def test_ask_and_tell(through_params):
    objective, study = CEC2015Objective(3, dim=10, budget=30), new_study()
    while not objective.done:
        trial = study.ask(objective.search_space)
        study.tell(trial, objective.evaluate(trial.params) if through_params else objective(trial))
    assert (states(study), study.best_value) == ({"COMPLETE": 30}, objective.recorder.best_f)


def test_fixed_trial_and_the_order_of_coordinates():
    objective = CEC2015Objective(1, dim=30)
    params = {f"x{i}": float(i) for i in sorted(range(30), key=str)}
    expected = objective.recorder.function(np.arange(30))
    assert objective(optuna.trial.FixedTrial(params)) == objective.evaluate(params) == expected


@pytest.mark.parametrize("journal", [False, True])
def test_resume(journal):
    def open_study():
        storage = JournalStorage(JournalFileBackend("log")) if journal else "sqlite:///study.db"
        return new_study(study_name="s", storage=storage, load_if_exists=True)

    first = open_study()
    first.optimize(CEC2005Objective(4, dim=2, budget=24), n_trials=12)
    for state in ("FAIL", "PRUNED"):
        first.tell(first.ask(), state=optuna.trial.TrialState[state])
    objective, study = CEC2005Objective(4, dim=2, budget=24), open_study()
    study.optimize(objective)
    assert states(study) == {"COMPLETE": 24, "FAIL": 1, "PRUNED": 1}
    record, done = objective.recorder.record, [trial for trial in study.trials if trial.values]
    expected = replay([trial.value for trial in done], -450, 24, record.checkpoints, 1e-8)
    assert (record.errors, record.evaluations, record.stop) == expected
    assert len({trial.params["x0"] for trial in done}) == 24


def test_the_wrong_study_is_refused():
    study = new_study()
    study.optimize(CEC2015Objective(3, dim=10), n_trials=2)
    for other in (CEC2015Objective(4, dim=10), CEC2015Objective(3, dim=10, budget=9)):
        with pytest.raises(ValueError, match="was made for cec2015 F3 D=10, budget 500"):
            study.optimize(other)
        assert other.recorder.evaluations == 0
    foreign = new_study()
    foreign.optimize(lambda trial: 1.0, n_trials=1)
    with pytest.raises(ValueError, match="another objective"):
        foreign.optimize(CEC2015Objective(3, dim=10))
    with pytest.raises(ValueError, match="must minimize"):
        new_study(direction="maximize").optimize(CEC2015Objective(3, dim=10))


def test_another_study_is_a_new_run():
    objective = CEC2015Objective(3, dim=10, budget=20)
    for _ in range(2):
        new_study().optimize(objective)
    assert objective.runs[0].record == objective.recorder.record
    assert objective.recorder.evaluations == 20


def test_a_bare_study_starts_in_the_initial_range():
    objective = CEC2005Objective(25, dim=10, budget=40)
    points = spy_on(objective.recorder)
    optuna.create_study(sampler=TPESampler(seed=1)).optimize(objective)
    assert np.min(points[:10]) >= 2 > np.min(points)


@pytest.mark.filterwarnings("ignore::optuna.exceptions.ExperimentalWarning")
def test_the_centre_of_qmc():
    assert minimize(CEC2021Objective(1, 10, variant="000", budget=20), "QMC").best_error > 1e6
    with pytest.warns(UserWarning, match="scramble=True"):
        optuna.create_study(sampler=QMCSampler()).optimize(CEC2021Objective(1, 10, variant="000"))


def test_logging_is_quiet_and_restored(capfd):
    optuna.logging.set_verbosity(optuna.logging.INFO)
    try:
        minimize(CEC2015Objective(3, dim=10, budget=20), "TPE")
        assert optuna.logging.get_verbosity() == optuna.logging.INFO
    finally:
        optuna.logging.set_verbosity(optuna.logging.WARNING)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("storage", [None, "sqlite:///study.db"])
def test_workers_on_one_study_share_its_budget(storage):
    first = optuna.create_study(storage=storage, study_name="s")
    studies = first, optuna.load_study(storage=storage, study_name="s") if storage else first
    objectives = [CEC2015Objective(3, dim=10, budget=12) for _ in studies]
    for _ in range(6):
        for n, (study, objective) in enumerate(zip(studies, objectives, strict=True), 1):
            study.optimize(objective, n_trials=n)
    assert states(first)["COMPLETE"] == 12
    assert objectives[0].recorder.record == objectives[1].recorder.record


@pytest.mark.parametrize("counted", [False, True])
def test_a_warm_start_is_paid_for_once(counted):
    objective, study = CEC2015Objective(3, dim=10, budget=20), new_study()
    f, space = objective.recorder.function, objective.search_space
    for x in uniform(f, 5):
        params = dict(zip(space, x, strict=True))
        value = objective.evaluate(params) if counted else f(x)
        study.add_trial(optuna.trial.create_trial(params=params, distributions=space, value=value))
    study.optimize(objective)
    assert (states(study), objective.runs) == ({"COMPLETE": 20}, [])
    assert study.best_value == objective.recorder.best_f


def test_a_warm_start_from_an_earlier_run_is_not_official():
    objective, first, second = CEC2015Objective(3, dim=10), new_study(), new_study()
    first.optimize(objective)
    second.enqueue_trial(first.best_params)
    with pytest.warns(UserWarning, match="unofficial"):
        second.optimize(objective, n_trials=3)
    assert [run.record.official for run in (*objective.runs, objective.recorder)] == [True, False]


@pytest.mark.filterwarnings("error")
def test_ask_and_tell_on_an_unbounded_function():
    objective, study = CEC2005Objective(7, 10), new_study()
    objective(study.ask())
    assert objective.recorder.best_x.min() >= 0
    with pytest.warns(UserWarning, match="without the search space"):
        objective(new_study().ask(objective.search_space))


def test_a_bare_cmaes_is_warned_of_on_an_unshifted_function():
    study = optuna.create_study(sampler=optuna.samplers.CmaEsSampler())
    with pytest.warns(UserWarning, match="about the centre"):
        study.optimize(CEC2021Objective(1, 10, variant="000"), n_trials=1)


def test_minimize_keeps_its_study_in_a_storage_and_on_the_objective(tmp_path):
    where = {"storage": f"sqlite:///{tmp_path / 'study.db'}", "study_name": "f3"}
    objective = CEC2015Objective(3, dim=10, budget=3, seed=1)
    record = minimize(objective, "Random", **where)
    assert record == minimize(CEC2015Objective(3, dim=10, budget=3, seed=1), "Random")
    assert objective.study.best_value == optuna.load_study(**where).best_value == record.best_f
    with pytest.raises(ValueError, match="has a study 'f3' already"):
        minimize(objective, "TPE", **where)
