"""`cma:NAME(options)`."""

import functools
import sys
from collections.abc import Callable
from typing import Any

import cma
import cma.restricted_gaussian_sampler
import numpy as np

from cecbench import Recorder
from cecbench.adapting import (
    NATIVE,
    TOLERANCE,
    CountedOnce,
    EvenBox,
    EvenValues,
    check_options,
    form_of,
    listing,
    rehearsed,
    seed_of,
    seeded_globals,
    starts,
    unknown,
    until_done,
    with_defaults,
)

#: More restarts than any budget allows.
_RESTARTING = {"CMA": {}, "IPOP": {"restarts": 10**6}, "BIPOP": {"restarts": 10**6, "bipop": True}}
#: The first step size, as a share of each coordinate's width.
_FIRST_STEP = 0.3
#: With one of these, a user has described the search in the function's own coordinates.
_IN_OWN_COORDINATES = {
    *("sigma0", "CMA_stds", "tolx", "tolxstagnation", "minstd", "maxstd", "mindx", "typical_x"),
    *("fixed_variables", "integer_variables", "scaling_of_variables", "transformation"),
}
_OURS = ("seed", "randn", "bounds", "maxfevals")
#: The options that take a class, which a spec can only name, and the modules that hold those.
_CLASSES = {
    "CMA_sampler": ("Gauss", (cma.sampler, cma.restricted_gaussian_sampler)),
    "AdaptSigma": ("CMAAdaptSigma", (cma.sigma_adaptation,)),
    "BoundaryHandler": ("Bound", (sys.modules[cma.BoundTransform.__module__],)),
}


def _with_classes(options: dict[str, Any]) -> dict[str, Any]:
    """The options with classes for their names, and with what a sampler needs beside it."""
    options = dict(options)
    for option, (prefix, modules) in _CLASSES.items():
        name = options.get(option)
        if not isinstance(name, str) or name in ("None", "True", "False"):  # pycma reads these
            continue
        classes = {
            each: kind
            for module in modules
            for each, kind in vars(module).items()
            if each.startswith(prefix)
        }
        last_name = name.rpartition(".")[2]
        if last_name not in classes:
            raise unknown(f"class for pycma's {option}", name, classes)
        options[option] = classes[last_name]
    needs = getattr(options.get("CMA_sampler"), "extend_cma_options", dict)
    return dict(needs()) | options


class _Lagrangian(cma.constraints_handler.AugmentedLagrangian):  # type: ignore[misc]
    """pycma's own makes a folder for its logs before they can be switched off."""

    logging = property(lambda _self: 0, lambda _self, _value: None)


class _Fitness(cma.ConstrainedFitnessAL):  # type: ignore[misc]
    _al: Any

    @property
    def al(self) -> Any:
        if self._al is None and self.dimension:
            self._al = _Lagrangian(self.dimension)
        return self._al


def _with_constraints(
    parts: CountedOnce,
    values: EvenValues,
    start: Callable[[], Any],
    step: float,
    options: dict[str, Any],
    restarts: dict[str, Any],
) -> None:
    """pycma's augmented Lagrangian, which knows only inequalities."""

    def inequalities(x: Any) -> list[float]:
        _, g, h, _ = parts(x)
        return [*g.tolist(), *(h - TOLERANCE).tolist(), *(-h - TOLERANCE).tolist()]

    fitness = _Fitness(
        lambda x: values.of(float(parts(x).cost)), inequalities, logging=0, archives=False
    )
    settings = {"callback": fitness.update, "init_callback": lambda _: fitness.reset(), **restarts}
    cma.fmin2(fitness, start, step, {"tolstagnation": 0} | options, **settings)


def _optimize(
    name: str, options: dict[str, Any], chosen: str | None, run: Recorder, rng: np.random.Generator
) -> None:
    f, own = run.function, {"verbose": -9, "seed": np.nan} | options
    is_native = f.constrained and form_of(chosen, NATIVE) == NATIVE
    box, values = EvenBox(f, if_extreme=True), EvenValues(run, options, of_costs=is_native)
    is_even = not box.is_own and _IN_OWN_COORDINATES.isdisjoint(options)
    lower, upper = (box.lower, box.upper) if is_even else (f.lower, f.upper)
    widths = upper - lower if is_even else f.init_upper - f.init_lower
    step = own.pop("sigma0", _FIRST_STEP * widths.max())
    if (widths != widths.max()).any():
        own.setdefault("CMA_stds", widths / widths.max())
    restarts = _RESTARTING[name] | {k: own.pop(k) for k in ("restarts", "incpopsize") if k in own}
    if f.bounded:
        own["bounds"] = [lower.tolist(), upper.tolist()]
    if f.dim == 1:  # there pycma raises an error when a step size meets its default cap
        own.setdefault("maxstd", np.inf)
    # With the seed NaN, pycma draws from the global generator as it finds it.
    with seeded_globals(seed_of(rng)), until_done(run):
        problem: tuple[Any, Any]
        if is_even:
            problem = lambda u: values(box.point(u)), lambda: box.coordinates(starts(f, rng))
        else:
            problem = run if values.is_own else values, lambda: starts(f, rng)
        if is_native:
            parts = CountedOnce((lambda u: run.evaluate(box.point(u))) if is_even else run.evaluate)
            _with_constraints(parts, values, problem[1], step, own, restarts)
        else:
            cma.fmin2(*problem, step, own, **restarts)


@listing(_RESTARTING.keys)
def optimizer(name: str, options: dict[str, Any]) -> Callable[..., None]:
    """Set up pycma's CMA-ES. Every start is at a uniform point.

    Args:
        name: "CMA", or with restarts "IPOP" or "BIPOP".
        options: pycma's options, `restarts`, `incpopsize`, `constraints`, and the first step
            size `sigma0`. That is the step along the widest coordinate, and the others are in
            proportion to their widths.

    Returns:
        A function `optimize(run, rng)`.

    Raises:
        ValueError: The name or an option is unknown, or the option is one that the run sets.
    """
    if name not in _RESTARTING:
        raise unknown("method of pycma", name, _RESTARTING)
    options = dict(options)
    form = form_of(chosen := options.pop("constraints", None), NATIVE)
    known = [*cma.CMAOptions(), "sigma0", *(("restarts", "incpopsize") if name != "CMA" else ())]
    check_options(f"pycma's {name}", options, known, _OURS)
    optimize = rehearsed(functools.partial(_optimize, name, _with_classes(options), chosen))
    defaults = {"sigma0": f"{_FIRST_STEP} x width", "popsize": "4 + 3 ln D", "constraints": form}
    return with_defaults(optimize, defaults)
