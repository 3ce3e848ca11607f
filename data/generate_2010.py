"""CEC 2010's shifts, permutations and matrices, which follow from a function's number.

The rules are those of the organisers' Java release (T. Weise, 2009). Every operation is one
rounded operation on doubles, in that release's order, so the numbers agree to the last bit.
"""

import functools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

_DIM, _SIZE, _EXCHANGES = 1000, 50, 8001
_ROTATED = (4, 5, 6, 9, 10, 11, 14, 15, 16)
_ROSENBROCK = (8, 13, 18, 20)
_BOUNDS = dict.fromkeys((2, 5, 10, 15), 5.0) | dict.fromkeys((3, 6, 11, 16), 32.0)
_ODD = (0.6666666666666735, 0.2857142874366239, 0.1818357216161805, 0.14798198605116586)
_EVEN = (0.3999999999940942, 0.22222198432149784, 0.15313837699209373)
_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10


def _strict_log(q: float) -> float:
    """Java's StrictMath.log, whose last bit is not always that of the C library."""
    y, e = math.frexp(q)
    y, e = 2 * y, e - 1
    top = math.floor((y - 1) * 2**20)
    if top >= 434332:
        y, e = y / 2, e + 1
    d = y - 1
    s = d / (2 + d)
    z = s * s
    w, t = z * z, (0.5 * d) * d
    odd, even = (functools.reduce(lambda p, c: c + w * p, reversed(cs)) for cs in (_ODD, _EVEN))
    p = z * odd + w * even
    if 398458 <= top <= 440401:
        return e * _LN2_HIGH - ((t - (s * (t + p) + e * _LN2_LOW)) - d)
    return e * _LN2_HIGH - ((s * (d - p) - e * _LN2_LOW) - d)


class _Stream:
    """The recurrence of java.util.Random, from a seed that is not scrambled."""

    def __init__(self, seed: int) -> None:
        self._state = seed
        self.normals = self._normals()

    def _bits(self, count: int) -> int:
        self._state = (25214903917 * self._state + 11) % 2**48
        return self._state >> (48 - count)

    def index(self) -> int:
        return self._bits(31) % _DIM

    def _normals(self) -> Iterator[float]:
        """The polar method. The second of a pair waits, whatever else is drawn meanwhile."""
        while True:
            a, b = (2 * ((self._bits(26) * 2**27 + self._bits(27)) / 2**53) - 1 for _ in range(2))
            if 0 < (q := a * a + b * b) < 1:
                factor = math.sqrt((-2 * _strict_log(q)) / q)
                yield a * factor
                yield b * factor


def _shift(stream: _Stream, low: float, high: float) -> list[float]:
    half = (high - low) / 2
    draws = ((low + half) + normal * half for normal in stream.normals)
    inside = (value for value in draws if low <= value <= high)
    return [next(inside) for _ in range(_DIM)][::-1]


def _permutation(stream: _Stream) -> list[int]:
    order = list(range(_DIM))
    for _ in range(_EXCHANGES):
        j = k = stream.index()
        while k == j:
            k = stream.index()
        order[j], order[k] = order[k], order[j]
    return order


def _dot(a: NDArray[Any], b: NDArray[Any]) -> float:
    return float(np.add.accumulate(a * b)[-1])  # one at a time, unlike a sum


def _matrix(stream: _Stream) -> NDArray[Any]:
    """Modified Gram-Schmidt. The release works from the last row and column to the first."""
    rows = np.array([[next(stream.normals) for _ in range(_SIZE)] for _ in range(_SIZE)])
    for i, row in enumerate(rows):
        for finished in rows[:i]:
            row -= _dot(row, finished) * finished
        row *= 1 / math.sqrt(_dot(row, row))
    return rows[::-1, ::-1]


@functools.cache
def arrays(number: int) -> dict[str, NDArray[Any]]:
    """A function's centre and, if it has them, its order and its matrix."""
    stream, bound = _Stream(number), _BOUNDS.get(number, 100.0)
    found = {"centre": np.array(_shift(stream, -bound, bound - (number in _ROSENBROCK)))}
    if 4 <= number <= 18:
        found["order"] = np.array(_permutation(stream), np.uint16)
    if number in _ROTATED:
        found["matrix"] = _matrix(stream)
    return found
