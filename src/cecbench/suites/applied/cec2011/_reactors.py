"""CEC 2011's two differential equations: the catalyst blend F3 and the stirred tank F4.

F4 sums over the solver's output points, so its value belongs to this very scheme: Dormand and
Prince's pair with the step control of MATLAB's `ode45`, at a relative tolerance of 0.1.
"""

import math
from collections.abc import Callable

import numpy as np

from cecbench.common import Array
from cecbench.runtime.jit import Objective, inline, njit
from cecbench.suites._spec import Site
from cecbench.suites.applied.cec2011._tables import table

_END, _LONGEST_STEP, _TOLERANCE, _SMALLEST_SCALE = 0.78, 0.078, 0.1, 1e-5
#: Far outside the box the systems turn stiff. The value is then NaN.
_MOST_TRIALS = 100_000
#: Row s has the weights of the earlier slopes in the argument of slope s.
_STAGES = np.array(
    [
        [0, 0, 0, 0, 0, 0],
        [1 / 5, 0, 0, 0, 0, 0],
        [3 / 40, 9 / 40, 0, 0, 0, 0],
        [44 / 45, -56 / 15, 32 / 9, 0, 0, 0],
        [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729, 0, 0],
        [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656, 0],
        [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
    ]
)
_ERROR = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])
_INTERPOLATION = np.array(
    [
        [1, 0, 0, 0, 0, 0, 0],
        [-183 / 64, 0, 1500 / 371, -125 / 32, 9477 / 3392, -11 / 7, 3 / 2],
        [37 / 12, 0, -1000 / 159, 125 / 12, -729 / 106, 11 / 3, -4],
        [-145 / 128, 0, 1000 / 371, -375 / 64, 25515 / 6784, -55 / 28, 5 / 2],
    ]
)
#: The weights of the slopes at the three output points within a step.
_WITHIN = np.array(
    [sum(row * f**k for k, row in enumerate(_INTERPOLATION, 1)) for f in (0.25, 0.5, 0.75)]
)
#: The rows of the solver's work: seven slopes, then the state and a trial's state.
_LAST, _Y, _Z = 6, 7, 8


def _stepper(size: int, slope: Callable[[Array, Array, int, int], None]) -> Callable[..., float]:
    """`slope(rates, work, row, out)` writes the slope at one row of the work into another."""

    @inline
    def trial(rates: Array, work: Array, h: float) -> float:
        for s in range(1, _LAST + 1):
            for i in range(size):
                change = 0.0
                for j in range(s):
                    change += _STAGES[s, j] * work[j, i]
                work[_Z, i] = work[_Y, i] + h * change
            slope(rates, work, _Z, s)
        worst = 0.0
        for i in range(size):
            error = 0.0
            for j in range(_LAST + 1):
                error += _ERROR[j] * work[j, i]
            error = abs(error) / max(abs(work[_Y, i]), abs(work[_Z, i]), _SMALLEST_SCALE)
            if math.isnan(error):
                return math.nan
            worst = max(worst, error)
        return h * worst

    return trial


def _solver(
    size: int, slope: Callable[..., None], output: Callable[[Array, Array, float], float]
) -> Callable[[Array, Array], float]:
    """What integrates the state, and gives the sum of `output` over the steps, or NaN."""
    trial = _stepper(size, slope)

    @inline
    def solve(rates: Array, work: Array) -> float:
        slope(rates, work, _Y, 0)
        pace = 0.0
        for i in range(size):
            pace = max(pace, abs(work[0, i]) / max(abs(work[_Y, i]), _SMALLEST_SCALE))
        h, t, total, rejections, is_last = 0.8 * _TOLERANCE**0.2 / pace, 0.0, 0.0, 0, False
        for _ in range(_MOST_TRIALS):
            if rejections == 0:
                h = min(h, _LONGEST_STEP)
                is_last = 1.1 * h >= _END - t
                h = _END - t if is_last else h
            error = trial(rates, work, h)
            if math.isnan(error):
                break
            gain = 0.8 * (_TOLERANCE / error) ** 0.2
            if error > _TOLERANCE:
                h, rejections, is_last = (
                    h * (0.5 if rejections else max(0.1, gain)),
                    rejections + 1,
                    False,
                )
                continue
            t, total = t + h, total + output(rates, work, h)
            for i in range(size):
                work[_Y, i], work[0, i] = work[_Z, i], work[_LAST, i]
            if is_last:
                return total
            h, rejections = h if rejections else h * min(5.0, gain), 0
        return math.nan

    return solve


def catalyst(_at: Site) -> Objective:
    """F3: a thousand times the last of seven substances, among which ten reactions run."""
    found, size = table("reactions"), 7
    sources, targets = (tuple(found[name].astype(int).tolist()) for name in ("source", "target"))
    cubics = np.array([found[f"c_{k}"] for k in range(4)])

    @inline
    def slope(rates: Array, work: Array, row: int, out: int) -> None:
        for i in range(size):
            work[out, i] = 0.0
        for k in range(len(sources)):
            flow = rates[k] * work[row, sources[k]]
            work[out, sources[k]] -= flow
            work[out, targets[k]] += flow

    solve = _solver(size, slope, inline(lambda _rates, _work, _h: 0.0))

    @njit
    def objective(x: Array) -> float:
        u, rates, work = x[0], np.empty(len(sources)), np.empty((_Z + 1, size))
        for k in range(len(sources)):
            rates[k] = cubics[0, k] + cubics[1, k] * u + cubics[2, k] * u**2 + cubics[3, k] * u**3
        for i in range(size):
            work[_Y, i] = i == 0
        return math.nan if math.isnan(solve(rates, work)) else 1000 * work[_Y, size - 1]

    return objective


@inline
def _tank_slope(control: Array, work: Array, row: int, out: int) -> None:
    heat, substance = work[row, 0], work[row, 1]
    reaction = (substance + 0.5) * math.exp(25 * heat / (heat + 2))
    work[out, 0], work[out, 1] = (
        reaction - (2 + control[0]) * (heat + 0.25),
        0.5 - substance - reaction,
    )


@inline
def _tank_output(control: Array, work: Array, h: float) -> float:
    total = 4 * 0.1 * control[0] ** 2
    for i in range(2):
        total += work[_Z, i] ** 2
        for point in range(len(_WITHIN)):
            change = 0.0
            for j in range(_LAST + 1):
                change += _WITHIN[point, j] * work[j, i]
            total += (work[_Y, i] + h * change) ** 2
    return float(total)


def stirred_tank(_at: Site) -> Objective:
    """F4: the squares of the state and the control, summed over four points of each step."""
    solve, start = _solver(2, _tank_slope, _tank_output), 0.09

    @njit
    def objective(x: Array) -> float:
        work = np.empty((_Z + 1, 2))
        work[_Y, 0] = work[_Y, 1] = start
        return float(2 * start**2 + 0.1 * x[0] ** 2 + solve(x, work))

    return objective
