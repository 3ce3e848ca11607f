"""Run a program's steps, each by the kernel of its operation's name."""

import inspect
from types import ModuleType
from typing import Any

from numba.core import types
from numba.extending import intrinsic

from cecbench.kernels import _algebra, _basic, _combine, _groups, _models, _transforms
from cecbench.kernels._layout import STEP, Op
from cecbench.kernels.simd import (
    I64,
    NUMBA_TYPES,
    Doubles,
    Lanes,
    address_of,
    doubles_at,
    export,
    inlined,
    kernel,
    put,
    structure,
    vector,
)

_STEP_BYTES = STEP.itemsize
_APART = _basic, _models, _algebra
_FIRST_BASIC, _LAST_BASIC = (
    pick(int(op) for op in Op if any(hasattr(m, op.name.lower()) for m in _APART))
    for pick in (min, max)
)
_step_at = structure(STEP)


def _runner(*modules: ModuleType) -> Any:
    """A kernel that runs one step, if its operation is in these modules."""
    kernels = {
        op: vars(m)[op.name.lower()] for op in Op for m in modules if op.name.lower() in vars(m)
    }

    @intrinsic  # type: ignore[untyped-decorator]
    def dispatch(typing: Any, op: Any, z: Any, w: Any, c: Any, out: Any) -> Any:
        """Call the kernel with the arguments it names. A number that it returns is put out."""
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
            for operation, function in kernels.items():
                block = builder.append_basic_block(operation.name)
                switch.add_case(I64(int(operation)), block)
                builder.position_at_end(block)
                parameters = inspect.signature(function.py_func).parameters
                result = call(function, [given[name] for name in parameters])
                if result[0] == NUMBA_TYPES[Lanes]:
                    call(put, [given["out"], (types.int64, I64(0)), result])
                builder.branch(done)
            builder.position_at_end(done)

        return types.none(op, z, w, c, out), emit

    def run(address: int, space: Doubles, constants: Doubles, stride: int) -> None:
        step = _step_at(address)
        dispatch(
            step.op,
            vector(space + step.z * stride, step.size, stride, step.long),
            vector(space + step.w * stride, step.size, stride, step.long),
            constants + step.c,
            vector(space + step.out * stride, step.out_size, stride, step.long),
        )

    return inlined(run)


_run_basic, _run_other = _runner(*_APART), _runner(_transforms, _groups, _combine)


@export
def basic(step: int, space: int, constants: int, stride: int) -> int:
    """The basic functions are half of the code. Standing apart, they compile on a second core."""
    _run_basic(step, doubles_at(space), doubles_at(constants), stride)
    return 0


@kernel
def run_steps(program: Any, first: int, end: int, space: Doubles, stride: int) -> None:
    """Run some steps on the points in the workspace."""
    for i in range(first, end):
        step = program.steps + i * _STEP_BYTES
        if _FIRST_BASIC <= _step_at(step).op <= _LAST_BASIC:
            basic(step, address_of(space), program.constants, stride)
        else:
            _run_other(step, space, doubles_at(program.constants), stride)
