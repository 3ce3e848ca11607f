"""A sine for numba's loops. It has no branch and no call, so that they run on vectors."""

import math

import numpy as np


def sin_turns(t: float) -> float:
    """Compute sin(2 pi t), with the same bits on every system.

    Args:
        t: The angle, in turns.

    Returns:
        The sine, to about 1e-15.
    """
    h = 2.0 * (t - np.floor(t + 0.5))
    r, total = math.pi * max(min(h, 1.0 - h), -1.0 - h), 1.0
    for k in range(18, 0, -2):
        total = 1.0 - total * (r * r * (1.0 / (k * (k + 1))))
    return float(r * total)
