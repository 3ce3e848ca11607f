"""`builtin:NAME(settings)` in a campaign."""

import functools
import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from cecbench.adapting import check_options, defaults_of, listing, rehearsed, unknown, with_defaults
from cecbench.function import get
from cecbench.optimizers import jso, lshade, lshade_cnepsin, lsrtde, nl_shade_lbc, nl_shade_rsp
from cecbench.recorder import Recorder

ALGORITHMS: dict[str, Callable[..., None]] = {
    "L-SHADE": lshade,
    "jSO": jso,
    "LSHADE-cnEpSin": lshade_cnepsin,
    "NL-SHADE-RSP": nl_shade_rsp,
    "NL-SHADE-LBC": nl_shade_lbc,
    "L-SRTDE": lsrtde,
}


@functools.cache
def _compile(algorithm: Callable[..., None]) -> None:
    """Now, or it would count as the first run's time."""
    algorithm(Recorder(get(2017, 1, 2), 1), np.random.default_rng(0))


@listing(ALGORITHMS.keys)
def optimizer(name: str, options: dict[str, Any]) -> Callable[..., None]:
    """The entry point for the prefix `builtin:`."""
    algorithm = next((a for each, a in ALGORITHMS.items() if each.lower() == name.lower()), None)
    if algorithm is None:
        raise unknown("built-in optimizer", name, ALGORITHMS)
    check_options(name, options, list(inspect.signature(algorithm).parameters)[2:])
    _compile(algorithm)
    return with_defaults(rehearsed(functools.partial(algorithm, **options)), defaults_of(algorithm))
