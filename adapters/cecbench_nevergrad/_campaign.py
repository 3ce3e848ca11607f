"""`nevergrad:NAME(options)` in a campaign."""

import importlib.util
from collections.abc import Callable
from typing import Any

import nevergrad as ng
import numpy as np
from nevergrad.optimization.base import ConfiguredOptimizer

from cecbench import Recorder
from cecbench_nevergrad._function import CECFunction, check_numpy
from cecbench_nevergrad._minimize import minimize, optimizer_class


def optimizer(
    name: str, options: dict[str, Any]
) -> Callable[[Recorder, np.random.Generator], object]:
    """The entry point for the prefix `nevergrad:`. Options change a configured optimizer."""
    check_numpy()
    kind = optimizer_class(name)
    if isinstance(kind, ConfiguredOptimizer):
        kind = type(kind)(**{**kind.config(), **options}) if options else kind
        if kind.config().get("fcmaes") and importlib.util.find_spec("fcmaes") is None:
            raise ModuleNotFoundError(f"nevergrad's {name} needs fcmaes: pip install fcmaes")
    elif options:
        raise ValueError(f"nevergrad's {name} takes no options")
    # Others import what they need when they are made.
    kind(ng.p.Array(shape=(2,), lower=-1, upper=1), budget=100)
    return lambda run, rng: minimize(CECFunction.for_run(run, rng), kind)
