"""The quantities that an optimizer logs during a run, thinned to a few points each."""

import numbers
import reprlib
from collections.abc import Callable
from typing import Any

import numpy as np

from cecbench.common import Array
from cecbench.record import Logs
from cecbench.runtime import key_of

MOST_POINTS, MOST_NAMES, LONGEST_NAME = 200, 32, 64


def diversity(points: Array) -> float:
    """The mean, over coordinates and points, of the distance from the coordinate's median."""
    return float(np.abs(points - np.median(points, axis=0)).mean())


def _number(name: str, value: Any) -> float:
    is_scalar_array = isinstance(value, np.ndarray) and value.ndim == 0
    plain = value.item() if is_scalar_array else value
    if not isinstance(plain, numbers.Real | np.bool_):
        raise ValueError(f"run.log takes numbers, but {name} is {reprlib.repr(value)}")
    return float(plain)


class Logbook:
    """The budget is cut into equal slots, and each name keeps its first value in each.

    Args:
        budget: The run's budget.
        dim: The length of a population's points.
        evaluations: Gives the run's count.

    Attributes:
        gates: What tells compiled code that a name is due. See `runtime/_numba_log.py`.
    """

    def __init__(self, budget: int, dim: int, evaluations: Callable[[], int]) -> None:
        self._budget, self._dim, self._evaluations = budget, dim, evaluations
        self._points: dict[str, list[tuple[int, float]]] = {}
        #: For each name that was given: the count from which its next value is kept.
        self._due: dict[str, int] = {}
        self._offer = self.offer
        self.gates = np.zeros((1 + MOST_NAMES, 2), np.int64)
        self.gates[0, 0] = id(self._offer)

    def offer(self, name: str, value: Any) -> None:
        """Keep a value if its name is due. Only a population goes unchecked in between."""
        count = self._evaluations()
        if name != "population" and type(value) is not float:
            value = _number(name, value)
        if count < self._due.get(name, 0):
            return
        for kept, number in self._measures(name, value).items():
            if count >= self._due.get(kept, 0):
                self._keep(kept, count, number)
        self._close(name, count)

    def _measures(self, name: str, value: Any) -> dict[str, float]:
        if name != "population":
            return {name: value}
        try:
            points = np.asarray(value, dtype=float)
        except (TypeError, ValueError):
            points = np.empty(0)
        if points.ndim != 2 or points.shape[1] != self._dim or len(points) == 0:
            raise ValueError(
                f"population must be points of shape (n, {self._dim}), not {reprlib.repr(value)}"
            )
        return {"diversity": diversity(points), "population size": float(len(points))}

    def _keep(self, name: str, count: int, value: float) -> None:
        if name not in self._points:
            if not name.strip() or len(name) > LONGEST_NAME or not name.isprintable():
                raise ValueError(
                    f"a logged name takes 1 to {LONGEST_NAME} printable characters, "
                    f"not {name[:LONGEST_NAME]!r}"
                )
            if len(self._points) == MOST_NAMES:
                raise ValueError(f"a run can log {MOST_NAMES} names, and {name!r} is one more")
        self._points.setdefault(name, []).append((count, value))
        self._close(name, count)

    def _close(self, name: str, count: int) -> None:
        """Let a name wait for the next slot. The last slot is the end of the budget alone."""
        slots = MOST_POINTS - 1
        following = count * slots // self._budget + 1
        self._due[name] = due = -(-following * self._budget // slots)
        row = 1 + list(self._due).index(name)
        if row < len(self.gates):
            self.gates[row] = key_of(name), due

    @property
    def logs(self) -> Logs:
        """What it has kept."""
        return tuple((name, tuple(points)) for name, points in list(self._points.items()))

    def restore(self, logs: Logs) -> None:
        """Go on from what another has kept."""
        for name, points in logs:
            for count, value in points:
                self._keep(name, count, value)
