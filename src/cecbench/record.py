"""The Protocol of a run and its Record, as plain values. Pickled records name this module."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from cecbench.runtime import PENALTY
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
}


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
        best_f: The best value. It is a penalty, and no cost, unless `feasible` is true.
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

    def __getstate__(self) -> dict[str, Any]:
        return {name: v for name, v in vars(self).items() if (name, v) not in _OPTIONAL.items()}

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
        accuracy: The error that counts as a success. Only CEC 2005 sets it apart from `target`.
        official: Whether this function, dimension and variant are part of the competition.
    """

    budget: int
    checkpoints: tuple[int, ...]
    runs: int
    target: float
    accuracy: float
    official: bool
