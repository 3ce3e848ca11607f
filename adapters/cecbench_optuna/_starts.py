"""Where a study's first trials lie."""

import contextlib
from collections.abc import Iterator
from typing import Any

import optuna
from optuna.distributions import BaseDistribution, FloatDistribution
from optuna.study import Study
from optuna.trial import FrozenTrial

from cecbench import Recorder
from cecbench.adapting import solved_at_centre, warn_of_run

#: Trials that count as the start of a run: TPE's default number of random ones.
START = 10


class _InitialRange(optuna.samplers.BaseSampler):
    """A sampler whose independent draws keep to the initial range of an unbounded function."""

    def __init__(self, sampler: optuna.samplers.BaseSampler, run: Recorder) -> None:
        self._sampler = sampler
        limits = zip(run.init_lower.tolist(), run.init_upper.tolist(), strict=True)
        self._ranges = {f"x{i}": FloatDistribution(*each) for i, each in enumerate(limits)}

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
        narrowed = self._ranges.get(param_name, param_distribution)
        return self._sampler.sample_independent(study, trial, param_name, narrowed)

    # With n_jobs, other threads' trials begin and end while this one stands in.
    def before_trial(self, *args: Any, **kwargs: Any) -> None:
        self._sampler.before_trial(*args, **kwargs)

    def after_trial(self, *args: Any, **kwargs: Any) -> None:
        self._sampler.after_trial(*args, **kwargs)


@contextlib.contextmanager
def in_initial_range(study: Study, run: Recorder) -> Iterator[None]:
    """Narrowing the trial's own distributions would switch relative sampling off for good."""
    sampler = study.sampler
    study.sampler = _InitialRange(sampler, run)
    try:
        yield
    finally:
        study.sampler = sampler


def check_sampler(study: Study, run: Recorder) -> None:
    """Warn of a CMA-ES that searches about the centre, where that is no fair start."""
    sampler, f = study.sampler, run.function
    if isinstance(sampler, optuna.samplers.CmaEsSampler) and getattr(sampler, "_x0", 0) is None:
        where = "the optimum" if solved_at_centre(f) else ""
        where = where if f.bounded else "outside or at the edge of the initial range"
        if where:
            warn_of_run(
                f"CmaEsSampler searches about the centre of the box, which for {f!r} is {where}. "
                "Give it `x0`, as `cecbench_optuna.minimize` does."
            )
