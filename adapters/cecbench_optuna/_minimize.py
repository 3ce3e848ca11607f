"""Run a sampler by name, seeded, quiet and started away from the centre."""

import importlib.util
import inspect
import warnings
from typing import Any

import optuna

from cecbench import Record
from cecbench.adapting import small_seed, starts, unknown
from cecbench_optuna._objective import CECObjective

#: The samplers for a continuous space, and the packages that optuna imports only in mid-run.
_SAMPLERS = {
    "CmaEs": ("cmaes",),
    "GP": ("scipy", "torch"),
    "NSGAII": (),
    "NSGAIII": (),
    "QMC": ("scipy",),
    "Random": (),
    "TPE": (),
}
#: Options that optuna has deprecated, and takes without reading them.
_IGNORED = {"CmaEs": {"restart_strategy", "inc_popsize"}, "TPE": {"consider_prior"}}


def sampler_class(name: str, options: dict[str, Any]) -> Any:
    """optuna's sampler of this name, once its packages and options are known to be there."""
    name = name.removesuffix("Sampler")
    if name not in _SAMPLERS:
        raise unknown("optuna sampler", name, _SAMPLERS)
    for package in _SAMPLERS[name]:
        if importlib.util.find_spec(package) is None:
            raise ModuleNotFoundError(f"optuna's {name} needs {package}: pip install {package}")
    kind = getattr(optuna.samplers, f"{name}Sampler")
    known = inspect.signature(kind).parameters.keys() - {"seed"}
    for option in options.keys() - known:
        raise unknown(f"option of optuna's {name}", option, known)
    for option in options.keys() & _IGNORED.get(name, set()):
        raise ValueError(f"optuna's {name} ignores the option {option!r}; leave it out")
    return kind


def minimize(objective: CECObjective, sampler: str = "TPE", **options: Any) -> Record:
    """Run a new study in memory to the end of the protocol, and give the record.

    Args:
        objective: Its seed also seeds the sampler.
        sampler: TPE, CmaEs, QMC, Random, NSGAII, NSGAIII or GP.
        options: The sampler's arguments. CmaEs starts at a uniform point and QMC is scrambled,
            unless these say otherwise.
    """
    kind, seed = sampler_class(sampler, options), small_seed(objective.run_seed)
    defaults: dict[str, Any] = {}
    if kind is optuna.samplers.CmaEsSampler:
        start = starts(objective.recorder.function, objective.run_seed).tolist()
        defaults = {"x0": dict(zip(objective.search_space, start, strict=True))}
    elif kind is optuna.samplers.QMCSampler:
        defaults = {"scramble": True}
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(max(verbosity, optuna.logging.ERROR))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
            warnings.filterwarnings("ignore", "`x0`", FutureWarning)
            made = kind(seed=seed, **defaults | options)
        study = optuna.create_study(sampler=made)
        study.optimize(objective)
    finally:
        optuna.logging.set_verbosity(verbosity)
    return objective._run_of(study).record
