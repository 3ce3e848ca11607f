"""Those of the 23 classical functions that no CEC suite has."""

import math

import numpy as np

from cecbench.common import Array
from cecbench.runtime.jit import Objective, inline, njit, sin, sin_turns, summed
from cecbench.suites._spec import Site

_HOLES = (-32.0, -16.0, 0.0, 16.0, 32.0)
_KOWALIK_A = (0.1957, 0.1947, 0.1735, 0.16, 0.0844, 0.0627, 0.0456, 0.0342, 0.0323, 0.0235, 0.0246)
_KOWALIK_B = tuple(1 / b for b in (0.25, 0.5, 1, 2, 4, 6, 8, 10, 12, 14, 16))
_HARTMANN_DEPTHS = (1.0, 1.2, 3.0, 3.2)
#: By dimension: the steepness of four wells, and their centres.
_HARTMANN = {
    3: (
        [[3, 10, 30], [0.1, 10, 35], [3, 10, 30], [0.1, 10, 35]],
        [
            [0.3689, 0.117, 0.2673],
            [0.4699, 0.4387, 0.747],
            [0.1091, 0.8732, 0.5547],
            [0.03815, 0.5743, 0.8828],
        ],
    ),
    6: (
        [
            [10, 3, 17, 3.5, 1.7, 8],
            [0.05, 10, 17, 0.1, 8, 14],
            [3, 3.5, 1.7, 10, 17, 8],
            [17, 8, 0.05, 10, 0.1, 14],
        ],
        [
            [0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886],
            [0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991],
            [0.2348, 0.1415, 0.3522, 0.2883, 0.3047, 0.665],  # most other collections have 0.1451
            [0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381],
        ],
    ),
}
_SHEKEL_WIDTHS = (0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5)
_SHEKEL_CENTRES = np.array(
    [
        *([4, 4, 4, 4], [1, 1, 1, 1], [8, 8, 8, 8], [6, 6, 6, 6], [3, 7, 3, 7]),
        *([2, 9, 2, 9], [5, 5, 3, 3], [8, 1, 8, 1], [6, 2, 6, 2], [7, 3.6, 7, 3.6]),
    ]
)


def shifted(at: Site, name: str) -> Objective:
    """One of the functions of any dimension below, at the point less the site's centre."""
    formula, centre = globals()[f"_{name}"], at.centre

    @njit
    def objective(x: Array) -> float:
        for i in range(len(x)):  # its argument is a copy
            x[i] -= centre[i]
        return float(formula(x))

    return objective


def fixed(_at: Site, name: str) -> Objective:
    """One of the functions below that need no constants made."""
    objective: Objective = globals()[f"_{name}"]
    return objective


@inline
def _schwefel_2_22(x: Array) -> float:
    total, product = 0.0, 1.0
    for value in x:
        total, product = total + abs(value), product * abs(value)
    return total + product


@njit
def _schwefel_2_26(x: Array) -> float:
    for i in range(len(x)):
        x[i] *= -sin(math.sqrt(abs(x[i])))
    return summed(x)


@inline
def _wall(value: float, edge: float) -> float:
    return 100 * max(abs(value) - edge, 0.0) ** 4


@inline
def _penalized_1(x: Array) -> float:
    n, terms = len(x), np.empty(len(x))
    for i in range(n - 1):
        ripple = sin_turns((x[i + 1] + 1) / 8) ** 2
        terms[i] = math.pi / n * ((x[i] + 1) / 4) ** 2 * (1 + 10 * ripple) + _wall(x[i], 10.0)
    ends = 10 * math.sin(math.pi * (1 + (x[0] + 1) / 4)) ** 2 + ((x[n - 1] + 1) / 4) ** 2
    terms[n - 1] = math.pi / n * ends + _wall(x[n - 1], 10.0)
    return summed(terms)


@inline
def _penalized_2(x: Array) -> float:
    n, terms = len(x), np.empty(len(x))
    for i in range(n - 1):
        terms[i] = 0.1 * (x[i] - 1) ** 2 * (1 + sin_turns(1.5 * x[i + 1]) ** 2) + _wall(x[i], 5.0)
    last = x[n - 1]
    ends = math.sin(3 * math.pi * x[0]) ** 2 + (last - 1) ** 2 * (1 + sin_turns(last) ** 2)
    terms[n - 1] = 0.1 * ends + _wall(last, 5.0)
    return summed(terms)


@njit
def _foxholes(x: Array) -> float:
    total = 0.0
    for j in range(25):
        total += 1 / (j + 1 + (x[0] - _HOLES[j % 5]) ** 6 + (x[1] - _HOLES[j // 5]) ** 6)
    return 1 / (1 / 500 + total)


@njit
def _kowalik(x: Array) -> float:
    total = 0.0
    for j in range(len(_KOWALIK_A)):
        b = _KOWALIK_B[j]
        total += (_KOWALIK_A[j] - x[0] * (b * b + b * x[1]) / (b * b + b * x[2] + x[3])) ** 2
    return total


@njit
def _camel(point: Array) -> float:
    x, y = point[0], point[1]
    return float(4 * x**2 - 2.1 * x**4 + x**6 / 3 + x * y - 4 * y**2 + 4 * y**4)


@njit
def _branin(point: Array) -> float:
    x, y = point[0], point[1]
    valley = y - 5.1 * x**2 / (4 * math.pi**2) + 5 * x / math.pi - 6
    return float(valley**2 + 10 * (1 - 1 / (8 * math.pi)) * math.cos(x) + 10)


@njit
def _goldstein_price(point: Array) -> float:
    x, y = point[0], point[1]
    first = 1 + (x + y + 1) ** 2 * (19 - 14 * x + 3 * x**2 - 14 * y + 6 * x * y + 3 * y**2)
    second = 30 + (2 * x - 3 * y) ** 2 * (18 - 32 * x + 12 * x**2 + 48 * y - 36 * x * y + 27 * y**2)
    return float(first * second)


def hartmann(at: Site) -> Objective:
    """F19 and F20."""
    steepness, centres = (np.array(rows, dtype=float) for rows in _HARTMANN[at.dim])

    @njit
    def objective(x: Array) -> float:
        total = 0.0
        for j in range(len(_HARTMANN_DEPTHS)):
            distance = 0.0
            for i in range(len(x)):
                distance += steepness[j, i] * (x[i] - centres[j, i]) ** 2
            total -= _HARTMANN_DEPTHS[j] * math.exp(-distance)
        return total

    return objective


def shekel(_at: Site, wells: int) -> Objective:
    """F21 to F23."""

    @njit
    def objective(x: Array) -> float:
        total = 0.0
        for j in range(wells):
            distance = 0.0
            for i in range(len(x)):
                distance += (x[i] - _SHEKEL_CENTRES[j, i]) ** 2
            total -= 1 / (distance + _SHEKEL_WIDTHS[j])
        return total

    return objective
