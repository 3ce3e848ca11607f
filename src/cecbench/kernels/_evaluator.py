"""The one evaluator: it runs a program's steps on blocks of points."""

import math

import numpy as np

from cecbench.common import MAX_BLOCK_DIM
from cecbench.kernels._layout import FIRST_CONSTRAINT, PROGRAM, STREAM, WORKSPACE
from cecbench.kernels._steps import run_steps
from cecbench.kernels.simd import (
    GROUP,
    WIDTH,
    Doubles,
    any_lane,
    atomic_add,
    copy,
    doubles_at,
    export,
    inlined,
    load,
    prefetch,
    splat,
    stack,
    store,
    structure,
    transpose,
)

_POSITION = STREAM["key"].itemsize
#: Up to this many points are faster one by one than in a block of mostly idle lanes.
_FEW = 2

program_at, _stream_at = structure(PROGRAM), structure(STREAM)
_workspace = stack(WORKSPACE * WIDTH)


@inlined
def _uniform(key: int, index: int) -> float:
    """Output number `index` of SplitMix64 (Steele, Lea and Flood), as a double in (0, 1]."""
    h = np.uint64(key) + np.uint64(index + 1) * np.uint64(0x9E3779B97F4A7C15)
    h = (h ^ (h >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    h = (h ^ (h >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(((h ^ (h >> np.uint64(31))) >> np.uint64(11)) + np.uint64(1)) * 2.0**-53


@inlined
def _load_block(space: Doubles, x: Doubles, dim: int, count: int) -> None:
    """Put one point in each lane. Spare lanes repeat the last point.

    The processor cannot foresee reads that cross the rows, so the next block is asked for.
    """
    for lane in range(0, WIDTH, GROUP):
        first = min(lane, count - 1)
        for column in range(0, dim, 2):
            j = min(column, dim - 2)
            ahead = x + ((WIDTH + lane) * dim + column * GROUP)
            prefetch(ahead)
            prefetch(ahead + GROUP)
            target, source = space + (j * WIDTH + lane), x + (first * dim + j)
            if count - first >= GROUP:  # the usual case, which needs no choice of rows
                transpose(target, source, dim, GROUP - 1)
            else:
                transpose(target, source, dim, count - 1 - first)


@inlined
def _load_point(space: Doubles, x: Doubles, dim: int, extent: int) -> None:
    """Lay one point across the lanes. Spare lanes get zeros, since stray bits can be slow."""
    for k in range(dim - dim % WIDTH, extent, WIDTH):
        store(space + k, splat(0.0))
    copy(space, x, dim)


@inlined
def _spread_overflow(x: Doubles, dim: int, count: int, gain: float, out: Doubles) -> None:
    """Give NaN where the zeros that a rotation leaves out would have met an infinity."""
    for row in range(count):
        for i in range(dim):
            if math.isinf(x[row * dim + i] * gain):
                out[row] = math.nan


@export
def evaluate(description: int, stream: int, points: int, n: int, values: int, pitch: int) -> int:
    """Write the values of n points. All but n and the pitch are addresses.

    With constraints, the values are the first row of a table of parts whose rows have that pitch.
    """
    program, x, out = program_at(description), doubles_at(points), doubles_at(values)
    space, dim = _workspace(), program.dim
    position = atomic_add(stream + _POSITION, n) if program.uniforms >= 0 else 0
    row = 0
    while row < n:
        if n - row <= _FEW or dim > MAX_BLOCK_DIM:  # a long point fills the lanes by itself
            count = stride = 1
            _load_point(space, x + row * dim, dim, program.extent)
        else:
            count, stride = min(n - row, WIDTH), WIDTH
            _load_block(space, x + row * dim, dim, count)
        if program.uniforms >= 0:
            for lane in range(stride):
                for i in range(2):
                    draw = _uniform(_stream_at(stream).key, 2 * (position + row + lane) + i)
                    space[(program.uniforms + i) * stride + lane] = draw
        run_steps(program, 0, program.length, space, stride)
        result = space + program.result * stride
        for k in range(1 + program.constraints):
            found = result + k * stride
            target = out + (row + (FIRST_CONSTRAINT + k - 1) * pitch * (k > 0))
            if count == WIDTH:
                store(target, load(found) + program.bias)
            else:
                for lane in range(count):
                    target[lane] = found[lane] + program.bias
        if program.gain > 0.0 and any_lane(abs(load(result)) == math.inf):
            _spread_overflow(x + row * dim, dim, count, program.gain, out + row)
        row += count
    return n
