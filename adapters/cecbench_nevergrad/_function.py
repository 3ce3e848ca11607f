"""The nevergrad function."""

import contextlib
import os
import uuid
import warnings
import weakref
from collections.abc import Iterator
from typing import Any

import numpy as np
from nevergrad.functions import ExperimentFunction

from cecbench import Evaluation, RunFinished
from cecbench.adapting import (
    TOLERANCE,
    Adapter,
    Array,
    CountedOnce,
    counted_elsewhere,
    form_of,
    is_costly,
    seeded_globals,
    single_value,
    small_seed,
    starts,
)
from cecbench_nevergrad._array import LeanArray
from cecbench_nevergrad._draws import LeanRandomState
from cecbench_nevergrad._threads import warn_of_unmended_threads

#: The functions made in this process, by token, for the receipts of their copies.
_ORIGINALS: "weakref.WeakValueDictionary[tuple[int, str], CECFunction]" = (
    weakref.WeakValueDictionary()
)
#: What a user may have told nevergrad about the problem, through the parametrization.
_FLAGS = ("has_constraints", "enforce_determinism", "real_world", "hptuning", "neural")


def check_numpy() -> None:
    """Warn at the start of a crash that would come hundreds of evaluations later."""
    if np.lib.NumpyVersion(np.__version__) >= "2.4.0":
        warnings.warn(
            f"With NumPy {np.__version__}, NGOpt and nevergrad's other meta-model optimizers "
            'crash in mid-run. The cure is: pip install "numpy<2.4"',
            RuntimeWarning,
            stacklevel=4,
        )


def _one_or_each(values: Array) -> Any:
    """One number where all coordinates have the same, which is how nevergrad's users give it."""
    return values[0] if (values == values[0]).all() else values.copy()


class _Receipt(float):
    """A value from a copy in another process. It is counted on arriving at the original.

    A process pool pickles the function for each call, so the count would be lost otherwise.
    """

    #: The original's token, the point, and its value or its parts.
    claim: tuple[tuple[int, str], Array, Any]

    def __reduce__(self) -> tuple[Any, ...]:
        return _redeem, (*self.claim, float(self))


def _redeem(token: tuple[int, str], x: Array, known: Any, value: float) -> float:
    original = _ORIGINALS.get(token) if token[0] == os.getpid() else None
    return value if original is None else original._value(x, known)


