"""SciPy's optimizers, with the settings under which they follow the protocol."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import optimize

from cecbench import Evaluation, Recorder
from cecbench.adapting import (
    Array,
    EvenBox,
    EvenValues,
    off_centre,
    solved_at_centre,
    starts,
    values_or_inf,
)
from cecbench_scipy._constraints import for_local_methods, for_ranking
from cecbench_scipy._options import LOCAL, names_in

Options = dict[str, Any]
_SHGO_DIM = 10
#: The share by which a search must have improved, for another to follow it.
_LEAST_GAIN = 1e-6
#: With one of these options, a user has described the search in the function's own coordinates.
_IN_OWN_COORDINATES = {
    *("bounds", "constraints", "jac", "hess", "hessp", "take_step", "accept_test", "callback"),
    *("initial_simplex", "direc", "stepsize", "eps", "xatol", "xtol", "rhobeg", "scale", "offset"),
    *("stepmx", "initial_tr_radius", "final_tr_radius", "symmetry"),
}


def _is_in_own_coordinates(options: Options) -> bool:
    is_own_code = callable((options.get("minimizer_kwargs") or options).get("method"))
    return is_own_code or not _IN_OWN_COORDINATES.isdisjoint(names_in(options))


@dataclass(frozen=True)
class Start:
    """One run, as a driver gets it. `parts` is there if it gets constraints natively."""

    run: Recorder
    bounds: Any
    x0: Array
    seed: int | None
    values: EvenValues
    parts: Callable[[Array], Evaluation] | None = None

    @property
    def limit(self) -> int:
        """An effort limit that the recorder reaches first, and that fits a C integer."""
        return min(2 * self.run.budget + 1000, 2**31 - 1)

    @property
    def rng(self) -> np.random.Generator:
        """A generator apart from the one that drew x0."""
        return np.random.default_rng(self.seed).spawn(1)[0]

    @property
    def objective(self) -> Callable[[Array], Any]:
        """The run, with values that SciPy's tolerances and differences can take."""
        if (parts := self.parts) is not None:
            return lambda x: self.values.of(float(parts(x).cost))
        return self.run if self.values.is_own else self.values

    def seen_through(self, point: Callable[[Array], Array]) -> "Start":
        """Itself with constraints that take the coordinates of which `point` gives the point."""
        parts = self.parts
        return replace(self, parts=parts and (lambda u: parts(point(u))))

    def with_constraints(self, options: Options, *, for_population: bool = False) -> Options:
        """The options, with native constraints before any of the user's own."""
        if self.parts is None:
            return options
        x0, own = (
            np.asarray(options.get("x0", self.x0), dtype=float),
            options.get("constraints", ()),
        )
        ours = for_ranking(self.parts) if for_population else for_local_methods(self.parts, x0)
        return options | {
            "constraints": [*ours, *(own if isinstance(own, list | tuple) else [own])]
        }

    def evened(self, options: Options) -> tuple["Start", Callable[[Array], Any], Options]:
        """For a method with one step size: the start, the run and the options in an `EvenBox`."""
        box = EvenBox(self.run.function)
        if box.is_own or _is_in_own_coordinates(options):
            return self, self.objective, options
        x0 = box.coordinates(np.asarray(options.get("x0", self.x0), dtype=float))
        start = replace(
            self.seen_through(box.point), bounds=optimize.Bounds(box.lower, box.upper), x0=x0
        )
        return start, lambda u: self.objective(box.point(u)), options | {"x0": x0}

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
    settings = start.with_constraints(defaults | options, for_population=True)
    # SciPy's `vectorized` would hand batches to the user's constraints too.
    batched = settings["updating"] == "deferred" and not settings.get("constraints")
    try:
        optimize.differential_evolution(
            (lambda x: start.values.of(values_or_inf(run, columns(x))))
            if batched
            else start.objective,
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


def _moved(start: Start) -> Callable[[Array], Any]:
    """The run, with the centre of the box moved to the start."""
    objective, move = start.objective, off_centre(start.run.function, start.x0)

    def value(x: Array) -> Any:
        move(x)
        return objective(x)

    return value


def _direct(start: Start, options: Options) -> None:
    # DIRECT allocates for maxfun and maxiter, and each iteration takes two points or more.
    budget = start.run.budget
    defaults = {"maxfun": budget + 1000, "maxiter": budget, "vol_tol": 0, "len_tol": 0}
    optimize.direct(_moved(start), start.bounds, **defaults | options)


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
    f = start.run.function
    if not _is_in_own_coordinates(options):
        # It has no seed, and samples the centre early on.
        box, move, objective = EvenBox(f), off_centre(f, start.x0), start.objective

        def point(u: Array) -> Array:
            move(x := np.array(box.point(u), dtype=float))
            return x

        centre = (box.lower + box.upper) / 2
        settings = replace(start.seen_through(point), x0=centre).with_constraints(options)
        optimize.shgo(
            lambda u: objective(point(u)), optimize.Bounds(box.lower, box.upper), **settings
        )
        if not start.values.is_own and (best := start.run.best_x) is not None:
            # It keeps each local search to one cell, and the move can put the optimum in the next.
            _minimize(replace(start, x0=best), {"method": "SLSQP", "options": {"ftol": 1e-12}})
    elif solved_at_centre(f):
        raise ValueError(
            f"shgo samples the centre of the box, which is the optimum of {f!r}. It cannot be "
            "moved off there with options that hold coordinates, such as constraints"
        )
    else:
        optimize.shgo(start.objective, start.bounds, **start.with_constraints(options))


def _minimize(start: Start, options: Options) -> None:
    """Under constraints a method often stalls, so it goes on from its best while that helps."""
    run, before = start.run, np.inf
    _search_locally(start, options)
    is_repeated = start.parts is not None and options.keys() <= {"method", "x0"}
    while is_repeated and run.best_f + _LEAST_GAIN * abs(run.best_f) < before and not run.done:
        before = run.best_f
        _search_locally(start, options | {"x0": run.best_x})


def _search_locally(start: Start, options: Options) -> None:
    start, objective, options = start.evened(options)
    if start.parts is not None:
        options = start.with_constraints(options | {"method": options.get("method") or "SLSQP"})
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
