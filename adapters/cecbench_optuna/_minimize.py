"""Run a sampler by name, seeded, quiet and started away from the centre."""

import importlib.util
import inspect
import warnings
from typing import Any

import optuna
from optuna.samplers import BaseSampler
from optuna.samplers._lazy_random_state import LazyRandomState

from cecbench import Record
from cecbench.adapting import (
    check_options,
    form_of,
    parts_of,
    reseeded,
    small_seed,
    starts,
    unknown,
    warn_of_run,
)
from cecbench_optuna._constraints import check_offered
from cecbench_optuna._objective import CECObjective

#: The samplers for a continuous space, and the packages that optuna imports only in mid-run.
SAMPLERS = {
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


def sampler_class(name: str) -> Any:
    """optuna's sampler of this name, once its packages are known to be there."""
    name = name.removesuffix("Sampler")
    if name not in SAMPLERS:
        raise unknown("optuna sampler", name, SAMPLERS)
    for package in SAMPLERS[name]:
        if importlib.util.find_spec(package) is None:
            raise ModuleNotFoundError(f"optuna's {name} needs {package}: pip install {package}")
    return getattr(optuna.samplers, f"{name}Sampler")


def check(kind: type, options: dict[str, Any]) -> None:
    """Raise ValueError unless a sampler's class would use all these options."""
    name, known = kind.__name__.removesuffix("Sampler"), inspect.signature(kind).parameters
    check_options(f"optuna's {name}", options, known, ["seed"], _IGNORED.get(name, ()))


def seeded_copy(sampler: BaseSampler, seed: int) -> BaseSampler:
    """A copy that is as if it had been made with this seed."""
    twin = reseeded(sampler, seed)
    for part in parts_of(twin):
        if isinstance(part, LazyRandomState):
            part.rng.seed(seed)
    return twin


def _made(objective: CECObjective, sampler: Any, options: dict[str, Any]) -> BaseSampler:
    seed = small_seed(objective.run_seed)
    if isinstance(sampler, str):
        check(sampler := sampler_class(sampler), options)
    if seed is not None and options.get("seed", seed) != seed:
        warn_of_run(
            f"The sampler gets the objective's seed, and not the option's {options['seed']}."
        )
    if isinstance(sampler, type):
        known = inspect.signature(sampler).parameters
        defaults = {"seed": seed, "scramble": True}
        sampler = sampler(**{name: defaults[name] for name in defaults if name in known} | options)
    elif options:
        raise ValueError("options go with a sampler's name or class; this one is made already")
    if not isinstance(sampler, BaseSampler):
        raise ValueError(f"a sampler is a name, or a class or object of optuna's, not {sampler!r}")
    made = reseeded(sampler, None) if seed is None else seeded_copy(sampler, seed)
    if isinstance(made, optuna.samplers.CmaEsSampler) and made._x0 is None:
        start = starts(objective.recorder.function, objective.run_seed).tolist()
        made._x0 = dict(zip(objective.search_space, start, strict=True))
    return made


def minimize(
    objective: CECObjective,
    sampler: str | BaseSampler | type = "TPE",
    *,
    storage: Any = None,
    study_name: str | None = None,
    constraints: str | None = None,
    **options: Any,
) -> Record:
    """Run a new study to the end of the protocol. Afterwards it is `objective.study`.

    Args:
        objective: Its seed, if it has one, also seeds the sampler.
        sampler: TPE, CmaEs, QMC, Random, NSGAII, NSGAIII or GP; a sampler's class; or a sampler,
            of which a copy is used.
        storage: Where optuna keeps the study, such as "sqlite:///study.db". By default, in memory.
        study_name: The study's name there.
        constraints: Another form than the objective's: "native" or "value".
        options: The sampler's arguments. CmaEs starts at a uniform point and QMC is scrambled,
            unless these say otherwise.

    Returns:
        The run's record.

    Raises:
        ValueError: There is no such sampler, it does not take an option, or the storage
            has a study of that name.
    """
    check_offered(asked := None if constraints is None else form_of(constraints, ""))
    verbosity, objective._asked = optuna.logging.get_verbosity(), asked
    optuna.logging.set_verbosity(max(verbosity, optuna.logging.ERROR))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
            warnings.filterwarnings("ignore", "`x0`", FutureWarning)
            made = _made(objective, sampler, options)
            study = optuna.create_study(storage=storage, sampler=made, study_name=study_name)
        study.optimize(objective)
    except optuna.exceptions.DuplicatedStudyError:
        raise ValueError(
            f"the storage has a study {study_name!r} already. Choose another name, or resume it "
            "with `optuna.load_study(...).optimize(objective)`"
        ) from None
    finally:
        objective._asked = None
        optuna.logging.set_verbosity(verbosity)
    return objective._run_of(study).record
