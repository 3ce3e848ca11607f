"""Check the installed functions against the organisers' values that ship with the package."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import cecbench_data
from cecbench.common import Array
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


def _parts(f: Function, x: Array) -> Array:
    """The value of a point or of each in a batch, or else the cost, each g and each h."""
    cost, g, h, _ = f.evaluate(x)
    return np.concatenate([np.asarray(cost)[..., None], g, h], axis=-1)


def checks(suite: str) -> Iterator[Check]:
    """A check of each function and variant of a suite."""
    found = benchmark(suite)
    for key in cecbench_data.keys("verification"):
        name, number, dim, variant = (*key.split("_"), "")[:4]
        if name == (found.archive or suite) and int(dim[1:]) in found.rules.budgets:
            f = get(suite, int(number[1:]), int(dim[1:]), variant=variant or None, noise=False)
            points, given = np.hsplit(cecbench_data.read("verification", key), [f.dim])
            expected, tolerances = np.hsplit(given, 2)
            compute = f if given.shape[1] == 2 else functools.partial(_parts, f)
            values = np.array([compute(points), [compute(point) for point in points]])
            gaps = np.abs(values.reshape(2, *expected.shape) - expected)
            gaps[np.isnan(gaps)] = np.inf
            relative = gaps / np.maximum(np.abs(expected), 1)
            with np.errstate(divide="ignore", invalid="ignore"):  # an exact 0 has no tolerance
                shares = np.where(gaps == 0, 0, gaps / tolerances)
            yield Check(f, len(points), float(relative.max()), float(shares.max()))
