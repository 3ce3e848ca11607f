"""SciPy's optimizers, with the settings under which they follow the protocol."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import optimize

from cecbench import Recorder
from cecbench.adapting import Array, EvenBox, off_centre, starts, values_or_inf
from cecbench_scipy._options import LOCAL

Options = dict[str, Any]
_SHGO_DIM = 10
#: With one of these options, a user has described the search in the function's own coordinates.
_IN_OWN_COORDINATES = {
    "bounds",
    "constraints",
    "jac",
    "hess",
    "take_step",
    "accept_test",
    "callback",
}


@dataclass(frozen=True)
class Start:
    """One run, as a driver gets it."""

    run: Recorder
    bounds: Any
    x0: Array
    seed: int | None

    @property
    def limit(self) -> int:
        """An effort limit that the recorder reaches first, and that fits a C integer."""
        return min(2 * self.run.budget + 1000, 2**31 - 1)

    @property
    def rng(self) -> np.random.Generator:
        """A generator apart from the one that drew x0."""
        return np.random.default_rng(self.seed).spawn(1)[0]

    def evened(self, options: Options) -> tuple["Start", Callable[[Array], Any], Options]:
        """For a method with one step size: the start, the run and the options in an `EvenBox`."""
        box = EvenBox(self.run.function)
        if box.is_own or options.keys() & _IN_OWN_COORDINATES:
            return self, self.run, options
        x0 = box.coordinates(np.asarray(options.get("x0", self.x0), dtype=float))
        start = replace(self, bounds=optimize.Bounds(box.lower, box.upper), x0=x0)
        return start, lambda u: self.run(box.point(u)), options | {"x0": x0}

    def local(self, settings: Options) -> Options:
        """Settings for `minimize`, with the bounds if its method takes them."""
        settings = settings | {"method": settings.get("method") or "L-BFGS-B"}
        takes_bounds = LOCAL.get(str(settings["method"]).lower(), ((), False))[1]
        return (
            {"bounds": self.bounds} if takes_bounds and self.run.function.bounded else {}
        ) | settings


def columns(x: Any) -> Array:
    """SciPy's (dim, S) batch as rows."""
    return np.ascontiguousarray(np.atleast_2d(np.transpose(x)))


def _differential_evolution(start: Start, options: Options) -> None:
    run, rng = start.run, np.random.default_rng(start.seed)
    # The default tolerance is relative to the value, bias included, and ends runs early.
    defaults = {"tol": 0, "polish": False, "maxiter": start.limit, "updating": "deferred"}
    if not run.function.bounded:
        defaults["init"] = starts(run.function, rng, options.get("popsize", 15) * run.dim)
    settings = defaults | options
    batched = settings["updating"] == "deferred"
    try:
        optimize.differential_evolution(
            (lambda x: values_or_inf(run, columns(x))) if batched else run,
            start.bounds,
            vectorized=batched,
            callback=lambda *_, **__: run.done,
            rng=rng,
            **settings,
        )
    except RuntimeError as error:
        # SciPy takes the objective's own TypeError or ValueError for a fault of a parallel map.
        if "map-like callable" in str(error) and error.__cause__ is not None:
            raise error.__cause__ from None
        raise


def _dual_annealing(start: Start, options: Options) -> None:
    start, objective, options = start.evened(options)
    settings = {"x0": start.x0, "maxiter": start.limit, "maxfun": start.limit} | options
    if local := options.get("minimizer_kwargs"):  # with any, SciPy drops the bounds
        settings["minimizer_kwargs"] = start.local(local)
    optimize.dual_annealing(objective, start.bounds, rng=start.rng, **settings)


def _moved(start: Start, *, copy: bool) -> Callable[[Array], Any]:
    """The run, with the centre of the box moved to the start."""
    run, move = start.run, off_centre(start.run.function, start.x0)

    def value(x: Array) -> Any:
        x = np.array(x, dtype=float) if copy else x
        move(x)
        return run(x)

    return value


def _direct(start: Start, options: Options) -> None:
    # DIRECT allocates for maxfun and maxiter, and each iteration takes two points or more.
    budget = start.run.budget
    defaults = {"maxfun": budget + 1000, "maxiter": budget, "vol_tol": 0, "len_tol": 0}
    optimize.direct(_moved(start, copy=False), start.bounds, **defaults | options)


def _basinhopping(start: Start, options: Options) -> None:
    start, objective, options = start.evened(options)
    settings = {"x0": start.x0, "niter": start.limit} | options
    settings["minimizer_kwargs"] = start.local(options.get("minimizer_kwargs") or {})
    optimize.basinhopping(objective, rng=start.rng, **settings)


def _shgo(start: Start, options: Options) -> None:
    if start.run.dim > _SHGO_DIM:
        raise ValueError(
            f"shgo triangulates the box, which above D = {_SHGO_DIM} takes more time and memory "
            f"than a machine has; this function has D = {start.run.dim}"
        )
    # It has no seed, and samples the centre early on.
    optimize.shgo(_moved(start, copy=True), start.bounds, **options)


def _minimize(start: Start, options: Options) -> None:
    start, objective, options = start.evened(options)
    settings = start.local({"x0": start.x0} | options)
    limits = LOCAL.get(str(settings["method"]).lower(), ((), False))[0]
    settings["options"] = dict.fromkeys(limits, start.limit) | (options.get("options") or {})
    optimize.minimize(objective, **settings)


DRIVERS: dict[str, Callable[[Start, Options], None]] = {
    "basinhopping": _basinhopping,
    "differential_evolution": _differential_evolution,
    "direct": _direct,
    "dual_annealing": _dual_annealing,
    "minimize": _minimize,
    "shgo": _shgo,
}
