"""The options that each of minionpy's algorithms reads, in the types that its C++ wants.

minionpy falls back on a default, without a word, for an unknown option, an unknown strategy, or an
int where it expects a double. Its docstrings list some options that are never read. The tables
here were found by changing each option in turn and watching whether the evaluated points change.
"""

import numbers
from typing import Any

from cecbench.adapting import check_options, unknown, warn_of_run

_STOPS = ("maxiters", "x_tol", "f_tol")
_POPULATION = (*_STOPS, "population_size")
_BOUNDED = (*_POPULATION, "bound_strategy")
_HISTORY = ("memory_size", "archive_size_ratio")
_SWARM = ("inertia_weight", "cognitive_coefficient", "velocity_clamp")
_DERIVATIVE = ("func_noise_ratio", "N_points_derivative")
_RESTARTED_CMAES = (
    *("population_size", "rel_initial_step", "max_restarts", "x_tol", "f_tol", "bound_strategy"),
)
_QUASI_NEWTON = (
    *("maxiters", "m", "g_epsilon", "g_epsilon_rel", "f_reltol", "max_linesearch", "c_1", "c_2"),
    *("fd_epsilon", *_DERIVATIVE),
)

#: The algorithms, each with the options that it reads.
OPTIONS = {
    "ABC": ("maxiters", "population_size", "limit"),
    "ACMAES": (*_BOUNDED, "rel_initial_step"),
    "AGSK": (*_BOUNDED, "minimum_population_size"),
    "ARRDE": ("population_size", "bound_strategy"),
    "BIPOP_aCMAES": _RESTARTED_CMAES,
    "CMAES": (*_BOUNDED, "rel_initial_step"),
    "DA": (
        *("acceptance_par", "visit_par", "initial_temp", "restart_temp_ratio", "bound_strategy"),
        *("use_local_search", "local_search_algo", "x_tol", "f_tol", *_DERIVATIVE),
    ),
    "DE": (*_BOUNDED, "mutation_rate", "crossover_rate", "mutation_strategy"),
    "DMSPSO": (
        *(*_BOUNDED, *_SWARM, "local_coefficient", "global_coefficient"),
        *("subswarm_count", "regroup_period"),
    ),
    "GradientDescent": (
        *(*_STOPS, "g_tol", "bound_strategy", "base_learning_rate", "lr_decay", "update_rule"),
        *("beta1", "beta2", "epsilon", "momentum", "gradient_estimator", "gradient_samples"),
        *("coordinate_batch_size", "fd_epsilon", *_DERIVATIVE, "use_line_search"),
        *("max_linesearch", "line_search_c1", "line_search_rho"),
    ),
    "IMODE": (*_POPULATION, *_HISTORY, "minimum_population_size"),
    "j2020": ("population_size", "bound_strategy", "tau1", "tau2", "myEqs"),
    "JADE": (
        *(*_BOUNDED, "c", "archive_size_ratio", "minimum_population_size"),
        *("mutation_strategy", "reduction_strategy"),
    ),
    "jSO": (*_BOUNDED, *_HISTORY, "minimum_population_size"),
    "L_BFGS": _QUASI_NEWTON,
    "L_BFGS_B": _QUASI_NEWTON,
    "LSHADE": (
        *(*_BOUNDED, *_HISTORY, "minimum_population_size"),
        *("mutation_strategy", "reduction_strategy"),
    ),
    "LSHADE_cnEpSin": (
        *(*_BOUNDED, "memory_size", "archive_rate", "minimum_population_size", "p_best_fraction"),
        *("rotation_probability", "neighborhood_fraction", "freq_init", "sin_freq_base"),
        *("learning_period", "epsilon"),
    ),
    "LSRTDE": (*_POPULATION, "memory_size", "success_rate"),
    "NelderMead": (*_STOPS, "bound_strategy", "locality_factor"),
    "NLSHADE_LBC": (*_POPULATION, *_HISTORY),
    "NLSHADE_RSP": (*_POPULATION, *_HISTORY),
    "PSO": (*_BOUNDED, *_SWARM, "social_coefficient"),
    "RCMAES": _RESTARTED_CMAES,
    "RDEX": (
        *(*_POPULATION, "memory_size", "success_rate"),
        *("eb_hybrid_rate_init", "perturbation_rate"),
    ),
    "SPSO2011": (*_POPULATION, *_SWARM, "social_coefficient", "informant_degree", "normalize"),
}

