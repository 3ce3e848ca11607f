"""A run as a pygmo problem, and the first population on it."""

from typing import Any, Self

import numpy as np
import pygmo

from cecbench import Recorder, RunFinished
from cecbench.adapting import Array, finite_box, starts

#: For a point one width beyond the box, in multiples of its value.
_CHARGE = 10


class Problem:
    """What pygmo calls a user-defined problem."""

    def __init__(self, run: Recorder) -> None:
        self._run = run

    def fitness(self, x: Array) -> tuple[float]:
        """The value of one point."""
        return (self._run(x),)

    def batch_fitness(self, flat: Array) -> Array:
        """The values of points that are laid end to end."""
        values: Array = self._run(flat.reshape(-1, self._run.dim))
        if self._run.done:  # the last values may be infinite, and are of no use to the algorithm
            raise RunFinished("the run has spent its budget or met the target")
        return values

    def get_bounds(self) -> tuple[Array, Array]:
        """The box."""
        return finite_box(self._run.function)

    def __deepcopy__(self, _memo: object) -> Self:
        return self  # pygmo copies its problem, and the count must stay on the run


class FencedProblem(Problem):
    """A point outside the box is evaluated at the nearest one inside, and made to look worse.

    With pygmo's own `force_bounds`, xNES learns from steps that it did not take, and sticks to
    the bounds.
    """

    def __init__(self, run: Recorder) -> None:
        super().__init__(run)
        self._box = self.get_bounds()

    def fitness(self, x: Array) -> tuple[float]:
        """The value of the nearest point of the box, plus a charge for the way there."""
        lower, upper = self._box
        nearest = np.clip(x, lower, upper)
        value, beyond = self._run(nearest), (x - nearest) / (upper - lower)
        if not beyond.any():
            return (value,)
        return (value + _CHARGE * (1 + abs(value)) * float(beyond @ beyond),)


def first_population(
    run: Recorder, rng: np.random.Generator, size: int, seed: int, *, fenced: bool = False
) -> Any:
    """So many uniform points of the initial range, evaluated."""
    pygmo.set_global_rng_seed(seed)
    problem = FencedProblem(run) if fenced else Problem(run)
    if run.function.bounded:
        return pygmo.population(problem, size, seed=seed)
    population = pygmo.population(problem, seed=seed)
    for x in starts(run.function, rng, size):
        population.push_back(x)
    return population
