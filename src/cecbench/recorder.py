"""Recorder and Record: the only place where evaluations are counted."""

import math
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cecbench._copies import Traced
from cecbench._copies import bound as bound
from cecbench._copies import counted_elsewhere as counted_elsewhere
from cecbench._copies import is_bound as is_bound
from cecbench.common import MAX_BUDGET, Array, flag, warn_of_run, whole
from cecbench.function import Function
from cecbench.kernels import RUNNING, TARGET
from cecbench.protocol import RunFinished
from cecbench.runtime import (
    DirectCall,
    any_input,
    checked,
    count,
    doubles,
    fill_tally,
    head_of,
    keep_history,
    new_tally,
    open_port,
    read_first_tally,
    read_tally,
    snapshot,
)
from cecbench.suites import ZERO

__all__ = ["Record", "Recorder"]


@dataclass(frozen=True, kw_only=True)
class Record:
    """A run at one moment. Errors are raw: a year's zero rule applies only to files and tables.

    Attributes:
        checkpoints: The evaluation counts at which `errors` were taken.
        errors: The best error at each checkpoint. Those not reached carry the best error.
        stop: "budget", "target", or "quit" if neither has ended the run.
        official: Whether the function, dimension, variant and budget are the competition's, and
            the run did not begin with another's results.
        best_x: The best point, or None if no point has had a finite value.
        first_error: The error of the first evaluation.
        trace: (evaluation, error) of improvements: all up to evaluation 32, then the last in
            each of 16 intervals per doubling of the count.
        accuracy_evaluations: The evaluation that first met the accuracy level, or None.
        out_of_bounds: How many counted points lay outside the bounds.
        digit_evaluations: In CEC 2019, the evaluation that first had 1, 2, ..., 10 correct digits,
            or None. Empty in other suites.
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

    def __getstate__(self) -> dict[str, Any]:
        """Without the digits, where there are none. The class's default then stands in."""
        return {k: v for k, v in vars(self).items() if v or k != "digit_evaluations"}

    @property
    def negative_error(self) -> bool:
        """Whether a value lay more than 1e-8 below the optimum, which needs explaining."""
        return self.best_error < -ZERO


class History(NamedTuple):
    """Every counted point and its value, in order, as read-only arrays."""

    x: Array
    f: Array


def _finished(tally: np.ndarray) -> RunFinished:
    reason = "met the target" if tally["stop"] == TARGET else "spent its budget"
    return RunFinished(f"the run {reason} after {tally['evaluations']} evaluations")


