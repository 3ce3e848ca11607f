"""Recorder and Record: the only place where evaluations are counted."""

import math
import zlib
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from cecbench._checks import whole
from cecbench._points import checked, convert_and_call, doubles
from cecbench.function import Function
from cecbench.kernels import _machine
from cecbench.kernels._layout import BUDGET, MAX_BUDGET, RUNNING, TALLY, TARGET, Array
from cecbench.protocol import RunFinished
from cecbench.suites._rules import ZERO

__all__ = ["Record", "Recorder"]

_Stop = Literal["budget", "target", "quit"]
_STOPS: dict[int, _Stop] = {RUNNING: "quit", BUDGET: "budget", TARGET: "target"}


@dataclass(frozen=True, kw_only=True)
class Record:
    """A run at one moment. Errors are raw: a year's zero rule applies only to files and tables.

    Attributes:
        checkpoints: The evaluation counts at which `errors` were taken.
        errors: The best error at each checkpoint. Those not reached carry the best error.
        stop: "budget", "target", or "quit" if neither has ended the run.
        official: Whether the function, dimension, variant and budget are the competition's.
        best_x: The best point, or None if no point has had a finite value.
        first_error: The error of the first evaluation.
        trace: (evaluation, error) of improvements: all up to evaluation 32, then the last in
            each of 16 intervals per doubling of the count.
        accuracy_evaluations: The evaluation that first met the accuracy level, or None.
        out_of_bounds: How many counted points lay outside the bounds.
    """

    suite: str
    number: int
    dim: int
    variant: str | None
    budget: int
    evaluations: int
    stop: _Stop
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

    @property
    def negative_error(self) -> bool:
        """Whether a value lay more than 1e-8 below the optimum, which needs explaining."""
        return self.best_error < -ZERO


class Recorder:
    """One run on a function, under its competition's budget and checkpoints.

    Call it as you would the function, from Python or from `@njit` code. Rows count one at a
    time, in order. The run ends at the budget or at the first row that meets the target; the
    rest of that batch comes back as infinity, and a later call raises `RunFinished`.

    Args:
        function: The function to count evaluations of.
        budget: Another budget than the competition's, which makes the run unofficial.
        strict_bounds: Keep points outside the bounds from becoming the best. They still count.
    """

    def __init__(
        self, function: Function, budget: int | None = None, *, strict_bounds: bool = False
    ) -> None:
        if not isinstance(function, Function):
            raise TypeError(f"a Recorder takes a function from cecbench.get, not {function!r}")
        protocol, rules = function.protocol, function._year.rules
        budget = protocol.budget if budget is None else whole("budget", budget, 1, MAX_BUDGET)
        checkpoints = rules.checkpoints(function.dim, budget)
        tally = np.zeros((), TALLY)
        settings = {
            "dim": function.dim,
            "budget": budget,
            "strict": bool(strict_bounds),
            "f_opt": function.f_opt,
            "target": rules.limit(protocol.target),
            "accuracy": rules.limit(protocol.accuracy),
            "lower": function.lower[0],
            "upper": function.upper[0],
            "best_f": math.inf,
            "first_error": math.inf,
        }
        for name, value in settings.items():
            tally[name] = value
        tally["checkpoints"][: len(checkpoints)] = checkpoints
        self._attach(function, tally)

    def _attach(self, function: Function, tally: np.ndarray) -> None:
        self._function, self._tally = function, tally
        self._stop, self._evaluations = tally["stop"].data, tally["evaluations"].data
        self._port = _machine.open_port(function._program, function._stream, tally)
        self._call = _machine.builtin(self._port)

    def __call__(self, x: ArrayLike) -> Any:
        """The value of a point, or the values of a batch, counted."""
        value = self._call(x)
        if value is False:
            value = convert_and_call(self._call, x, self.dim)
            if value is False:
                raise self._finished()
        return value

    def tell(self, x: ArrayLike, value: ArrayLike) -> None:
        """Count a point, or a batch, whose value was computed elsewhere."""
        points, values = checked(x, self.dim), np.array(value, dtype=float)
        if values.shape != points.shape[:-1]:
            raise ValueError(
                f"points of shape {points.shape} need values of shape {points.shape[:-1]}, "
                f"got {values.shape}"
            )
        if _machine.count(self._tally, doubles(np.atleast_2d(points)), values) < 0:
            raise self._finished()

    def _finished(self) -> RunFinished:
        reason = "met the target" if self._stop[()] == TARGET else "spent its budget"
        return RunFinished(f"the run {reason} after {self.evaluations} evaluations")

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
        tally = _machine.snapshot(self._tally)
        return tally["best_x"][: self.dim].copy() if tally["best_f"] < math.inf else None

    @property
    def record(self) -> Record:
        """The run so far."""
        f, tally = self._function, _machine.snapshot(self._tally)
        best_f, reached = float(tally["best_f"]), int(tally["reached"])
        checkpoints = tuple(count for count in tally["checkpoints"].tolist() if count)
        carried = [best_f - f.f_opt] * (len(checkpoints) - reached)
        kept = tally["trace_at"] > 0
        trace = tally["trace_at"][kept].tolist(), tally["trace_error"][kept].tolist()
        return Record(
            suite=f.suite,
            number=f.number,
            dim=f.dim,
            variant=f.variant,
            budget=self.budget,
            evaluations=int(tally["evaluations"]),
            stop=_STOPS[int(tally["stop"])],
            official=f.protocol.official and self.budget == f.protocol.budget,
            strict_bounds=bool(tally["strict"]),
            checkpoints=checkpoints,
            errors=(*tally["errors"][:reached].tolist(), *carried),
            best_f=best_f,
            best_error=best_f - f.f_opt,
            best_x=tuple(tally["best_x"][: f.dim].tolist()) if best_f < math.inf else None,
            first_error=float(tally["first_error"]),
            trace=tuple(zip(*trace, strict=True)),
            accuracy_evaluations=int(tally["accurate_at"]) or None,
            out_of_bounds=int(tally["outside"]),
        )

    @property
    def _numba_type_(self) -> Any:
        """Numba asks for this when a recorder is passed to compiled code."""
        from cecbench._compiled import RECORDER

        return RECORDER

    @property
    def _parts(self) -> tuple[np.ndarray, ...]:
        """What compiled code holds of a recorder. The views keep their owners alive."""
        limits = np.array([self.lower, self.upper, self.init_lower, self.init_upper])
        return np.asarray(self._port).reshape(1), self._tally.reshape(1), limits

    def __getstate__(self) -> tuple[Function, bytes]:
        return self._function, zlib.compress(_machine.snapshot(self._tally).tobytes(), 1)

    def __setstate__(self, state: tuple[Function, bytes]) -> None:
        function, packed = state
        self._attach(function, np.frombuffer(zlib.decompress(packed), TALLY).reshape(()).copy())

    def __repr__(self) -> str:
        return (
            f"<Recorder of {self._function!r}: {self.evaluations} of {self.budget} evaluations, "
            f"best error {self.best_error:.6g}>"
        )
