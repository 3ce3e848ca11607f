"""What the four adapters share."""

import contextlib
import functools
import random
import threading
import warnings
from collections.abc import Callable, Iterator
from typing import Any, ClassVar, Self

import numpy as np

from cecbench._checks import whole
from cecbench.function import Function, get
from cecbench.kernels._layout import Array
from cecbench.protocol import RunFinished
from cecbench.recorder import Recorder
from cecbench.suites._years import year

_GLOBAL_GENERATORS = threading.RLock()


class Adapter:
    """A recorder, and the arguments that make another like it.

    Args:
        number: The function's number.
        dim: Its dimension.
        budget: Another budget than the competition's, which makes runs unofficial.
        variant: As in `cecbench.get`.
        seed: Seeds the function's noise and whatever the adapter draws, such as a start.
        noise: As in `cecbench.get`.
        strict_bounds: As in `cecbench.Recorder`.
    """

    suite: ClassVar[str]
    recorder: Recorder

    def __init__(
        self,
        number: int,
        dim: int,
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
        self._prepare()

    @classmethod
    def _of(cls, suite: str) -> type[Self]:
        """The adapter's class for a suite."""
        name = year(suite).name
        return next(kind for kind in cls.__subclasses__() if vars(kind).get("suite") == name)

    @classmethod
    def _around(cls, run: Recorder, rng: np.random.Generator) -> Self:
        """An adapter on a campaign's recorder, with the seed that made the run's generator."""
        adapter = cls.__new__(cls)
        adapter.recorder = run
        adapter._seed = rng.bit_generator.seed_seq.entropy  # type: ignore[attr-defined]
        adapter._prepare()
        return adapter

    def _prepare(self) -> None:
        """Set up the framework's side."""

    def _fresh_recorder(self) -> Recorder:
        f, record = self.recorder.function, self.recorder.record
        function = get(f.suite, f.number, f.dim, variant=f.variant, seed=self._seed, noise=f.noisy)
        return Recorder(function, record.budget, strict_bounds=record.strict_bounds)

    def _starts(self, rng: Any, *shape: int) -> Array:
        run = self.recorder
        return np.asarray(rng.uniform(run.init_lower, run.init_upper, (*shape, run.dim)))

    def _values_or_inf(self, points: Array) -> Array:
        """The values of a batch, for frameworks that must not see an exception."""
        try:
            return np.asarray(self.recorder(points))
        except RunFinished:
            return np.full(len(points), np.inf)


def finite_box(f: Function) -> tuple[Array, Array]:
    """The bounds. An unbounded function gets its initial range mirrored about the origin.

    That is [-600, 600] for CEC 2005 F7 and [-5, 5] for F25, which hold the optimum.
    """
    return (f.lower, f.upper) if f.bounded else (-f.init_upper, f.init_upper)


def _stretch(table: Array, x: Array) -> None:
    for i in range(len(x)):
        offset = x[i] - table[0, i]
        x[i] = table[1, i] + min(offset, 0.0) * table[2, i] + max(offset, 0.0) * table[3, i]


@functools.cache
def compiled_stretch() -> Callable[[Array, Array], None]:
    """In NumPy it would double the time that SciPy's DIRECT takes for an evaluation."""
    import numba

    compiled: Callable[[Array, Array], None] = numba.njit(_stretch, _nrt=False)
    if isinstance(compiled, numba.core.dispatcher.Dispatcher):  # unless the user disabled the JIT
        compiled = compiled.compile("void(f8[:, ::1], f8[:])")  # its entry point skips the dispatch
    return compiled


def off_centre(f: Function, start: Array) -> Callable[[Array], None]:
    """A map of the box onto itself that takes its centre to a start. It moves a point in place.

    DIRECT always begins at the centre, which is the optimum of an unshifted function. Each half
    of each axis is stretched linearly.
    """
    lower, upper = finite_box(f)
    centre, half = (lower + upper) / 2, (upper - lower) / 2
    table = np.array([centre, start, (start - lower) / half, (upper - start) / half])
    return functools.partial(compiled_stretch(), table)


def warn_of_free_win(run: Recorder, x: Array, cure: str) -> None:
    """Warn if a point that an optimizer begins with is both the centre and the optimum."""
    if not x.any() and not run.function.x_opt.any():
        warnings.warn(
            f"The optimizer began at the centre of the box, which is the optimum of "
            f"{run.function!r}, so this run says nothing about it. {cure}",
            stacklevel=2,
        )


def small_seed(seed: int | None) -> int | None:
    """A seed from 1 to 2^32 - 1: older generators take no more, and pycma reads 0 as the clock."""
    if seed is None or 0 < seed < 2**32:
        return seed
    return int(np.random.default_rng(seed).integers(1, 2**31))


@contextlib.contextmanager
def seeded_globals(seed: int | None) -> Iterator[None]:
    """Seed the global generators of NumPy and Python for one run at a time, and restore them."""
    with _GLOBAL_GENERATORS:
        if seed is None:
            yield
            return
        numpy_state, python_state = np.random.get_state(), random.getstate()
        np.random.seed(small_seed(seed))
        random.seed(seed)
        try:
            yield
        finally:
            np.random.set_state(numpy_state)
            random.setstate(python_state)
