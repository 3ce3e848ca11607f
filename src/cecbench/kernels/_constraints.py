"""The one rule by which a point's constraints give its violation."""

import math
from typing import Any

from cecbench.kernels._layout import COST, FIRST_CONSTRAINT, TOLERANCE, VIOLATION, value_of
from cecbench.kernels.simd import Doubles, inlined

_value_of = inlined(value_of)


@inlined
def settle(routine: Any, table: Doubles, stride: int, n: int, values: Doubles) -> None:
    """Fill in the violations of a table's first n points, and write their values."""
    costs, violations = table + COST * stride, table + VIOLATION * stride
    for i in range(n):
        costs[i] *= routine.sign
        violations[i] = 0.0 * costs[i] if routine.only_finite else 0.0  # 0, or NaN
    for k in range(routine.inequalities + routine.equalities):
        row, is_equality = table + (FIRST_CONSTRAINT + k) * stride, k >= routine.inequalities
        allowed = TOLERANCE if is_equality else 0.0
        for i in range(n):
            size = abs(row[i]) if is_equality else row[i]
            met = 0.0 * size if routine.only_finite else 0.0
            violations[i] += met if size <= allowed else size
    for i in range(n):
        violation = math.inf if math.isnan(violations[i]) else violations[i] + 0.0
        values[i] = _value_of(costs[i], violation)
        violations[i] = violation if values[i] < math.inf else math.inf  # no cost is no solution
