"""Variables that take only the multiples of a step."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from cecbench.kernels import STEPPED

#: A multiple that misses the box by this share of a step does so only by rounding.
_SLACK = 1e-9
_LARGEST_DENOMINATOR = 10**9


def _stepped(i: int, step: float, lower: float, upper: float) -> tuple[float, ...]:
    """A step such as 0.1 is taken as a fraction, so that its third multiple is 0.3."""
    if step == 0:
        return 0.0, 1.0, lower, upper, lower, upper
    fraction = Fraction(step).limit_denominator(_LARGEST_DENOMINATOR)
    top, bottom = map(float, fraction.as_integer_ratio() if float(fraction) == step else (step, 1))
    if not math.isfinite(max(-lower, upper) * bottom / top):
        raise ValueError(f"the step {step:g} of entry {i} is too small for its bounds")
    first, last = math.ceil(lower / step - _SLACK), math.floor(upper / step + _SLACK)
    if first > last:
        raise ValueError(
            f"entry {i} has the step {step:g}, but no multiple of it lies between its bounds "
            f"{lower:g} and {upper:g}"
        )
    ends = (min(max(multiple * top / bottom, lower), upper) for multiple in (first, last))
    return top, bottom, lower, upper, *ends


def stepped(steps: Sequence[float], lower: Sequence[float], upper: Sequence[float]) -> np.ndarray:
    """A STEPPED for each variable, or ValueError if a step does not fit its bounds."""
    rows = zip(steps, lower, upper, strict=True)
    return np.array([_stepped(i, *row) for i, row in enumerate(rows)], STEPPED)
