"""A run as a pygmo problem, and the first population on it."""

import contextlib
import ctypes
import functools
from collections.abc import Iterable
from typing import Any, Self

import numpy as np
import pygmo

from cecbench import Recorder, RunFinished
from cecbench.adapting import (
    NATIVE,
    TOLERANCE,
    VALUE,
    Array,
    CountedOnce,
    EvenBox,
    EvenValues,
    starts,
)

#: For a point one width beyond the box, in multiples of its value.
_CHARGE = 10


class Problem:
    """What pygmo calls a user-defined problem."""

    def __init__(self, run: Recorder, values: EvenValues) -> None:
        self._run, self._even = run, EvenBox(run.function, if_extreme=True)
        is_own = values.is_own and self._even.is_own
        self._value: Any = run if is_own else lambda u: values(self._even.point(u))

    def fitness(self, x: Array) -> tuple[float]:
        """The value of one point."""
        return (self._value(x),)

    def batch_fitness(self, flat: Array) -> Array:
        """The values of points that are laid end to end."""
        values: Array = self._value(flat.reshape(-1, self._run.dim))
        if self._run.done:  # the last values may be infinite, and are of no use to the algorithm
            raise RunFinished("the run has spent its budget or met the target")
        return values

    def get_bounds(self) -> tuple[Array, Array]:
        """The box."""
        return self._even.lower, self._even.upper

    def __deepcopy__(self, _memo: object) -> Self:
        return self  # pygmo copies its problem, and the count must stay on the run


class FencedProblem(Problem):
    """A point outside the box is evaluated at the nearest one inside, and made to look worse.

    With pygmo's own `force_bounds`, xNES learns from steps that it did not take, and sticks to
    the bounds.
    """

    def __init__(self, run: Recorder, values: EvenValues) -> None:
        super().__init__(run, values)
        self._box = self.get_bounds()

    def fitness(self, x: Array) -> tuple[float]:
        """The value of the nearest point of the box, plus a charge for the way there."""
        lower, upper = self._box
        nearest = np.clip(x, lower, upper)
        value, beyond = self._value(nearest), (x - nearest) / (upper - lower)
        if not beyond.any():
            return (value,)
        return (value + _CHARGE * (1 + abs(value)) * float(beyond @ beyond),)


class ConstrainedProblem(Problem):
    """It gives the cost, the equalities and the inequalities. A first point shows their numbers."""

    def __init__(self, run: Recorder, values: EvenValues, first: Array) -> None:
        super().__init__(run, values)
        self._costs = values
        self._parts = CountedOnce(lambda u: run.evaluate(self._even.point(u)))
        self.first = self._even.coordinates(first)
        _, g, h, _ = self._parts(self.first)
        # NLopt refuses more equalities than variables, so each then becomes two inequalities.
        self._equalities = len(h) if len(h) <= run.dim else 0
        self._inequalities = len(g) + 2 * (len(h) - self._equalities)

    def fitness(self, x: Array) -> Any:
        """The parts of one point."""
        cost, g, h, _ = self._parts(x)
        rest = (h, g) if self._equalities else (h - TOLERANCE, -h - TOLERANCE, g)
        return np.concatenate([[self._costs.of(float(cost))], *rest])

    def batch_fitness(self, flat: Array) -> Array:
        """The same of points that are laid end to end."""
        return np.concatenate([self.fitness(x) for x in flat.reshape(-1, self._run.dim)])

    def get_nec(self) -> int:
        """The number of equalities."""
        return self._equalities

    def get_nic(self) -> int:
        """The number of inequalities."""
        return self._inequalities


def _constrained_population(
    run: Recorder, values: EvenValues, first: Array, size: int, seed: int
) -> Any:
    own = ConstrainedProblem(run, values, first)
    problem = pygmo.problem(own)
    problem.c_tol = [TOLERANCE] * own.get_nec() + [0.0] * own.get_nic()
    population = pygmo.population(problem, size - 1, seed=seed)
    population.push_back(own.first)
    return population


@functools.cache
def _library() -> ctypes.CDLL:
    return ctypes.CDLL(pygmo.core.__file__)


def _seed_nlopt(seed: int) -> None:
    """pygmo has no way to seed the NLopt within it, whose praxis would follow the clock."""
    with contextlib.suppress(AttributeError):  # on Windows its symbols are not found this way
        _library().nlopt_srand(ctypes.c_ulong(seed))


def first_population(
    run: Recorder,
    rng: np.random.Generator,
    size: int,
    seed: int,
    options: Iterable[str] = (),
    *,
    fenced: bool = False,
    form: str = VALUE,
) -> Any:
    """So many uniform points of the initial range, evaluated."""
    pygmo.set_global_rng_seed(seed)
    _seed_nlopt(seed)
    if form == NATIVE and run.function.constrained:
        values = EvenValues(run, options, of_costs=True)
        return _constrained_population(run, values, starts(run.function, rng), size, seed)
    problem = (FencedProblem if fenced else Problem)(run, EvenValues(run, options))
    if run.function.bounded:
        return pygmo.population(problem, size, seed=seed)
    population = pygmo.population(problem, seed=seed)
    for x in starts(run.function, rng, size):
        population.push_back(x)
    return population
