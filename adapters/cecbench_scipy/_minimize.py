"""Run SciPy's optimizers with the settings under which they follow the protocol."""

import contextlib
import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize

from cecbench import Record, RunFinished
from cecbench.adapting import off_centre, starts, unknown
from cecbench_scipy._objective import CECObjective

#: The methods of `minimize` that need no derivatives: their options that limit the effort, and
#: whether they take bounds.
_LOCAL = {
    "nelder-mead": (("maxiter", "maxfev"), True),
    "powell": (("maxiter", "maxfev"), True),
    "l-bfgs-b": (("maxiter", "maxfun"), True),
    "tnc": (("maxfun",), True),
    "cobyla": (("maxiter",), True),
    "cobyqa": (("maxiter", "maxfev"), True),
    "slsqp": (("maxiter",), True),
    "trust-constr": (("maxiter",), True),
    "bfgs": (("maxiter",), False),
    "cg": (("maxiter",), False),
}
#: Options that the adapter owns. Worker processes would count on copies of the recorder.
_RESERVED = {"func", "fun", "bounds", "args", "rng", "seed", "workers", "vectorized", "callback"}


def _limit(objective: CECObjective) -> int:
    """An effort limit that the recorder reaches first, and that fits a C integer."""
    return min(2 * objective.recorder.budget + 1000, 2**31 - 1)


def _differential_evolution(objective: CECObjective, options: dict[str, Any]) -> None:
    run, rng = objective.recorder, np.random.default_rng(objective.run_seed)
    # The default tolerance is relative to the value, bias included, and ends runs early.
    defaults = {"tol": 0, "polish": False, "maxiter": _limit(objective), "updating": "deferred"}
    if not run.function.bounded:
        defaults["init"] = starts(run.function, rng, options.get("popsize", 15) * run.dim)
    settings = defaults | options
    batched = settings["updating"] == "deferred"
    optimize.differential_evolution(
        objective.vectorized if batched else run,
        objective.bounds,
        vectorized=batched,
        callback=objective.callback,
        rng=rng,
        **settings,
    )


def _dual_annealing(objective: CECObjective, options: dict[str, Any]) -> None:
    defaults = {"x0": objective.x0, "maxiter": _limit(objective), "maxfun": _limit(objective)}
    rng = np.random.default_rng(objective.run_seed).spawn(1)[0]  # x0 took the first draws
    optimize.dual_annealing(objective.recorder, objective.bounds, rng=rng, **defaults | options)


def _direct(objective: CECObjective, options: dict[str, Any]) -> None:
    run = objective.recorder
    move = off_centre(run.function, objective.x0)

    def value(x: Any) -> Any:
        move(x)  # SciPy makes a new array for each call
        return run(x)

    # DIRECT allocates for maxfun and maxiter, and each iteration takes two points or more.
    defaults = {"maxfun": run.budget + 1000, "maxiter": run.budget, "vol_tol": 0, "len_tol": 0}
    optimize.direct(value, objective.bounds, **defaults | options)


def _minimize(objective: CECObjective, options: dict[str, Any]) -> None:
    settings: dict[str, Any] = {"method": "L-BFGS-B", "x0": objective.x0} | options
    limits, takes_bounds = _LOCAL[settings["method"].lower()]
    settings["options"] = dict.fromkeys(limits, _limit(objective)) | options.get("options", {})
    bounds = objective.bounds if takes_bounds and objective.recorder.function.bounded else None
    optimize.minimize(objective.recorder, bounds=bounds, **settings)


_Driver = Callable[[CECObjective, dict[str, Any]], None]
_DRIVERS: dict[str, _Driver] = {
    "differential_evolution": _differential_evolution,
    "dual_annealing": _dual_annealing,
    "direct": _direct,
    "minimize": _minimize,
}


def driver(name: str, options: dict[str, Any]) -> _Driver:
    """What runs the optimizer of this name, once its options are known to exist."""
    if name not in _DRIVERS:
        raise unknown("SciPy optimizer", name, _DRIVERS)
    known = inspect.signature(getattr(optimize, name)).parameters.keys() - _RESERVED
    for option in options.keys() - known:
        if option in _RESERVED:
            raise ValueError(f"cecbench sets {option!r} itself, to keep the count and the seed")
        raise unknown(f"option of SciPy's {name}", option, known)
    if (method := str(options.get("method", "L-BFGS-B"))).lower() not in _LOCAL:
        raise unknown("derivative-free method of SciPy's minimize", method, _LOCAL)
    return _DRIVERS[name]


def minimize(
    objective: CECObjective, optimizer: str = "differential_evolution", **options: Any
) -> Record:
    """Run until the protocol or the optimizer ends the run, and give the record.

    Args:
        objective: Its seed also seeds the optimizer.
        optimizer: differential_evolution, dual_annealing, direct or minimize.
        options: That function's arguments, such as `popsize=5` or `method="Nelder-Mead"`.
    """
    drive = driver(optimizer, options)
    with contextlib.suppress(RunFinished):
        drive(objective, options)
    return objective.recorder.record
