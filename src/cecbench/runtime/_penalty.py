"""The one rule by which a cost and its constraints become a single value."""

import math
import sys
from collections.abc import Iterable

#: Every infeasible point has at least this value, and every feasible one less.
PENALTY = 1e15


def total_violation(constraints: Iterable[float]) -> float:
    """The sum of the positive constraints. One that is NaN is violated without limit."""
    total = 0.0
    for each in constraints:
        if math.isnan(each):
            return math.inf
        if each > 0:
            total += each
    return total


def penalty(violation: float) -> float:
    """The value of an infeasible point."""
    return PENALTY * (1 + math.log1p(violation))


def violation_of(value: float) -> float:
    """The reverse of `penalty`, and 0 for a feasible point's value.

    A violation below 2e-16 leaves no trace in its penalty, and is given as that.
    """
    if value < PENALTY:
        return 0.0
    exponent = value / PENALTY - 1
    return (
        max(math.expm1(exponent), math.ulp(1.0))
        if exponent < math.log(sys.float_info.max)
        else math.inf
    )


def too_costly(name: str) -> str:
    """The message for a feasible point that would pass for an infeasible one."""
    return (
        f"the objective of {name} gave a cost of {PENALTY:g} or more at a feasible point. Values "
        "from there on mean that a point is infeasible, so scale the cost down"
    )


def bottomless(name: str) -> str:
    """The message for a value that nothing could improve on."""
    return f"the objective of {name} gave minus infinity. Return NaN where it is undefined"
