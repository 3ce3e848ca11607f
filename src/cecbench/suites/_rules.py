"""The vocabulary in which a year states its competition's rules."""

import bisect
import functools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

import cecbench_data
from cecbench.common import Array

#: Errors below this are written as solved, in most years.
ZERO = 1e-8
#: The budget of most competitions, for each variable.
USUAL_EVALUATIONS_A_VARIABLE = 10_000

ExtraTable = Literal[
    "order statistics",
    "ordered runs",
    "success",
    "digits",
    "milestones",
    "designs",
    "measures",
    "centre bias",
]

#: From a dimension and a budget to the checkpoints.
Schedule = Callable[[int, int], tuple[int, ...]]


def percentages(*shares: int) -> Schedule:
    """Checkpoints at percentages of the budget, rounded down, and never before evaluation 1."""
    return lambda _dim, budget: tuple(max(1, budget * share // 100) for share in shares)


def evenly(count: int) -> Schedule:
    """So many checkpoints at equal distances, by the rule of `percentages`."""
    return functools.lru_cache(maxsize=8)(
        lambda _dim, budget: tuple(max(1, budget * k // count) for k in range(1, count + 1))
    )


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
        averaged: There is no T0, and T1 and T2 are means over all functions.
        borrowed: The year asks for no measure, so this is another year's.
        evaluations: How many are timed on each function, where T1 and T2 are means.
    """

    function: int | None
    dims: tuple[int, ...]
    passes: int = 1_000_000
    start: Literal["fixed", "counter", "carried"] = "carried"
    last: Literal["self", "plus two"] = "plus two"
    averaged: bool = False
    borrowed: bool = False
    evaluations: int = 10_000


#: For the years that ask for none: the measure of CEC 2024, at each function's own dimension.
BORROWED_COMPLEXITY = Complexity(None, (), averaged=True, borrowed=True)


@dataclass(frozen=True)
class Scoring:
    """A year's official score.

    Attributes:
        method: Halves from mean errors and ranks; halves from normalised best errors and
            ranks; the sum of means and medians; pairwise wins among all runs; the ranks of runs
            by when they meet a common target; pairwise wins in accuracy and in speed; correct
            digits; or Formula-1 points at the milestones. With constraints: the ranks on four
            measures of CEC 2006; the ranks by feasibility and then by cost; the normalised best,
            mean and median of the real-world problems; and the two kinds of race.
        weights: The weight of each dimension, where it is not 1.
        caveat: What could not be confirmed about the rule.
        remark: What else a reader of the score should know.
        repair_base: The base of the geometric counts that replace unusable ones in files.
        ties_as_listed: Of equal runs, that of the algorithm listed first gets the better rank.
        statistics: Those of the runs by which ranks are given, or from which a target is taken.
        every_milestone: The total has the points of all milestones, and not only the last's.
        left_out: The functions that it does not count.
        zero: A cost that is smaller than this in size counts as 0.
        as_scripted: It follows the scoring script where that departs from the report.
        options: Other readings of the rule, by the names that users choose them with.
    """

    method: Literal[
        "mean errors",
        "best errors",
        "mean plus median",
        "pairwise",
        "U-score",
        "accuracy and speed",
        "digits",
        "Formula 1",
        "four measures",
        "ranks by feasibility",
        "normalised",
        "constrained U-score",
        "constrained accuracy and speed",
    ]
    weights: Mapping[int, float] = field(default_factory=dict)
    caveat: str = ""
    remark: str = ""
    repair_base: int | None = None
    ties_as_listed: bool = False
    statistics: tuple[str, ...] = ("mean",)
    every_milestone: bool = False
    left_out: tuple[int, ...] = ()
    zero: float = 0.0
    as_scripted: bool = False
    options: Mapping[str, "Scoring"] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Rules:
    """A competition's protocol, result files and score.

    Attributes:
        budgets: The budget at each official dimension.
        other_budget: The budget at all other dimensions, if the rules give one.
        a_variable: Failing that, the budget there for each variable.
        any_budget: The budgets are only defaults, and any other is official too.
        any_runs: The number of runs is only a default.
        milestones: The checkpoints that tables and the score use, where it is not just the last.
        target: A run stops at an error below this; minus infinity if it never does.
        digits: The errors below which a value has 1, 2, ... correct digits, where these count.
        inclusive: Whether an error equal to a threshold meets it.
        solved_as: What is written for an error below ZERO; None leaves it as it is.
        file_name: The pattern of a result file's name. {place} counts the competition's
            functions from 1, without gaps.
        layout: A result file's content: checkpoints by runs; those with a last row of
            evaluations spent; those with a first row of first errors; the mean and the median
            value, or the evaluations to each digit, with the runs in a second file; a line for
            each run and checkpoint; the costs, with the mean violations in a second file; or a
            column of evaluations and then a cost and a violation for each run.
        reported: How many of the last checkpoints the report asks for, if not all.
        tables: The tables that it asks for, beside those that every report has.
        gives_values: Whether tables give values in place of errors. None means that they do if
            a function has constraints or no known optimum.
        is_competition: Whether organisers set these rules, so that results can be official.
        keeps_to_box: Points outside the box are forbidden, or the functions may be undefined there.
        is_applied: Its problems are applications or the classical set, where a point outside the
            box is no solution at all, and a point inside may have no value.
        has_own_units: Its boxes and costs may have any size, so no fixed step or tolerance suits.
        counts_unmet: Its tables count the violated constraints at each checkpoint.
        counts_slight: Their last class has those violated by less than 1e-4 too.
        roundings: How many roundings a value may carry. Comparisons take closer values as equal.
    """

    budgets: Mapping[int, int]
    runs: int
    checkpoints: Schedule
    other_budget: int | None = None
    a_variable: int = USUAL_EVALUATIONS_A_VARIABLE
    any_budget: bool = False
    any_runs: bool = False
    milestones: Schedule | None = None
    target: float = ZERO
    digits: tuple[float, ...] = ()
    inclusive: bool = False
    solved_as: float | None = 0.0
    seeds: SeedTable | None = None
    file_name: str = "{algorithm}_{number}_{dim}.txt"
    layout: Literal[
        "errors",
        "errors and evaluations",
        "start and errors",
        "mean and median",
        "digits",
        "log",
        "costs and violations",
        "pairs",
    ] = "errors"
    reported: int | None = None
    tables: tuple[ExtraTable, ...] = ()
    gives_values: bool | None = None
    is_competition: bool = True
    keeps_to_box: bool = False
    is_applied: bool = False
    has_own_units: bool = False
    counts_unmet: bool = False
    counts_slight: bool = False
    roundings: int = 16
    scoring: Scoring | None = None
    complexity: Complexity

    def budget(self, dim: int) -> int:
        """The budget at any dimension."""
        return self.budgets.get(dim) or self.other_budget or self.a_variable * dim

    def is_everywhere(self, budget: object) -> bool:
        """Whether a number is its budget at each of its dimensions, and no other has one."""
        return self.has_own_units and set(self.budgets.values()) == {budget}

    def allows(self, dim: int, budget: int) -> bool:
        """Whether a run with this budget is official."""
        return self.any_budget or budget == self.budget(dim)

    def is_due(self, runs: int) -> bool:
        """Whether a number of runs is the one asked for, or is 0 since it is not known."""
        return self.any_runs or runs in (0, self.runs)

    @property
    def floor(self) -> float:
        """The error at which a run counts as solved: the target, or 0 without one."""
        return max(self.target, 0.0)

    @property
    def renumbers(self) -> bool:
        """Whether result files may count the functions otherwise than the program does."""
        return "{place}" in self.file_name

    @property
    def files_have_violations(self) -> bool:
        """Whether a cost in its files means nothing without the violation beside it."""
        return self.layout in ("costs and violations", "pairs")

    def limit(self, threshold: float) -> float:
        """The largest error that meets a threshold."""
        return threshold if self.inclusive else math.nextafter(threshold, -math.inf)

    def written(self, errors: Array) -> Array:
        """Errors under the year's zero rule. One below -ZERO is a fault, and stays visible."""
        if self.solved_as is None:
            return errors
        return np.where((errors < ZERO) & (errors >= -ZERO), self.solved_as, errors)
