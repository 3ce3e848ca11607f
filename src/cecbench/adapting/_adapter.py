"""The base class of adapters."""

import functools
import threading
import zlib
from typing import Any, ClassVar, Self

import numpy as np

from cecbench.adapting._box import is_at_centre, solved_at_centre
from cecbench.adapting._constraints import NATIVE, VALUE, form_of, single_value
from cecbench.adapting._running import is_costly
from cecbench.adapting._seeds import seed_of
from cecbench.common import Array, RunFinished, warn_of_run, whole
from cecbench.function import Function, get
from cecbench.recorder import Recorder, disqualify, is_bound
from cecbench.runtime import Evaluation
from cecbench.suites import benchmark

_BEGINNING = threading.RLock()
#: Calls after the end of a run that pass for a search: if they improve on it, and in any case.
_FEW, _MANY = 3, 10
#: Rows by which a first population is recognised.
_OPENING = 10


def _like(f: Function, seed: int | None) -> Function:
    """The same function, with any noise begun anew."""
    return get(f.suite, f.number, f.dim, variant=f.variant, seed=seed, noise=f.noisy)


def _docstring(class_name: str, suite: str) -> str:
    found = benchmark(suite)
    dim = found.own_dims(found.specs[0])[0]
    return (
        f"A function of {suite} under a recorder, as in `{class_name}(1, dim={dim}, seed=1)`.\n\n"
        "The arguments are those of `cecbench.adapting.Adapter`."
    )


