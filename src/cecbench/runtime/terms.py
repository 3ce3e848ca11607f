"""Formulas with constraints, in ordinary arithmetic, that run on the vector lanes.

A `Term` is a vector that depends on the point, and a number is one of size 1. Its operators act on
each entry, and only note the step. `OnLanes` turns the finished terms into a routine.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np

from cecbench.common import Array
from cecbench.kernels import Op
from cecbench.runtime import expression
from cecbench.runtime._machine import machine
from cecbench.runtime._program import Program
from cecbench.runtime._rotation import as_words
from cecbench.runtime._routine import Routine, Traits
from cecbench.runtime.expression import Node, Part, Stack, Step


@dataclass(frozen=True)
class Term:
    """A vector that depends on the point."""

    node: Node

    def __len__(self) -> int:
        return self.node.size

    def mapped(self, op: Op, *constants: float, size: int = 0) -> "Term":
        """The result of a kernel, which has this term's size unless another is given."""
        return Term(Step(size or len(self), op, (self.node,), np.array(constants, float)))

    def joined(self, op: Op, other: "Term", size: int = 0) -> "Term":
        """The same for a kernel of two vectors. A number goes with each entry."""
        if len(other) != len(self):
            other = other[[0] * len(self)]
        return Term(Step(size or len(self), op, (self.node, other.node), np.empty(0)))

    def affine(self, factor: float, offset: float) -> "Term":
        """factor * self + offset, in one step."""
        op, last = Op.SCALED if len(self) == 1 else Op.AFFINE, self.node
        if factor == 1 and isinstance(last, Step) and last.op == op and last.constants[1] == 0:
            return Term(last.inputs[0]).mapped(op, last.constants[0], offset)  # it rounds alike
        return self.mapped(op, factor, offset)

    def __getitem__(self, chosen: slice | Sequence[int]) -> "Term":
        if isinstance(chosen, slice):
            chosen = range(len(self))[chosen]
            if chosen.step == 1:
                return Term(Part(len(chosen), self.node, chosen.start))
        return Term(Step(len(chosen), Op.PICKED, (self.node,), as_words(np.array(chosen))))

    def __add__(self, other: "Term | float") -> "Term":
        return self.joined(Op.ADD, other) if isinstance(other, Term) else self.affine(1, other)

    def __sub__(self, other: "Term | float") -> "Term":
        return self.joined(Op.SUBTRACT, other) if isinstance(other, Term) else self + -other

    def __mul__(self, other: "Term | float") -> "Term":
        return self.joined(Op.TIMES, other) if isinstance(other, Term) else self.affine(other, 0)

    def __truediv__(self, other: "Term | float") -> "Term":
        return self.joined(Op.OVER, other) if isinstance(other, Term) else self * (1 / other)

    __radd__, __rmul__ = __add__, __mul__

    def __rsub__(self, other: float) -> "Term":
        return self.affine(-1, other)

    def __neg__(self) -> "Term":
        return self * -1

    def __abs__(self) -> "Term":
        return self.mapped(Op.MAGNITUDES)


#: A function's cost, its inequalities and its equalities.
Terms = tuple[Term, Sequence[Term], Sequence[Term]]


def sin(z: Term, frequency: float = 1.0) -> Term:
    """sin(frequency z_i)."""
    return z.mapped(Op.WAVE, frequency / math.tau, 0)


def cos(z: Term, frequency: float = 1.0) -> Term:
    """cos(frequency z_i)."""
    return z.mapped(Op.WAVE, frequency / math.tau, 0.25)


def exp(z: Term) -> Term:
    """e^z_i."""
    return z.mapped(Op.EXPONENTIALS)


def root(z: Term) -> Term:
    """sqrt |z_i|."""
    return z.mapped(Op.ROOTS)


def sign(z: Term) -> Term:
    """-1, 0 or 1."""
    return z.mapped(Op.SIGNS)


def square(z: Term) -> Term:
    """z_i^2."""
    return z * z


def rotated(matrix: Array | None, z: Term) -> Term:
    """matrix @ z."""
    return Term(expression.rotate(z.node, matrix))


def total(z: Term) -> Term:
    """sum z_i."""
    return z.mapped(Op.ADD_UP, size=1)


def product(z: Term) -> Term:
    """prod z_i, from the first entry to the last."""
    return z.mapped(Op.MULTIPLY_UP, size=1)


def highest(z: Term) -> Term:
    """max z_i."""
    return z.mapped(Op.HIGHEST, size=1)


def dot(z: Term, w: Term) -> Term:
    """sum z_i w_i."""
    return z.joined(Op.INNER, w, size=1)


class OnLanes(Routine):
    """A built-in function with constraints, whose code is a program."""

    def __init__(self, name: str, dim: int, terms: Terms, traits: Traits) -> None:
        super().__init__(name, dim, NotImplemented, True, True, traits=traits)
        cost, inequalities, equalities = terms
        # A stack's numbers are steps of their own, which nothing else reads.
        copies = cast(
            "tuple[Step, ...]",
            tuple((term + 0).node for term in (cost, *inequalities, *equalities)),
        )
        self._program = Program(Stack(len(copies), copies), dim)

    def _code(self) -> tuple[int, int]:
        return machine().call_program, self._program.header.ctypes.data
