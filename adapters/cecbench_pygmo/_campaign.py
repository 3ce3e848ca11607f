"""`pygmo:NAME(options)`, and pygmo's algorithms as objects."""

import copy
import functools
from collections.abc import Callable
from typing import Any

import numpy as np
import pygmo

from cecbench import Recorder
from cecbench.adapting import (
    NATIVE,
    VALUE,
    check_options,
    form_of,
    listing,
    rehearsed,
    reseeded,
    seed_of,
    unknown,
    until_done,
    warn_of_run,
    with_defaults,
)
from cecbench_pygmo._algorithms import NAMES, OURS, made, options_of, usual_size
from cecbench_pygmo._length import Length, stated
from cecbench_pygmo._problem import first_population


def _evaluate_here(algorithm: Any) -> None:
    """Replace any batch evaluator with the problem's own, which gives the same search.

    pygmo's others work on copies of the problem in other processes, where nothing is counted.
    """
    for kind in (pygmo.cmaes, pygmo.gaco, pygmo.pso_gen):
        if algorithm.is_(kind) and hasattr(kind, "set_bfe"):
            algorithm.extract(kind).set_bfe(pygmo.bfe(pygmo.member_bfe()))
    if algorithm.is_(pygmo.mbh):
        _evaluate_here(algorithm.extract(pygmo.mbh).inner_algorithm)


def _seed(algorithm: Any, seed: int) -> Any:
    """The algorithm, with its seed set, and that of one within it."""
    if algorithm.has_set_seed():
        algorithm.set_seed(seed)
    if algorithm.is_(pygmo.mbh):
        _seed(algorithm.extract(pygmo.mbh).inner_algorithm, seed)
    return algorithm


def _form(algorithm: Any, chosen: str | None) -> str:
    """The form in which it gets constraints, or ValueError if it would refuse them."""
    is_cobyla = (
        algorithm.is_(pygmo.nlopt) and algorithm.extract(pygmo.nlopt).get_solver_name() == "cobyla"
    )
    does_best = is_cobyla or algorithm.is_(pygmo.cstrs_self_adaptive)
    takers = pygmo.compass_search, pygmo.gaco, pygmo.ihs, pygmo.mbh
    may_take = does_best or any(map(algorithm.is_, takers)) or algorithm.extract(object) is not None
    if chosen == NATIVE and not may_take:
        raise ValueError(
            f"pygmo's {algorithm.get_name()!r} takes no constraints; give it constraints='value'"
        )
    return form_of(chosen, NATIVE if does_best else VALUE)


def _by_class(
    kind: Any,
    name: str,
    options: dict[str, Any],
    size: int,
    chosen: str | None,
    run: Recorder,
    rng: np.random.Generator,
) -> None:
    seed, fenced = seed_of(rng), name == "xnes" and "force_bounds" not in options
    if fenced:
        options = options | {"force_bounds": False}
    algorithm = made(kind, name, options, max(1, run.budget - size), size, run.dim)
    form = _form(algorithm, chosen)
    with until_done(run):
        _seed(algorithm, seed).evolve(
            first_population(run, rng, size, seed, options, fenced=fenced, form=form)
        )


def _by_object(
    pattern: Any, name: str, size: int, chosen: str | None, run: Recorder, rng: np.random.Generator
) -> None:
    """An object's generations cannot be changed, so it is called until the run is over."""
    seed = seed_of(rng)
    wrapped = isinstance(pattern, pygmo.algorithm)
    algorithm = _seed(
        copy.deepcopy(pattern) if wrapped else pygmo.algorithm(reseeded(pattern, seed)), seed
    )
    _evaluate_here(algorithm)
    length = Length(algorithm, name, run.budget - size, size, run.dim)
    if warning := length.cut_short():
        warn_of_run(warning)
    with until_done(run):
        population = first_population(run, rng, size, seed, form=_form(algorithm, chosen))
        is_first_call = True
        while not run.done:
            before = run.evaluations
            population = algorithm.evolve(population)
            spent = run.evaluations - before
            if is_first_call and name and run.remaining > size:
                warn_of_run(length.ended_early(spent))
            if spent == 0:
                break
            is_first_call = False


def _size(options: dict[str, Any], name: str) -> int:
    size = options.pop("pop_size", usual_size(name, options))
    if type(size) is not int or size < 1:
        raise ValueError(f"pop_size must be a positive whole number, not {size!r}")
    return size


def adopt(thing: Any, options: dict[str, Any]) -> Callable[..., None]:
    """The entry point for pygmo's algorithms, bare or wrapped, and their classes."""
    options = dict(options)
    chosen = options.pop("constraints", None)
    if isinstance(thing, type):
        name = next((name for name in NAMES if issubclass(thing, getattr(pygmo, name))), None)
        if name is None:
            raise unknown("pygmo algorithm", thing.__name__, NAMES)
        known = [*options_of(name), "pop_size"]
        check_options(f"pygmo's {name}", options, known, set(OURS).intersection(known))
        size = _size(options, name)
        optimize = rehearsed(functools.partial(_by_class, thing, name, options, size, chosen))
        form = _form(made(thing, name, options, 1000, size, 2), chosen)
        return with_defaults(optimize, {"pop_size": size, "constraints": form})
    check_options("an algorithm that is made already", options, ["pop_size"])
    try:  # a bare one cannot be pickled
        algorithm = (
            copy.deepcopy(thing) if isinstance(thing, pygmo.algorithm) else pygmo.algorithm(thing)
        )
    except (TypeError, NotImplementedError):
        raise ValueError(f"{thing!r} is from pygmo, but is no algorithm") from None
    name = next((name for name in NAMES if algorithm.is_(getattr(pygmo, name))), "")
    kernel = stated(algorithm, "kernel")
    size = _size(({"ker": kernel} if kernel else {}) | options, name)
    own = algorithm.extract(object)  # one written in Python, whose code the resume check can read
    pattern = _seed(algorithm, 1) if own is None else reseeded(own, 1)
    optimize = rehearsed(functools.partial(_by_object, pattern, name, size, chosen))
    return with_defaults(optimize, {"constraints": _form(algorithm, chosen)})


@listing(lambda: NAMES)
def optimizer(name: str, options: dict[str, Any]) -> Callable[..., None]:
    """Set up one of pygmo's algorithms, with its generations fitted to the budget.

    Args:
        name: The name of its class, such as "sade".
        options: The arguments of that class, `pop_size` and `constraints`.

    Returns:
        A function `optimize(run, rng)`.

    Raises:
        ValueError: The name or an option is unknown, or the option is one that the run sets.
    """
    if name not in NAMES:
        raise unknown("pygmo algorithm", name, NAMES)
    return adopt(getattr(pygmo, name), options)
