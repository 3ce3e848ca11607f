"""Function: a map from points to values. `get` and `suite` find one."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cecbench.common import Array, flag, spans, whole
from cecbench.protocol import Protocol
from cecbench.runtime import DirectCall, Program, any_input, new_stream, open_port
from cecbench.suites import Structure, benchmark

__all__ = ["Function", "Suite", "get", "suite"]


def _frozen(values: ArrayLike, kind: type = float) -> NDArray[Any]:
    return np.frombuffer(np.asarray(values, kind).tobytes(), kind)


@lru_cache(maxsize=32)
def _assemble(suite: str, number: int, dim: int, variant: str | None, noise: bool) -> Program:
    """Programs never change, so copies of a function and its later runs share one."""
    found = benchmark(suite)
    spec = found.spec(number, dim, variant)
    return Program(spec.formula(found.site(spec, dim, noise=noise)), dim, spec.f_opt)


class Function:
    """One benchmark function at one dimension. Make it with `cecbench.get`.

    Call it with a point of shape (dim,) for a float, or a batch of shape (n, dim) for an
    array. It counts nothing: wrap it in a `Recorder` for that.
    """

    suite: str
    number: int
    dim: int
    variant: str | None
    name: str
    category: str
    f_opt: float
    noisy: bool
    bounded: bool
    lower: Array
    upper: Array
    init_lower: Array
    init_upper: Array
    protocol: Protocol

    def __init__(
        self,
        suite: str | int,
        number: int,
        dim: int | None = None,
        *,
        variant: str | None = None,
        seed: int | None = None,
        noise: bool = True,
    ) -> None:
        seed = None if seed is None else whole("seed", seed, least=0)
        noise = flag("noise", noise)
        self._benchmark = benchmark(suite)
        dim = self._benchmark.dim_of(number, dim)
        self._spec = spec = self._benchmark.spec(number, dim, variant)
        self._stream = new_stream(seed) if spec.noisy and noise else None
        rules, variant = self._benchmark.rules, self._benchmark.variant(variant)
        lower, upper, init_lower, init_upper = (
            _frozen(np.full(dim, limit)) for limit in (*spec.box, *(spec.start or spec.box))
        )
        official = self._benchmark.is_official(spec.number, dim, variant)
        vars(self).update(
            suite=self._benchmark.name,
            number=spec.number,
            dim=dim,
            variant=variant,
            name=spec.name,
            category=spec.category,
            f_opt=float(spec.f_opt),
            noisy=self._stream is not None,
            bounded=bool(np.isfinite(spec.box).all()),
            lower=lower,
            upper=upper,
            init_lower=init_lower,
            init_upper=init_upper,
            protocol=Protocol(
                budget=rules.budget(dim),
                checkpoints=rules.checkpoints(dim, rules.budget(dim)),
                runs=rules.runs,
                target=rules.target,
                accuracy=spec.accuracy or rules.target,
                official=official and (noise or not spec.noisy),
            ),
        )

    @cached_property
    def x_opt(self) -> Array | Any:  # Any, so that code for other functions needs no check
        """A point where the function takes the value `f_opt`; None where none is known."""
        point = (self._spec.minimiser or self._spec.centre)(
            self._benchmark.site(self._spec, self.dim)
        )
        return None if point is None else _frozen(point)

    @cached_property
    def _structure(self) -> Structure:
        if self._spec.structure is None:
            raise AttributeError(f"only large-scale functions have known groups, not {self!r}")
        return self._spec.structure(self._benchmark.site(self._spec, self.dim))

    @cached_property
    def groups(self) -> tuple[NDArray[np.intp], ...]:
        """The indices of each non-separable group of a large-scale function."""
        return tuple(_frozen(group, np.intp) for group in self._structure.groups)

    @cached_property
    def weights(self) -> Array:
        """The factor on each of those groups."""
        return _frozen(self._structure.weights)

    @cached_property
    def separable(self) -> NDArray[np.intp]:
        """The indices that are in no group, in ascending order."""
        return _frozen(np.sort(self._structure.separable), np.intp)

    @property
    def _program(self) -> Program:
        return _assemble(self.suite, self.number, self.dim, self.variant, self.noisy)

    def _call(self, x: object) -> Any:
        """On first use, put the compiled builtin in this method's place."""
        call = any_input(open_port(self._program, self._stream, None))
        vars(self)["_call"] = call
        return call(x)

    def __call__(self, x: ArrayLike) -> Any:
        """The value of a point, or the values of a batch."""
        return self._call(x)

    if not TYPE_CHECKING:
        __call__ = DirectCall(__call__)

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise AttributeError(f"a Function cannot be changed; {name} is read-only")
        super().__setattr__(name, value)

    def __reduce__(self) -> tuple[Callable[..., "Function"], tuple[Any, ...]]:
        stream = None if self._stream is None else self._stream.item()
        return _restore, (self.suite, self.number, self.dim, self.variant, stream)

    def __repr__(self) -> str:
        variant = f", variant {self.variant}" if self.variant else ""
        return f"<{self.suite} F{self.number} {self.name}, D={self.dim}{variant}>"


def _restore(
    suite: str, number: int, dim: int, variant: str | None, stream: tuple[int, int] | None
) -> Function:
    function = Function(suite, number, dim, variant=variant, noise=stream is not None)
    if function._stream is not None:
        function._stream[()] = stream
    return function


def get(
    suite: str | int,
    number: int,
    dim: int | None = None,
    *,
    variant: str | None = None,
    seed: int | None = None,
    noise: bool = True,
) -> Function:
    """A benchmark function, such as `get("cec2017", 5, dim=10)`.

    Args:
        suite: "cec2017", "CEC2017" or 2017.
        number: The function's number in the organisers' program.
        dim: Any dimension for which the organisers give data. It may be left out where the
            function has one official dimension.
        variant: CEC 2021's bias, shift and rotation digits (default "111"), or "nov2019" for
            CEC 2020's earlier release.
        seed: Seeds the noise of CEC 2005 F4, F17, F24 and F25.
        noise: False switches that noise off, which makes runs unofficial.

    Raises:
        ValueError: There is no such suite, function, dimension or variant.
    """
    return Function(suite, number, dim, variant=variant, seed=seed, noise=noise)


@dataclass(frozen=True)
class Suite:
    """One year's benchmark. Make it with `cecbench.suite`.

    Attributes:
        dims: The competition's dimensions.
        variants: The competition's variants; `(None,)` in a year that has none.
    """

    name: str
    title: str
    dims: tuple[int, ...]
    variants: tuple[str | None, ...]

    def functions(
        self,
        dim: int | None = None,
        *,
        variant: str | None = None,
        seed: int | None = None,
        noise: bool = True,
    ) -> list[Function]:
        """The competition's functions at a dimension, in each official variant or the one given.

        With no dimension, each comes at its only official one.
        """
        definition = benchmark(self.name)
        numbers = definition.entered if dim is None else definition.numbers(whole("dim", dim))
        if not numbers:
            raise ValueError(
                f"{self.name} has no dimension {dim}; choose from {spans(definition.dims)}"
            )
        return [
            get(self.name, number, dim, variant=each, seed=seed, noise=noise)
            for each in (self.variants if variant is None else (variant,))
            for number in numbers
        ]


def suite(name: str | int) -> Suite:
    """A suite by its name or year."""
    found = benchmark(name)
    return Suite(found.name, found.title, tuple(found.rules.budgets), found.official_variants)
