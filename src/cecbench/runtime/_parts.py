"""A point's cost, constraints and violation, as Python gets them."""

import math
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cecbench.common import Array
from cecbench.kernels import COST, FIRST_CONSTRAINT, PENALTY, TOLERANCE, VIOLATION, value_of
from cecbench.runtime._points import checked, doubles
from cecbench.runtime._ports import Port, builtin
from cecbench.runtime._routine import Routine


class Evaluation(NamedTuple):
    """All parts of a point. For a batch, each has a row for each point.

    Example:
        >>> f = cecbench.define(sum, 0, 9, dim=2, equalities=lambda x: x[0] - 3)
        >>> f.evaluate([1, 4])
        Evaluation(cost=5.0, g=array([], dtype=float64), h=array([-2.]), violation=2.0)

    Attributes:
        cost: What is to be minimised, whether or not the point is feasible.
        g: The inequalities, each of which is met if it is at most 0.
        h: The equalities, each of which is met if it lies within 1e-4 of 0.
        violation: The sum of each g and abs(h) that is not met. It is infinite if one is NaN, or
            if a point that meets them has no cost.
    """

    cost: Any
    g: Array
    h: Array
    violation: Any


def joined(g: Array, h: Array) -> Array:
    """Both kinds of constraint as inequalities: each g, and then each abs(h) - 1e-4."""
    return np.concatenate([g, np.abs(h) - TOLERANCE], axis=-1)


def without_constraints(cost: Any) -> Evaluation:
    """The parts of a point or a batch of a function that has only bounds."""
    none = np.empty((*np.shape(cost), 0))
    return Evaluation(cost, none, none, np.zeros(len(cost)) if np.ndim(cost) else 0.0)


def parts_call(
    port: Port, routine: Routine, finished: Callable[[], Exception] = RuntimeError
) -> Callable[[ArrayLike], Evaluation]:
    """A constrained routine's port as a function that takes points in any form."""

    def from_table(flat: Array) -> Evaluation:
        inequalities, equalities = routine.counts or (0, 0)
        end = FIRST_CONSTRAINT + inequalities
        table = flat.reshape(end + equalities, -1)
        return Evaluation(
            table[COST], table[FIRST_CONSTRAINT:end].T, table[end:].T, table[VIOLATION]
        )

    objects = {"evaluation": Evaluation, "from_table": from_table, "nothing": np.empty(0)}
    plain = builtin(port, **objects)

    def evaluate(x: ArrayLike) -> Any:
        if (found := plain(doubles(checked(x, routine.dim)))) is False:
            raise finished()
        return found

    return builtin(port, fallback=evaluate, **objects)


def single_values(costs: ArrayLike, violations: ArrayLike) -> Array:
    """What calls give for points with these parts."""
    pairs = zip(np.ravel(costs).tolist(), np.ravel(violations).tolist(), strict=True)
    return np.reshape([value_of(*pair) for pair in pairs], np.shape(costs))


def decoded(values: Array, offset: float = 0.0) -> tuple[Array, Array]:
    """The costs and the violations behind single values, or behind errors with their optimum.

    An infeasible point's cost is NaN. A violation below 2e-16 leaves no trace, and becomes that.
    """
    is_feasible, exponents = values < PENALTY - offset, (values + offset) / PENALTY - 1
    is_finite = exponents < math.log(sys.float_info.max)
    sizes = np.maximum(np.expm1(np.where(is_finite, exponents, np.inf)), math.ulp(1.0))
    return np.where(is_feasible, values + offset, np.nan), np.where(is_feasible, 0.0, sizes)
