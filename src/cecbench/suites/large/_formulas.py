"""What the large-scale suites share: sums over groups of variables, and their protocol."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cecbench.common import Array
from cecbench.kernels import Op
from cecbench.runtime import expression as g
from cecbench.runtime.expression import Node
from cecbench.suites._rules import BORROWED_COMPLEXITY, Rules, percentages
from cecbench.suites._spec import Site, Spec, Structure
from cecbench.suites.large._terms import Base, Terms, of_whole_point

DIM = 1000
SEPARABLE, NON_SEPARABLE = "separable", "non-separable"

SPHERE = Base("Sphere", 100, g.sphere)
ELLIPTIC = Base("Elliptic", 100, g.elliptic)
RASTRIGIN = Base("Rastrigin", 5, g.rounded_rastrigin, lambda z, _places: [g.rounded_rastrigin(z)])
ACKLEY = Base(
    "Ackley",
    32,
    partial(g.plain, Op.ACKLEY),
    lambda z, _places: [g.sphere(z), g.plain(Op.RIPPLE, z)],
    lambda sums, size: g.ackley_of_sums(sums[0], sums[1], size),
)
SCHWEFEL = Base("Schwefel 1.2", 100, partial(g.plain, Op.PREFIX_SQUARES))
ROSENBROCK = Base("Rosenbrock", 100, partial(g.rosenbrock, offset=0.0))


def separable(at: Site) -> Structure:
    """No variable interacts with another."""
    return Structure((), (), np.arange(at.dim))


def one_group(at: Site) -> Structure:
    """All variables form one group."""
    return Structure([np.arange(at.dim)], [1.0], np.arange(0))


def cut(at: Site, sizes: Sequence[int], weights: Sequence[float], overlap: int = 0) -> Structure:
    """Groups from the start of the permutation, each sharing some variables with the next."""
    starts = np.cumsum([0, *(size - overlap for size in sizes)])
    groups = [at.order[start:][:size] for start, size in zip(starts, sizes, strict=False)]
    return Structure(groups, weights, at.order[starts[-1] + overlap :])


def _shared_centres(at: Site, groups: Sequence[NDArray[Any]]) -> Sequence[Array]:
    return [at.centre[group] for group in groups]


@dataclass(frozen=True)
class Grouped:
    """A weighted sum of a function over shifted and perhaps rotated groups, plus the rest.

    Attributes:
        matrix: For a size, the matrix that all groups of that size share.
        centres: The shift of each group.
    """

    base: Base
    structure: Callable[[Site], Structure]
    rest: Base | None = None
    matrix: Callable[[Site, int], Array] | None = None
    centres: Callable[[Site, Sequence[NDArray[Any]]], Sequence[Array]] = _shared_centres

    def __call__(self, at: Site) -> Node:
        groups, weights, others = self.structure(at)
        centres, terms = self.centres(at, groups), Terms(at.x)
        for size in sorted({len(group) for group in groups}):
            own = [k for k, group in enumerate(groups) if len(group) == size]
            terms.add_groups(
                self.base,
                [groups[k] for k in own],
                [centres[k] for k in own],
                [weights[k] for k in own],
                self.matrix(at, size) if self.matrix else None,
            )
        if self.rest:
            terms.add_separable(self.rest, others, at.centre)
        return terms.total()

    def spec(self, number: int, name: str, category: str, dim: int = DIM, **more: Any) -> Spec:
        """Its row."""
        box = (-float(self.base.bound), float(self.base.bound))
        return Spec(
            number, name, category, 0, self, (dim,), box=box, structure=self.structure, **more
        )


def ungrouped(
    number: int, base: Base, category: str, structure: Callable[[Site], Structure], **more: Any
) -> Spec:
    """The row of a function of the whole shifted point."""
    row = Grouped(base, structure).spec(number, base.name, category, **more)
    return replace(row, formula=partial(of_whole_point, base))


MILESTONES = percentages(4, 20, 100)
RULES = Rules(
    budgets={DIM: 3_000_000},
    runs=25,
    checkpoints=MILESTONES,
    milestones=MILESTONES,
    target=-math.inf,
    solved_as=None,
    file_name="{algorithm}_results_f{number}.csv",
    layout="log",
    tables=("milestones",),
    complexity=BORROWED_COMPLEXITY,
)
