"""The fold by which pycma maps the whole line into the box. It is smooth at the bounds."""

import numpy as np

from cecbench.common import Array
from cecbench.optimizers import parts


def margins(lower: Array, upper: Array, is_relative: bool) -> Array:
    """Four rows: the two bounds, and how far within each the fold begins to bend."""
    if is_relative:  # as pycma has it on a box about the origin
        return np.array([lower, upper, *[(upper - lower) / 40] * 2])
    with np.errstate(invalid="ignore"):
        widths = [
            np.minimum((upper - lower) / 2, np.maximum(1, np.abs(b)) / 20) for b in (lower, upper)
        ]
    return np.array([lower, upper, *np.where(np.isfinite(widths), widths, 0)])


@parts.in_place
def folded(x: float, edges: Array, j: int) -> float:
    """Where a value of coordinate j is evaluated."""
    lower, upper, a, b = edges[0, j], edges[1, j], edges[2, j], edges[3, j]
    if lower + a <= x <= upper - b:
        return x
    x = parts.mirrored(x, lower - a, upper + b)
    if x < lower + a:
        return float(lower + (x - lower + a) ** 2 / (4 * a))
    return float(upper - (x - upper - b) ** 2 / (4 * b)) if x > upper - b else x


def unfolded(point: Array, edges: Array) -> Array:
    """The nearest point that folds to this one."""
    lower, upper, a, b = edges
    with np.errstate(invalid="ignore"):
        low, high = (
            lower - a + 2 * np.sqrt(a * (point - lower)),
            upper + b - 2 * np.sqrt(b * (upper - point)),
        )
    return np.where(point < lower + a, low, np.where(point > upper - b, high, point))
