"""`pymoo:NAME(options)` in a campaign."""

import functools
import importlib.util
import inspect
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.mixed import MixedVariableSampling
from pymoo.optimize import minimize

from cecbench import Recorder
from cecbench.adapting import (
    NATIVE,
    VALUE,
    Array,
    EvenBox,
    EvenValues,
    defaults_of,
    form_of,
    listing,
    off_centre,
    prepare_off_centre,
    rehearsed,
    reseeded,
    unknown,
    warn_of_run,
    with_defaults,
)
from cecbench_pymoo._options import OF_CONSTRAINTS, check
from cecbench_pymoo._problem import CECProblem, ProtocolTermination, is_kind

#: pymoo's algorithms for one objective of real variables, and their modules.
_MODULES = {
    "BIPOPCMAES": "cmaes",
    "BRKGA": "brkga",
    "CMAES": "cmaes",
    "DE": "de",
    "DIRECT": "direct",
    "EPPSO": "pso_ep",
    "ES": "es",
    "G3PCX": "g3pcx",
    "GA": "ga",
    "ISRES": "isres",
    "NRBO": "nrbo",
    "NelderMead": "nelder",
    "NicheGA": "ga_niching",
    "PSO": "pso",
    "PatternSearch": "pattern",
    "RandomSearch": "random_search",
    "SRES": "sres",
    "SimpleCMAES": "cmaes",
}
#: Those that the installed pymoo has: 0.6.1.5 lacks NRBO.
ALGORITHMS = {
    name: path
    for name, module in _MODULES.items()
    if importlib.util.find_spec(path := f"pymoo.algorithms.soo.nonconvex.{module}")
}

#: With one of these options, a user has described the search in the function's own coordinates.
_IN_OWN_COORDINATES = {
    *("x0", "initial", "sampling", "repair", "crossover", "mutation", "callback", "opts"),
    *("func_params", "sigma", "tolx", "CMA_stds", "typical_x", "fixed_variables"),
}


