"""Fit an optimizer's iterations to a budget, so that its schedule and the run end together."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from cecbench.adapting._box import starts
from cecbench.common import Array, RunFinished
from cecbench.function import Function


class Pilot:
    """A made-up objective, on which to find out what an optimizer's iterations cost.

    It takes a point or a batch, and raises `RunFinished` past its limit.

    Args:
        f: The function whose box it has. That is never evaluated.
        limit: The most evaluations.

    Attributes:
        evaluations: The points that it has been given.
    """

    def __init__(self, f: Function, limit: int) -> None:
        self.evaluations, self._limit, self._centre = 0, limit, starts(f, 0)

    def __call__(self, x: Array) -> Any:
        """Evaluate a bowl, and count that.

        Args:
            x: A point or a batch.
        """
        self.evaluations += x.size // len(self._centre)
        if self.evaluations > self._limit:
            raise RunFinished
        values = np.sum((x - self._centre) ** 2, axis=-1) + 1.0
        return values if x.ndim > 1 else float(values)


@dataclass
class Pace:
    """What an optimizer's iterations cost.

    Attributes:
        first: The evaluations before the first iteration.
        cost: Those of an iteration. It is at least 1.
    """

    first: float
    cost: float

    @classmethod
    def through(cls, early: tuple[int, int], late: tuple[int, int]) -> "Pace":
        """Find the steady pace that fits two counts.

        Args:
            early: Some iterations, and the evaluations that were made by their end.
            late: The same for more iterations.

        Returns:
            The pace.
        """
        cost = max(1.0, (late[1] - early[1]) / (late[0] - early[0]))
        return cls(early[1] - early[0] * cost, cost)

    def iterations(self, evaluations: float) -> int:
        """Count the iterations that spend some evaluations.

        Args:
            evaluations: How many are left.

        Returns:
            The fewest that spend them all, and at least 1.
        """
        return max(1, math.ceil(evaluations / self.cost))

    def learn(self, spent: int, weight: float) -> None:
        """Follow a cost that drifts.

        Args:
            spent: The evaluations of the latest iteration.
            weight: Its share in the new estimate.
        """
        self.cost = max(1.0, self.cost + weight * (spent - self.cost))
