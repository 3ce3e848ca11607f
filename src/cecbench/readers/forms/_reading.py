"""What is known of a file before it is read."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from cecbench.common import Array
from cecbench.readers.cells._grid import Grid
from cecbench.results import Series
from cecbench.suites import Case

COLUMNS, ROWS = "runs-in-columns", "runs-in-rows"


@dataclass(frozen=True)
class Reading:
    """What is known of a file before it is read.

    Attributes:
        orientation: Settles what the shape and the direction of decrease cannot.
        certain: The orientation is known, and the file holds nothing but errors or values.
        statistic: "mean" if the file's name says that it holds means.
        numbering: Settles how functions are numbered, where the numbers themselves cannot.
        stated_budget: The budget that the file's title states for a dimension, or 0.
        called: What the file's name or its sheet's title says besides the problem.
        is_one_run: The file's name says that it holds a single run.
        is_thinned: Only some rows of its curves were kept.
        is_demanded: The user has named this file alone.
        is_vouched_for: The user has said whether the files hold errors or values.
    """

    algorithm: str
    case: Case
    budget: int
    orientation: str | None
    warn: Callable[[str], None]
    certain: bool = False
    statistic: str = ""
    numbering: str | None = None
    stated_budget: Callable[[int], int] = lambda _dim: 0
    called: str = ""
    is_one_run: bool = False
    is_thinned: bool = False
    is_demanded: bool = False
    is_vouched_for: bool = False

    def on(self, number: int, dim: int) -> "Reading":
        """The reading of one problem, or with the number 0 of a table of several."""
        benchmark = self.case.benchmark
        case = Case(
            self.case.suite, benchmark.dim_meant(number, dim), self.case.variant, number or 1
        )
        budget = self.stated_budget(case.dim) or benchmark.rules.budget(case.dim)
        return replace(self, case=case, budget=budget)

    def series(self, grid: Grid, errors: Array, checkpoints: tuple[int, ...] = ()) -> Series:
        """A series, by default of final errors. They have the problem's own sign."""
        checkpoints = checkpoints or (self.budget,)
        if self.case.spec.maximize:
            errors = np.where(np.isinf(errors), np.inf, -errors)
        return Series(self.algorithm, self.case, grid.where, self.budget, checkpoints, errors)

    def summary(self, grid: Grid, **stated: float) -> Series:
        """A series of statistics without runs."""
        stated = {k: v if k == "std" else self.case.spec.sign * v for k, v in stated.items()}
        return replace(self.series(grid, np.empty((1, 0))), stated=stated)

    def forms(self) -> dict[int, tuple[int, ...]]:
        """The checkpoints that each regular length of a run stands for."""
        rules = self.case.benchmark.rules
        every = rules.checkpoints(self.case.dim, self.budget)
        forms = {len(every): every}
        if rules.reported:
            forms[rules.reported] = every[-rules.reported :]
        if "success" in rules.tables:  # the last two coincide at D = 10
            forms[len(set(every))] = tuple(sorted(set(every)))
        if rules.milestones:
            forms |= {len(few): few for few in [rules.milestones(self.case.dim, self.budget)]}
        if rules.layout in ("errors and evaluations", "start and errors"):
            forms[len(every) + 1] = every
        return forms


def unsure(where: str, shape: tuple[int, ...]) -> ValueError:
    """The error for an orientation that cannot be told."""
    return ValueError(
        f"{where}: cannot tell the orientation of its {shape[0]} x {shape[1]} numbers. "
        f"Give --orientation {COLUMNS} or --orientation {ROWS}. If only one column has "
        "errors, head that one 'error'"
    )
