"""`pymoo:NAME(options)` in a campaign."""

import importlib
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.optimize import minimize

from cecbench import Recorder
from cecbench.adapting import Array, off_centre, prepare_off_centre, rehearsed, unknown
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


def optimizer(
    name: str, options: dict[str, Any]
) -> Callable[[Recorder, np.random.Generator], None]:
    """The entry point for the prefix `pymoo:`."""
    kind = algorithm_class(name)
    check_options(kind, options)
    if name == "DIRECT":
        prepare_off_centre()

    @rehearsed
    def optimize(run: Recorder, rng: np.random.Generator) -> None:
        problem = (_OffCentreProblem if name == "DIRECT" else CECProblem).for_run(run, rng)
        algorithm = kind(**options)
        if name == "NRBO":  # its step size follows a generation limit, which is also its end
            generations = math.ceil(run.budget / algorithm.pop_size)
            minimize(
                problem, kind(**{"max_iteration": generations, **options}), seed=problem.run_seed
            )
        else:
            minimize(problem, algorithm, ProtocolTermination(), seed=problem.run_seed)

    return optimize
