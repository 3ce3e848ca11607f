"""The optuna objective."""

import contextlib
import threading
import weakref
from collections.abc import Mapping
from typing import Any

import numpy as np
import optuna
from optuna.distributions import BaseDistribution, FloatDistribution
from optuna.storages import InMemoryStorage
from optuna.study import Study, StudyDirection
from optuna.trial import BaseTrial

from cecbench import Recorder, RunFinished
from cecbench.adapting import Adapter, Array, counted_elsewhere, finite_box, warn_of_run
from cecbench_optuna._ledger import EVALUATION, Ledger, added_points, sign
from cecbench_optuna._starts import START, check_sampler, in_initial_range


class CECObjective(Adapter):
    """A benchmark function under a recorder. It stops its study when the run is over.

    Make it with `CECObjective.of(f)` or with a suite's class, whose arguments are those of
    `cecbench.adapting.Adapter`.

    Attributes:
        study: The study that called last, or None. A copy of the objective has none.
        recorder: That study's run.
        runs: The recorders of the other studies, oldest first.
        search_space: The parameters x0, x1, ... and their distributions.
        directions: Minimisation, in the form that optunahub's problems have.
    """

    cure_for_centre = "Give QMCSampler scramble=True."
    study: Study | None = None
    _had_study = False

    def set_up_framework(self) -> None:
        lower, upper = finite_box(self.recorder.function)
        self.search_space: dict[str, BaseDistribution] = {
            f"x{i}": FloatDistribution(*bounds)
            for i, bounds in enumerate(zip(lower.tolist(), upper.tolist(), strict=True))
        }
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
            The point's value.

        Raises:
            optuna.TrialPruned: The run is over, and nothing was evaluated.
        """
        study: Study | None = getattr(trial, "study", None)
        if study is None:
            _refuse_if_done(self.recorder, None)
            return self.evaluate(dict(zip(self.search_space, self._suggest(trial), strict=True)))
        with self._lock:
            ledger = self._ledgers.get(study) or self._join(study, trial.number)
            self.study, run = study, self._turn_to(ledger.run)
            ledger.settle(trial.number)
            _refuse_if_done(run, study)
            starting = run.evaluations < START and not run.function.bounded
            with in_initial_range(study, run) if starting else contextlib.nullcontext():
                x = self._suggest(trial) if starting else None
        x = self._suggest(trial) if x is None else x
        with self._lock:
            ledger.catch_up(study, trial.number)
            _refuse_if_done(run, study)
            self._check(run, x)
            value = ledger.count(x)
            trial.set_user_attr(EVALUATION, [run.evaluations, value])
            if run.done:
                _stop(study)
        return value

    def _suggest(self, trial: BaseTrial) -> Array:
        space: dict[str, Any] = self.search_space
        return np.array([trial.suggest_float(n, each.low, each.high) for n, each in space.items()])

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
        ledger = self._ledgers[study] = Ledger(study, run)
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
