"""`pygmo:NAME(options)`, and pygmo's algorithms as objects."""

import copy
import functools
import re
from collections.abc import Callable
from typing import Any, Self

import numpy as np
import pygmo

from cecbench import Recorder
from cecbench.adapting import (
    Array,
    check_options,
    finite_box,
    listing,
    rehearsed,
    reseeded,
    seed_of,
    starts,
    unknown,
    until_done,
    warn_of_run,
)
from cecbench_pygmo._algorithms import NAMES, OURS, generations, made, options_of, usual_size

#: Those whose parameters move over their generations.
_SCHEDULED = ("gwo", "ihs")


class _Problem:
    def __init__(self, run: Recorder) -> None:
        self._run = run

    def fitness(self, x: Array) -> tuple[float]:
        return (self._run(x),)

    def get_bounds(self) -> tuple[Array, Array]:
        return finite_box(self._run.function)

    def __deepcopy__(self, _memo: object) -> Self:
        return self  # pygmo copies its problem, and the count must stay on the run


def _population(run: Recorder, rng: np.random.Generator, size: int, seed: int) -> Any:
    pygmo.set_global_rng_seed(seed)
    if run.function.bounded:
        return pygmo.population(_Problem(run), size, seed=seed)
    population = pygmo.population(_Problem(run), seed=seed)
    for x in starts(run.function, rng, size):
        population.push_back(x)
    return population


def _seed(algorithm: Any, seed: int) -> Any:
    """The algorithm, with its seed set, and that of one within it."""
    if algorithm.has_set_seed():
        algorithm.set_seed(seed)
    if algorithm.is_(pygmo.mbh):
        _seed(algorithm.extract(pygmo.mbh).inner_algorithm, seed)
    return algorithm


def _by_class(
    kind: Any,
    name: str,
    options: dict[str, Any],
    size: int,
    run: Recorder,
    rng: np.random.Generator,
) -> None:
    seed = seed_of(rng)
    algorithm = made(kind, name, options, max(1, run.budget - size), size, run.dim)
    with until_done(run):
        _seed(algorithm, seed).evolve(_population(run, rng, size, seed))


def _by_object(pattern: Any, name: str, size: int, run: Recorder, rng: np.random.Generator) -> None:
    """An object's generations cannot be changed, so it is called until the run is over."""
    seed = seed_of(rng)
    wrapped = isinstance(pattern, pygmo.algorithm)
    algorithm = _seed(
        copy.deepcopy(pattern) if wrapped else pygmo.algorithm(reseeded(pattern, seed)), seed
    )
    fitting = generations(name, run.budget - size, size)
    cure = f"Give it gen={fitting}, or name it as pygmo:{name or 'NAME'}, which fits the budget."
    stated = re.search(r"Generations: (\d+)", algorithm.get_extra_info())
    if name in _SCHEDULED and stated and int(stated[1]) > 1.1 * fitting + 1:
        warn_of_run(f"The budget ends {name}'s schedule early. {cure}")
    with until_done(run):
        population, calls = _population(run, rng, size, seed), 0
        while not run.done:
            before, calls = run.evaluations, calls + 1
            if calls == 2 and name and run.remaining > size:
                warn_of_run(f"{name} ended before the budget, and was called again. {cure}")
            population = algorithm.evolve(population)
            if run.evaluations == before:
                break


def _size(options: dict[str, Any], name: str) -> int:
    size = options.pop("pop_size", usual_size(name, options))
    if type(size) is not int or size < 1:
        raise ValueError(f"pop_size must be a positive whole number, not {size!r}")
    return size


def adopt(thing: Any, options: dict[str, Any]) -> Callable[..., None]:
    """The entry point for pygmo's algorithms, bare or wrapped, and their classes."""
    options = dict(options)
    if isinstance(thing, type):
        name = next((name for name in NAMES if issubclass(thing, getattr(pygmo, name))), None)
        if name is None:
            raise unknown("pygmo algorithm", thing.__name__, NAMES)
        known = [*options_of(name), "pop_size"]
        check_options(f"pygmo's {name}", options, known, set(OURS).intersection(known))
        size = _size(options, name)
        return rehearsed(functools.partial(_by_class, thing, name, options, size))
    check_options("an algorithm that is made already", options, ["pop_size"])
    try:  # a bare one cannot be pickled
        algorithm = (
            copy.deepcopy(thing) if isinstance(thing, pygmo.algorithm) else pygmo.algorithm(thing)
        )
    except (TypeError, NotImplementedError):
        raise ValueError(f"{thing!r} is from pygmo, but is no algorithm") from None
    name = next((name for name in NAMES if algorithm.is_(getattr(pygmo, name))), "")
    kernel = re.search(r"Kernel: (\d+)", algorithm.get_extra_info())
    size = _size(({"ker": int(kernel[1])} if kernel else {}) | options, name)
    own = algorithm.extract(object)  # one written in Python, whose code the resume check can read
    pattern = _seed(algorithm, 1) if own is None else reseeded(own, 1)
    return rehearsed(functools.partial(_by_object, pattern, name, size))


@listing(lambda: NAMES)
def optimizer(name: str, options: dict[str, Any]) -> Callable[..., None]:
    """`optimize(run, rng)` for one of pygmo's algorithms. Its options include `pop_size`."""
    if name not in NAMES:
        raise unknown("pygmo algorithm", name, NAMES)
    return adopt(getattr(pygmo, name), options)
