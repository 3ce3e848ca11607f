"""The base class of adapters."""

import functools
import threading
import zlib
from typing import Any, ClassVar, Self

import numpy as np

from cecbench.adapting._box import solved_at_centre
from cecbench.adapting._seeds import seed_of
from cecbench.common import Array, RunFinished, warn_of_run, whole
from cecbench.function import get
from cecbench.recorder import Recorder, disqualify, is_bound
from cecbench.suites import benchmark

_BEGINNING = threading.RLock()
#: Calls after the end of a run that pass for a search: if they improve on it, and in any case.
_FEW, _MANY = 3, 10
#: Rows by which a first population is recognised.
_OPENING = 10


class Adapter:
    """A function's current run, its earlier ones, and the arguments that make another.

    Args:
        number: The function's number.
        dim: Its dimension, which may be left out if it has only one official one.
        budget: Another budget than the competition's, which makes runs unofficial.
        variant: As in `cecbench.get`.
        seed: Seeds the function's noise and whatever the adapter draws, such as a start.
        noise: As in `cecbench.get`.
        strict_bounds: As in `cecbench.Recorder`.
    """

    suite: ClassVar[str]
    recorder: Recorder
    #: What the warning about a start at the centre advises.
    cure_for_centre: ClassVar[str] = "Start it at a uniform point."
    _claimed = False
    _late_calls = 0
    _openings: frozenset[int] = frozenset()

    def __init_subclass__(cls, suite: str | None = None, **options: Any) -> None:
        """`class Name(Base, suite="cec2017"): ...` is all that a suite's class takes."""
        super().__init_subclass__(**options)
        if suite is not None:
            cls.suite = benchmark(suite).name
            cls.__doc__ = cls.__doc__ or (
                f"A function of {cls.suite}, as `{cls.__name__}(number, dim, budget=None, ...)`."
            )

    def __init__(
        self,
        number: int,
        dim: int | None = None,
        *,
        budget: int | None = None,
        variant: str | None = None,
        seed: int | None = None,
        noise: bool = True,
        strict_bounds: bool = False,
    ) -> None:
        self._seed = None if seed is None else whole("seed", seed, least=0)
        function = get(self.suite, number, dim, variant=variant, seed=seed, noise=noise)
        self.recorder = Recorder(function, budget, strict_bounds=strict_bounds)
        self.set_up_framework()

    @classmethod
    def of_suite(cls, suite: str) -> type[Self]:
        """The adapter's class for a suite."""
        name = benchmark(suite).name
        for kind in cls.__subclasses__():
            if vars(kind).get("suite") == name:
                return kind
        raise ValueError(f"{cls.__name__} has no class for {name}")

    @classmethod
    def for_run(cls, run: Recorder, rng: np.random.Generator) -> Self:
        """An adapter on a campaign's recorder, with the seed that made the run's generator."""
        adapter = cls.__new__(cls)
        adapter.recorder = run
        adapter._seed = seed_of(rng)
        adapter.set_up_framework()
        return adapter

    def set_up_framework(self) -> None:
        """Set up the framework's side, once `recorder` and `run_seed` are there."""

    @property
    def run_seed(self) -> int | None:
        """The seed of the run, for whatever the framework draws."""
        return self._seed

    @functools.cached_property
    def runs(self) -> list[Recorder]:
        """The recorders of earlier runs, oldest first."""
        return []

    def new_run(self) -> None:
        """Move the recorder to `runs`, and begin a run like the first."""
        f, record = self.recorder.function, self.recorder.record
        if is_bound(self.recorder):
            raise RuntimeError("a campaign's optimizer gets one run, and cannot begin another")
        function = get(f.suite, f.number, f.dim, variant=f.variant, seed=self._seed, noise=f.noisy)
        self.runs.append(self.recorder)
        self.recorder = Recorder(
            function,
            record.budget,
            strict_bounds=record.strict_bounds,
            history=self.recorder.history is not None,
        )
        self._claimed, self._late_calls = False, 0

    def claim_run(self) -> Recorder:
        """The recorder for an optimizer that starts now: a new one if another has had this one.

        Points counted before any optimizer belong to the first. In a campaign all belong to one.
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
        """Look at a run's first point or batch, before it is counted, for a head start."""
        f, points = run.function, np.atleast_2d(points)
        width = f.init_upper - f.init_lower
        if (np.abs(points) <= 1e-9 * width).all(axis=1).any() and solved_at_centre(f):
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

    def note_late_call(self, values: Array | float, *, searching: bool = False) -> None:
        """Tell of a call after the end of the run. It warns once these look like a search."""
        self._late_calls += 1
        better = self._late_calls >= _FEW and np.any(values < self.recorder.best_f)
        if self._late_calls <= _MANY and (searching or better or self._late_calls == _MANY):
            self._late_calls = _MANY
            warn_of_run(
                f"The run has ended after {self.recorder.evaluations} evaluations, so this search "
                "is not counted and its result is not the run's. Stop when `recorder.done`, call "
                "`new_run()` before another search, and use `recorder.function` for plots."
            )
