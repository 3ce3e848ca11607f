"""`scipy:NAME(options)` in a campaign."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cecbench import Recorder
from cecbench.adapting import listing, prepare_off_centre, rehearsed
from cecbench_scipy._minimize import minimize
from cecbench_scipy._objective import CECObjective
from cecbench_scipy._options import NAMES, check


@listing(lambda: NAMES)
def optimizer(
    name: str, options: dict[str, Any]
) -> Callable[[Recorder, np.random.Generator], object]:
    """The entry point for the prefix `scipy:`."""
    check(name, options)
    if name in ("direct", "shgo"):
        prepare_off_centre()
    return rehearsed(lambda run, rng: minimize(CECObjective.for_run(run, rng), name, **options))