#: SPSO2011 documents these second names, but its defaults for the first names override them.
_SPSO_SYNONYMS = {
    "phi_personal": "cognitive_coefficient",
    "phi_social": "social_coefficient",
    "neighborhood_size": "informant_degree",
}
#: Options that are documented and never read, with their documented values. These values say
#: nothing wrong about a run, so a dictionary copied from minionpy's manual is accepted.
_UNREAD: dict[str, dict[str, object]] = {
    **{name: {"bound_strategy": "reflect-random"} for name in ("ABC", "IMODE", "SPSO2011")},
    **{name: {"bound_strategy": "random"} for name in ("LSRTDE", "RDEX")},
    **{
        name: {"bound_strategy": "reflect-random", "minimum_population_size": 4}
        for name in ("NLSHADE_LBC", "NLSHADE_RSP")
    },
    "DA": {"maxiters": -1},
    "DMSPSO": {"social_coefficient": 1.5},
    "jSO": {"reduction_strategy": "linear"},
}

#: All other options are doubles, except those with choices.
_WHOLE = {
    *("maxiters", "population_size", "minimum_population_size", "memory_size", "limit", "m"),
    *("informant_degree", "subswarm_count", "regroup_period", "max_restarts", "max_linesearch"),
    *("N_points_derivative", "gradient_samples", "coordinate_batch_size", "learning_period"),
}
_LARGEST_WHOLE = 2**31 - 1
_SWITCHES = {"normalize", "use_local_search", "use_line_search"}
_PLAIN_MUTATIONS = (
    *("best1bin", "best1exp", "rand1bin", "rand1exp"),
    *("current_to_pbest1bin", "current_to_pbest1exp"),
)
_CHOICES = {
    "bound_strategy": ("random", "reflect", "reflect-random", "clip", "periodic", "none"),
    "gradient_estimator": ("coordinate_fd", "random_direction_fd"),
    "local_search_algo": ("L_BFGS_B", "NelderMead"),
    "mutation_strategy": (*_PLAIN_MUTATIONS, "current_to_pbest_A_1bin", "current_to_pbest_A_1exp"),
    "reduction_strategy": ("linear", "exponential", "agsk"),
    "update_rule": ("adam", "gd", "sgd"),
}


def _typed(name: str, option: str, value: object) -> object:
    """The value in the one type that minionpy reads for this option."""
    if option in _CHOICES:
        has_no_archive = name == "DE" and option == "mutation_strategy"
        choices = _PLAIN_MUTATIONS if has_no_archive else _CHOICES[option]
        if value not in choices:
            raise unknown(f"{option} of minionpy's {name}", str(value), choices)
        return str(value)
    if option in _SWITCHES:
        if value not in (True, False):
            raise ValueError(f"{option} must be True or False, not {value!r}")
        return bool(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise ValueError(f"{option} must be a number, not {value!r}")
    number = float(value)
    if option not in _WHOLE:
        return number
    if not number.is_integer() or abs(number) > _LARGEST_WHOLE:
        raise ValueError(f"{option} must be a whole number below 2^31, not {value!r}")
    return int(number)


def _check_unread(name: str, option: str, value: object) -> None:
    switches_off = option in _STOPS and isinstance(value, int | float) and value < 0
    message = f"minionpy's {name} never reads the option {option!r}; leave it out"
    if value != _UNREAD[name][option] and not switches_off:
        raise ValueError(message)
    warn_of_run(message)


def checked(name: str, options: dict[str, Any]) -> dict[str, Any]:
    """The options as minionpy must get them. Raises ValueError for one that it would ignore."""
    passed: dict[str, Any] = {}
    for given, value in options.items():
        option = _SPSO_SYNONYMS.get(given, given) if name == "SPSO2011" else given
        if option in _UNREAD.get(name, {}):
            _check_unread(name, option, value)
            continue
        check_options(f"minionpy's {name}", [option], OPTIONS[name])
        typed = _typed(name, option, value)
        if passed.setdefault(option, typed) != typed:
            raise ValueError(f"minionpy's {name} has two names for {option!r}; give only one")
    return passed
