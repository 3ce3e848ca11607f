"""`optuna:NAME(options)` in a campaign."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cecbench import Recorder
from cecbench.adapting import rehearsed
from cecbench_optuna._minimize import minimize, sampler_class
from cecbench_optuna._objective import CECObjective


def optimizer(
    name: str, options: dict[str, Any]
) -> Callable[[Recorder, np.random.Generator], object]:
    """The entry point for the prefix `optuna:`."""
    sampler_class(name, options)
    return rehearsed(lambda run, rng: minimize(CECObjective.for_run(run, rng), name, **options))
