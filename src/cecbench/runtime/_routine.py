"""A Routine: a function that is code, with the checks on what that code returns."""

import functools
import numbers
import pickle
import reprlib
from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from cecbench.common import MAX_CONSTRAINTS, NO_FORK, Array
from cecbench.kernels import COST, FIRST_CONSTRAINT, ROUTINE, UNKNOWN
from cecbench.runtime._machine import machine
from cecbench.runtime._steps import stepped

Code = Callable[[Array], Any]
#: A function, or True if the objective returns them after its value, or None if there are none.
Constraints = Code | bool | None
_KINDS = "constraints", "equalities"
_OWN_CONSTRAINTS = ". If it returns its constraints too, define it with constraints=True"


class Traits(NamedTuple):
    """How a routine's code is called, and what becomes of its results.

    Attributes:
        vectorized: It takes a batch of shape (n, dim), and gives a row for each point.
        maximize: The cost is the negative of the objective.
        steps: The steps, the lower bounds and the upper ones, if a variable has a step.
        counts: The numbers of inequalities and of equalities, if they are known beforehand.
        only_finite: A point is infeasible if any of its parts is not finite.
    """

    vectorized: bool = False
    maximize: bool = False
    steps: tuple[tuple[float, ...], ...] = ()
    counts: tuple[int, int] | None = None
    only_finite: bool = False


