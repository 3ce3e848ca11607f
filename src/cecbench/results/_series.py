"""A Series: one algorithm's runs on one problem, from a store or from a file."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from cecbench.common import Array
from cecbench.runtime import decoded
from cecbench.store import StoredRun
from cecbench.suites import ZERO, Case, Rules

STATISTICS = ("best", "worst", "median", "mean", "std")
#: The fields of a series that have a row for each checkpoint and a column for each run.
BY_CHECKPOINT = "errors", "violations", "unmasked"
#: How well a budget is known.
KNOWN, ASSUMED, UNSTATED = "known", "assumed", "unstated"


def describe(values: Array) -> dict[str, float]:
    """The five statistics. They do not depend on the order of the runs, so equal runs tie.

    The deviation divides by runs - 1. Scaling by a power of two keeps errors of 1e300 from
    overflowing.
    """
    ordered = np.sort(values).tolist()
    n = len(ordered)
    if n == 0:
        return dict.fromkeys(STATISTICS, math.nan)
    best, worst = ordered[0], ordered[-1]
    median = ordered[n // 2] if n % 2 else ordered[n // 2 - 1] / 2 + ordered[n // 2] / 2
    mean, std = worst if best == worst else best + worst, math.nan
    if math.isfinite(best) and math.isfinite(worst):
        scale = 2.0 ** (math.frexp(max(-best, worst))[1] - 1)
        if best != worst:
            mean = math.fsum(value / scale for value in ordered) / n * scale
        squares = math.fsum((value / scale - mean / scale) ** 2 for value in ordered)
        std = math.sqrt(squares / (n - 1)) * scale if n > 1 else math.nan
    return dict(zip(STATISTICS, (best, worst, median, mean, std), strict=True))


@dataclass(frozen=True, eq=False)
class Series:
    """Runs that share an algorithm, a problem and a budget.

    Attributes:
        errors: Raw errors, checkpoints by runs. With final errors only, there is one checkpoint.
            They are those of a minimisation, and infinite where the best point is infeasible.
        stated: The statistics that a file gives in place of runs; then there are no runs.
        spent: The evaluations at which each run ended, where known.
        successes: The evaluation at which each run met the accuracy level, or infinity.
        stated_at: Such statistics at earlier checkpoints.
        digit_counts: The evaluation that first had each digit, or infinity; digits by runs. If
            there are no runs besides, these are the best half, as in a file of CEC 2019.
        stored: The runs themselves, if they come from a store.
        reading: How its file was read.
        credit: Whose it is, for a published entry.
        stated_runs: The number of runs behind stated statistics, if the file gives it.
        stated_outside: What an export says of `outside`.
        violations: With constraints, the best point's violation beside each of the errors.
        unmasked: With constraints, the errors whether or not that point is feasible; NaN where
            they are unknown.
        budget_is: KNOWN; or ASSUMED for files that state none and fit the suite's protocol; or
            UNSTATED for those that show another. Then `budget` is only a stand-in.
        origin: For files, the source that the user named.
        uncut: The whole series, if this is its state at an earlier checkpoint.
    """

    algorithm: str
    case: Case
    source: str
    budget: int
    checkpoints: tuple[int, ...]
    errors: Array
    stated: Mapping[str, float] = field(default_factory=dict)
    spent: Array | None = None
    successes: Array | None = None
    stored: Sequence[StoredRun] = ()
    reading: str = ""
    credit: str = ""
    stated_at: Mapping[int, Mapping[str, float]] | None = None
    digit_counts: Array | None = None
    stated_runs: int = 0
    stated_outside: int = 0
    uncut: "Series | None" = None
    violations: Array | None = None
    unmasked: Array | None = None
    budget_is: str = KNOWN
    origin: str = ""

    def __post_init__(self) -> None:
        held, spec = vars(self), self.case.spec
        if spec.constrained and (
            self.violations is None or self.violations.shape != self.errors.shape
        ):
            # Files without violations, and pickles from before format 5, have single values.
            held["violations"] = np.where(
                np.isnan(self.errors), 0, decoded(self.errors, spec.offset)[1]
            )
            held["unmasked"] = np.where(held["violations"] > 0, np.nan, self.errors)
        if self.violations is not None:
            held["violations"] = np.where(self.ruled_out, np.inf, self.violations)
            held["errors"] = np.where(held["violations"] > 0, np.inf, self.errors)
        elif self.ruled_out.any():
            held["errors"] = np.where(self.ruled_out, np.inf, self.errors)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """What a pickle holds beside the fields was derived, perhaps by other rules."""
        vars(self).update({f.name: state[f.name] for f in fields(self) if f.name in state})
        self.__post_init__()

    @classmethod
    def of_runs(cls, runs: Sequence[StoredRun], source: str) -> "Series":
        """The series that stored runs form."""
        first, violations, unmasked = runs[0], None, None
        errors = np.column_stack([run.errors for run in runs])
        if first.case.spec.constrained:
            costs, violations = np.transpose([run.parts[:2] for run in runs], (1, 2, 0))[:, :-1]
            errors = unmasked = costs - first.case.spec.offset
        return cls(
            first.label,
            first.case,
            source,
            first.budget,
            first.checkpoints,
            errors,
            violations=violations,
            unmasked=unmasked,
            spent=np.array([run.evaluations for run in runs], dtype=float),
            successes=np.array([run.accuracy_evaluations or np.inf for run in runs], float),
            stored=runs,
            digit_counts=np.column_stack([run.digit_counts for run in runs])
            if first.case.benchmark.rules.digits
            else None,
        )

    def part(self, rows: Any = slice(None), runs: Any = slice(None), **changes: Any) -> "Series":
        """Itself with some rows and runs of its errors and violations, and with other changes."""
        arrays = {name: getattr(self, name) for name in BY_CHECKPOINT}
        kept = {name: each[rows][:, runs] for name, each in arrays.items() if each is not None}
        return replace(self, **kept, **changes)

    def without_empty_runs(self) -> "Series | None":
        """The series less its stored runs that are no result, or None if that is all."""
        kept = [run for run in self.stored if not run.is_void]
        if len(kept) == len(self.stored):
            return self
        return (
            replace(Series.of_runs(kept, self.source), algorithm=self.algorithm) if kept else None
        )

    @property
    def sample(self) -> StoredRun | None:
        """One of its stored runs, which tells how they all were made."""
        return next(iter((self.uncut or self).stored), None)

    @property
    def effort(self) -> int | str:
        """What must be equal for a comparison: the budget or, if that is unknown, the source."""
        return self.origin if self.budget_is == UNSTATED else self.budget

    @property
    def ruled_out(self) -> np.ndarray:
        """Which stored runs have no errors, since they ended outside an applied problem's box."""
        is_applied = bool(self.stored) and self.rules.is_applied
        return np.array([run.is_outside for run in self.stored] if is_applied else False)

    @property
    def may_be_infeasible(self) -> bool:
        """Whether an infinite error means that a run was infeasible."""
        has_strays = self.rules.is_applied and (self.uncut or self).outside > 0
        return self.case.spec.constrained or has_strays

    @property
    def rules(self) -> Rules:
        """Its year's rules."""
        return self.case.benchmark.rules

    @property
    def runs(self) -> int:
        """The number of runs; 0 if only statistics are known."""
        return int(self.errors.shape[1])

    @property
    def least(self) -> float:
        """The smallest error that it holds or states."""
        levels = [value for name, value in self.stated.items() if name != "std"]
        return float(min(levels) if levels else self.errors.min(initial=np.inf))

    @cached_property
    def written(self) -> Array:
        """The errors under the year's zero rule. They are infinite until a run is feasible."""
        return self.rules.written(self.errors)

    @property
    def feasible(self) -> np.ndarray:
        """Which runs ended on a point that meets all constraints."""
        return np.asarray((self.finals < np.inf) | (not self.may_be_infeasible))

    @cached_property
    def feasible_share(self) -> float:
        """The share of such runs. It is 1 if only statistics are known."""
        return float(self.feasible.mean()) if self.runs else 1.0

    @property
    def final_violations(self) -> Array:
        """Each run's violation at its end."""
        return np.zeros(self.runs) if self.violations is None else self.violations[-1]

    @cached_property
    def mean_violation(self) -> float:
        """That of all runs, the feasible ones too. It is 0 if only statistics are known."""
        return describe(self.final_violations)["mean"] if self.runs else 0.0

    @property
    def final_errors_of_all(self) -> Array:
        """Each run's final error, feasible or not. One that is unknown is infinite."""
        if self.unmasked is None:
            return self.finals
        errors = np.where(self.feasible, self.finals, self.rules.written(self.unmasked[-1]))
        return np.where(np.isnan(errors), np.inf, errors)

    @cached_property
    def own_statistics(self) -> dict[str, float]:
        """The statistics with the sign that the problem's author gave."""
        sign = self.case.spec.sign
        return {k: v if k == "std" else sign * v + 0.0 for k, v in self.statistics.items()}

    @cached_property
    def found_share(self) -> float:
        """The share of runs that ended on a feasible point with a finite value."""
        return float((self.finals < np.inf).mean()) if self.runs else 1.0

    @cached_property
    def outside(self) -> int:
        """How many of its runs are known to have their best point outside the bounds."""
        return self.stated_outside + sum(run.is_outside for run in self.stored)

    @cached_property
    def logs(self) -> dict[str, list[Array]]:
        """For each logged name, each run's rows of an evaluation count and a value."""
        found: dict[str, list[Array]] = {}
        for run in self.stored:
            for name, points in run.logs.items():
                found.setdefault(name, []).append(np.array(points, dtype=float).reshape(-1, 2))
        return found

    @property
    def can_be_ranked(self) -> bool:
        """Whether it has runs, or else states a mean."""
        return self.runs > 0 or not math.isnan(self.statistics["mean"])

    def _of_feasible(self, errors: Array) -> dict[str, float]:
        return describe(errors[errors < np.inf] if self.may_be_infeasible else errors)

    @property
    def finals(self) -> Array:
        """Each run's final error, under the year's zero rule."""
        finals: Array = self.written[-1]
        return finals

    @property
    def solved(self) -> np.ndarray:
        """Which runs count as solved. Files write these as 0, as 1e-8 or as they are."""
        has_optimum = self.case.spec.f_opt is not None
        return np.asarray((self.errors[-1] <= self.rules.floor) & has_optimum)

    @cached_property
    def terminations(self) -> Array:
        """CEC 2022's FEterm: a solved run's last evaluation, and otherwise the budget.

        Where a file does not give it, the first checkpoint that shows the run solved stands in.
        """
        first = np.array(self.checkpoints, dtype=float)[np.argmax(self.errors <= ZERO, axis=0)]
        return np.where(self.solved, first if self.spent is None else self.spent, self.budget)

    @cached_property
    def repaired_counts(self) -> Array | None:
        """The counts that CEC 2022's organisers put in place of a file's, where they differ.

        Some entries gave the number of the solving checkpoint, or the budget for a solved run.
        """
        base, spent = self.rules.scoring and self.rules.scoring.repair_base, self.spent
        if not base or spent is None or self.stored or len(self.errors) < 2:
            return None
        n = len(self.errors)
        counts = np.ceil(np.round(float(base) ** (np.arange(n) / 5 - 3) * self.budget, 6))
        if np.isin(spent, np.arange(1, n + 2)).all():
            # The last checkpoint became 0 in their script, and the published totals depend on it.
            return np.array([(*counts[:-1], 0, self.budget)[int(i) - 1] for i in spent])
        first = counts[np.argmax(self.errors <= ZERO, axis=0)]
        repaired = np.where(self.solved & (spent == self.budget), first, spent)
        return None if (repaired == spent).all() else repaired

    @property
    def ranked_counts(self) -> Array:
        """What decides between equal errors in CEC 2022. A file's count holds for any run."""
        if self.stored or self.spent is None:
            return self.terminations
        return self.spent if self.repaired_counts is None else self.repaired_counts

    @cached_property
    def statistics(self) -> dict[str, float]:
        """Best, worst, median, mean and deviation of the feasible runs; NaN where unknown."""
        stated = {
            name: value if name == "std" else float(self.rules.written(np.array(value)))
            for name, value in self.stated.items()
        }
        return self._of_feasible(self.finals) | stated

    @cached_property
    def levelled(self) -> "Series":
        """Itself as ranks and tests see it, where errors that meet the target are equal.

        A run is stopped there, so what is left of its error says nothing of the optimizer. In
        most years the zero rule sees to this.
        """
        rules = self.rules
        if rules.solved_as is not None or not rules.floor:
            return self

        def level(errors: Array) -> Array:
            return np.where((errors <= rules.limit(rules.target)) & (errors >= -ZERO), 0.0, errors)

        stated = {name: float(level(np.array(value))) for name, value in self.stated.items()}
        return replace(self, errors=level(self.errors), stated=stated)

    def statistics_at(self, checkpoint: int) -> dict[str, float]:
        """The same of the errors after so many evaluations."""
        if checkpoint == self.budget:
            return self.statistics
        known = dict(zip(self.checkpoints, self.written, strict=True)).get(checkpoint, np.empty(0))
        return self._of_feasible(known) | dict((self.stated_at or {}).get(checkpoint, {}))

    @property
    def known_counts(self) -> set[int]:
        """The evaluation counts at which its errors or their statistics are known."""
        if self.budget_is == UNSTATED:
            return set()
        return {self.budget, *(self.checkpoints if self.runs else ()), *(self.stated_at or ())}

    def cut_at(self, evaluations: int) -> "Series":
        """Itself as it stood after one of its `known_counts`.

        What is known only of a run's end, such as its best point and its time, is left out.
        """
        if evaluations == self.budget:
            return self
        rows = [i for i, count in enumerate(self.checkpoints) if count <= evaluations]
        has_runs = evaluations in self.checkpoints and self.runs > 0
        stated_at = {n: each for n, each in (self.stated_at or {}).items() if n <= evaluations}

        def until(counts: Array | None) -> Array | None:
            return None if counts is None else np.where(counts <= evaluations, counts, np.inf)

        return self.part(
            rows if has_runs else [0],
            slice(None if has_runs else 0),
            budget=evaluations,
            checkpoints=tuple(self.checkpoints[i] for i in rows) if has_runs else (evaluations,),
            stated=stated_at.pop(evaluations, {}),
            stated_at=stated_at,
            spent=None if self.spent is None else np.minimum(self.spent, evaluations),
            successes=until(self.successes),
            digit_counts=until(self.digit_counts),
            stored=(),
            stated_outside=0,
            uncut=self.uncut or self,
        )

    @property
    def milestones(self) -> tuple[int, ...]:
        """The checkpoints at which its year reports statistics, if not just the last."""
        schedule = self.rules.milestones
        return tuple(dict.fromkeys(schedule(self.case.dim, self.budget))) if schedule else ()
