"""What a year says of each function, and the checks on a request for one."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

import cecbench_data
from cecbench.common import Array, spans, whole
from cecbench.runtime import Routine
from cecbench.runtime.expression import Node, Point, Step
from cecbench.suites._constants import Constants
from cecbench.suites._description import Description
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
        f_opt: The optimum, or None if it is unknown. A program has it added; a routine has not.
        formula: Gives the function as an expression for the kernels, or as a routine.
        dims: The dimensions that have data.
        usual_dim: Its one official dimension, where it has data at others of the suite's.
        at_dim: Gives its row at one dimension, where the box or the optimum depends on that.
        box: The lower and the upper bound, as one number for all coordinates or one for each.
        constrained: Its values from `PENALTY` on mean that a point is infeasible.
        counts: Its numbers of inequalities and of equalities, unless it is a user's.
        maximize: Its author maximises it. All figures here and in records are for its negative.
        steps: For each variable, the step to which the function rounds it, or 0.
        variants: Its variants, if it lacks some of the suite's.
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
    f_opt: float | None
    formula: Callable[[Site], Node | Routine]
    dims: Sequence[int]
    _: KW_ONLY
    data: str | None = None
    centre: Callable[[Site], Array] = stored_centre
    matrix: Callable[[Site], Array | None] = stored_matrix
    minimiser: Callable[[Site], Array | None] | None = None
    solved_at_origin: bool = False
    structure: Callable[[Site], Structure] | None = None
    nominal_dim: int | None = None
    usual_dim: int | None = None
    at_dim: Callable[["Spec", int], "Spec"] | None = None
    box: tuple[ArrayLike, ArrayLike] = (-100.0, 100.0)
    constrained: bool = False
    counts: tuple[int, int] | None = None
    maximize: bool = False
    steps: Sequence[float] = ()
    variants: Sequence[str | None] | None = None
    start: tuple[float, float] | None = None
    accuracy: float | None = None
    noisy: bool = False
    seed_group: int | None = None
    left_out: Sequence[int] = ()
    refused: Mapping[int, str] = field(default_factory=dict)

    @property
    def offset(self) -> float:
        """What a value has more than its error: the optimum, or 0 if that is unknown."""
        return float(self.f_opt or 0)

    @property
    def sign(self) -> int:
        """What turns a cost that is minimised into its author's."""
        return -1 if self.maximize else 1

    def has_variant(self, variant: str | None) -> bool:
        """Whether it comes in one of its suite's variants."""
        return self.variants is None or (variant or None) in self.variants


@dataclass(frozen=True, eq=False)
class SuiteSpec:
    """A suite: its functions and its rules.

    Attributes:
        variants: All its variants, with the default first.
        vary: Turns a function into a variant of it.
        archive: The suite whose numbers it takes, if it has none of its own.
        constants: Where its numbers come from, if they are downloaded.
        description: What a store keeps of a suite that was made with `define_suite`.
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
    constants: Constants | None = None
    description: Description | None = None

    def variant(self, variant: str | None) -> str | None:
        """The variant that a request means."""
        if variant is None:
            return self.variants[0]
        if variant == "plain" and None in self.variants:
            return None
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
        spec = self.specs[number - 1]
        if not spec.has_variant(self.variant(variant)):
            having = spans(each.number for each in self.specs if each.has_variant(variant))
            raise ValueError(f"{self.name} F{number} has no variant {variant!r}; F{having} have it")
        if dim is not None and whole("dim", dim) not in spec.dims:
            reason = f" ({spec.refused[dim]})" if dim in spec.refused else ""
            raise ValueError(
                f"{self.name} F{number} has no dimension {dim}{reason}; "
                f"choose from {spans(spec.dims)}"
            )
        if dim is not None and spec.at_dim:
            spec = spec.at_dim(spec, dim)
        return self.vary(spec, self.variant(variant))

    def own_dims(self, spec: Spec) -> list[int]:
        """The official dimensions of the suite at which a function has data."""
        if spec.usual_dim:
            return [spec.usual_dim]
        return [dim for dim in self.rules.budgets if dim in spec.dims]

    def dim_of(self, number: int, dim: int | None) -> int:
        """The dimension that a request means. None is the function's only official one."""
        if dim is not None:
            return whole("dim", dim)
        spec = self.spec(number)
        official = self.own_dims(spec)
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
        return all(len(self.own_dims(spec)) == 1 for spec in self.specs)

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
        read = self.constants.read if self.constants else cecbench_data.read
        return Site(spec, self.archive or self.name, Point(dim), noise=noise, read=read)

    def is_official(self, number: int, dim: int, variant: str | None) -> bool:
        """Whether a problem is part of the competition."""
        if variant not in self.official_variants or not 1 <= number <= len(self.specs):
            return False
        spec = self.specs[number - 1]
        return dim in self.own_dims(spec) and dim not in spec.left_out

    def takes_part(self, number: int, dim: int) -> bool:
        """Whether a function has data at a dimension, and is not left out there."""
        return dim in self.specs[number - 1].dims and dim not in self.specs[number - 1].left_out

    def numbers(self, dim: int) -> list[int]:
        """The functions that have data at a dimension and are not left out there."""
        return [spec.number for spec in self.specs if self.takes_part(spec.number, dim)]

    @cached_property
    def year(self) -> int:
        """The year of its competition, or 0 if it has none."""
        return int(self.name[3:7]) if self.rules.is_competition else 0

    @cached_property
    def gives_values(self) -> bool:
        """Whether its tables give function values in place of errors."""
        if self.rules.gives_values is not None:
            return self.rules.gives_values
        rows = (self.spec(spec.number, dim) for spec in self.specs for dim in self.own_dims(spec))
        return any(row.f_opt is None or row.constrained or row.maximize for row in rows)

    @property
    def dims(self) -> list[int]:
        """The dimensions at which some function has data."""
        return sorted({dim for spec in self.specs for dim in spec.dims})
