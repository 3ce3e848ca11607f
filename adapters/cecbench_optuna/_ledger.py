"""Keep a recorder abreast of a study's trials, whoever has evaluated them."""

import math
from typing import Any

import numpy as np
from optuna.storages import InMemoryStorage
from optuna.study import Study, StudyDirection
from optuna.trial import BaseTrial, FrozenTrial

from cecbench import Evaluation, Function, Recorder
from cecbench.adapting import VALUE, Array, is_costly, single_value

#: The study's user attribute that says what it optimizes, and the trial's that holds
#: [evaluation number, value], with constraints followed by the cost and the violation.
_FUNCTION, EVALUATION = "cecbench_function", "cecbench_evaluation"
_FORM = "cecbench_constraints"


def _point(trial: FrozenTrial, f: Function) -> Array | None:
    names = [f"x{i}" for i in range(f.dim)]
    known = trial.params.keys() >= set(names)
    return np.array([trial.params[name] for name in names], dtype=float) if known else None


def _value(trial: FrozenTrial) -> float | None:
    noted = trial.user_attrs.get(EVALUATION)
    return noted[1] if noted else trial.values[0] if trial.values else None


def _is_of(trial: FrozenTrial, f: Function) -> bool:
    """Whether a trial's value is this function's, to the digits that people keep.

    That of a noisy or a costly function has to be taken on trust.
    """
    x, value = _point(trial, f), _value(trial)
    if x is None or value is None:
        return value is None
    if f.noisy or is_costly(f):
        return True
    possible = f(x), f.evaluate(x).cost
    return any(math.isclose(each, value, rel_tol=1e-5, abs_tol=1e-8) for each in possible)


def _as_told(trial: FrozenTrial, value: float) -> Any:
    """What is known of the parts of a trial on a user's problem; else its value."""
    noted, none = trial.user_attrs.get(EVALUATION, ()), np.empty(0)
    if len(noted) > 2:
        return Evaluation(float(noted[2]), none, none, float(noted[3]))
    sizes = () if noted else getattr(trial, "constraints", {}).values()
    return Evaluation(value, none, none, sum(max(g, 0) for g in sizes)) if sizes else value


def kept_form(study: Study, form: str, is_resumed: bool) -> str:
    """The form of the constraints in which a study began. A new one begins in this."""
    if _FORM not in study.user_attrs:
        study.set_user_attr(_FORM, VALUE if is_resumed else form)
    return str(study.user_attrs[_FORM])


def _refusal(study: Study, made_for: str, run: Recorder) -> ValueError:
    return ValueError(f"study {study.study_name!r} was made for {made_for}, not {_identity(run)}")


def _identity(run: Recorder) -> str:
    f = run.function
    variant = f" variant {f.variant}" if f.variant else ""
    noise = " with noise" if f.noisy else ""
    name = f" ({f.name})" if is_costly(f) else ""
    return f"{f.suite} F{f.number}{name} D={f.dim}{variant}{noise}, budget {run.budget}"


def sign(study: Study, run: Recorder) -> bool:
    """Check that a study is for this function, and note that. Gives whether it has counted."""
    trials, stored = study.get_trials(deepcopy=False), study.user_attrs.get(_FUNCTION)
    if stored not in (None, _identity(run)):
        raise _refusal(study, str(stored), run)
    if study.directions != [StudyDirection.MINIMIZE]:
        raise ValueError(f"study {study.study_name!r} must minimize one objective")
    if stored is None:
        if not all(_is_of(trial, run.function) for trial in trials):
            raise _refusal(study, "another objective", run)
        study.set_user_attr(_FUNCTION, _identity(run))
    return any(EVALUATION in trial.user_attrs for trial in trials)


def added_points(study: Study, run: Recorder) -> Array:
    """The points of the trials that a study begins with."""
    points = (_point(t, run.function) for t in study.get_trials(deepcopy=False) if t.values)
    return np.reshape([x for x in points if x is not None], (-1, run.dim))


class Ledger:
    """Which of a study's trials a recorder has counted.

    Attributes:
        form: How the study gets constraints, if the function has any.
        space: The parameters, which a resumed study keeps.
    """

    def __init__(self, study: Study, run: Recorder, form: str, space: dict[str, Any]) -> None:
        self.run, self.form, self.space = run, form, space
        self._shared = not isinstance(getattr(study, "_storage", None), InMemoryStorage)
        self._first_open = 0
        self._settled: set[int] = set()
        self._in_trials = 0

    def settle(self, number: int) -> None:
        """A trial needs no further look."""
        if number >= self._first_open:
            self._settled.add(number)
        while self._first_open in self._settled:
            self._settled.remove(self._first_open)
            self._first_open += 1

    def count(self, x: Array, trial: BaseTrial) -> Any:
        """Evaluate a trial's point, and note that. With constraints it gives the parts."""
        run = self.run
        found = run.evaluate(x) if run.function.constrained else run(x)
        self._in_trials += 1
        figures = (
            [single_value(found), found.cost, found.violation]
            if run.function.constrained
            else [found]
        )
        trial.set_user_attr(EVALUATION, [run.evaluations, *figures])
        return found

    def catch_up(self, study: Study, number: int) -> None:
        """Count the trials from before a resume, from other workers and from `add_trial`."""
        if self._shared or self._first_open <= number:
            trials = study.get_trials(deepcopy=False)[self._first_open :]
            news = [trial for trial in trials if trial.number not in self._settled]
            for trial in sorted(news, key=lambda t: t.user_attrs.get(EVALUATION, [0])[0]):
                if _value(trial) is not None:
                    self._take(study, trial)
                if _value(trial) is not None or trial.state.is_finished():
                    self.settle(trial.number)

    def _take(self, study: Study, trial: FrozenTrial) -> None:
        run, x, value = self.run, _point(trial, self.run.function), _value(trial)
        added = EVALUATION not in trial.user_attrs
        if x is None or value is None or (added and not _is_of(trial, run.function)):
            raise _refusal(study, "another objective", run)
        f, told = run.function, _as_told(trial, value)
        if not is_costly(f):
            true = f.evaluate(x) if f.constrained else f(x)  # this moves any noise on too
            told = told if f.noisy else true
        value = single_value(told) if isinstance(told, Evaluation) else told
        # An added trial may be one that `evaluate` has counted.
        paid = added and run.evaluations > self._in_trials and value >= run.best_f
        if not paid and not run.done:
            run.tell(x, told)
        self._in_trials += 1
