"""CEC 2008 F7, the FastFractal "DoubleDip"."""

import numpy as np

from cecbench.common import Array
from cecbench.runtime.jit import Objective, njit, summed
from cecbench.suites._spec import Site

#: A coordinate's seven cells: into how many parts the axis is cut, and which part the cell is.
_CELLS = ((1, 1), (2, 1), (2, 2), (4, 1), (4, 2), (4, 3), (4, 4))
_COUNT_PERIOD = 256


def _sequence(length: int) -> list[float]:
    states = [1]
    while len(states) < length + 2:
        states.append((1664525 * states[-1] + 1013904223) % 2**32)
    return [state / (2**32 - 1) for state in states[2:]]


def _dips(dim: int) -> tuple[Array, Array]:
    """The centres and the widths, by dip and coordinate. A width of 0 fills up the rows."""
    u = _sequence(max(6 * dim + 8, _COUNT_PERIOD))
    centres, widths = np.zeros((2, 2 * len(_CELLS), dim))
    for i in range(dim):
        row = 0
        for t, (parts, part) in enumerate(_CELLS, 6 * i + 2):
            for r in range(int(3 * u[t % _COUNT_PERIOD])):
                widths[row, i] = 1 / (parts * (2 - u[t + 2 * r]))
                centres[row, i], row = (part - u[t + 2 * r + 1]) / parts, row + 1
    used = widths.any(axis=1)
    return centres[used], widths[used]


def double_dip(at: Site) -> Objective:
    """The sum of the dips of each coordinate, which the coordinate before it twists."""
    dim, (centres, widths) = at.dim, _dips(at.dim)
    steepness = np.divide(4, widths**2, out=np.zeros_like(widths), where=widths > 0)

    @njit
    def objective(x: Array) -> float:
        u, terms = np.empty(dim), np.zeros(dim)
        for i in range(dim):
            b = x[i - 1] - np.trunc(x[i - 1])
            u[i] = x[i] + 4 * (b * b - b) ** 2
        for row in range(len(widths)):
            for i in range(dim):
                e = u[i] - centres[row, i]
                v = steepness[row, i] * (e - np.rint(e)) ** 2
                v = 1.0 if v > 1 else v  # where the cubic is 0
                terms[i] += widths[row, i] * (((193 - 96 * v) * v - 98) * v + 1)
        return summed(terms)

    return objective
