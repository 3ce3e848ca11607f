"""`nevergrad:NAME(options)` in a campaign."""

from collections.abc import Callable
from typing import Any

import numpy as np
from nevergrad.optimization.base import ConfiguredOptimizer

from cecbench import Recorder
from cecbench.adapting import rehearsed, unknown
from cecbench_nevergrad._function import CECFunction, check_numpy
from cecbench_nevergrad._minimize import minimize, optimizer_class
from cecbench_nevergrad._threads import libraries


def optimizer(
    name: str, options: dict[str, Any]
) -> Callable[[Recorder, np.random.Generator], object]:
    """The entry point for the prefix `nevergrad:`. Options change a configured optimizer."""
    check_numpy()
    libraries()  # now, or their import would count as the first run's time
    kind = optimizer_class(name)
    if options and not isinstance(kind, ConfiguredOptimizer):
        raise ValueError(f"nevergrad's {name} takes no options")
    for option in options.keys() - kind.config().keys() if options else ():
        raise unknown(f"option of nevergrad's {name}", option, kind.config())
    if options:
        kind = type(kind)(**{**kind.config(), **options})
    return rehearsed(lambda run, rng: minimize(CECFunction.for_run(run, rng), kind))
