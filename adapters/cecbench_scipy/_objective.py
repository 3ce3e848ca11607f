"""The SciPy objective."""

import contextlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds

from cecbench import Evaluation, Recorder, RunFinished
from cecbench.adapting import (
    Adapter,
    Array,
    CountedOnce,
    finite_box,
    starts,
    values_or_inf,
    warn_of_run,
)
from cecbench_scipy._constraints import for_local_methods
from cecbench_scipy._drivers import columns


class CECObjective(Adapter):
    """A benchmark function under a recorder, with what `scipy.optimize` asks for.

    Make it with `CECObjective.of(f)` or with a suite's class, whose arguments are those of
    `cecbench.adapting.Adapter`.

    Attributes:
        recorder: The run.
        bounds: The box; a wide one for an unbounded function.
        x0: A uniform point of the initial range.
    """

    #: Where the last `minimize` began, once it has returned.
    _last_start: Array | None = None
    _last_call = ""
    _drawn: Array | None = None
    cure_for_centre = "Start from `objective.x0`; `cecbench_scipy.minimize` moves DIRECT's start."

    def set_up_framework(self) -> None:
        self.bounds = Bounds(*finite_box(self.recorder.function))
        self.x0 = self._drawn = starts(self.recorder.function, self.run_seed)
        self._once, self._is_native = CountedOnce(self._evaluate), self.is_native

    def new_run(self) -> None:
        """Move the recorder to `runs`, and begin a run like the first."""
        super().new_run()
        self._last_start, self._once = None, CountedOnce(self._evaluate)

    def _evaluate(self, x: Array) -> Evaluation:
        return self.recorder.evaluate(x)

    @property
    def constraints(self) -> list[Any]:
        """With `constraints="native"`: those for `optimize.minimize`. This counts `x0`."""
        return for_local_methods(self._once, self.x0) if self.is_native else []

    @contextlib.contextmanager
    def _run_from(self, start: ArrayLike, call: str) -> Iterator[Recorder]:
        """The recorder for a `minimize`. After one that quit, another start is a restart."""
        run, last, points = self.recorder, self._last_start, np.array(start, dtype=float)
        self._last_start = None
        moved = last is not None and not np.array_equal(points, last)
        if moved and not run.done and start is not self._drawn:
            warn_of_run(
                "This `minimize` has a start of its own, so it goes on with the unfinished run "
                "before it. Call `new_run()` first if it is to be a run of its own."
            )
        else:
            if last is not None and not run.done and call == self._last_call:
                warn_of_run(
                    "The same `minimize` again is a new run. To restart within the unfinished "
                    "one, give it another `x0` or `init`."
                )
            run = self.claim_run()
            if run.evaluations == 0 and points.shape[-1:] == (run.dim,):
                self.check_start(run, points)
        yield run
        self._last_start, self._last_call = points, call

    def __call__(self, x: ArrayLike) -> float:
        """Count one point.

        Args:
            x: The point.

        Returns:
            Its value, or with native constraints its cost.

        Raises:
            cecbench.RunFinished: The run is over.
        """
        if np.ndim(x) != 1:  # (D, S) and (S, D) look alike when S equals D
            raise ValueError(f"expected one point, got shape {np.shape(x)}; use `vectorized`")
        run = self.recorder
        if run.evaluations == 0 and np.shape(x) == (run.dim,):
            self.check_start(run, np.asarray(x))
        try:
            value: float = float(self._once(x).cost) if self._is_native else run(x)
        except RunFinished as error:
            error.add_note("Call `new_run()` before another search.")
            raise
        return value

    def vectorized(self, x: ArrayLike) -> Array:
        """Evaluate a batch in SciPy's form, for `differential_evolution(vectorized=True)`.

        Args:
            x: An array of shape (dim, S), with a point in each column.

        Returns:
            The S values, which are infinite once the run is over.
        """
        run, points = self.recorder, columns(x)
        if run.done:
            self.note_late_call(np.inf, searching=len(points) > run.dim)
        elif run.evaluations == 0 and points.shape[1:] == (run.dim,):
            self.check_start(run, points)
        return values_or_inf(run, points)

    def callback(self, *_: Any, **__: Any) -> bool:
        """Stop `differential_evolution` at the end of the run. It ignores its arguments.

        Returns:
            Whether the run is over.
        """
        return self.recorder.done
