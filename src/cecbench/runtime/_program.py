"""Assemble an expression into the steps and constants that the evaluator runs."""

from collections import Counter, defaultdict

import numpy as np

from cecbench.common import MAX_BLOCK_DIM, Array
from cecbench.kernels import (
    LONE_WORKSPACE,
    MOST_PIECES,
    PAD,
    PIECE,
    PROGRAM,
    STEP,
    WORKSPACE,
    Op,
    padded,
)
from cecbench.runtime.expression import Node, Part, Piecewise, Point, Sparse, Stack, Step, Uniforms

_CACHE_LINE = 64
#: A large-scale function has no batch layout whose order of summing it would have to keep.
_SHORTEST_IN_STRANDS = 16


def _sources(node: Node) -> tuple[Node, ...]:
    match node:
        case Step():
            return node.inputs
        case Stack():
            return node.numbers
        case Part():
            return (node.whole,)
    return ()


def _room(node: Node) -> int:
    """Entries to reserve: kernels write whole chunks."""
    return padded(node.size)


class _Assembler:
    """Orders the steps, and reuses a vector's entries once its last reader has run."""

    def __init__(self, result: Node, dim: int) -> None:
        self.steps: list[tuple[int, ...]] = []
        self.constants: list[Array] = []
        self.extent = _room(Node(dim))
        self.uniforms = -1
        self.gain = 0.0
        self._places: dict[Node, int] = {}
        self._free: defaultdict[int, list[int]] = defaultdict(list)
        self._readers: Counter[Node] = Counter()
        self._starts: dict[bytes, int] = {}
        self._long = MAX_BLOCK_DIM + 1 if dim <= MAX_BLOCK_DIM else _SHORTEST_IN_STRANDS
        self.pieces: list[tuple[int, int]] = []
        self.finish = 0
        if isinstance(result, Piecewise):
            self._assemble_pieces(result)
        else:
            self._count_readers(result)
            self.result, self.length = self._place(result), len(self.steps)

    def _assemble_pieces(self, whole: Piecewise) -> None:
        """The steps for all terms, then those that combine them, then those of each piece."""
        self._count_readers(whole.result)
        self._readers[whole.terms] += 1  # so that their entries are never reused
        for _, terms in whole.pieces:
            for term in terms.values():
                self._count_readers(term)
        start, self.finish = self._place(whole.terms), len(self.steps)
        self.result, self.length = self._place(whole.result), len(self.steps)
        for _, terms in whole.pieces:
            first = len(self.steps)
            for place, term in terms.items():
                self._emit(term, start + place)
            self.pieces.append((first, len(self.steps)))

    def _start_of(self, constants: Array) -> int:
        """Steps with equal constants share them, which spares the processor's cache."""
        if (key := constants.tobytes()) not in self._starts:
            self._starts[key] = sum(map(len, self.constants))
            self.constants.append(np.concatenate([constants, np.zeros(-len(constants) % PAD)]))
        return self._starts[key]

    def _count_readers(self, node: Node) -> None:
        for source in _sources(node):
            self._readers[source] += 1
            if self._readers[source] == 1:
                self._count_readers(source)

    def _grow(self, room: int) -> int:
        self.extent += room
        return self.extent - room

    def _reserve(self, node: Node) -> int:
        free = self._free[_room(node)]
        return free.pop() if free else self._grow(_room(node))

    def _release(self, node: Node) -> None:
        self._readers[node] -= 1
        if self._readers[node] == 0:
            if isinstance(node, Part):
                self._release(node.whole)
            elif isinstance(node, Step | Stack):
                self._free[_room(node)].append(self._places[node])

    def _emit(self, step: Step, out: int | None = None) -> int:
        inputs = [self._place(source) for source in step.inputs]
        out = self._reserve(step) if out is None else out
        places = inputs[0], inputs[-1], out
        start = self._start_of(step.constants)
        self.steps.append((step.op, step.inputs[0].size, *places, step.size, start, self._long))
        if isinstance(step, Sparse):
            (z,) = step.inputs
            shifted = isinstance(z, Step) and z.op == Op.SHIFT and isinstance(z.inputs[0], Point)
            scales = z.constants[z.size :] if isinstance(z, Step) and shifted else [1.0]
            self.gain = max(self.gain, float(np.abs(scales).max()))
        for source in step.inputs:
            self._release(source)
        return out

    def _place(self, node: Node) -> int:
        if node not in self._places:
            match node:
                case Point():
                    place = 0
                case Uniforms():  # filled before the first step, so never on reused entries
                    place = self.uniforms = self._grow(_room(node))
                case Part():
                    place = self._place(node.whole) + node.start
                case Stack():
                    place = self._reserve(node)
                    for i, number in enumerate(node.numbers):
                        self._emit(number, place + i)
                case Step(op=Op.CENTRE, inputs=(Point() as x,)) if self._readers[x] == 1:
                    place = self._emit(node, 0)  # in place, to stay within the first cache
                case Step():
                    place = self._emit(node)
            self._places[node] = place
        return self._places[node]


def _aligned(values: Array) -> Array:
    room = np.empty(len(values) + _CACHE_LINE // 8)
    start = -room.ctypes.data % _CACHE_LINE // 8
    room[start : start + len(values)] = values
    return room[start : start + len(values)]


class Program:
    """The function `expression + bias` as data. It is never changed once made.

    If the expression is a stack of numbers, those after the first are constraints.
    """

    def __init__(self, expression: Node, dim: int, bias: float = 0.0) -> None:
        code = _Assembler(expression, dim)
        # A lone point's last chunk reads up to PAD past a vector or its constants.
        extent = code.extent + PAD
        room = WORKSPACE if dim <= MAX_BLOCK_DIM else LONE_WORKSPACE
        if extent > room:
            raise ValueError(f"a function needs {extent} entries; the workspace has {room}")
        self._room = extent
        if dim > MAX_BLOCK_DIM:  # clearing it all would cost more than a few stray lanes can
            extent = padded(dim)
        self.dim = dim
        self._steps = np.array(code.steps, STEP)
        self._constants = _aligned(np.concatenate([*code.constants, np.zeros(PAD)]))
        self._pieces, owners = np.array(code.pieces, PIECE), np.zeros(dim, np.int64)
        if len(code.pieces) > MOST_PIECES:
            raise ValueError(f"a function has {len(code.pieces)} pieces; the most is {MOST_PIECES}")
        for i, (variables, _) in enumerate(getattr(expression, "pieces", ())):
            owners[variables] |= 1 << i
        self._owners = _aligned(owners.view(float))
        addresses = self._steps.ctypes.data, code.length, self._constants.ctypes.data
        pieces = len(code.pieces), self._pieces.ctypes.data, code.finish, self._owners.ctypes.data
        fields: tuple[float, ...] = (
            dim,
            *addresses,
            extent,
            code.uniforms,
            code.result,
            *pieces,
            expression.size - 1,
        )
        fields += bias, code.gain
        self.header = np.array(fields, PROGRAM)

    def new_memo(self) -> Array | None:
        """Room for a port to remember its last point in; None if the function has no pieces."""
        return _aligned(np.zeros(PAD + self._room)) if len(self._pieces) else None
