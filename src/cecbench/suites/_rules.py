"""The vocabulary in which a year states its competition's rules."""

import bisect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

import cecbench_data
from cecbench.common import Array

#: Errors below this are written as solved, in every year.
ZERO = 1e-8

#: From a dimension and a budget to the checkpoints.
Schedule = Callable[[int, int], tuple[int, ...]]


def percentages(*shares: int) -> Schedule:
    """Checkpoints at percentages of the budget, rounded down, and never before evaluation 1."""
    return lambda _dim, budget: tuple(max(1, budget * share // 100) for share in shares)


def geometric(dim: int, budget: int) -> tuple[int, ...]:
    """floor(dim^(k/5 - 3) budget) for k = 0..15, in integers: floating point loses some by 1."""
    counts = range(1, budget + 1)
    return tuple(
        max(1, bisect.bisect_right(counts, budget**5 // dim ** (15 - k), key=lambda m: m**5))
        for k in range(16)
    )


def per_dimension(factor: int, *dims: int) -> dict[int, int]:
    """Budgets in proportion to the dimension."""
    return {dim: factor * dim for dim in dims}


@dataclass(frozen=True)
class SeedTable:
    """The organisers' 1000 seeds, and the number by which they call the first entry."""

    archive: str
    first: int

    def seed(self, number: int, dim: int, run: int) -> int:
        """The seed of a run, counted from 1."""
        table = cecbench_data.read(self.archive, "seeds")
        return int(table[(dim // 10 * number * 30 + run - 30 - self.first) % len(table)])


@dataclass(frozen=True)
class Complexity:
    """How a year times an algorithm.

    Attributes:
        function: The function of T1 and T2; None where each function is timed by whole runs.
        dims: The dimensions reported.
        passes: Passes of the T0 loop.
        start: What a pass starts from: 5.55, 0.55 plus its number, or the last pass's result.
        last: Its last division: t / t or t / (t + 2).
    """

    function: int | None
    dims: tuple[int, ...]
    passes: int = 1_000_000
    start: Literal["fixed", "counter", "carried"] = "carried"
    last: Literal["self", "plus two"] = "plus two"


@dataclass(frozen=True)
class Scoring:
    """A year's official score.

    Attributes:
        method: Halves from mean errors and ranks; halves from normalised best errors and
            ranks; the sum of means and medians; or pairwise wins among all runs.
        weights: The weight of each dimension, where it is not 1.
        caveat: What could not be confirmed about the rule.
        repair_base: The base of the geometric counts that replace unusable ones in files.
    """

    method: Literal["mean errors", "best errors", "mean plus median", "pairwise"]
    weights: Mapping[int, float] = field(default_factory=dict)
    caveat: str = ""
    repair_base: int | None = None


@dataclass(frozen=True, kw_only=True)
class Rules:
    """A competition's protocol, result files and score.

    Attributes:
        budgets: The budget at each official dimension.
        inclusive: Whether an error equal to a threshold meets it.
        solved_as: What is written for an error below ZERO; None leaves it as it is.
        file_name: The pattern of a result file's name.
        layout: A result file's content: checkpoints by runs; those with a last row of
            evaluations spent; or the mean and the median value, with the runs in a second file.
        reported: How many of the last checkpoints the report asks for, if not all.
        order_statistics: Whether the tables give order statistics and success measures.
    """

    budgets: Mapping[int, int]
    runs: int
    checkpoints: Schedule
    target: float = ZERO
    inclusive: bool = False
    solved_as: float | None = 0.0
    seeds: SeedTable | None = None
    file_name: str = "{algorithm}_{number}_{dim}.txt"
    layout: Literal["errors", "errors and evaluations", "mean and median"] = "errors"
    reported: int | None = None
    order_statistics: bool = False
    scoring: Scoring | None = None
    complexity: Complexity

    def budget(self, dim: int) -> int:
        """The budget at any dimension: 10000 D where the year gives none."""
        return self.budgets.get(dim, 10_000 * dim)

    def limit(self, threshold: float) -> float:
        """The largest error that meets a threshold."""
        return threshold if self.inclusive else math.nextafter(threshold, 0.0)

    def written(self, errors: Array) -> Array:
        """Errors under the year's zero rule. One below -ZERO is a fault, and stays visible."""
        if self.solved_as is None:
            return errors
        return np.where((errors < ZERO) & (errors >= -ZERO), self.solved_as, errors)
