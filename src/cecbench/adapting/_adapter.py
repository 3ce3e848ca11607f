"""The base class of adapters."""

from typing import Any, ClassVar, Self

import numpy as np

from cecbench.common import Array, whole
from cecbench.function import get
from cecbench.protocol import RunFinished
from cecbench.recorder import Recorder
from cecbench.suites import year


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

    def __init_subclass__(cls, suite: str | None = None, **options: Any) -> None:
        """`class Name(Base, suite="cec2017"): ...` is all that a suite's class takes."""
        super().__init_subclass__(**options)
        if suite is not None:
            cls.suite = year(suite).name
            cls.__doc__ = cls.__doc__ or (
                f"A function of {cls.suite}, as `{cls.__name__}(number, dim, budget=None, ...)`."
            )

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
        self.set_up_framework()

    @classmethod
    def of_suite(cls, suite: str) -> type[Self]:
        """The adapter's class for a suite."""
        name = year(suite).name
        for kind in cls.__subclasses__():
            if vars(kind).get("suite") == name:
                return kind
        raise ValueError(f"{cls.__name__} has no class for {name}")

    @classmethod
    def for_run(cls, run: Recorder, rng: np.random.Generator) -> Self:
        """An adapter on a campaign's recorder, with the seed that made the run's generator."""
        adapter = cls.__new__(cls)
        adapter.recorder = run
        adapter._seed = rng.bit_generator.seed_seq.entropy  # type: ignore[attr-defined]
        adapter.set_up_framework()
        return adapter

    def set_up_framework(self) -> None:
        """Set up the framework's side, once `recorder` and `run_seed` are there."""

    @property
    def run_seed(self) -> int | None:
        """The seed of the run, for whatever the framework draws."""
        return self._seed

    def fresh_recorder(self) -> Recorder:
        """An unspent recorder with the same settings and the same noise."""
        f, record = self.recorder.function, self.recorder.record
        function = get(f.suite, f.number, f.dim, variant=f.variant, seed=self._seed, noise=f.noisy)
        return Recorder(function, record.budget, strict_bounds=record.strict_bounds)


def values_or_inf(run: Recorder, points: Array) -> Array:
    """The values of a batch, for frameworks that must not see `RunFinished`."""
    try:
        return np.asarray(run(points))
    except RunFinished:
        return np.full(len(points), np.inf)
