"""The optuna objective."""

import contextlib
import threading
import weakref
from collections.abc import Mapping
from typing import Any

import numpy as np
import optuna
from optuna.distributions import BaseDistribution, FloatDistribution, IntDistribution
from optuna.storages import InMemoryStorage
from optuna.study import Study, StudyDirection
from optuna.trial import BaseTrial

from cecbench import Evaluation, Recorder, RunFinished
from cecbench.adapting import (
    NATIVE,
    VALUE,
    Adapter,
    Array,
    counted_elsewhere,
    finite,
    finite_box,
    single_value,
    warn_of_run,
)
from cecbench_optuna._constraints import IS_OFFERED, check_offered, set_constraints, usual_form
from cecbench_optuna._ledger import Ledger, added_points, kept_form, sign
from cecbench_optuna._starts import START, check_sampler, in_initial_range

#: A trial has its constraints, and its penalised value too.
_BOTH = "native with the value"


def _distribution(low: float, high: float, step: float) -> BaseDistribution:
    if step and step.is_integer():
        return IntDistribution(int(low), int(high), step=int(step))
    return FloatDistribution(low, high, step=step or None)


def _suggest(trial: BaseTrial, space: Mapping[str, Any]) -> Array:
    def one(name: str, kind: Any) -> float:
        suggest: Any = trial.suggest_int if type(kind) is IntDistribution else trial.suggest_float
        return float(suggest(name, kind.low, kind.high, step=kind.step))

    return np.array([one(name, kind) for name, kind in space.items()])