class Adapter:
    """The base class of adapters: a function's current run, and its earlier ones.

    Args:
        number: The function's number in the class's suite.
        dim: Its dimension, which may be left out if it has only one official one.
        budget: Another budget than the suite's, which makes runs unofficial.
        variant: As in `cecbench.get`.
        seed: Seeds the function's noise and whatever the adapter draws, such as a start.
        noise: As in `cecbench.get`.
        strict_bounds: As in `cecbench.Recorder`.
        constraints: "native" gives the framework the cost and the constraints apart, and "value"
            gives it one penalised number. The default is the class's `usual_form`.

    Attributes:
        recorder: The current run.

    Raises:
        ValueError: The suite has no such function, dimension or variant.
    """

    suite: ClassVar[str]
    recorder: Recorder
    #: What the warning about a start at the centre advises.
    cure_for_centre: ClassVar[str] = "Start it at a uniform point."
    #: The form in which the framework gets constraints unless the user chooses one.
    usual_form: ClassVar[str] = VALUE
    _form: str | None = None
    _claimed = False
    _late_calls = 0
    _openings: frozenset[int] = frozenset()

    def __init_subclass__(cls, suite: str | None = None, **options: Any) -> None:
        """`class Name(Base, suite="cec2017"): ...` is all that a suite's class takes."""
        super().__init_subclass__(**options)
        if suite is not None:
            cls.suite = benchmark(suite).name
            cls.__doc__ = cls.__doc__ or _docstring(cls.__name__, cls.suite)

    def __init__(
        self,
        number: int | Function,
        dim: int | None = None,
        *,
        budget: int | None = None,
        variant: str | None = None,
        seed: int | None = None,
        noise: bool = True,
        strict_bounds: bool = True,
        constraints: str | None = None,
    ) -> None:
        self._form = form_of(constraints, "") or None
        self._seed = None if seed is None else whole("seed", seed, least=0)
        if isinstance(number, Function):
            if dim is not None or variant is not None or not noise:
                raise ValueError(f"{number!r} has its dimension, variant and noise already")
            function = number if seed is None else _like(number, seed)
        elif hasattr(self, "suite"):
            function = get(self.suite, number, dim, variant=variant, seed=seed, noise=noise)
        else:
            raise TypeError(f"{type(self).__name__} has no suite; give a function to its `of`")
        self.recorder = Recorder(function, budget, strict_bounds=strict_bounds)
        self.set_up_framework()

    @classmethod
    def of(cls, function: Function, **options: Any) -> Self:
        """Make an adapter of any function, such as one from `cecbench.define`.

        Args:
            function: The function.
            options: `budget`, `seed`, `strict_bounds` and `constraints`, as the class takes them.

        Returns:
            The adapter, with a new recorder.

        Raises:
            TypeError: The function is not from `cecbench.get` or `cecbench.define`.
        """
        if not isinstance(function, Function):
            raise TypeError(
                f"`of` takes a function from cecbench.get or cecbench.define, not {function!r}"
            )
        return cls(function, **options)

    @classmethod
    def of_suite(cls, suite: str) -> type[Self]:
        """Find the adapter's class for a suite.

        Args:
            suite: Its name or its year.

        Returns:
            The subclass that was declared with that suite.

        Raises:
            ValueError: There is none. `of` serves any function.
        """
        name = benchmark(suite).name
        for kind in cls.__subclasses__():
            if vars(kind).get("suite") == name:
                return kind
        raise ValueError(f"{cls.__name__} has no class for {name}")

    @classmethod
    def for_run(
        cls, run: Recorder, rng: np.random.Generator, constraints: str | None = None
    ) -> Self:
        """Make an adapter on a campaign's recorder.

        Args:
            run: The recorder that the campaign gave to the optimizer.
            rng: The generator that came with it. Its seed becomes `run_seed`.
            constraints: As the class takes it.

        Returns:
            The adapter.
        """
        adapter = cls.__new__(cls)
        adapter.recorder, adapter._form = run, form_of(constraints, "") or None
        adapter._seed = seed_of(rng)
        adapter.set_up_framework()
        return adapter

    def set_up_framework(self) -> None:
        """Set up the framework's side, once `recorder` and `run_seed` are there."""

    @property
    def run_seed(self) -> int | None:
        """The seed of the run, for whatever the framework draws."""
        return self._seed

    @property
    def chosen_form(self) -> str | None:
        """The form of the constraints that the user has chosen, or None."""
        return self._form

    @property
    def is_native(self) -> bool:
        """Whether there are constraints, and the framework gets them apart from the cost."""
        return self.recorder.function.constrained and (self._form or self.usual_form) == NATIVE

    @functools.cached_property
    def runs(self) -> list[Recorder]:
        """The recorders of earlier runs, oldest first."""
        return []

    def new_run(self) -> None:
        """Move the recorder to `runs`, and begin a run like the first.

        Raises:
            RuntimeError: The run is a campaign's.
        """
        f, last = self.recorder.function, self.recorder
        if is_bound(self.recorder):
            raise RuntimeError("a campaign's optimizer gets one run, and cannot begin another")
        self.runs.append(self.recorder)
        self.recorder = Recorder(
            _like(f, self._seed),
            last.budget,
            strict_bounds=last.strict_bounds,
            history=self.recorder.history is not None,
        )
        self._claimed, self._late_calls = False, 0

    def claim_run(self) -> Recorder:
        """Get the recorder for an optimizer that starts now.

        Points that were counted before any optimizer belong to the first. In a campaign all belong
        to one run.

        Returns:
            The current recorder, or a new one if another optimizer has had that.

        Raises:
            RunFinished: The run is a campaign's, and has ended.
        """
        with _BEGINNING:
            if is_bound(self.recorder):
                if self.recorder.done:
                    raise RunFinished("the run has ended")
            elif self._claimed or self.recorder.done:
                self.new_run()
            self._claimed = True
            return self.recorder

    def check_start(self, run: Recorder, points: Array) -> None:
        """Look for a head start in a run's first points, before they are counted.

        It warns of a start on an optimum at the centre of the box, and makes a run unofficial
        that starts from the best point of an earlier one.

        Args:
            points: Its first point or batch.
        """
        f, points = run.function, np.atleast_2d(points)
        if is_at_centre(f, points).any() and solved_at_centre(f):
            warn_of_run(
                f"The optimizer began at the centre of the box, which is the optimum of {f!r}, so "
                f"this run says nothing about it. {self.cure_for_centre}"
            )
        opening = zlib.crc32(points[:_OPENING].tobytes())
        unlike_any = len(points) >= _OPENING and opening not in self._openings
        self._openings |= {opening}
        for earlier in self.runs:
            if earlier is not run and (best := earlier.best_x) is not None:
                rows = np.flatnonzero((points == best).all(axis=1)) + run.evaluations + 1
                # The same seed meets the same point again, but in the same company and no sooner.
                if len(rows) and (unlike_any or rows[0] < earlier.record.trace[-1][0]):
                    disqualify(
                        run,
                        "This new run begins at the best point of an earlier one, whose "
                        "evaluations it has not paid for. Start it afresh, or keep to one run.",
                    )

    def late_values(self, points: Array, *, searching: bool = False) -> Array:
        """Answer a call that comes after the end of the run, without counting it.

        Args:
            points: A batch.
            searching: It is known to come from an optimizer, which is then warned at once.

        Returns:
            The true values. A user's own objective is never called without being counted, so
            there all points but the run's best get infinity, with a warning.
        """
        run = self.recorder
        if not is_costly(run.function):
            values: Array = run.function(points)
            self.note_late_call(values, searching=searching)
            return values
        is_best = (run.function.rounded(points) == run.best_x).all(axis=1)
        if not is_best.all():
            warn_of_run(
                f"The run has ended after {run.evaluations} evaluations, so this call did not "
                "reach your objective and gave infinity. Use `recorder.function` for values that "
                "are not to be counted, or `new_run()` before another search."
            )
        return np.where(is_best, run.best_f, np.inf)

    def late_parts(self, points: Array, *, searching: bool = False) -> Evaluation:
        """Do as `late_values` does, for a framework that gets constraints natively.

        Args:
            points: A batch.
            searching: It is known to come from an optimizer, which is then warned at once.

        Returns:
            The true parts. For a user's own problem the run's best has its cost and violation,
            and all else is infinite or empty.
        """
        if not is_costly(f := self.recorder.function):
            self.note_late_call(single_value(parts := f.evaluate(points)), searching=searching)
            return parts
        is_best, record = self.late_values(points) < np.inf, self.recorder.record
        cost = -record.best_cost if f.maximize else record.best_cost
        none, violation = np.empty((len(points), 0)), record.best_violation
        return Evaluation(
            np.where(is_best, cost, np.inf), none, none, np.where(is_best, violation, np.inf)
        )

    def note_late_call(self, values: Array | float, *, searching: bool = False) -> None:
        """Tell of a call after the end of the run. It warns once these look like a search.

        Args:
            values: What the call gave.
            searching: It is known to come from an optimizer, which is then warned at once.
        """
        self._late_calls += 1
        better = self._late_calls >= _FEW and np.any(values < self.recorder.best_f)
        if self._late_calls <= _MANY and (searching or better or self._late_calls == _MANY):
            self._late_calls = _MANY
            warn_of_run(
                f"The run has ended after {self.recorder.evaluations} evaluations, so this search "
                "is not counted and its result is not the run's. Stop when `recorder.done`, call "
                "`new_run()` before another search, and use `recorder.function` for plots."
            )
