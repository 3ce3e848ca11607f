"""`optuna:NAME(options)`, and optuna's samplers, in a campaign."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from optuna.samplers import BaseSampler

from cecbench import Recorder
from cecbench.adapting import defaults_of, listing, rehearsed, with_defaults
from cecbench_optuna._minimize import SAMPLERS, check, minimize, sampler_class, seeded_copy
from cecbench_optuna._objective import CECObjective


def _optimize(
    sampler: Any, options: dict[str, Any], run: Recorder, rng: np.random.Generator
) -> None:
    minimize(CECObjective.for_run(run, rng), sampler, **options)


def adopt(thing: Any, options: dict[str, Any]) -> Callable[..., None]:
    """The entry point for samplers and their classes."""
    if isinstance(thing, BaseSampler):
        thing = seeded_copy(thing, 1)  # its own seed is no setting
    elif isinstance(thing, type) and issubclass(thing, BaseSampler):
        check(thing, options)
    else:
        raise ValueError(f"{thing!r} is from optuna, but is no sampler")
    defaults = defaults_of(thing) if isinstance(thing, type) else {}
    defaults = {name: value for name, value in defaults.items() if name not in ("seed", "scramble")}
    return with_defaults(rehearsed(functools.partial(_optimize, thing, options)), defaults)


@listing(SAMPLERS.keys)
def optimizer(name: str, options: dict[str, Any]) -> Callable[..., None]:
    """The entry point for the prefix `optuna:`."""
    return adopt(sampler_class(name), options)
