"""pygmo's algorithms for one objective without derivatives, set up to spend a budget."""

import math
import re
from typing import Any

import pygmo

NAMES = (
    *("bee_colony", "cmaes", "compass_search", "de", "de1220", "gaco", "gwo", "ihs", "mbh"),
    *("nlopt", "pso", "pso_gen", "sade", "sea", "sga", "simulated_annealing", "xnes"),
)
#: The options that follow from the run.
OURS = ("seed", "gen", "max_fevals", "n_T_adj")
_MOST = 2**32 - 1
#: The default tolerances and limits end runs early, and CMA-ES would leave the box.
_DEFAULTS = {
    "ftol": 0.0,
    "xtol": 0.0,
    "stop_range": 1e-17,
    "impstop": _MOST,
    "evalstop": _MOST,
    "force_bounds": True,
}
_POPULATION, _GACO_KERNEL = 20, 63


def options_of(name: str) -> list[str]:
    """Its classes have no signatures, but their docstrings begin with one."""
    if name == "mbh":
        return ["stop", "perturb", "seed"]
    return re.findall(r"(\w+) ?=", getattr(pygmo, name).__doc__.strip().splitlines()[0])


def usual_size(name: str, options: dict[str, Any]) -> int:
    """The population, if the user gives none."""
    return int(max(_POPULATION, options.get("ker", _GACO_KERNEL) if name == "gaco" else 0))


def generations(name: str, evaluations: int, size: int) -> int:
    """The generations that spend so many evaluations."""
    cost = {"ihs": 1, "sea": 1, "bee_colony": 2 * size}.get(name, size)
    return min(_MOST, max(1, math.ceil(evaluations / cost)))


def made(
    kind: Any, name: str, options: dict[str, Any], evaluations: int, size: int, dim: int
) -> Any:
    """An algorithm whose schedule ends with the evaluations."""
    known = options_of(name)
    settings = {option: _DEFAULTS[option] for option in _DEFAULTS if option in known} | options
    if "gen" in known:
        settings["gen"] = generations(name, evaluations, size)
    if name == "gaco":  # it refuses a threshold beyond its generations
        settings["gen"] = max(settings["gen"], settings.get("threshold", 1))
    if name == "compass_search":
        settings["max_fevals"] = min(_MOST, evaluations)
    if name == "simulated_annealing":  # its own defaults are not those of its docstring
        cost = settings.setdefault("n_range_adj", 1) * settings.setdefault("bin_size", 20) * dim
        settings["n_T_adj"] = generations(name, evaluations, int(cost))
    if name == "mbh":
        local = pygmo.compass_search(max_fevals=min(_MOST, evaluations), stop_range=1e-8)
        settings = {"algo": local, "stop": _MOST, "perturb": 0.01} | settings
    return pygmo.algorithm(kind(**settings))