class Recorder(Traced):
    """One run on a function, under its competition's budget and checkpoints.

    Call it as you would the function, from Python or from `@njit` code. Rows count one at a
    time, in order. The run ends at the budget or at the first row that meets the target; the
    rest of that batch comes back as infinity, and a later call raises `RunFinished`.

    Args:
        function: The function to count evaluations of.
        budget: Another budget than the competition's, which makes the run unofficial, except in
            CEC 2019.
        strict_bounds: Keep points outside the bounds from becoming the best. They still count.
        history: Keep every counted point and value.
    """

    _fair = True

    def __init__(
        self,
        function: Function,
        budget: int | None = None,
        *,
        strict_bounds: bool = False,
        history: bool = False,
    ) -> None:
        if not isinstance(function, Function):
            raise TypeError(f"a Recorder takes a function from cecbench.get, not {function!r}")
        protocol, rules = function.protocol, function._benchmark.rules
        budget = protocol.budget if budget is None else whole("budget", budget, 1, MAX_BUDGET)
        tally = new_tally(
            rules.checkpoints(function.dim, budget),
            [rules.limit(level) for level in rules.digits or [protocol.accuracy]],
            function.dim,
            budget=budget,
            strict=flag("strict_bounds", strict_bounds),
            f_opt=function.f_opt,
            target=rules.limit(protocol.target),
            lower=function.lower[0],
            upper=function.upper[0],
        )
        self._function, self._tally = function, tally
        self._stop, self._evaluations = tally["stop"].data, tally["evaluations"].data
        self._port = open_port(function._program, function._stream, tally)
        self._history = keep_history(tally) if flag("history", history) else None
        self._port.owners += (self._history,)
        self._call = self._counted = any_input(self._port, partial(_finished, tally))
        self._trace()

    def _can_count(self) -> bool:
        return not self.done

    def _intercept(self) -> None:
        def first_call(x: object) -> Any:
            self._announce()
            self._call = self._counted
            return self._call(x)

        self._call = first_call

    def __call__(self, x: ArrayLike) -> Any:
        """The value of a point, or the values of a batch, counted."""
        return self._call(x)

    if not TYPE_CHECKING:
        __call__ = DirectCall(__call__)

    def tell(self, x: ArrayLike, value: ArrayLike) -> None:
        """Count a point, or a batch, whose value was computed elsewhere."""
        self._announce()
        points, values = checked(x, self.dim), np.array(value, dtype=float)
        if values.shape != points.shape[:-1]:
            raise ValueError(
                f"points of shape {points.shape} need values of shape {points.shape[:-1]}, "
                f"got {values.shape}"
            )
        if count(self._tally, doubles(np.atleast_2d(points)), values) < 0:
            raise _finished(self._tally)

    @property
    def function(self) -> Function:
        """The function itself, whose calls are not counted."""
        return self._function

    @property
    def dim(self) -> int:
        """The dimension."""
        return self._function.dim

    @property
    def lower(self) -> Array:
        """The lower bounds."""
        return self._function.lower

    @property
    def upper(self) -> Array:
        """The upper bounds."""
        return self._function.upper

    @property
    def init_lower(self) -> Array:
        """The lower end of the initial range."""
        return self._function.init_lower

    @property
    def init_upper(self) -> Array:
        """The upper end of the initial range."""
        return self._function.init_upper

    @property
    def budget(self) -> int:
        """The evaluations allowed."""
        return int(self._tally["budget"])

    @property
    def evaluations(self) -> int:
        """The evaluations counted."""
        return self._evaluations[()]

    @property
    def remaining(self) -> int:
        """The evaluations that will still be counted: 0 once the run is over."""
        return 0 if self.done else self.budget - self.evaluations

    @property
    def done(self) -> bool:
        """Whether the budget is spent or the target met."""
        return self._stop[()] != RUNNING

    @property
    def best_f(self) -> float:
        """The best value so far; infinity at the start."""
        return float(self._tally["best_f"])

    @property
    def best_error(self) -> float:
        """The best value less the optimum."""
        return self.best_f - self._function.f_opt

    @property
    def best_x(self) -> Array | None:
        """A copy of the best point; None at the start."""
        tally = snapshot(self._tally)
        return tally["best_x"].copy() if tally["best_f"] < math.inf else None

    @property
    def history(self) -> History | None:
        """The points and values so far, if it was made with `history=True`."""
        if self._history is None:
            return None
        evaluations = self.evaluations
        x, f = (kept[:evaluations] for kept in self._history)
        x.flags.writeable = f.flags.writeable = False
        return History(x, f)

    @property
    def record(self) -> Record:
        """The run so far."""
        f = self._function
        allowed = f._benchmark.rules.allows(f.dim, self.budget)
        return Record(
            suite=f.suite,
            number=f.number,
            dim=f.dim,
            variant=f.variant,
            official=self._fair and f.protocol.official and allowed,
            **read_tally(self._tally),
        )

    @property
    def _numba_type_(self) -> Any:
        """Numba asks for this when a recorder is passed to compiled code."""
        from cecbench.runtime.numba_type import RECORDER

        self._announce()
        return RECORDER

    @property
    def _parts(self) -> tuple[np.ndarray, ...]:
        """What compiled code holds of a recorder. The views keep their owners alive."""
        limits = np.array([self.lower, self.upper, self.init_lower, self.init_upper])
        return np.asarray(self._port).reshape(1), head_of(self._tally), limits

    def __getstate__(self) -> dict[str, Any]:
        """Plain values under a `Record`'s names, so that the tally's layout is free to change."""
        state = {"function": self._function, "fair": self._fair, **read_tally(self._tally)}
        if self._history is not None:
            state["history"] = [kept[: state["evaluations"]] for kept in self._history]
        return state

    def __setstate__(self, state: dict[str, Any] | tuple[Function, bytes]) -> None:
        if self._bound:
            return
        if isinstance(state, tuple):
            state = {"function": state[0], **read_first_tally(state[1])}
        Recorder.__init__(
            self,
            state["function"],
            state["budget"],
            strict_bounds=state["strict_bounds"],
            history="history" in state,
        )
        fill_tally(self._tally, state)
        for kept, saved in zip(self._history or (), state.get("history", ()), strict=True):
            kept[: len(saved)] = saved
        self._fair = state.get("fair", True)

    def __repr__(self) -> str:
        return (
            f"<Recorder of {self._function!r}: {self.evaluations} of {self.budget} evaluations, "
            f"best error {self.best_error:.6g}>"
        )


def endless(f: Function, evaluations: int) -> Recorder:
    """A recorder that the target does not stop, since a timing takes all its evaluations."""
    run = Recorder(f, evaluations)
    run._tally["target"] = -math.inf
    return run


class Excerpt(Recorder):
    """A run that states its whole budget, and ends after its first few evaluations."""

    def __init__(self, function: Function, budget: int, evaluations: int) -> None:
        super().__init__(function, min(budget, evaluations))
        self._stated = budget

    @property
    def budget(self) -> int:
        """The budget that an optimizer plans for."""
        return self._stated


def disqualify(run: Recorder, reason: str) -> None:
    """Make a run unofficial, and warn with the reason."""
    if run._fair:
        run._fair = False
        warn_of_run(f"{reason} Its record is marked unofficial.")
