"""What is known of a file before it is read."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from cecbench.common import Array
from cecbench.readers._evidence import Evidence
from cecbench.readers.cells._grid import Grid
from cecbench.results import ASSUMED, KNOWN, UNSTATED, Series
from cecbench.suites import Case

COLUMNS, ROWS = "runs-in-columns", "runs-in-rows"


@dataclass(frozen=True)
class Reading:
    """What is known of a file before it is read.

    Attributes:
        orientation: Which way the user says that the runs lie.
        certain: The orientation is known, and the file holds nothing but errors or values.
        statistic: "mean" if the file's name says that it holds means.
        numbering: How the user says that functions are numbered.
        stated_budget: The budget that its title or the user states for a dimension, or 0.
        stated_dim: The dimension that the user states for files that give none, or 0.
        budget_is: How well the budget is known. See `Series`.
        called: What the file's name or its sheet's title says besides the problem.
        is_one_run: The name of the file or of its variable says that a lone line is one run.
        is_thinned: Only some rows of its curves were kept.
        is_demanded: The user has named this very file.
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
    stated_dim: int = 0
    budget_is: str = KNOWN

    def dim_of(self, number: int, dim: int) -> int:
        """The dimension that a file means for a function, where 0 is that it gives none."""
        suite = self.case.benchmark
        is_possible = 0 < number <= len(suite.specs) and self.stated_dim in suite.spec(number).dims
        if not dim and (is_possible or not suite.fixes_dims):
            dim = self.stated_dim
        return suite.dim_meant(number, dim)

    def on(self, number: int, dim: int) -> "Reading":
        """The reading of one problem, or with the number 0 of a table of several."""
        case = Case(self.case.suite, self.dim_of(number, dim), self.case.variant, number or 1)
        usual, stated = case.benchmark.rules.budget(case.dim), self.stated_budget(case.dim)
        how = KNOWN if stated else UNSTATED if self.budget_is == UNSTATED else ASSUMED
        return replace(self, case=case, budget=stated or usual, budget_is=how)

    def stating(self, budget: float) -> "Reading":
        """The reading of a file that states its budget."""
        return replace(self, budget=int(budget), budget_is=KNOWN)

    def off_protocol(self) -> "Reading":
        """The reading of a file whose iterations or checkpoints are not the suite's."""
        return self if self.budget_is == KNOWN else replace(self, budget_is=UNSTATED)

    def series(self, grid: Grid, errors: Array, checkpoints: tuple[int, ...] = ()) -> Series:
        """A series, by default of final errors. They have the problem's own sign."""
        checkpoints = checkpoints or (self.budget,)
        if self.case.spec.maximize:
            errors = np.where(np.isinf(errors), np.inf, -errors)
        held = self.algorithm, self.case, grid.where, self.budget, checkpoints, errors
        return Series(*held, budget_is=self.budget_is)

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


def runs_lie_in_columns(reading: Reading, grid: Grid, by_shape: bool | None) -> bool:
    """Which way the runs lie. Raises ValueError if neither the user nor the shape tells."""

    def overruled(_clue: str) -> None:
        reading.warn(
            f"{grid.where}: it was read as --orientation {reading.orientation} says, although "
            f"its {' x '.join(map(str, grid.numbers.shape))} numbers suggest the other way"
        )

    said = None if reading.orientation is None else reading.orientation == COLUMNS
    if (found := Evidence(said, shape=by_shape).answer(overruled)) is None:
        raise _unsure(grid.where, grid.numbers.shape)
    return found


def _unsure(where: str, shape: tuple[int, ...]) -> ValueError:
    """The error for an orientation that cannot be told."""
    return ValueError(
        f"{where}: cannot tell the orientation of its {shape[0]} x {shape[1]} numbers. "
        f"Give --orientation {COLUMNS} or --orientation {ROWS}. If only one column has "
        "errors, head that one 'error'"
    )
