"""`nevergrad:NAME(options)` in a campaign."""

import copy
import functools
import inspect
from collections.abc import Callable
from typing import Any

import nevergrad as ng
import numpy as np
from nevergrad.optimization.base import ConfiguredOptimizer, Optimizer

from cecbench import Recorder
from cecbench.adapting import VALUE, check_options, form_of, listing, rehearsed, with_defaults
from cecbench_nevergrad._function import CECFunction, check_numpy
from cecbench_nevergrad._minimize import minimize, optimizer_class
from cecbench_nevergrad._threads import libraries


def _optimize(kind: Any, chosen: str | None, run: Recorder, rng: np.random.Generator) -> None:
    minimize(CECFunction.for_run(run, rng, chosen), copy.deepcopy(kind))


def adopt(kind: Any, options: dict[str, Any]) -> Callable[..., None]:
    """The entry point for optimizer classes, configured optimizers and their families."""
    options = dict(options)
    form = form_of(chosen := options.pop("constraints", None), VALUE)
    check_numpy()
    libraries()  # now, or their import would count as the first run's time
    if isinstance(kind, type) and issubclass(kind, ConfiguredOptimizer):
        kind = kind()
    if isinstance(kind, ConfiguredOptimizer):
        check_options(f"nevergrad's {kind.name}", options, kind.config())
        kind = type(kind)(**kind.config() | options) if options else kind
    elif isinstance(kind, type) and issubclass(kind, Optimizer):
        known = inspect.signature(kind).parameters
        ours = "parametrization", "budget", "num_workers"
        if options and not known.keys() - set(ours):
            raise ValueError(f"nevergrad's {kind.__name__} takes no options")
        check_options(f"nevergrad's {kind.__name__}", options, known, ours)
        kind = functools.partial(kind, **options)
    else:
        raise ValueError(
            f"give nevergrad's optimizer as a class or a configured optimizer, not as {kind!r}: "
            "each run needs one made for its own function"
        )
    defaults = kind.config() if isinstance(kind, ConfiguredOptimizer) else {}
    return with_defaults(
        rehearsed(functools.partial(_optimize, kind, chosen)), defaults | {"constraints": form}
    )


@listing(ng.optimizers.registry.keys)
def optimizer(name: str, options: dict[str, Any]) -> Callable[..., None]:
    """The entry point for the prefix `nevergrad:`. Options change a configured optimizer."""
    return adopt(optimizer_class(name), options)
