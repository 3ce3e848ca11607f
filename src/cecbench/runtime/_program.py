"""Assemble an expression into the steps and constants that the evaluator runs."""

from collections import Counter, defaultdict

import numpy as np

from cecbench.common import MAX_BLOCK_DIM, Array
from cecbench.kernels import LONE_WORKSPACE, PAD, PROGRAM, STEP, WORKSPACE, Op, padded
from cecbench.runtime.expression import Node, Part, Point, Sparse, Stack, Step, Uniforms

_CACHE_LINE = 64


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
        self._count_readers(result)
        self.result = self._place(result)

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
        start = sum(map(len, self.constants))
        self.steps.append(
            (step.op, step.inputs[0].size, inputs[0], inputs[-1], out, step.size, start)
        )
        self.constants.append(
            np.concatenate([step.constants, np.zeros(-len(step.constants) % PAD)])
        )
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
    """The function `expression + bias` as data. It is never changed once made."""

    def __init__(self, expression: Node, dim: int, bias: float = 0.0) -> None:
        code = _Assembler(expression, dim)
        # A lone point's last chunk reads up to PAD past a vector or its constants.
        extent = code.extent + PAD
        room = WORKSPACE if dim <= MAX_BLOCK_DIM else LONE_WORKSPACE
        if extent > room:
            raise ValueError(f"a function needs {extent} entries; the workspace has {room}")
        if dim > MAX_BLOCK_DIM:  # clearing it all would cost more than a few stray lanes can
            extent = padded(dim)
        self.dim = dim
        self._steps = np.array(code.steps, STEP)
        self._constants = _aligned(np.concatenate([*code.constants, np.zeros(PAD)]))
        addresses = self._steps.ctypes.data, len(code.steps), self._constants.ctypes.data
        fields = dim, *addresses, extent, code.uniforms, code.result, bias, code.gain
        self.header = np.array(fields, PROGRAM)
