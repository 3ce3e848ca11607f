"""The Recorder, whose counting is done by `kernels/_counting.py`."""

import math
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cecbench.common import MAX_BUDGET, Array, RunFinished, flag, warn_of_run, whole
from cecbench.function import Function, identity_of, routine_of
from cecbench.kernels import ROUTINE, RUNNING, TARGET
from cecbench.record import Logs, Record, is_feasible
from cecbench.recorder._copies import Traced
from cecbench.recorder._logbook import Logbook
from cecbench.recorder._measuring import Measures, measures_at, parts_of
from cecbench.runtime import (
    DirectCall,
    Evaluation,
    any_input,
    count,
    decoded,
    fill_tally,
    head_of,
    joined,
    keep_crossings,
    keep_history,
    new_tally,
    open_port,
    parts_call,
    read_tally,
    single_values,
    snapshot,
    without_constraints,
)
from cecbench.suites import Case


class History(NamedTuple):
    """Every counted point and its value, in order, as read-only arrays."""

    x: Array
    f: Array


def _finished(tally: np.ndarray) -> RunFinished:
    reason = "met the target" if tally["stop"] == TARGET else "spent its budget"
    return RunFinished(f"the run {reason} after {tally['evaluations']} evaluations")


class Recorder(Traced):
    """One run on a function, under its suite's budget and checkpoints.

    Call it as you would the function, from Python or from `@njit` code. Threads may share it. A
    copy or a pickle of it counts on its own.

    Example:
        >>> run = cecbench.Recorder(cecbench.get("cec2017", 5, dim=10), budget=1000)
        >>> rng = np.random.default_rng(1)
        >>> while not run.done:
        ...     values = run(rng.uniform(run.init_lower, run.init_upper, (64, run.dim)))
        >>> run.evaluations, len(run.record.errors)
        (1000, 14)

    Args:
        function: The function to count evaluations of.
        budget: Another budget than the suite's, up to 10^12. In most suites that makes the run
            unofficial. The suite's rule for checkpoints applies to it, rounded down.
        strict_bounds: A point outside the bounds is evaluated and counted, but cannot become the
            best. False lifts that rule, to reproduce submitted results that depend on such points.
        history: Keep every counted point and value, at 8 (dim + 1) bytes each.

    Raises:
        TypeError: The function is no `Function`.
        ValueError: The budget is no positive whole number, or its history would not fit in memory.
    """

    _fair = True
    #: The last point whose measures were taken, and those.
    _measured: tuple[tuple[float, ...] | None, Measures] = None, ()

    def __init__(
        self,
        function: Function,
        budget: int | None = None,
        *,
        strict_bounds: bool = True,
        history: bool = False,
    ) -> None:
        if not isinstance(function, Function):
            raise TypeError(
                "a Recorder takes a function from cecbench.get or cecbench.define, not "
                f"{function!r}"
            )
        protocol, rules = function.protocol, function._benchmark.rules
        budget = protocol.budget if budget is None else whole("budget", budget, 1, MAX_BUDGET)
        tally = new_tally(
            rules.checkpoints(function.dim, budget),
            [rules.limit(level) for level in rules.digits or [protocol.accuracy]],
            function._limits[:2],
            function.constrained,
            keeps_points=function.constrained and rules.counts_unmet,
            budget=budget,
            strict=flag("strict_bounds", strict_bounds),
            f_opt=function._spec.offset,
            target=rules.limit(protocol.target),
        )
        self._function, self._tally, self._problem = function, tally, identity_of(function)
        self._stop, self._evaluations = tally["stop"].data, tally["evaluations"].data
        self._port = open_port(function._code, function._stream, tally)
        self._history = keep_history(tally) if flag("history", history) else None
        self._crossings = keep_crossings(tally)
        self._port.owners += (self._history, self._crossings, function)
        self._call = self._counted = any_input(self._port, partial(_finished, tally))
        if function.constrained:
            self._evaluate = parts_call(self._port, routine_of(function), partial(_finished, tally))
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
        """Evaluate a point or a batch, and count it.

        Rows count one at a time, in order, so any batching of the same points gives the same
        record. The run ends at the budget, or at the first row that meets the target. A NaN value
        costs an evaluation and is never the best.

        Args:
            x: Real numbers of shape (dim,) or (n, dim).

        Returns:
            A float, or an array of n. NaN comes back as infinity, and so do rows past the end.

        Raises:
            RunFinished: The run had ended before this call.
            ValueError: x has another shape, or holds something other than real numbers.
        """
        return self._call(x)

    if not TYPE_CHECKING:
        __call__ = DirectCall(__call__)

    def evaluate(self, x: ArrayLike) -> Evaluation:
        """Evaluate a point or a batch, count each point once, and give all its parts.

        This is for optimizers with a rule of their own for constraints. The record follows the
        common one: the smaller violation wins, and then the smaller cost.

        Args:
            x: A point or a batch, as for a call.

        Returns:
            The cost to minimise, the inequalities g, the equalities h and the violation. For a
            batch each has a row for each point, and rows past the end of the run are infinite.

        Raises:
            RunFinished: The run had ended before this call.
        """
        if not self._function.constrained:
            return without_constraints(self(x))
        if self._original is not None:
            self._announce()
        return self._evaluate(x)

    def with_constraints(self, x: ArrayLike) -> tuple[Any, Array]:
        """Do as `evaluate` does, for an optimizer that knows only inequalities.

        Args:
            x: A point or a batch, as for a call.

        Returns:
            The cost, and an array of each g and then each abs(h) - 1e-4.

        Raises:
            RunFinished: The run had ended before this call.
        """
        cost, g, h, _ = self.evaluate(x)
        return cost, joined(g, h) if h.shape[-1] else g

    def tell(self, x: ArrayLike, value: ArrayLike | Evaluation) -> None:
        """Count a point or a batch that was evaluated elsewhere, as in another process.

        Args:
            x: A point or a batch, as for a call.
            value: What `run.function` or its `evaluate` gave for it. Only the second keeps the
                cost of an infeasible point.

        Raises:
            RunFinished: The run had ended before this call.
            ValueError: The shapes do not fit.
        """
        self._announce()
        f = self._function
        points, parts = f.rounded(x), value if isinstance(value, Evaluation) else None
        values = np.array(parts.cost if parts else value, dtype=float)
        if values.shape != points.shape[:-1]:
            raise ValueError(
                f"points of shape {points.shape} need values of shape {points.shape[:-1]}, "
                f"got {values.shape}"
            )
        table = None
        if f.constrained:
            table = np.array((values, parts.violation) if parts else decoded(values))
            values = single_values(*table) if parts else values
        if count(self._tally, np.atleast_2d(points), values, table) < 0:
            raise _finished(self._tally)

    def log(self, /, **quantities: Any) -> None:
        """Note some of the optimizer's own quantities, for the store and the report.

        Call it as often as you like, also from `@njit` code. Each name keeps at most 200 values,
        evenly spread over the budget, and the calls in between cost almost nothing.

        Args:
            quantities: Numbers by name, with up to 32 names of up to 64 characters. The name
                `population` takes points of shape (n, dim), and is kept as "diversity" and
                "population size". Diversity is the mean, over coordinates and points, of the
                distance from the coordinate's median.

        Raises:
            ValueError: A quantity is no number, or there are too many names, or one is too long.
        """
        offer = self._logbook.offer
        for name, value in quantities.items():
            offer(name, value)

    @cached_property
    def _logbook(self) -> Logbook:
        count = partial(self._evaluations.__getitem__, ())
        return Logbook(int(self._tally["budget"]), self.dim, count)

    @property
    def _logs(self) -> Logs:
        return self._logbook.logs if "_logbook" in vars(self) else ()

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
    def strict_bounds(self) -> bool:
        """Whether points outside the bounds are kept from becoming the best."""
        return bool(self._tally["strict"])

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
        """The best value less the optimum, or the best value itself if the optimum is unknown."""
        return self.best_f - self._function._spec.offset

    @property
    def best_x(self) -> Array | None:
        """A copy of the best point; None at the start."""
        tally = snapshot(self._tally)
        return tally["best_x"].copy() if tally["best_f"] < math.inf else None

    @property
    def history(self) -> History | None:
        """The counted points and values as the arrays `x` and `f`, if made with `history=True`."""
        if self._history is None:
            return None
        evaluations = self.evaluations
        x, f = (kept[:evaluations] for kept in self._history)
        x.flags.writeable = f.flags.writeable = False
        return History(x, f)

    @property
    def record(self) -> Record:
        """A `Record` of the run so far. A new best point gets its problem's measures here."""
        f = self._function
        allowed = f._benchmark.rules.allows(f.dim, self.budget)
        counted = read_tally(self._tally, self._crossings)
        case = Case(f.suite, f.dim, f.variant or "", f.number)
        counted["parts"] = parts_of(f, counted["parts"])
        if (
            not self._bound and counted["best_x"] != self._measured[0]
        ):  # a campaign waits for the end
            self._measured = counted["best_x"], measures_at(f, counted["best_x"])
        return Record(
            suite=f.suite,
            number=f.number,
            dim=f.dim,
            variant=f.variant,
            official=self._fair and f.protocol.official and allowed,
            feasible=is_feasible(case, counted["best_f"], counted["best_x"]),
            logs=self._logs,
            problem=self._problem,
            measures=self._measured[1],
            **counted,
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
        f = self._function
        routines = routine_of(f).header.reshape(1) if f.constrained else np.empty(0, ROUTINE)
        port = np.asarray(self._port).reshape(1)
        return port, head_of(self._tally), f._limits, routines, self._logbook.gates

    def __getstate__(self) -> dict[str, Any]:
        """Plain values under a `Record`'s names, so that the tally's layout is free to change."""
        state = {"function": self._function, "fair": self._fair, "problem": self._problem}
        state |= read_tally(self._tally, self._crossings) | {"measured": self._measured}
        if self._logs:
            state["logs"] = self._logs
        if self._history is not None:
            state["history"] = [kept[: state["evaluations"]] for kept in self._history]
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        if self._bound:
            return
        Recorder.__init__(
            self,
            state["function"],
            state["budget"],
            strict_bounds=state["strict_bounds"],
            history="history" in state,
        )
        fill_tally(self._tally, self._crossings, state)
        for kept, saved in zip(self._history or (), state.get("history", ()), strict=True):
            kept[: len(saved)] = saved
        self._fair, self._problem = state["fair"], state["problem"]
        self._measured = state["measured"]
        if "logs" in state:
            self._logbook.restore(state["logs"])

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


def largest_batch(run: Recorder) -> int:
    """The most points that one call has counted. A record does not depend on that."""
    return int(run._tally["largest_batch"])


def disqualify(run: Recorder, reason: str) -> None:
    """Make a run unofficial, and warn of that.

    Args:
        run: The run.
        reason: A sentence that says why.
    """
    if run._fair:
        run._fair = False
        warn_of_run(f"{reason} Its record is marked unofficial.")
