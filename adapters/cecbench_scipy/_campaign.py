"""`scipy:NAME(options)` in a campaign."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cecbench import Recorder
from cecbench._adapting import compiled_stretch
from cecbench_scipy._minimize import driver, minimize
from cecbench_scipy._objective import CECObjective


def optimizer(
    name: str, options: dict[str, Any]
) -> Callable[[Recorder, np.random.Generator], object]:
    """The entry point for the prefix `scipy:`."""
    driver(name, options)
    if name == "direct":
        compiled_stretch()  # now, or it would count as the first run's time
    return lambda run, rng: minimize(CECObjective._around(run, rng), name, **options)
