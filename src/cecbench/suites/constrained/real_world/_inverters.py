"""The switching angles of inverters with 3 to 13 levels, F45 to F50. They are in degrees."""

import math

import numpy as np

from cecbench.common import Array
from cecbench.runtime.jit import (
    Formula,
    Outputs,
    njit,
    sin_turns,
    summed,
)
from cecbench.suites._spec import Site

#: For each number of levels: the modulation index, and the sign of each step.
_PATTERNS = {
    3: (0.32, "+-+-+ -+-+- +-+-+ -+-+- +-+-+"),
    5: (0.32, "+-++- +-+-- +-++- +-+-- +-++-"),
    7: (0.36, "+-+++ ---++ --+++ ---++ --+++"),
    9: (0.32, "++++- +---+ --+++ +-+-- -+--+ +++-+"),
    11: (0.3333, "+-+++ ---++ ++--+ ---++ ++-++ --+--"),
    13: (0.32, "+++-+ -+-++ ++--- -+-+- ++++- --+-+"),
}
#: Two chains of harmonics that are 6 apart: 7 to 97, and 11 to 101.
_ORDERS = np.array([[7 + 6 * j, 11 + 6 * j] for j in range(16)])
#: The organisers' program counts those up to 97, but not 89.
_WEIGHTS = np.where((_ORDERS <= 97) & (_ORDERS != 89), 1.0 / _ORDERS**4, 0.0)
_OF_FIFTH = 1 / 5**4


def inverter(_at: Site, levels: int) -> Formula:
    """The distortion of its current. Each cos(k x) follows from two before it."""
    index, pattern = _PATTERNS[levels]
    signs = np.array([float(f"{sign}1") for sign in pattern.replace(" ", "")])
    height, n = (levels - 1) / 2, len(signs)
    scale = height * math.sqrt(math.fsum(_WEIGHTS.flat) + _OF_FIFTH)

    @njit
    def distortion(x: Array) -> Outputs:
        room, g = np.empty((5, n)), np.empty(n - 1)
        twice_sixth, low_before, low, high_before, high = (
            room[0],
            room[1],
            room[2],
            room[3],
            room[4],
        )
        for i in range(n):
            c = sin_turns(x[i] / 360 + 0.25)
            twice_sixth[i] = 4 * (c * (4 * c**2 - 3)) ** 2 - 2
            low[i] = high_before[i] = signs[i] * c
            high[i] = low_before[i] = signs[i] * c * (5 + c**2 * (16 * c**2 - 20))
        h, squares = summed(low) - height * index, _OF_FIFTH * summed(high) ** 2
        for j in range(len(_WEIGHTS)):
            low_sum = high_sum = 0.0
            for i in range(n):
                low_before[i], low[i] = low[i], twice_sixth[i] * low[i] - low_before[i]
                high_before[i], high[i] = high[i], twice_sixth[i] * high[i] - high_before[i]
                low_sum, high_sum = low_sum + low[i], high_sum + high[i]
            squares += _WEIGHTS[j, 0] * low_sum**2 + _WEIGHTS[j, 1] * high_sum**2
        for i in range(n - 1):
            g[i] = x[i] - x[i + 1] + 1e-6
        return math.sqrt(squares) / scale, g, (h,)

    return distortion
