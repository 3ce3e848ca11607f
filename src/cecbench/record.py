"""The Protocol of a run and its Record, as plain values. Pickled records name this module."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cecbench.common import Array
from cecbench.runtime import PENALTY, decoded
from cecbench.suites import ZERO, Case

#: For each name, pairs of an evaluation count and a value.
Logs = tuple[tuple[str, tuple[tuple[int, float], ...]], ...]

#: Fields that later releases have added, with their defaults. A pickle leaves those out.
_OPTIONAL = {
    "digit_evaluations": (),
    "feasible": True,
    "nan_evaluations": 0,
    "logs": (),
    "crossings": (),
    "problem": "",
    "measures": (),
    "parts": None,
}


class Parts(NamedTuple):
    """The costs, as they are minimised, and the violations of a constrained run's best points.

    Attributes:
        costs: Those at each checkpoint, and then that at the end.
        violations: The same of the violations.
        first_feasible: The evaluation of the first feasible point within the bounds, or None.
        trace: The violation at each entry of the record's trace.
        unmet: In a competition, for each checkpoint: how many constraints were violated by more
            than 1, by more than 0.01, by more than 1e-4, and by less. Each counts in one of these.
    """

    costs: tuple[float, ...]
    violations: tuple[float, ...]
    first_feasible: int | None
    trace: tuple[float, ...]
    unmet: tuple[tuple[int, ...], ...] = ()


def parts_from_values(case: Case, errors: Array, best_f: float, trace: ArrayLike) -> Parts:
    """What the single values tell: all without constraints, and some of a run before format 5.

    There the cost of an infeasible point is NaN, and the first feasible one is the trace's.
    """
    spec, (counts, traced) = case.spec, np.reshape(trace, (-1, 2)).T
    if not spec.constrained:
        costs = np.append(
            np.where(errors == best_f - spec.offset, best_f, errors + spec.offset), best_f
        )
        first = int(counts[0]) if len(counts) else None
        return Parts(tuple(costs.tolist()), (0.0,) * len(costs), first, (0.0,) * len(counts))
    costs, violations = np.append(
        decoded(errors, spec.offset), decoded(np.array([best_f])), axis=1
    ).tolist()
    in_trace = decoded(traced, spec.offset)[1]
    first = next(map(int, counts[in_trace == 0]), None)
    return Parts(tuple(costs), tuple(violations), first, tuple(in_trace.tolist()))


@dataclass(frozen=True, kw_only=True)
class Record:
    """A run at one moment. It cannot be changed. Get one from `Recorder.record`.

    An error is a value less the optimum, or the plain value if the optimum is unknown. Errors here
    are raw: a suite's rule that writes tiny errors as 0 applies only to files and tables.

    Example:
        >>> run = cecbench.Recorder(cecbench.get("cec2017", 5, dim=10), budget=100)
        >>> _ = run(run.function.x_opt)
        >>> run.record.stop, run.record.evaluations, run.record.best_error
        ('target', 1, 0.0)

    Attributes:
        suite: The name of the function's suite.
        number: The function's number.
        dim: Its dimension.
        variant: Its variant, or None.
        budget: The evaluations that the run was allowed.
        evaluations: The evaluations that it has spent.
        stop: "budget", "target", or "quit" if neither has ended the run.
        official: Whether the function, dimension, variant, noise and budget are the suite's, and
            the run did not begin with another's results.
        strict_bounds: Whether points outside the bounds were kept from becoming the best.
        checkpoints: The evaluation counts at which `errors` were taken.
        errors: The best error at each checkpoint. Those not reached carry the best error.
        best_f: The best value, as calls give it. It is no cost unless `feasible` is true.
        best_error: The error of that value.
        best_x: The best point, or None if no point has had a finite value.
        first_error: The error of the first evaluation.
        trace: Pairs of an evaluation and the error that it improved to. They are complete up to
            evaluation 32. After that, the last of each of 16 intervals per doubling is kept.
        accuracy_evaluations: The evaluation that first met the accuracy level, or None.
        out_of_bounds: How many counted points lay outside the bounds.
        digit_evaluations: In CEC 2019, the evaluation that first had 1, 2, ..., 10 correct digits,
            or None. It is empty in other suites.
        feasible: Whether the best point meets all constraints. Outside the competitions, and in
            CEC 2011, it must also lie within the bounds.
        nan_evaluations: How many counted points had the value NaN.
        logs: What `Recorder.log` has kept: for each name, pairs of an evaluation count and a value.
        crossings: Further such pairs as `trace` has. The two together hold the first evaluation
            that met each error of 10^(k/5), for every whole k.
        problem: For a function from `cecbench.define`, a digest of its code and its data. Runs
            with different digests are never compared.
        measures: Pairs of a name and a number, from the problem's `measures` at the best point.
        parts: What a constrained run keeps for `best_cost` and the properties after it.
    """

    suite: str
    number: int
    dim: int
    variant: str | None
    budget: int
    evaluations: int
    stop: Literal["budget", "target", "quit"]
    official: bool
    strict_bounds: bool
    checkpoints: tuple[int, ...]
    errors: tuple[float, ...]
    best_f: float
    best_error: float
    best_x: tuple[float, ...] | None = field(repr=False)
    first_error: float
    trace: tuple[tuple[int, float], ...] = field(repr=False)
    accuracy_evaluations: int | None
    out_of_bounds: int
    digit_evaluations: tuple[int | None, ...] = ()
    feasible: bool = True
    nan_evaluations: int = 0
    logs: Logs = field(default=(), repr=False)
    crossings: tuple[tuple[int, float], ...] = field(default=(), repr=False, compare=False)
    problem: str = field(default="", repr=False, compare=False)
    measures: tuple[tuple[str, float], ...] = field(default=(), repr=False)
    parts: Parts | None = field(default=None, repr=False, compare=False)

    def __getstate__(self) -> dict[str, Any]:
        return {name: v for name, v in vars(self).items() if (name, v) not in _OPTIONAL.items()}

    @property
    def _parts(self) -> Parts:
        errors = np.array(self.errors)
        return self.parts or parts_from_values(case_of(self), errors, self.best_f, self.trace)

    @property
    def best_cost(self) -> float:
        """The objective at the best point, feasible or not, with the sign that its author gave."""
        return case_of(self).spec.sign * self._parts.costs[-1]

    @property
    def best_violation(self) -> float:
        """The violation of the best point, which is 0 if it meets all constraints."""
        return self._parts.violations[-1]

    @property
    def costs(self) -> tuple[float, ...]:
        """`best_cost` at each checkpoint. It may rise until a feasible point is found."""
        sign = case_of(self).spec.sign
        return tuple(sign * cost for cost in self._parts.costs[:-1])

    @property
    def violations(self) -> tuple[float, ...]:
        """`best_violation` at each checkpoint."""
        return self._parts.violations[:-1]

    @property
    def first_feasible(self) -> int | None:
        """The first evaluation whose point was feasible and could be the best, or None."""
        return self._parts.first_feasible

    @property
    def negative_error(self) -> bool:
        """Whether a value lay more than 1e-8 below a known optimum, which needs explaining."""
        return self.best_error < -ZERO and case_of(self).spec.f_opt is not None


def case_of(record: Record) -> Case:
    """The problem of a record."""
    return Case(record.suite, record.dim, record.variant or "", record.number)


def is_feasible(case: Case, best_f: float, best_x: ArrayLike | None) -> bool:
    """Whether a run's best point is a solution of its problem."""
    if case.spec.constrained and best_f >= PENALTY:
        return False
    return best_x is None or not case.rules_out(np.asarray(best_x))


def is_result(case: Case, evaluations: int, best_f: float) -> bool:
    """Whether a run counts. Only where a problem may be undefined can it have no finite value."""
    return best_f < np.inf or (evaluations > 0 and case.benchmark.rules.is_applied)


@dataclass(frozen=True)
class Protocol:
    """What a suite prescribes for one function at one dimension. It is `Function.protocol`.

    Example:
        >>> protocol = cecbench.get("cec2017", 5, dim=10).protocol
        >>> protocol.budget, protocol.runs, protocol.checkpoints[:3]
        (100000, 51, (1000, 2000, 3000))

    Attributes:
        budget: The evaluations of a run.
        checkpoints: The evaluation counts at which the best error is recorded.
        runs: The number of independent runs.
        target: A run stops at an error below this, or in CEC 2005 at one that is at most this. It
            is minus infinity where runs never stop early.
        accuracy: The error that counts as a success. It is `target`, except in CEC 2005 and 2006.
        official: Whether this function, dimension and variant are part of the competition.
    """

    budget: int
    checkpoints: tuple[int, ...]
    runs: int
    target: float
    accuracy: float
    official: bool
