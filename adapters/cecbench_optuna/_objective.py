"""The optuna objective."""

import contextlib
import threading
import weakref
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import optuna
from optuna.distributions import BaseDistribution, FloatDistribution
from optuna.study import Study, StudyDirection
from optuna.trial import BaseTrial, FrozenTrial

from cecbench import Recorder
from cecbench.adapting import Adapter, Array, finite_box, warn_of_free_win

#: The study's user attribute that says what it optimizes, and the trial's that holds
#: [evaluation number, value].
_FUNCTION, _EVALUATION = "cecbench_function", "cecbench_evaluation"
#: Trials that count as the start of a run: TPE's default number of random ones.
_START = 10


class _InitialRange(optuna.samplers.BaseSampler):
    """A sampler whose independent draws keep to the initial range of an unbounded function."""

    def __init__(self, sampler: optuna.samplers.BaseSampler, run: Recorder) -> None:
        self._sampler = sampler
        self._range = FloatDistribution(run.init_lower[0], run.init_upper[0])

    def infer_relative_search_space(
        self, study: Study, trial: FrozenTrial
    ) -> dict[str, BaseDistribution]:
        return self._sampler.infer_relative_search_space(study, trial)

    def sample_relative(
        self, study: Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        return self._sampler.sample_relative(study, trial, search_space)

    def sample_independent(
        self,
        study: Study,
        trial: FrozenTrial,
        param_name: str,
        param_distribution: BaseDistribution,
    ) -> Any:
        return self._sampler.sample_independent(study, trial, param_name, self._range)

    # With n_jobs, other threads' trials begin and end while this one stands in.
    def before_trial(self, *args: Any, **kwargs: Any) -> None:
        self._sampler.before_trial(*args, **kwargs)

    def after_trial(self, *args: Any, **kwargs: Any) -> None:
        self._sampler.after_trial(*args, **kwargs)


class CECObjective(Adapter):
    """A benchmark function under a recorder. It stops its study when the run is over.

    Attributes:
        recorder: The run of the study that called last.
        runs: The recorders of the studies before it, oldest first.
        search_space: The parameters x0, x1, ... and their distributions.
        directions: Minimisation, in the form that optunahub's problems have.
    """

    _study: Callable[[], Study | None]

    def set_up_framework(self) -> None:
        lower, upper = finite_box(self.recorder.function)
        self._low, self._high = float(lower[0]), float(upper[0])
        self.search_space: dict[str, BaseDistribution] = {
            f"x{i}": FloatDistribution(self._low, self._high) for i in range(self.recorder.dim)
        }
        self.directions = [StudyDirection.MINIMIZE]
        self.runs: list[Recorder] = []
        self._had_study = False
        self.__setstate__({})

    @property
    def done(self) -> bool:
        """Whether the run is over: the end of an ask-and-tell loop."""
        return self.recorder.done

    def evaluate(self, params: Mapping[str, float]) -> float:
        """The value at x0, x1, ..., counted, but not noted in any study."""
        return float(self.recorder(np.array([params[name] for name in self.search_space])))

    def __call__(self, trial: BaseTrial) -> float:
        """The value of a trial. Once the run is over, it is pruned without an evaluation."""
        study: Study | None = getattr(trial, "study", None)
        with self._lock:
            if study is not None and study is not self._study():
                self._join(study)
            self._refuse_if_done(study)
        x = self._suggest(trial, study)
        with self._lock:
            self._refuse_if_done(study)
            run = self.recorder
            value: float = run(x)
            trial.set_user_attr(_EVALUATION, [run.evaluations, value])
            if run.done:
                _stop(study)
                if run.evaluations <= _START:
                    warn_of_free_win(run, x, "Give QMCSampler scramble=True.")
        return value

    def _refuse_if_done(self, study: Study | None) -> None:
        if self.recorder.done:
            _stop(study)
            raise optuna.TrialPruned("the run is over, so this trial was not evaluated")

    def _suggest(self, trial: BaseTrial, study: Study | None) -> Array:
        run = self.recorder
        starting = study is not None and not run.function.bounded and run.evaluations < _START
        with self._in_initial_range(study) if study and starting else contextlib.nullcontext():
            return np.array(
                [trial.suggest_float(name, self._low, self._high) for name in self.search_space]
            )

    @contextlib.contextmanager
    def _in_initial_range(self, study: Study) -> Iterator[None]:
        """Narrowing the trial's own distributions would switch relative sampling off for good."""
        with self._lock:
            sampler = study.sampler
            study.sampler = _InitialRange(sampler, self.recorder)
            try:
                yield
            finally:
                study.sampler = sampler

    def _join(self, study: Study) -> None:
        """Take up a study: check that it is ours, and count its earlier trials."""
        f = self.recorder.function
        variant = f" variant {f.variant}" if f.variant else ""
        noise = " with noise" if f.noisy else ""
        identity = f"{f.suite} F{f.number} D={f.dim}{variant}{noise}, budget {self.recorder.budget}"
        trials = study.get_trials(deepcopy=False)
        stored = study.user_attrs.get(_FUNCTION)
        if stored is None and any(trial.values is not None for trial in trials):
            stored = "another objective"
        if stored not in (None, identity):
            raise ValueError(f"study {study.study_name!r} was made for {stored}, not {identity}")
        if study.directions != self.directions:
            raise ValueError(f"study {study.study_name!r} must minimize one objective")
        study.set_user_attr(_FUNCTION, identity)
        earlier = sorted(
            (t for t in trials if _EVALUATION in t.user_attrs),
            key=lambda t: t.user_attrs[_EVALUATION],
        )
        if self._had_study or (earlier and self.recorder.evaluations):
            self.runs.append(self.recorder)
            self.recorder = self.fresh_recorder()
        self._had_study, self._study = True, weakref.ref(study)
        for trial in earlier:
            if not self.recorder.done:
                x = [trial.params[name] for name in self.search_space]
                self.recorder.function(x)  # moves any noise on to where it was
                self.recorder.tell(x, trial.user_attrs[_EVALUATION][1])
        if earlier:
            study.sampler.reseed_rng()  # the same seed would repeat the same points

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key not in ("_lock", "_study")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._lock = threading.Lock()
        self._study = lambda: None


def _stop(study: Study | None) -> None:
    if study is not None:
        with contextlib.suppress(RuntimeError):  # under ask and tell there is no loop to stop
            study.stop()