class _EvenProblem(CECProblem):
    """In a campaign only the record is read, so pymoo can have values that suit it."""

    values: EvenValues
    box: EvenBox | None = None

    def _evaluate(self, x: Array, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        super()._evaluate(self.box.point(x) if self.box else x, out, *args, **kwargs)
        out["F"] = self.values.of(out["F"])


class _OffCentreProblem(_EvenProblem):
    def set_up_framework(self) -> None:
        super().set_up_framework()
        self._move = off_centre(self.recorder.function, self.sample(1)[0])

    def _evaluate(self, x: Array, *args: Any, **kwargs: Any) -> None:
        moved = np.array(x, dtype=float, order="C")
        for point in moved:
            self._move(point)
        super()._evaluate(moved, *args, **kwargs)


def algorithm_class(name: str) -> Any:
    """pymoo's class of this name."""
    if name not in ALGORITHMS:
        raise unknown("pymoo algorithm", name, ALGORITHMS)
    return getattr(importlib.import_module(ALGORITHMS[name]), name)


def _is_nrbo(algorithm: Any) -> bool:
    return "NRBO" in ALGORITHMS and isinstance(algorithm, algorithm_class("NRBO"))


def _has_stock_limit(algorithm: Any) -> bool:
    """Whether it is NRBO, with the default of its generation limit."""
    if not _is_nrbo(algorithm):
        return False
    stock = inspect.signature(algorithm_class("NRBO")).parameters["max_iteration"].default
    return bool(getattr(algorithm, "max_iteration", stock) == stock)


def _usual_form(algorithm: Any) -> str:
    """pymoo's CMA-ES does not follow constraints, and a user's own class may not."""
    is_pymoos = type(algorithm).__module__.startswith("pymoo.") or is_kind(algorithm, "SRES")
    return NATIVE if is_pymoos and not is_kind(algorithm, "CMAES", "SimpleCMAES") else VALUE


def _optimize(
    pattern: Any,
    fitted: bool,
    options: list[str] | None,
    chosen: str | None,
    run: Recorder,
    rng: np.random.Generator,
) -> None:
    """`options` names the user's, or is None for an object or a class that may hold any."""
    off = isinstance(pattern, algorithm_class("DIRECT"))
    problem = (_OffCentreProblem if off else _EvenProblem).for_run(
        run, rng, form_of(chosen, _usual_form(pattern))
    )
    for name, option in OF_CONSTRAINTS.items():
        if option in (options or ()) and is_kind(pattern, name) and not problem.is_native:
            raise ValueError(
                f"pymoo's {name} ignores the option {option!r} unless it gets constraints natively"
            )
    problem.values = EvenValues(run, options or (), of_costs=problem.is_native)
    if options is not None and not off and _IN_OWN_COORDINATES.isdisjoint(options):
        box = problem.box = EvenBox(run.function, if_extreme=True)
        problem.xl, problem.xu = box.lower.astype(float), box.upper.astype(float)
    algorithm = reseeded(pattern, problem.run_seed or 1)
    termination: Any = None
    if type(algorithm.termination).__module__.startswith("pymoo.algorithms"):
        termination = ProtocolTermination()  # in place of the class's own, such as NicheGA's
    generations = math.ceil(run.budget / algorithm.pop_size) if _is_nrbo(algorithm) else 0
    if fitted:
        # NRBO's step size follows a generation limit, which is also its end.
        algorithm.max_iteration = generations
        termination = ("n_gen", algorithm.max_iteration)
    elif _is_nrbo(algorithm) and algorithm.max_iteration > 1.1 * generations + 1:
        warn_of_run(
            f"The budget ends NRBO's schedule early. Give it max_iteration={generations}, or "
            "leave that option out."
        )
    minimize(problem, algorithm, termination, copy_algorithm=False, seed=problem.run_seed)


def _plain_settings(kind: type, thing: Any) -> dict[str, Any]:
    """The class's defaults, or for an algorithm that is made already, what it holds of them."""
    defaults = defaults_of(kind)
    defaults.pop("output", None)  # it only prints
    if thing is kind:
        return defaults
    return {name: vars(thing)[name] for name in defaults if name in vars(thing)}


def adopt(thing: Any, options: dict[str, Any]) -> Callable[..., None]:
    """The entry point for pymoo's algorithms and their classes."""
    kind = thing if isinstance(thing, type) else type(thing)
    if not issubclass(kind, Algorithm):
        raise ValueError(f"{kind.__name__} is from pymoo, but is no algorithm")
    defaults, options = _plain_settings(kind, thing), dict(options)
    chosen = options.pop("constraints", None)
    given = list(options) if thing is kind and kind.__module__.startswith("pymoo.") else None
    if thing is kind:
        check(kind, options)
        thing = kind(**options)
    elif options:
        raise ValueError("options go with a class; this algorithm is made already")
    if isinstance(
        getattr(getattr(thing, "initialization", None), "sampling", None), MixedVariableSampling
    ):
        raise ValueError(
            f"{kind.__name__} needs variables by name, and a function takes a vector. Use "
            "pymoo:GA: the function rounds its whole-number variables itself"
        )
    if thing.problem is not None:
        raise ValueError(f"this {kind.__name__} is set up for a problem already; give a new one")
    if isinstance(thing, algorithm_class("DIRECT")):
        prepare_off_centre()
    fitted = "max_iteration" not in options and _has_stock_limit(thing)
    form = form_of(chosen, _usual_form(thing))
    optimize = functools.partial(_optimize, reseeded(thing, 1), fitted, given, chosen)
    return with_defaults(rehearsed(optimize), defaults | {"constraints": form})


@listing(ALGORITHMS.keys)
def optimizer(name: str, options: dict[str, Any]) -> Callable[..., None]:
    """The entry point for the prefix `pymoo:`."""
    return adopt(algorithm_class(name), options)
