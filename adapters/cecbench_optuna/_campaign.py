"""`optuna:NAME(options)`, and optuna's samplers, in a campaign."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from optuna.samplers import BaseSampler

from cecbench import Recorder
from cecbench.adapting import defaults_of, form_of, listing, rehearsed, with_defaults
from cecbench_optuna._constraints import check_offered, usual_form
from cecbench_optuna._minimize import SAMPLERS, check, minimize, sampler_class, seeded_copy
from cecbench_optuna._objective import CECObjective


def _optimize(
    sampler: Any,
    options: dict[str, Any],
    chosen: str | None,
    run: Recorder,
    rng: np.random.Generator,
) -> None:
    minimize(
        CECObjective.for_run(run, rng, form_of(chosen, usual_form(sampler))), sampler, **options
    )


def adopt(thing: Any, options: dict[str, Any]) -> Callable[..., None]:
    """The entry point for samplers and their classes."""
    options = dict(options)
    check_offered(chosen := options.pop("constraints", None))
    if isinstance(thing, BaseSampler):
        thing = seeded_copy(thing, 1)  # its own seed is no setting
    elif isinstance(thing, type) and issubclass(thing, BaseSampler):
        check(thing, options)
    else:
        raise ValueError(f"{thing!r} is from optuna, but is no sampler")
    defaults = defaults_of(thing) if isinstance(thing, type) else {}
    defaults = {name: value for name, value in defaults.items() if name not in ("seed", "scramble")}
    defaults["constraints"] = form_of(chosen, usual_form(thing))
    return with_defaults(rehearsed(functools.partial(_optimize, thing, options, chosen)), defaults)


@listing(SAMPLERS.keys)
def optimizer(name: str, options: dict[str, Any]) -> Callable[..., None]:
    """The entry point for the prefix `optuna:`."""
    return adopt(sampler_class(name), options)
