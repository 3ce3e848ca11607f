"""Large-scale functions as sums of terms, of which a change of few variables renews few."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cecbench.common import MAX_BLOCK_DIM, Array
from cecbench.kernels import Op
from cecbench.runtime import expression as g
from cecbench.runtime.expression import Node, Places, Step
from cecbench.suites._spec import Site

Indices = NDArray[Any]


def _add_up(sums: Sequence[Step], _size: int) -> Step:
    return sums[0]


@dataclass(frozen=True)
class Base:
    """A basic function, with the half-width of its box.

    Attributes:
        whole: The function of a transformed vector, or of a part of one.
        sums: What a block of its variables adds to each of the sums that it is made of. It is
            None where cutting it into blocks is impossible, or would cost more than it saves.
        of_sums: The function from those sums, and the number of its variables.
        joins: How the blocks' shares of each sum are joined, if not all by adding them up.
        transform: What is done to the shifted and rotated variables first.
        block: Separable variables are cut into blocks of this size. The cheaper each is, the
            larger a block must be to outweigh its own cost.
    """

    name: str
    bound: float
    whole: Callable[[Node], Step]
    sums: Callable[[Node, Places], Sequence[Step]] | None = None
    of_sums: Callable[[Sequence[Step], int], Step] = _add_up
    transform: Callable[[Node, Places], Node] = lambda z, _places: z
    block: int = 128
    joins: Sequence[Op] = ()


class Terms:
    """Gathers a function's terms, each once as part of a whole point and once as a piece."""

    def __init__(self, x: Node) -> None:
        self._x = x
        self._together: list[Step] = []
        self._pieces: list[tuple[Indices, dict[int, Step]]] = []
        #: For each summand of the function: what makes it from all terms.
        self._summands: list[Callable[[Node], Step]] = []

    def _shifted(self, variables: Indices, centre: Array) -> Node:
        if (np.diff(variables) == 1).all():
            return g.centre(g.Part(len(variables), self._x, int(variables[0])), centre)
        return g.select(self._x, variables, centre)

    def add_groups(
        self,
        base: Base,
        groups: Sequence[Indices],
        centres: Sequence[Array],
        weights: Sequence[float],
        matrix: Array | None = None,
    ) -> None:
        """Add a weighted term for each of some groups of one size, which go through together."""
        size, first = len(groups[0]), len(self._together)

        def transformed(own: slice) -> Node:
            z = self._shifted(np.concatenate(groups[own]), np.concatenate(centres[own]))
            z = z if matrix is None else g.rotate_each(z, matrix)
            return base.transform(z, [*g.places_of(size)] * len(groups[own]))

        z = transformed(slice(None))
        for k, group in enumerate(groups):
            self._together.append(base.whole(g.Part(size, z, k * size)))
            self._pieces.append((group, {first + k: base.whole(transformed(slice(k, k + 1)))}))
        self._summands.append(
            lambda terms: g.plain(
                Op.ADD_UP, g.shift(g.Part(len(groups), terms, first), 0.0, weights)
            )
        )

    def add_separable(self, base: Base, variables: Indices, centre: Array) -> None:
        """Add the function of some separable variables, in blocks of neighbouring ones."""
        if base.sums is None:
            self.add_groups(base, [variables], [centre[variables]], [1.0])
            return
        order = np.argsort(variables)
        ascending, places = variables[order], [(int(i), len(variables) - 1) for i in order]
        z = base.transform(self._shifted(ascending, centre[ascending]), places)
        starts, first, by_block = range(0, len(variables), base.block), len(self._together), []
        for k, start in enumerate(starts):
            block, own = ascending[start : start + base.block], places[start : start + base.block]
            by_block.append(base.sums(g.Part(len(block), z, start), own))
            apart = base.sums(base.transform(self._shifted(block, centre[block]), own), own)
            self._pieces.append(
                (block, {first + i * len(starts) + k: t for i, t in enumerate(apart)})
            )
        self._together += [term for same_sum in zip(*by_block, strict=True) for term in same_sum]
        firsts = range(first, len(self._together), len(starts))
        joins = list(zip(base.joins or [Op.ADD_UP] * len(firsts), firsts, strict=True))
        self._summands.append(
            lambda terms: base.of_sums(
                [g.plain(join, g.Part(len(starts), terms, at)) for join, at in joins],
                len(variables),
            )
        )

    def total(self) -> Node:
        """The function."""
        terms = g.Stack(len(self._together), tuple(self._together))
        summands = [make(terms) for make in self._summands]
        return g.Piecewise(
            1, summands[0] if len(summands) == 1 else g.total(summands), terms, self._pieces
        )


def of_whole_point(base: Base, at: Site) -> Node:
    """A function of the whole shifted point."""
    if at.dim <= MAX_BLOCK_DIM:
        return base.whole(base.transform(g.shift(at.x, at.centre), g.places_of(at.dim)))
    if base.sums is None:
        return base.whole(base.transform(g.centre(at.x, at.centre), g.places_of(at.dim)))
    terms = Terms(at.x)
    terms.add_separable(base, np.arange(at.dim), at.centre)
    return terms.total()
