"""`minionpy:NAME(options)`."""

import functools
from collections.abc import Callable
from typing import Any

import minionpy
import numpy as np

from cecbench import Function, Recorder, RunFinished
from cecbench.adapting import (
    EvenBox,
    EvenValues,
    listing,
    rehearsed,
    seed_of,
    starts,
    unknown,
    until_done,
)
from cecbench_minionpy._options import OPTIONS, checked

_LOCAL = ("NelderMead", "DA", "L_BFGS", "L_BFGS_B", "GradientDescent")
#: In these, the tolerance `x_tol` begins a restart. In the others it ends the run.
_RESTARTING = ("BIPOP_aCMAES", "RCMAES")
#: Without a start, these would begin at the centre of the box.
_CMAES = ("CMAES", "ACMAES", *_RESTARTING)
#: With one of these options, the user has said when the search is to end.
_LIMITS = ("maxiters", "max_restarts")


class _Objective:
    """The run, in a form that minionpy survives the end of.

    Some population methods crash on a generation that passes their budget, so they are stopped at
    once. The local ones would swallow that exception, and get one constant until their callback.

    Attributes:
        error: What a user's objective has raised. minionpy swallows that too, or changes its type.
    """

    def __init__(self, run: Recorder, box: EvenBox, values: EvenValues, local: bool) -> None:
        self._run, self._box, self._values, self._local = run, box, values, local
        self.error: BaseException | None = None

    def is_over(self, _state: object = None) -> bool:
        """Whether nothing more is to be evaluated. It serves as minionpy's callback."""
        return self._run.done or self.error is not None

    def __call__(self, points: list[list[float]]) -> list[float]:
        values: list[float] = []
        try:
            if not self.is_over():
                values = self._values(self._box.point(np.array(points))).tolist()
        except BaseException as error:  # also Ctrl-C
            self.error = error
        if not self.is_over():
            return values
        if not self._local:
            raise RunFinished("the run has spent its budget or met the target")
        return [self._values.of(self._run.best_f)] * len(points)


def _first_points(name: str, options: dict[str, Any], f: Function) -> int:
    """How many starts to give. A population takes as many as it needs; the others evaluate all."""
    if name in _LOCAL or name in _CMAES:
        return 1
    return 0 if f.bounded else max(6 * f.dim**2, 40 * f.dim, options.get("population_size", 0))


def _optimize(name: str, options: dict[str, Any], run: Recorder, rng: np.random.Generator) -> None:
    f, seed, local = run.function, seed_of(rng), name in _LOCAL
    defaults = {} if name in _RESTARTING else {"x_tol": -1.0}
    is_limited = any(options.get(limit, -1) >= 0 for limit in _LIMITS)
    box, count = EvenBox(f), _first_points(name, options, f)
    objective = _Objective(run, box, EvenValues(run, options), local)
    with until_done(run):
        while not run.done:  # one that converges starts again elsewhere
            before = run.evaluations
            minimizer = minionpy.Minimizer(
                objective,
                list(zip(box.lower, box.upper, strict=True)),
                x0=box.coordinates(starts(f, rng, count)).tolist() or None,
                algo=name,
                maxevals=min(run.budget - before, 2**31 - 1),
                callback=objective.is_over if local else None,
                seed=seed,
                options=defaults | options,
            )
            try:
                minimizer.optimize()
            finally:
                if objective.error is not None:
                    raise objective.error from objective.error.__cause__
            seed = int(rng.integers(1, 2**31))
            if is_limited or run.evaluations == before:
                break


@listing(OPTIONS.keys)
def optimizer(name: str, options: dict[str, Any]) -> Callable[..., None]:
    """Set up one of minionpy's algorithms, so that it spends the whole budget.

    Args:
        name: Its name, such as "ARRDE".
        options: Its options, as minionpy names them.

    Returns:
        A function `optimize(run, rng)`.

    Raises:
        ValueError: The name or an option is unknown, or the option is one that the run sets.
    """
    if name not in OPTIONS:
        raise unknown("minionpy algorithm", name, OPTIONS)
    return rehearsed(functools.partial(_optimize, name, checked(name, options)))