class Routine:
    """An objective and perhaps its constraints, in Python or in numba.

    Each call of a function gets a copy of the points, so that changing it does no harm.

    Args:
        name: What messages call the problem.
        dim: The number of variables.
        objective: From a point to its value.
        constraints: They give numbers that must each be at most 0.
        equalities: They give numbers that must each be 0.
        measures: From a point to further numbers by name.
    """

    #: The attributes that hold a user's code.
    CODE = ("objective", *_KINDS, "measures")
    #: What `cecbench.identity` has found of that code, once it has been asked.
    walk: Any = None

    def __init__(
        self,
        name: str,
        dim: int,
        objective: Code,
        constraints: Constraints = None,
        equalities: Constraints = None,
        measures: Code | None = None,
        traits: Traits = Traits(),  # noqa: B008 (it cannot be changed)
    ) -> None:
        self.name, self.dim, self.traits, self.measures = name, dim, traits, measures
        self.objective, self.constraints, self.equalities = objective, constraints, equalities
        self.constrained = constraints is not None or equalities is not None
        self.steps = stepped(*traits.steps) if traits.steps else None
        self._returned = [kind for kind in _KINDS if getattr(self, kind) is True]
        self._counts = traits.counts
        self._header = np.zeros((), ROUTINE)
        self._header["inequalities"], self._header["equalities"] = self._counts or (UNKNOWN,) * 2
        is_plain = not (self.constrained or traits.vectorized)
        self._callback = self._value_at if is_plain else self._table
        self._bottomless = (
            f"the objective of {name} gave {'plus' if traits.maximize else 'minus'} infinity. "
            "Return NaN where it is undefined"
        )

    def _code(self) -> tuple[int, int]:
        """The addresses of its C function and of what that calls. `@njit` functions compile now."""
        given = self.objective, self.constraints, self.equalities
        if all(hasattr(each, "py_func") for each in given if callable(each)):
            with NO_FORK:
                from cecbench.runtime._compiled_routine import compile_routine

                if code := compile_routine(self.name, self.dim, *given, self.traits.vectorized):
                    return code, 0
        return machine().call_python, id(self._callback)

    @functools.cached_property
    def header(self) -> np.ndarray:
        """Its ROUTINE structure."""
        traits, (code, callback) = self.traits, self._code()
        fields = {"dim": self.dim, "code": code, "constrained": self.constrained}
        fields |= {"vectorized": traits.vectorized, "only_finite": traits.only_finite}
        fields |= {"sign": -1 if traits.maximize else 1}
        fields |= {"steps": 0 if self.steps is None else self.steps.ctypes.data}
        fields |= {"callback": callback, "empty": machine().empty}
        fields |= {"error": id(ValueError), "message": id(self._bottomless)}
        for name, value in fields.items():
            self._header[name] = value
        return self._header

    @property
    def counts(self) -> tuple[int, int] | None:
        """How many inequalities and equalities it has; None before that is known."""
        if self._counts is None and self._header["inequalities"] != UNKNOWN:
            self._counts = int(self._header["inequalities"]), int(self._header["equalities"])
        return self._counts

    def rounded(self, points: Array) -> Array:
        """Contiguous points as its code gets them."""
        if self.steps is None:
            return points
        out, n = np.empty_like(points), points.size // self.dim
        machine().round_points(self.header.ctypes.data, points.ctypes.data, n, out.ctypes.data)
        return out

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
        hint = ". Write x <= 3 as x - 3" if kind == "b" and source in _KINDS else ""
        raise ValueError(
            f"the {source} of {self.name} must give real numbers, "
            f"not {reprlib.repr(result)}, of type {type(result).__name__}{hint}"
            + (_OWN_CONSTRAINTS if source == "objective" and isinstance(result, tuple) else "")
        )

    def _values(self, result: object, x: Array) -> Array:
        """The objective's value for a point or for each of a batch, as a flat array."""
        values = self._numbers("objective", result)
        if x.ndim == 1 and values.size != 1:
            raise ValueError(
                f"the objective of {self.name} must give one number for a point, not an array of "
                f"shape {values.shape}{_OWN_CONSTRAINTS if isinstance(result, tuple) else ''}"
            )
        if x.ndim == 2 and values.shape not in ((n := len(x),), (n, 1)):
            raise ValueError(
                f"the objective of {self.name} is vectorized, so for points of shape "
                f"{x.shape} it must give shape ({n},), not {values.shape}. Each row is a point"
            )
        return values.ravel()

    def _rows(self, kind: str, result: object, x: Array) -> Array:
        """One kind of constraint, with a row for each and a column for each point."""
        values = self._numbers(kind, result)
        if x.ndim == 1 and values.size not in (1, *values.shape):
            raise ValueError(
                f"the {kind} of {self.name} must give a flat list of numbers for a point, "
                f"not an array of shape {values.shape}"
            )
        if x.ndim == 2 and (values.ndim not in (1, 2) or len(values) != len(x)):
            raise ValueError(
                f"the {kind} of {self.name} are vectorized, so for points of shape "
                f"{x.shape} they must give a row for each point, not shape {values.shape}"
            )
        n = x.size // self.dim
        return values.reshape(n, values.size // n).T

    def _check_counts(self, counts: tuple[int, int]) -> None:
        if counts == self.counts:
            return
        if sum(counts) > MAX_CONSTRAINTS:
            raise ValueError(
                f"{self.name} has {sum(counts):,} constraints; the limit is {MAX_CONSTRAINTS:,}"
            )
        for kind, known, count in zip(_KINDS, self.counts or counts, counts, strict=True):
            if known != count:
                raise ValueError(
                    f"the number of {kind} of {self.name} must not vary, "
                    f"but it was {known} and is now {count}"
                )
        self._header["equalities"], self._header["inequalities"] = reversed(counts)

    def _results(self, x: Array) -> dict[str, object]:
        """What one call of the objective gives: its value, and perhaps constraints."""
        result, names = self.objective(x.copy()), ["value", *self._returned]
        if not self._returned:
            return {"value": result}
        if not isinstance(result, tuple | list) or len(result) != len(names):
            found = f"{len(result)} items" if isinstance(result, tuple | list) else "no tuple"
            raise ValueError(
                f"the objective of {self.name} must return a tuple of {len(names)}, "
                f"({', '.join(names)}), but it gave {found}: {reprlib.repr(result)}"
            )
        return dict(zip(names, result, strict=True))

    def _constraints(self, x: Array, results: dict[str, object]) -> list[Array]:
        found = []
        for kind in _KINDS:
            if (given := getattr(self, kind)) is None:
                found.append(np.empty((0, x.size // self.dim)))
            else:
                found.append(
                    self._rows(kind, results[kind] if given is True else given(x.copy()), x)
                )
        self._check_counts((len(found[0]), len(found[1])))
        return found

    def _value_at(self, point: Array) -> float:
        """The callback for one point without constraints, which is a copy already."""
        result = self.objective(point)
        return result if isinstance(result, float) else float(self._values(result, point)[0])

    def _table(self, flat: Array) -> Array:
        """The callback for all else. See `kernels/_routines.py`."""
        x = flat.reshape(-1, self.dim) if self.traits.vectorized else flat
        results = self._results(x)
        values = self._values(results["value"], x)
        if not self.constrained:
            return values
        g, h = self._constraints(x, results)
        table = np.empty((FIRST_CONSTRAINT + len(g) + len(h), len(values)))
        table[COST] = values
        np.concatenate([g, h], out=table[FIRST_CONSTRAINT:])
        return table

    def _calls(self, points: Array) -> list[Array]:
        """The arguments for a batch. None is a square, which would hide swapped axes."""
        points = self.rounded(points)
        if not self.traits.vectorized:
            return list(points)
        is_split = len(points) == self.dim or (self.constrained and self.counts is None)
        return [part for part in np.split(points, [int(is_split)]) if len(part)]

    def objective_at(self, points: Array) -> Array:
        """The objective at each row, without a call of any other function."""
        found = [self._values(self._results(x)["value"], x) for x in self._calls(points)]
        return np.concatenate([np.empty(0), *found])

    def constraints_at(self, points: Array) -> list[Array]:
        """The inequalities and the equalities, with a row for each point."""
        calls = self._calls(points)
        found = [self._constraints(x, self._results(x) if self._returned else {}) for x in calls]
        return [
            np.concatenate([np.empty((0, count)), *(each[i].T for each in found)])
            for i, count in enumerate(self.counts or (0, 0))
        ]

    @property
    def arguments(self) -> tuple[Any, ...]:
        """Those that it was made with."""
        return self.name, self.dim, *(getattr(self, name) for name in self.CODE), self.traits

    def __reduce__(self) -> tuple[Any, ...]:
        """With cloudpickle inside, so that plain pickle takes a lambda too."""
        import cloudpickle

        return _unpickled, (cloudpickle.dumps(self.arguments),)


def _unpickled(arguments: bytes) -> Routine:
    return Routine(*pickle.loads(arguments))
