"""The one evaluator: it runs a program's steps on blocks of points."""

import inspect
from typing import Any

import numpy as np
from numba.core import types
from numba.extending import intrinsic

from cecbench.kernels import _basic, _combine, _transforms
from cecbench.kernels._layout import PROGRAM, STEP, STREAM, WORKSPACE, Op
from cecbench.kernels.simd import (
    GROUP,
    I64,
    NUMBA_TYPES,
    WIDTH,
    Doubles,
    Lanes,
    atomic_add,
    doubles_at,
    export,
    inlined,
    kernel,
    load,
    prefetch,
    put,
    splat,
    stack,
    store,
    structure,
    transpose,
    vector,
)

_KERNELS = {**vars(_transforms), **vars(_basic), **vars(_combine)}
_STEP_BYTES = STEP.itemsize
_POSITION = STREAM["key"].itemsize
#: Up to this many points are faster one by one than in a block of mostly idle lanes.
_FEW = 2

_program_at, _step_at, _stream_at = structure(PROGRAM), structure(STEP), structure(STREAM)
_workspace = stack(WORKSPACE * WIDTH)


@intrinsic  # type: ignore[untyped-decorator]
def _dispatch(typing: Any, op: Any, z: Any, w: Any, c: Any, out: Any) -> Any:
    """Call an operation's kernel with the arguments it names. A number it returns is put out."""
    names = ("z", "w", "c", "out")

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        given = dict(zip(names, zip(signature.args[1:], values[1:], strict=True), strict=True))

        def call(function: Any, arguments: list[tuple[Any, Any]]) -> tuple[Any, Any]:
            kind = types.Dispatcher(function)
            shape = kind.get_call_type(typing, tuple(a[0] for a in arguments), {})
            value = context.get_function(kind, shape)(builder, [a[1] for a in arguments])
            return shape.return_type, value

        done = builder.append_basic_block()
        switch = builder.switch(values[0], done)
        for operation in Op:
            block = builder.append_basic_block(operation.name)
            switch.add_case(I64(int(operation)), block)
            builder.position_at_end(block)
            function = _KERNELS[operation.name.lower()]
            parameters = inspect.signature(function.py_func).parameters
            result = call(function, [given[name] for name in parameters])
            if result[0] == NUMBA_TYPES[Lanes]:
                call(put, [given["out"], (types.int64, I64(0)), result])
            builder.branch(done)
        builder.position_at_end(done)

    return types.none(op, z, w, c, out), emit


@kernel
def _run(program: Any, space: Doubles, stride: int) -> None:
    constants = doubles_at(program.constants)
    for i in range(program.length):
        step = _step_at(program.steps + i * _STEP_BYTES)
        _dispatch(
            step.op,
            vector(space + step.z * stride, step.size, stride),
            vector(space + step.w * stride, step.size, stride),
            constants + step.c,
            vector(space + step.out * stride, step.size, stride),
        )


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
            transpose(space + (j * WIDTH + lane), x + (first * dim + j), dim, count - 1 - first)


@inlined
def _load_point(space: Doubles, x: Doubles, dim: int, extent: int) -> None:
    """Lay one point across the lanes. Spare lanes get zeros, since stray bits can be slow."""
    whole = dim - dim % WIDTH
    for k in range(whole, extent, WIDTH):
        store(space + k, splat(0.0))
    for k in range(0, whole, WIDTH):
        store(space + k, load(x + k))
    for i in range(whole, dim):
        space[i] = x[i]


@export
def evaluate(description: int, stream: int, points: int, n: int, values: int) -> int:
    """Write the values of n points. All but n are addresses."""
    program, x, out = _program_at(description), doubles_at(points), doubles_at(values)
    space, dim = _workspace(), program.dim
    position = atomic_add(stream + _POSITION, n) if program.uniforms >= 0 else 0
    row = 0
    while row < n:
        if n - row <= _FEW:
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
        _run(program, space, stride)
        result = space + program.result * stride
        if count == WIDTH:
            store(out + row, load(result) + program.bias)
        else:
            for lane in range(count):
                out[row + lane] = result[lane] + program.bias
        row += count
    return n
