"""`scipy:NAME(options)` in a campaign."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cecbench import Recorder
from cecbench.adapting import prepare_off_centre
from cecbench_scipy._minimize import driver, minimize
from cecbench_scipy._objective import CECObjective


def optimizer(
    name: str, options: dict[str, Any]
) -> Callable[[Recorder, np.random.Generator], object]:
    """The entry point for the prefix `scipy:`."""
    driver(name, options)
    if name == "direct":
        prepare_off_centre()
    return lambda run, rng: minimize(CECObjective.for_run(run, rng), name, **options)
