"""Expressions over a point, from which a suite builds its functions.

Each function here makes the node for one operation and lays out its constants. Powers come
from Python's arithmetic, since NumPy's vectorised ones vary with the processor. Where
`places` are given, they hold each entry's i and n - 1, for a z that is not one whole vector.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cecbench.common import Array
from cecbench.kernels import PAD, Op, padded
from cecbench.runtime._rotation import as_words, constants_of, shared_constants_of


@dataclass(frozen=True, eq=False)
class Node:
    """A vector that depends on the point. A number is a vector of size 1."""

    size: int


class Point(Node):
    """The point itself."""


class Uniforms(Node):
    """Two uniform numbers, drawn afresh for each point."""


@dataclass(frozen=True, eq=False)
class Part(Node):
    """Consecutive entries of another vector."""

    whole: Node
    start: int


@dataclass(frozen=True, eq=False)
class Stack(Node):
    """Numbers gathered into a vector."""

    numbers: tuple["Step", ...]


@dataclass(frozen=True, eq=False)
class Step(Node):
    """An operation on one or two vectors."""

    op: Op
    inputs: tuple[Node, ...]
    constants: Array


class Sparse(Step):
    """A rotation that leaves out the zeros of its matrix."""


@dataclass(frozen=True, eq=False)
class Piecewise(Node):
    """A number that is made of terms, each of which depends on only some of the variables.

    Attributes:
        result: The number. It reads nothing but the terms.
        terms: All of them, computed together.
        pieces: For each group of variables: its terms by their place among all, computed apart.
            They must have the same bits as those.
    """

    result: Step
    terms: Stack
    pieces: Sequence[tuple[NDArray[np.integer], Mapping[int, Step]]]


#: For each entry of a vector: its index within its group, and the group's last index.
Places = Sequence[tuple[int, int]]


def _step(op: Op, size: int, inputs: tuple[Node, ...], *constants: ArrayLike) -> Step:
    flat = [np.asarray(part, dtype=float).ravel() for part in constants]
    return Step(size, op, inputs, np.concatenate([np.empty(0), *flat]))


def _number(op: Op, z: Node, *constants: ArrayLike) -> Step:
    return _step(op, 1, (z,), *constants)


def places_of(size: int) -> Places:
    """Those of one whole vector."""
    return [(i, size - 1) for i in range(size)]


def _slopes(beta: float, z: Node, places: Places = ()) -> list[float]:
    return [beta * i / last for i, last in places or places_of(z.size)]


def _stack(numbers: Sequence[Step]) -> Stack:
    return Stack(len(numbers), tuple(numbers))


# Transforms


def shift(z: Node, centre: ArrayLike, scale: ArrayLike = 1.0) -> Step:
    """(z - centre) * scale."""
    return _step(Op.SHIFT, z.size, (z,), np.full(z.size, centre), np.full(z.size, scale))


def rotate(z: Node, matrix: Array | None, *, fused: bool = True) -> Node:
    """matrix @ z, where None is the identity. Unfused, it rounds as the organisers' programs do."""
    if matrix is None:
        return z
    constants, sparse = constants_of(matrix, fused)
    return (Sparse if sparse else Step)(z.size, Op.ROTATE, (z,), constants)


def centre(z: Node, centre: ArrayLike) -> Node:
    """z - centre, for a large-scale function."""
    return _step(Op.CENTRE, z.size, (z,), centre)


def select(z: Node, places: NDArray[np.integer], centre: ArrayLike) -> Node:
    """z[places] - centre, for a large-scale function."""
    words = as_words(np.resize(places, padded(len(places))))
    return _step(Op.SELECT, len(places), (z,), centre, words)


def rotate_each(z: Node, matrix: Array) -> Node:
    """matrix @ v for each of the groups v that z consists of, for a large-scale function."""
    return _step(Op.ROTATE_EACH, z.size, (z,), shared_constants_of(matrix))


def add(z: Node, w: Node) -> Step:
    """z + w."""
    return _step(Op.ADD, z.size, (z, w))


def stretch(condition: float, z: Node, places: Places = ()) -> Node:
    """z_i * condition^(i / (2 (n - 1)))."""
    return shift(z, 0.0, [condition ** (i / last / 2) for i, last in places or places_of(z.size)])


def skew(beta: float, z: Node, fallback: Node) -> Node:
    """The asymmetry transform, with the fallback's entries where z is not positive."""
    return _step(Op.SKEW, z.size, (z, fallback), _slopes(beta, z))


def oscillate(z: Node, *, everywhere: bool = False) -> Node:
    """The oscillation transform, on the first and the last entry or on all."""
    return _step(Op.OSCILLATE_ALL if everywhere else Op.OSCILLATE, z.size, (z,))


def oscillate_and_skew(beta: float, z: Node, places: Places) -> Node:
    """The oscillation of all entries, and then the asymmetry."""
    return _step(Op.OSCILLATE_AND_SKEW, z.size, (z,), _slopes(beta, z, places))


def round_half_up(z: Node) -> Node:
    """Round to halves beyond 1/2 from zero, with ties going up."""
    return _step(Op.ROUND_HALF_UP, z.size, (z,))


def round_half_away(z: Node, centre: ArrayLike = 0.0) -> Node:
    """Round to halves from 1/2 off the centre, with ties going away from zero."""
    return _step(Op.ROUND_HALF_AWAY, z.size, (z,), np.full(z.size, centre))


def sine(z: Node, turns: float = 0.0) -> Node:
    """sin(z + 2 pi turns)."""
    return _step(Op.SINE, z.size, (z,), turns)


# Basic functions


def plain(op: Op, z: Node) -> Step:
    """A basic function that has no constants."""
    return _number(op, z)


