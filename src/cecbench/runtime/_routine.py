"""A Routine: a function that is code, with the checks on what that code returns."""

import functools
import math
import numbers
import pickle
import reprlib
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import numpy as np

from cecbench.common import MAX_CONSTRAINTS, NO_FORK, Array
from cecbench.kernels import ROUTINE
from cecbench.runtime._machine import machine
from cecbench.runtime._penalty import PENALTY, bottomless, penalty, too_costly, total_violation

Code = Callable[[Array], Any]
_NOT_YET_KNOWN = -1


class Routine:
    """An objective and perhaps its constraints, in Python or in numba.

    Each call of either gets a copy of the points, so that changing it does no harm.

    Args:
        name: What messages call the problem.
        dim: The number of variables.
        objective: From a point to its cost.
        constraints: From a point to numbers that must each be at most 0.
        vectorized: Both take a batch of shape (n, dim), and give a row for each point.
    """

    #: The attributes that hold a user's code.
    CODE = ("objective", "constraints")
    #: What `cecbench.identity` has found of that code, once it has been asked.
    walk: Any = None

    def __init__(
        self,
        name: str,
        dim: int,
        objective: Code,
        constraints: Code | None = None,
        vectorized: bool = False,
    ) -> None:
        self.name, self.dim, self.vectorized = name, dim, vectorized
        self.objective, self.constraints = objective, constraints
        self._header = np.zeros((), ROUTINE)
        self._header["dim"], self._header["vectorized"] = dim, vectorized
        self._header["constraints"] = _NOT_YET_KNOWN
        self._callback = self._evaluate
        self._compiled = 0

    @functools.cached_property
    def header(self) -> np.ndarray:
        """Its ROUTINE structure. For `@njit` functions, the first use compiles."""
        given = (each for each in (self.objective, self.constraints) if each is not None)
        if all(hasattr(each, "py_func") for each in given):
            with NO_FORK:
                from cecbench.runtime._compiled_routine import compile_routine

                self._compiled = compile_routine(
                    self.name, self.dim, self.objective, self.constraints, self.vectorized
                )
        self._header["code"] = self._compiled or machine().call_python
        self._header["callback"], self._header["empty"] = id(self._callback), id(np.empty)
        return self._header

    @property
    def constraint_count(self) -> int | None:
        """How many constraints it has; None before their first call."""
        count = int(self._header["constraints"])
        return None if count == _NOT_YET_KNOWN else count

    def _numbers(self, source: str, result: object) -> Array:
        """What the objective or the constraints returned, as an array of real numbers."""
        try:
            values = np.asarray(result)
        except (TypeError, ValueError):  # such as rows of unequal length
            values = np.array(None)
        kind = values.dtype.kind
        is_exact = kind == "O" and all(isinstance(v, numbers.Real | Decimal) for v in values.flat)
        if kind in "fiu" or is_exact:
            return values.astype(float)
        hint = ". Write x <= 3 as x - 3" if kind == "b" and source == "constraints" else ""
        raise ValueError(
            f"the {source} of {self.name} must give real numbers, "
            f"not {reprlib.repr(result)}, of type {type(result).__name__}{hint}"
        )

    def _cost(self, point: Array) -> float:
        result = self.objective(point.copy())
        if isinstance(result, float):
            return result
        values = self._numbers("objective", result)
        if values.size != 1:
            raise ValueError(
                f"the objective of {self.name} must give one number for a point, "
                f"not an array of shape {values.shape}"
            )
        return float(values.item())

    def costs(self, points: Array) -> Array:
        """The objective at each row."""
        n = len(points)
        if not self.vectorized or n == 0:
            return np.array([self._cost(point) for point in points], dtype=float)
        if n == self.dim > 1:  # a square would hide that points are taken as columns
            return np.append(self.costs(points[:-1]), self.costs(points[-1:]))
        values = self._numbers("objective", self.objective(points.copy()))
        if values.shape not in ((n,), (n, 1)):
            raise ValueError(
                f"the objective of {self.name} is vectorized, so for points of shape "
                f"{points.shape} it must give shape ({n},), not {values.shape}. Each row is a point"
            )
        return values.reshape(n)

    def _check_count(self, count: int) -> None:
        known = self.constraint_count
        if count > MAX_CONSTRAINTS:
            raise ValueError(
                f"{self.name} has {count:,} constraints; the limit is {MAX_CONSTRAINTS:,}"
            )
        if known not in (None, count):
            raise ValueError(
                f"the number of constraints of {self.name} must not vary, "
                f"but it was {known} and is now {count}"
            )
        self._header["constraints"] = count

    def _constraints_at(self, constraints: Code, point: Array) -> Array:
        values = self._numbers("constraints", constraints(point.copy()))
        if values.size not in (1, *values.shape):
            raise ValueError(
                f"the constraints of {self.name} must give a flat list of numbers for a point, "
                f"not an array of shape {values.shape}"
            )
        self._check_count(values.size)
        return values.ravel()

    def _constraints_of_batch(self, constraints: Code, points: Array) -> Array:
        n, values = len(points), self._numbers("constraints", constraints(points.copy()))
        if values.ndim not in (1, 2) or len(values) != n:
            raise ValueError(
                f"the constraints of {self.name} are vectorized, so for points of shape "
                f"{points.shape} they must give a row for each point, not shape {values.shape}"
            )
        if n > 1 and values.shape == (n, n) and self.constraint_count is None:
            self._constraints_of_batch(constraints, points[:1])  # a square could be transposed
        self._check_count(values.size // n)
        return values.reshape(n, values.size // n)

    def constraint_rows(self, points: Array) -> Array:
        """The constraints at each row, as an array of shape (n, constraints)."""
        if self.constraints is None or len(points) == 0:
            return np.empty((len(points), self.constraint_count or 0))
        if self.vectorized:
            return self._constraints_of_batch(self.constraints, points)
        return np.array([self._constraints_at(self.constraints, point) for point in points])

    def _value(self, cost: float, constraints: Array) -> float:
        if violation := total_violation(constraints.tolist()):
            return penalty(violation)
        if cost >= PENALTY:
            raise ValueError(too_costly(self.name))
        return cost

    def _evaluate(self, flat: Array) -> Array:
        """The values of some points, and then the first one's parts. See `kernels/_routines.py`."""
        points = flat.reshape(-1, self.dim)
        costs = self.costs(points)
        if self.constraints is None:
            values, result = costs.tolist(), costs
        else:
            rows = self.constraint_rows(points)
            values = list(map(self._value, costs.tolist(), rows))
            result = np.concatenate([values, costs[:1], rows[0]])
        if -math.inf in values:
            raise ValueError(bottomless(self.name))
        return np.ascontiguousarray(result)

    @property
    def arguments(self) -> tuple[Any, ...]:
        """Those that it was made with."""
        return self.name, self.dim, self.objective, self.constraints, self.vectorized

    def __reduce__(self) -> tuple[Any, ...]:
        """With cloudpickle inside, so that plain pickle takes a lambda too."""
        import cloudpickle

        return _unpickled, (cloudpickle.dumps(self.arguments),)


def _unpickled(arguments: bytes) -> Routine:
    return Routine(*pickle.loads(arguments))
