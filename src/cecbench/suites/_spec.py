"""What a year says of each function, and the checks on a request for one."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

import cecbench_data
from cecbench.common import Array, spans, whole
from cecbench.runtime.expression import Node, Point, Step
from cecbench.suites._rules import Rules

UNIMODAL, MULTIMODAL, HYBRID, COMPOSITION = "unimodal", "multimodal", "hybrid", "composition"
UNBOUNDED = (-math.inf, math.inf)


@dataclass(frozen=True)
class Site:
    """Where a formula stands: on the point x, as component k of a function, with its data."""

    spec: "Spec"
    archive: str
    x: Node
    k: int = 0
    noise: bool = False
    read: Callable[[str, str], NDArray[Any]] = cecbench_data.read

    @property
    def dim(self) -> int:
        """The dimension."""
        return self.x.size

    @property
    def centre(self) -> Array:
        """This component's shift vector."""
        return self.spec.centre(self)

    @property
    def matrix(self) -> Array | None:
        """This component's matrix, where None is the identity."""
        return self.spec.matrix(self)

    @property
    def order(self) -> NDArray[Any]:
        """This component's permutation, counted from 0."""
        return self.stored("order", self.dim)

    def component(self, k: int) -> "Site":
        """The site of another component."""
        return replace(self, k=k)

    def stored(self, kind: str, dim: int | None = None, name: str | None = None) -> NDArray[Any]:
        """This component's array from the archive, by default under the function's data name."""
        name = name or self.spec.data or str(self.spec.number)
        return self.read(self.archive, f"{kind}-{name}-{self.k}" + (f"-{dim}" if dim else ""))


Formula = Callable[[Site], Step]


def stored_centre(at: Site) -> Array:
    """The start of a stored vector that serves every dimension."""
    return at.stored("centre")[: at.dim]


def origin(at: Site) -> Array:
    """The centre of an unshifted function."""
    return np.zeros(at.dim)


def stored_matrix(at: Site) -> Array | None:
    """The stored matrix for this dimension."""
    return at.stored("matrix", at.dim)


def no_matrix(_at: Site) -> None:
    """The identity."""


@dataclass(frozen=True)
class Spec:
    """A row of a report's table of functions.

    Attributes:
        dims: The dimensions that have data.
        data: The name under which its numbers are stored, if not its number.
        minimiser: The optimum, if not the first centre.
        start: The initial range, if not the box.
        accuracy: The error that counts as a success, if not the year's target.
        seed_group: The function whose initial populations it shares.
        left_out: Dimensions at which it is no part of the competition.
        refused: Why it is undefined at a dimension that has data.
    """

    number: int
    name: str
    category: str
    f_opt: float
    formula: Formula
    dims: Sequence[int]
    _: KW_ONLY
    data: str | None = None
    centre: Callable[[Site], Array] = stored_centre
    matrix: Callable[[Site], Array | None] = stored_matrix
    minimiser: Callable[[Site], Array] | None = None
    box: tuple[float, float] = (-100.0, 100.0)
    start: tuple[float, float] | None = None
    accuracy: float | None = None
    noisy: bool = False
    seed_group: int | None = None
    left_out: Sequence[int] = ()
    refused: Mapping[int, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Year:
    """A suite. Its first variant is the default; `vary` turns a function into a variant of it."""

    name: str
    title: str
    specs: Sequence[Spec]
    rules: Rules
    variants: tuple[str | None, ...] = (None,)
    official_variants: tuple[str | None, ...] = (None,)
    vary: Callable[[Spec, Any], Spec] = lambda spec, _variant: spec
    citation: str = ""

    def variant(self, variant: str | None) -> str | None:
        """The variant that a request means."""
        if variant is None:
            return self.variants[0]
        if variant not in self.variants:
            names = ", ".join(sorted(repr(name) for name in self.variants if name))
            choice = f"choose from {names}, or leave it out" if names else "it has no variants"
            raise ValueError(f"{self.name} has no variant {variant!r}; {choice}")
        return variant

    def spec(self, number: int, dim: int | None = None, variant: str | None = None) -> Spec:
        """A function's row, or ValueError if it does not exist as asked."""
        number = whole("the function number", number)
        if not 1 <= number <= len(self.specs):
            raise ValueError(
                f"{self.name} has no function {number}; choose from 1-{len(self.specs)}"
            )
        spec = self.vary(self.specs[number - 1], self.variant(variant))
        if dim is not None and whole("dim", dim) not in spec.dims:
            reason = f" ({spec.refused[dim]})" if dim in spec.refused else ""
            raise ValueError(
                f"{self.name} F{number} has no dimension {dim}{reason}; "
                f"choose from {spans(spec.dims)}"
            )
        return spec

    def site(self, spec: Spec, dim: int, *, noise: bool = False) -> Site:
        """Where a function's formula starts."""
        return Site(spec, self.name, Point(dim), noise=noise)

    def is_official(self, number: int, dim: int, variant: str | None) -> bool:
        """Whether a problem is part of the competition."""
        return variant in self.official_variants and (
            dim in self.rules.budgets and number in self.numbers(dim)
        )

    def numbers(self, dim: int) -> list[int]:
        """The functions that have data at a dimension and are not left out there."""
        return [s.number for s in self.specs if dim in s.dims and dim not in s.left_out]

    @property
    def dims(self) -> list[int]:
        """The dimensions at which some function has data."""
        return sorted({dim for spec in self.specs for dim in spec.dims})