def sphere(z: Node) -> Step:
    """sum z_i^2."""
    return _number(Op.SQUARES, z, np.ones(z.size))


def weighted_squares(z: Node, weights: ArrayLike) -> Step:
    """sum w_i z_i^2."""
    return _number(Op.SQUARES, z, weights)


def elliptic(z: Node, places: Places = ()) -> Step:
    """sum 10^(6 i / (n - 1)) z_i^2."""
    return _number(
        Op.SQUARES, z, [10.0 ** (6 * (i / last)) for i, last in places or places_of(z.size)]
    )


def rounded_rastrigin(z: Node) -> Step:
    """Rastrigin's function, rounded term by term."""
    return _number(Op.ROUNDED_RASTRIGIN, z)


def ackley_of_sums(squares: Step, ripple: Step, size: int) -> Step:
    """Ackley's function of so many entries, from their sums of z_i^2 and of 1 - cos(2 pi z_i)."""
    return _number(Op.ACKLEY_OF_SUMS, _stack([squares, ripple]), 1.0 / size)


def rosenbrock(z: Node, offset: float = 1.0) -> Step:
    """Rosenbrock's function of z + offset."""
    return _number(Op.ROSENBROCK, z, offset)


def cigar(z: Node) -> Step:
    """z_0^2 + 10^6 times the other squares."""
    return _number(Op.SQUARES, z, 1.0, np.full(z.size - 1, 1e6))


def discus(z: Node) -> Step:
    """10^6 z_0^2 + the other squares."""
    return _number(Op.SQUARES, z, 1e6, np.ones(z.size - 1))


def powers(z: Node, exponents: Sequence[int]) -> Step:
    """sum |z_i|^e_i, for positive whole exponents."""
    digits = max(exponents).bit_length()
    return _number(Op.POWERS, z, digits, [[e >> d & 1 for e in exponents] for d in range(digits)])


def zakharov(z: Node) -> Step:
    """Zakharov's function, with S = sum (i + 1) z_i / 2."""
    return _number(Op.ZAKHAROV, z, 0.5 * np.arange(1, z.size + 1))


def _frequencies(places: Places) -> list[float]:
    return [1 / (math.tau * math.sqrt(i + 1)) for i, _ in places]


def griewank(z: Node) -> Step:
    """Griewank's function."""
    return _number(Op.GRIEWANK, z, _frequencies(places_of(z.size)))


def griewank_cosines(z: Node, places: Places) -> Step:
    """prod cos(z_i / sqrt(i + 1))."""
    return _number(Op.COSINES, z, _frequencies(places))


def griewank_of_parts(squares: Step, cosines: Step) -> Step:
    """Griewank's function from its sum of z_i^2 and its product of cosines."""
    return total([shift(cosines, 1.0), squares], [-1.0, 1 / 4000])


def griewank_rosenbrock(z: Node, offset: float = 1.0) -> Step:
    """Griewank's function of Rosenbrock's, expanded over z + offset."""
    return _number(Op.GRIEWANK_ROSENBROCK, z, offset)


def katsuura(z: Node) -> Step:
    """Katsuura's function."""
    return _number(Op.KATSUURA, z, 10 / z.size**1.2, np.arange(1, z.size + 1))


def schaffer7(z: Node, huge: bool = False) -> Step:
    """Schaffer's F7, with more precision if z can be huge."""
    return _number(Op.SCHAFFER7, z, huge)


def levy(z: Node, minimiser: float) -> Step:
    """Levy's function, least where every entry equals the minimiser."""
    return _number(Op.LEVY, z, minimiser)


def lunacek(funnels: Node, ripples: Node) -> Step:
    """Lunacek's bi-Rastrigin function, with one argument for each of its two terms."""
    depth = 1 - 1 / (2 * math.sqrt(funnels.size + 20) - 8.2)
    return _step(Op.LUNACEK, 1, (ripples, funnels), depth, -2.5 - math.sqrt(5.25 / depth))


def chebyshev(z: Node, height: float) -> Step:
    """Storn's fit of nine coefficients, whose polynomial must reach this height at 1.2."""
    return _number(Op.CHEBYSHEV, z, height, [-1 + i / 144 for i in range(289)])


def lennard_jones(z: Node, depth: float) -> Step:
    """The energy of a cluster of atoms, plus the depth of the best."""
    return _number(Op.LENNARD_JONES, z, depth)


# Combinations


def total(numbers: Sequence[Step], weights: Sequence[float] | None = None) -> Step:
    """The sum of numbers, each perhaps times a weight."""
    stack = _stack(numbers)
    return _number(Op.ADD_UP, stack if weights is None else shift(stack, 0.0, weights))


def noisy(number: Node, strength: float) -> Step:
    """number * (1 + strength |N|), for a standard normal N."""
    return _step(Op.NOISE, 1, (number, Uniforms(2)), strength)


def plus_uniform(number: Node) -> Step:
    """number + U, for a uniform U in [0, 1)."""
    return add(number, shift(Part(1, Uniforms(2), 0), 1.0, -1.0))


def blend(
    op: Op,
    x: Node,
    values: Sequence[Step],
    centres: Sequence[Array],
    *,
    sigmas: Sequence[float],
    factors: Sequence[float],
    biases: Sequence[float],
) -> Step:
    """The mean of factor * value + bias, weighted by the nearness of x to each centre."""
    table = np.zeros((x.size, PAD))
    table[:, : len(centres)] = np.transpose(centres)
    distances = _step(Op.DISTANCES, len(centres), (x,), table)
    rates = [1 / (2 * x.size * sigma**2) for sigma in sigmas]
    return _step(op, 1, (_stack(values), distances), rates, factors, biases)
