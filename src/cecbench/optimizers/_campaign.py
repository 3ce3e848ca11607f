"""`builtin:NAME(settings)` in a campaign."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from cecbench import optimizers
from cecbench.adapting import check_options, defaults_of, listing, rehearsed, unknown, with_defaults
from cecbench.function import get
from cecbench.recorder import Recorder

_NAMES = (
    *("L-SHADE", "jSO", "LSHADE-cnEpSin", "NL-SHADE-RSP", "NL-SHADE-LBC", "EA4eig", "L-SRTDE"),
    *("CMA-ES", "DE", "PSO", "CLPSO", "ABC", "GWO", "WOA", "SCA", "HHO", "MPA"),
    *("COLSHADE", "SASS", "sCMAgES", "EnMODE", "RDEx"),
)


def _plain(name: str) -> str:
    return name.lower().replace("-", "").replace("_", "")


_BY_PLAIN_NAME = {_plain(name): getattr(optimizers, name) for name in optimizers.__all__}
ALGORITHMS: dict[str, Callable[..., None]] = {name: _BY_PLAIN_NAME[_plain(name)] for name in _NAMES}
#: What a default of None stands for, in a report's table of settings.
_IN_WORDS: dict[str, dict[str, Any]] = {
    "L-SHADE": {"population": "18 D"},
    "jSO": {"population": "25 sqrt(D) ln D"},
    "LSHADE-cnEpSin": {"population": "18 D"},
    "NL-SHADE-RSP": {"population": "30 D", "memory": "20 D"},
    "NL-SHADE-LBC": {"population": "23 D", "memory": "20 D"},
    "EA4eig": {"final_population": 10},
    "L-SRTDE": {"population": "20 D"},
    "PSO": {"speed_limit": "6, or 0.03 x width"},
    "CMA-ES": {"population": "4 + 3 ln D"},
    "COLSHADE": {"population": "18 D"},
    "SASS": {"restart_spread": 1e-8},
    "sCMAgES": {"population": "4 + 3 ln D"},
    "EnMODE": {"population": "200, or 150 above D = 30, or 80 above D = 50"},
    "RDEx": {"population": "10 D"},
}


@functools.cache
def _compile(algorithm: Callable[..., None]) -> None:
    """Now, or it would count as the first run's time."""
    algorithm(Recorder(get(2017, 1, 2), 1), np.random.default_rng(0))


@listing(ALGORITHMS.keys)
def optimizer(name: str, options: dict[str, Any]) -> Callable[..., None]:
    """The entry point for the prefix `builtin:`."""
    usual = next((each for each in ALGORITHMS if _plain(each) == _plain(name)), None)
    if usual is None:
        raise unknown("built-in optimizer", name, ALGORITHMS)
    algorithm = ALGORITHMS[usual]
    defaults = defaults_of(algorithm) | _IN_WORDS.get(usual, {})
    check_options(name, options, defaults)
    del defaults["log"]  # it is no setting of the search
    _compile(algorithm)
    return with_defaults(rehearsed(functools.partial(algorithm, **options)), defaults)
