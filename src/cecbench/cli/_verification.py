"""Check the installed functions against the organisers' values that ship with the package."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import cecbench_data
from cecbench.function import Function, get
from cecbench.suites import benchmark


@dataclass(frozen=True)
class Check:
    """One function's deviations, singly and in a batch. NaN counts as infinite.

    Attributes:
        deviation: The largest, relative to the value or to 1 if that is smaller.
        share: The largest as a share of its tolerance. Above 1 is a miss.
    """

    function: Function
    points: int
    deviation: float
    share: float


def checks(suite: str) -> Iterator[Check]:
    """A check of each function and variant of a suite."""
    found = benchmark(suite)
    for key in cecbench_data.keys("verification"):
        name, number, dim, variant = (*key.split("_"), "")[:4]
        if name == (found.archive or suite) and int(dim[1:]) in found.rules.budgets:
            rows = cecbench_data.read("verification", key)
            points, expected, tolerances = rows[:, :-2], rows[:, -2], rows[:, -1]
            f = get(suite, int(number[1:]), int(dim[1:]), variant=variant or None, noise=False)
            gaps = np.abs(np.array([f(points), [f(point) for point in points]]) - expected)
            gaps[np.isnan(gaps)] = np.inf
            relative = gaps / np.maximum(np.abs(expected), 1)
            with np.errstate(divide="ignore", invalid="ignore"):  # an exact 0 has no tolerance
                shares = np.where(gaps == 0, 0, gaps / tolerances)
            yield Check(f, len(rows), float(relative.max()), float(shares.max()))