class CECObjective(Adapter):
    """A benchmark function under a recorder. It stops its study when the run is over.

    Make it with `CECObjective.of(f)` or with a suite's class, whose arguments are those of
    `cecbench.adapting.Adapter`. Constraints are set on each trial, whose value is the cost. For
    a sampler that would ignore them, an infeasible trial has its penalised value.

    Attributes:
        study: The study that called last, or None. A copy of the objective has none.
        recorder: That study's run.
        runs: The recorders of the other studies, oldest first.
        search_space: The parameters x0, x1, ... and their distributions.
        directions: Minimisation, in the form that optunahub's problems have.
    """

    cure_for_centre = "Give QMCSampler scramble=True."
    usual_form = NATIVE
    study: Study | None = None
    _had_study = False
    #: The form that a `minimize` under way asks for.
    _asked: str | None = None

    def set_up_framework(self) -> None:
        check_offered(self.chosen_form)
        f = self.recorder.function
        rows = np.column_stack([*f.rounded(finite_box(f)), f.steps]).tolist()
        self.search_space = {f"x{i}": _distribution(*row) for i, row in enumerate(rows)}
        self.directions = [StudyDirection.MINIMIZE]
        self.__setstate__({})

    def new_run(self) -> None:
        """Move the recorder to `runs`, and begin a run like the first, for the next study."""
        super().new_run()
        self.study, self._had_study = None, False

    @property
    def done(self) -> bool:
        """Whether the run is over: the end of an ask-and-tell loop."""
        return self.recorder.done

    def evaluate(self, params: Mapping[str, float]) -> float:
        """Evaluate a point and count it, without noting it in any study.

        Args:
            params: The coordinates, under the names x0, x1 and so on.

        Returns:
            The value.

        Raises:
            RunFinished: The run has ended.
        """
        run, x = self.recorder, np.array([params[name] for name in self.search_space], dtype=float)
        self._check(run, x)
        try:
            return float(run(x))
        except RunFinished as error:
            error.add_note("Call `new_run()` before another search.")
            raise

    def __call__(self, trial: BaseTrial) -> float:
        """Suggest a point for a trial, and count it.

        Args:
            trial: The trial.

        Returns:
            The point's value, or with native constraints its cost.

        Raises:
            optuna.TrialPruned: The run is over, and nothing was evaluated.
        """
        study: Study | None = getattr(trial, "study", None)
        if study is None:
            _refuse_if_done(self.recorder, None)
            self._check(run := self.recorder, point := _suggest(trial, self.search_space))
            found = run.evaluate(point) if run.function.constrained else run(point)
            return self._answer(trial, found, self.chosen_form or (NATIVE if IS_OFFERED else VALUE))
        with self._lock:
            ledger = self._ledgers.get(study) or self._join(study, trial.number)
            self.study, run = study, self._turn_to(ledger.run)
            ledger.settle(trial.number)
            _refuse_if_done(run, study)
            starting = run.evaluations < START and not run.function.bounded
            with in_initial_range(study, run) if starting else contextlib.nullcontext():
                x = _suggest(trial, ledger.space) if starting else None
        x = _suggest(trial, ledger.space) if x is None else x
        with self._lock:
            ledger.catch_up(study, trial.number)
            _refuse_if_done(run, study)
            self._check(run, x)
            value = self._answer(trial, ledger.count(x, trial), ledger.form)
            if run.done:
                _stop(study)
        return value

    def _answer(self, trial: BaseTrial, found: Any, form: str) -> float:
        if not isinstance(found, Evaluation):
            return float(found)
        if form != VALUE:
            set_constraints(trial, found)
        return float(finite(found).cost if form == NATIVE else single_value(found))

    def _form_for(self, study: Study, is_resumed: bool) -> str:
        if not self.recorder.function.constrained:
            return VALUE
        is_misled = IS_OFFERED and usual_form(study.sampler) == VALUE
        wanted = (
            self._asked or self.chosen_form or (_BOTH if is_misled else usual_form(study.sampler))
        )
        form = kept_form(study, wanted, is_resumed)
        if (self._asked or self.chosen_form) not in (None, form):
            raise ValueError(f"study {study.study_name!r} began with constraints={form!r}")
        return form

    def _check(self, run: Recorder, x: Array) -> None:
        if run.evaluations < START:
            self.check_start(run, x)
        outside = run.evaluations == 0 and ((x < run.init_lower) | (x > run.init_upper)).any()
        if outside and not run.function.bounded:
            warn_of_run(
                f"The first point lies outside the initial range of {run.function!r}. Call "
                "`study.ask()` without the search space, then `objective(trial)`, which draws the "
                "first points from that range."
            )

    def _turn_to(self, run: Recorder) -> Recorder:
        """Make a study's run the current one, as when two studies take turns."""
        if run is not self.recorder:
            self.runs[:] = [*(other for other in self.runs if other is not run), self.recorder]
            self.recorder = run
        return run

    def _join(self, study: Study, number: int) -> Ledger:
        """Take up a study: check that it is ours, and count its earlier trials."""
        resumed = sign(study, self.recorder)
        if not isinstance(getattr(study, "_storage", None), InMemoryStorage):
            counted_elsewhere(self.recorder)  # each worker's count is in the study
        if self._had_study or (resumed and self.recorder.evaluations):
            self.new_run()
        run, self._had_study = self.claim_run(), True
        check_sampler(study, run)
        trials = study.get_trials(deepcopy=False) if resumed else []
        spaces = (
            t.distributions for t in trials if t.distributions.keys() >= self.search_space.keys()
        )
        begun = next(spaces, self.search_space)
        space = {name: begun[name] for name in self.search_space}
        ledger = self._ledgers[study] = Ledger(study, run, self._form_for(study, resumed), space)
        if resumed:
            study.sampler.reseed_rng()  # the same seed would repeat the same points
        else:
            self.check_start(run, added_points(study, run))
        ledger.catch_up(study, number)
        return ledger

    def _run_of(self, study: Study) -> Recorder:
        return self._ledgers[study].run

    def __getstate__(self) -> dict[str, Any]:
        kept_here = "_lock", "_ledgers", "study"
        return {key: value for key, value in vars(self).items() if key not in kept_here}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._lock = threading.Lock()
        self._ledgers: weakref.WeakKeyDictionary[Study, Ledger] = weakref.WeakKeyDictionary()


def _stop(study: Study | None) -> None:
    if study is not None:
        with contextlib.suppress(RuntimeError):  # under ask and tell there is no loop to stop
            study.stop()


def _refuse_if_done(run: Recorder, study: Study | None) -> None:
    if run.done:
        _stop(study)
        raise optuna.TrialPruned("the run is over, so this trial was not evaluated")