class CECFunction(Adapter, ExperimentFunction):  # type: ignore[misc]
    """A benchmark function under a recorder, with a parametrization that starts uniformly.

    Make it with `CECFunction.of(f)` or with a suite's class, whose arguments are those of
    `cecbench.adapting.Adapter`. Calls after the end of the run are not counted. With
    `constraints="native"` it gives the cost, and `violations` gives the rest.
    """

    cure_for_centre = "`cecbench_nevergrad.minimize` and campaigns start it at a uniform point."
    parametrization: Any
    #: Tests and benchmarks compare these with the stock classes.
    _array_class: type = LeanArray
    _generator_class: type = LeanRandomState
    _driven = False

    def set_up_framework(self) -> None:
        check_numpy()
        self._once = CountedOnce(self._parts)
        run, f = self.recorder, self.recorder.function
        ExperimentFunction.__init__(self, self._value, self._new_parametrization())
        # Explicit, since nevergrad drops arguments that are NumPy integers.
        self.add_descriptors(
            suite=str(f.suite), number=f.number, dim=f.dim, max_evaluations=run.budget
        )
        self._descriptors.pop("budget", None)  # the optimizer's column in nevergrad.benchmark
        self._made = self.parametrization
        self._register()

    def _new_parametrization(self) -> Any:
        f = self.recorder.function
        # nevergrad.benchmark seeds only the global generator, then copies the function.
        seed = int(np.random.randint(1, 2**31)) if self.run_seed is None else self.run_seed
        array = self._array_class(init=starts(f, seed))
        with seeded_globals(seed):  # parameters draw their own seeds from the global generator
            array.set_mutation(sigma=_one_or_each((f.init_upper - f.init_lower) / 6))
            if f.bounded:
                bounds = _one_or_each(f.lower), _one_or_each(f.upper)
                array.set_bounds(*bounds, full_range_sampling=True)
        array.set_name("").random_state = self._generator_class(small_seed(seed))
        return array.copy()  # which is lean

    def new_run(self) -> None:
        """Move the recorder to `runs`, and begin a run like the first, with a new start."""
        super().new_run()
        self._once = CountedOnce(self._parts)
        old, fresh = self.parametrization, self._new_parametrization()
        if old is getattr(self, "_made", old):
            fresh._constraint_checkers = old._constraint_checkers
            for flag in _FLAGS:
                setattr(fresh, flag, getattr(old, flag))
            self.parametrization = self._made = fresh
        else:  # the user's own
            old.random_state.set_state(fresh.random_state.get_state())

    def _register(self) -> None:
        self._token, self._is_copy = (os.getpid(), uuid.uuid4().hex), False
        _ORIGINALS[self._token] = self

    def _count(self, x: Array, known: Any) -> Any:
        """A point's value, or with constraints its parts. Another process may have found them."""
        run = self.recorder
        if self._token[0] != os.getpid():
            counted_elsewhere(run)
        elif run.evaluations == 0:
            self.check_start(run, x)
            warn_of_unmended_threads()
        if known is None or run.function.noisy:  # noise must come from the original's stream
            return run.evaluate(x) if run.function.constrained else run(x)
        run.tell(x, known)
        return known

    def _parts(self, x: Array, known: Evaluation | None = None) -> Evaluation:
        try:
            parts: Evaluation = self._count(x, known)
        except RunFinished:
            if self._driven or self._token[0] != os.getpid():  # these are a pool's last points
                return Evaluation(np.inf, np.empty(0), np.empty(0), np.inf)
            parts = Evaluation(*(each[0] for each in self.late_parts(np.atleast_2d(x))))
        return parts

    def _value(self, x: Array, known: Any = None) -> float:
        """Count a point. It is `known` if a copy in another process has evaluated it."""
        at_home = self._token[0] == os.getpid()
        if self.is_native:
            found: Any = self._once(x) if known is None and at_home else self._parts(x, known)
            value = float(self._once.keep(np.asarray(x, dtype=float), found).cost)
        else:
            try:
                found = self._count(x, known)
                value = single_value(found) if isinstance(found, Evaluation) else found
            except RunFinished:
                found = value = self._late_value(x, at_home)
        if at_home:
            return value
        receipt = _Receipt(value)
        receipt.claim = self._token, x, found
        return receipt

    def violations(self, x: Array) -> Array:
        """Give a point's constraints as nevergrad's `constraint_violation` takes them.

        Args:
            x: The point. It is counted, unless it has been already.

        Returns:
            Each g, and then each abs(h) - 1e-4. After the run it may be the violation alone.

        Raises:
            ValueError: The function was not made with `constraints="native"`.
        """
        if not self.is_native:
            raise ValueError('violations needs a constrained function with constraints="native"')
        _, g, h, violation = self._once(x)
        found = np.append(g, np.abs(h) - TOLERANCE)
        return found if len(found) else np.array([violation])

    def _late_value(self, x: Array, at_home: bool) -> float:
        if at_home and not self._driven:
            return float(self.late_values(np.atleast_2d(x))[0])
        f = self.recorder.function  # these are a pool's last points, and no new search
        return np.inf if is_costly(f) else float(f(x))

    @contextlib.contextmanager
    def _driving(self, constraints: str | None) -> Iterator[None]:
        """For `minimize`: this process is its home, and a pool's last points are no new search."""
        if self._token[0] != os.getpid():
            self._register()
        form, self._driven = self.chosen_form, True
        self._form = form_of(constraints, "") if constraints is not None else form
        try:
            yield
        finally:
            self._form, self._driven = form, False

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self._is_copy, self._once = True, CountedOnce(self._parts)

    def __getstate__(self) -> dict[str, Any]:
        # A restored or deep-copied function becomes an original when it is first sent out.
        if self._is_copy:
            self._register()
        return self.__dict__ | {"_once": None}

    def evaluation_function(self, *recommendations: Any) -> float:
        """Give nevergrad.benchmark its loss, without an evaluation.

        Args:
            recommendations: The optimizer's, which are not needed.

        Returns:
            The run's best error.
        """
        return self.recorder.best_error
