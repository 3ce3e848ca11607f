"""`pymoo:NAME(options)` in a campaign."""

import functools
import importlib
import inspect
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.optimize import minimize

from cecbench import Recorder
from cecbench.adapting import (
    Array,
    listing,
    off_centre,
    prepare_off_centre,
    rehearsed,
    reseeded,
    unknown,
)
from cecbench_pymoo._options import check_options
from cecbench_pymoo._problem import CECProblem, ProtocolTermination

#: pymoo's algorithms for one objective of real variables, and their modules.
ALGORITHMS = {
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


class _OffCentreProblem(CECProblem):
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
    return getattr(
        importlib.import_module(f"pymoo.algorithms.soo.nonconvex.{ALGORITHMS[name]}"), name
    )


def _optimize(pattern: Any, fitted: bool, run: Recorder, rng: np.random.Generator) -> None:
    off = isinstance(pattern, algorithm_class("DIRECT"))
    problem = (_OffCentreProblem if off else CECProblem).for_run(run, rng)
    algorithm = reseeded(pattern, problem.run_seed or 1)
    termination: Any = None
    if type(algorithm.termination).__module__.startswith("pymoo.algorithms"):
        termination = ProtocolTermination()  # in place of the class's own, such as NicheGA's
    if isinstance(algorithm, algorithm_class("NRBO")) and fitted:
        # Its step size follows a generation limit, which is also its end.
        algorithm.max_iteration = math.ceil(run.budget / algorithm.pop_size)
        termination = ("n_gen", algorithm.max_iteration)
    minimize(problem, algorithm, termination, copy_algorithm=False, seed=problem.run_seed)


def adopt(thing: Any, options: dict[str, Any]) -> Callable[..., None]:
    """The entry point for pymoo's algorithms and their classes."""
    kind = thing if isinstance(thing, type) else type(thing)
    if not issubclass(kind, Algorithm):
        raise ValueError(f"{kind.__name__} is from pymoo, but is no algorithm")
    if thing is kind:
        check_options(kind, options)
        thing = kind(**options)
    elif options:
        raise ValueError("options go with a class; this algorithm is made already")
    if thing.problem is not None:
        raise ValueError(f"this {kind.__name__} is set up for a problem already; give a new one")
    if isinstance(thing, algorithm_class("DIRECT")):
        prepare_off_centre()
    stock = inspect.signature(algorithm_class("NRBO")).parameters["max_iteration"].default
    fitted = "max_iteration" not in options and getattr(thing, "max_iteration", stock) == stock
    return rehearsed(functools.partial(_optimize, reseeded(thing, 1), fitted))


@listing(ALGORITHMS.keys)
def optimizer(name: str, options: dict[str, Any]) -> Callable[..., None]:
    """The entry point for the prefix `pymoo:`."""
    return adopt(algorithm_class(name), options)
