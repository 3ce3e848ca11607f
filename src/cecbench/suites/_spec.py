"""What a year says of each function, and the checks on a request for one."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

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


class Structure(NamedTuple):
    """The non-separable groups of a function's variables, their weights, and the other ones."""

    groups: Sequence[NDArray[Any]]
    weights: Sequence[float]
    separable: NDArray[Any]


@dataclass(frozen=True)
class Spec:
    """A row of a report's table of functions.

    Attributes:
        dims: The dimensions that have data.
        data: The name under which its numbers are stored, if not its number.
        minimiser: The optimum, if not the first centre. It gives None where none is known.
        solved_at_origin: The origin is another optimum.
        structure: Its variables' groups, for a large-scale function.
        nominal_dim: The dimension that the report gives, where the program has another.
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
    minimiser: Callable[[Site], Array | None] | None = None
    solved_at_origin: bool = False
    structure: Callable[[Site], Structure] | None = None
    nominal_dim: int | None = None
    box: tuple[float, float] = (-100.0, 100.0)
    start: tuple[float, float] | None = None
    accuracy: float | None = None
    noisy: bool = False
    seed_group: int | None = None
    left_out: Sequence[int] = ()
    refused: Mapping[int, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Benchmark:
    """A suite. Its first variant is the default; `vary` turns a function into a variant of it.

    `archive` names the suite whose numbers it takes, if it has none of its own.
    """

    name: str
    title: str
    specs: Sequence[Spec]
    rules: Rules
    variants: tuple[str | None, ...] = (None,)
    official_variants: tuple[str | None, ...] = (None,)
    vary: Callable[[Spec, Any], Spec] = lambda spec, _variant: spec
    citation: str = ""
    archive: str = ""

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

    def dim_of(self, number: int, dim: int | None) -> int:
        """The dimension that a request means. None is the function's only official one."""
        if dim is not None:
            return whole("dim", dim)
        spec = self.spec(number)
        official = [each for each in spec.dims if each in self.rules.budgets]
        if len(official) != 1:
            raise ValueError(
                f"{self.name} F{spec.number} needs a dimension; give dim as one of "
                f"{spans(official)}"
            )
        return official[0]

    def dim_meant(self, number: int, dim: int) -> int:
        """The dimension that a file means, which may give the report's, or none as 0."""
        if 1 <= number <= len(self.specs) and self.fixes_dims:
            unsaid = dim in (0, self.specs[number - 1].nominal_dim)
            return self.dim_of(number, None if unsaid else dim)
        return dim

    @cached_property
    def fixes_dims(self) -> bool:
        """Whether each function has one official dimension."""
        return all(len({*spec.dims} & {*self.rules.budgets}) == 1 for spec in self.specs)

    @cached_property
    def mixes_dims(self) -> bool:
        """Whether those differ, so that one table holds several."""
        return self.fixes_dims and len(self.rules.budgets) > 1

    @cached_property
    def entered(self) -> list[int]:
        """The competition's functions. Its reports count them from 1, without gaps."""
        return sorted({number for dim in self.rules.budgets for number in self.numbers(dim)})

    def place(self, number: int) -> int | None:
        """A function's number in the reports and in the names of submitted files."""
        return self.entered.index(number) + 1 if number in self.entered else None

    def site(self, spec: Spec, dim: int, *, noise: bool = False) -> Site:
        """Where a function's formula starts."""
        return Site(spec, self.archive or self.name, Point(dim), noise=noise)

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
