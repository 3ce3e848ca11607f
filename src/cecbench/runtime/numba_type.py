"""Let `@njit` code take a Recorder as an argument. See docs/own-optimizer.md.

A call goes through a pointer to the counting code that Python's calls use, so the user's
function compiles quickly and holds no address, and `cache=True` stays valid.
"""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import impl_ret_borrowed
from numba.core.typing import signature
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_getattr,
    models,
    overload_method,
    register_jitable,
    register_model,
    unbox,
)
from numba.np.arrayobj import populate_array

from cecbench.common import RunFinished
from cecbench.kernels import (
    COST,
    FAILED,
    FINISHED,
    FIRST_CONSTRAINT,
    PORT,
    ROUTINE,
    RUNNING,
    TALLY,
    TOLERANCE,
    VIOLATION,
)
from cecbench.runtime._numba_log import offer_log
from cecbench.runtime._parts import Evaluation

# What `Recorder._parts` gives: the port, the tally, the bounds and initial range, the routine if
# it has constraints, and the gates of the logbook.
_PARTS = types.Tuple(
    [
        types.Array(numba.from_dtype(PORT), 1, "C"),
        types.Array(numba.from_dtype(TALLY), 1, "C"),
        types.Array(types.float64, 2, "C", readonly=True),
        types.Array(numba.from_dtype(ROUTINE), 1, "C"),
        types.Array(types.int64, 2, "C"),
    ]
)
_ROW = _PARTS[2].copy(ndim=1)
_WORD = ir.IntType(64)
_OVER = "the run has spent its budget or met the target"


class RecorderType(types.Callable):  # type: ignore[misc]
    def get_call_type(self, _context: Any, args: Any, kws: Any) -> Any:
        if kws or len(args) != 1 or not isinstance(args[0], types.Array):
            return None
        result = {1: types.float64, 2: types.float64[::1]}.get(args[0].ndim)
        return result and signature(result, *args, recvr=self)

    def get_call_signatures(self) -> tuple[tuple[()], bool]:
        return (), False

    def get_impl_key(self, _signature: Any) -> type:
        return RecorderType


# A user's cache index names this module and class, so they must stay where they are.
# The name enters the key of a user's cache, which therefore misses when this interface changes.
_SOURCE = b"".join(
    Path(__file__).with_name(f"{n}.py").read_bytes() for n in ("numba_type", "_numba_log")
)
_VERSION = hashlib.sha256(_SOURCE + repr((PORT, TALLY, ROUTINE)).encode()).hexdigest()
RECORDER = RecorderType(f"Recorder_{_VERSION[:12]}")
register_model(RecorderType)(lambda manager, _kind: models.TupleModel(manager, _PARTS))


@unbox(RecorderType)  # type: ignore[untyped-decorator]
def _unbox(_kind: Any, recorder: Any, c: Any) -> Any:
    parts = c.pyapi.object_getattr_string(recorder, "_parts")
    native = c.unbox(_PARTS, parts)
    c.pyapi.decref(parts)
    return native


@intrinsic  # type: ignore[untyped-decorator]
def _parts(_typing: Any, run: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return impl_ret_borrowed(context, builder, _PARTS, values[0])

    return _PARTS(run), emit


def _emit_call(context: Any, builder: Any, code: Any, kinds: Any, values: Any) -> Any:
    words = [
        builder.ptrtoint(context.make_array(kind)(context, builder, value).data, _WORD)
        if isinstance(kind, types.Array)
        else value
        for kind, value in zip(kinds, values, strict=True)
    ]
    shape = ir.FunctionType(_WORD, [_WORD] * len(words))
    result = builder.call(builder.inttoptr(code, shape.as_pointer()), words)
    with builder.if_then(builder.icmp_signed("==", result, _WORD(FAILED)), likely=False):
        context.call_conv.return_exc(builder)
    return result


@intrinsic  # type: ignore[untyped-decorator]
def _call_at(_typing: Any, code: Any, arguments: Any) -> Any:
    """Call a function of `kernels/_calling.py`, and pass on an exception that it has set.

    Taking the arrays, not their addresses, keeps them alive.
    """

    def emit(context: Any, builder: Any, _shape: Any, given: Any) -> Any:
        values = cgutils.unpack_tuple(builder, given[1])
        return _emit_call(context, builder, given[0], arguments, values)

    return types.int64(code, arguments), emit


@register_jitable  # type: ignore[untyped-decorator]
def _contiguous(port: Any, x: Any) -> Any:
    if x.shape[-1] != port[0].dim:
        raise ValueError("expected points of dimension", port[0].dim, "but got", x.shape[-1])
    return np.ascontiguousarray(np.asarray(x, dtype=np.float64))


def _batch(run: Any, x: Any) -> Any:
    port = _parts(run)[0]
    points, values = _contiguous(port, x), np.empty(x.size // port[0].dim)
    if _call_at(port[0].call, (port, points, len(values), values)) == FINISHED:
        raise RunFinished(_OVER)
    return values


@intrinsic  # type: ignore[untyped-decorator]
def evaluate_into(_typing: Any, run: Any, points: Any, count: Any, values: Any) -> Any:
    """Count the first rows of a contiguous batch, with no check and no new array.

    Gives whether the run had ended before, in which case the values are left as they were.
    """
    if any(array.layout != "C" or array.dtype != types.float64 for array in (points, values)):
        return None

    def emit(context: Any, builder: Any, _shape: Any, given: Any) -> Any:
        port, code = (
            builder.extract_value(given[0], 0),
            _field("call", 0)(context, builder, given[0]),
        )
        kinds = _PARTS[0], points, types.int64, values
        result = _emit_call(context, builder, code, kinds, [port, *given[1:]])
        return builder.icmp_signed("==", result, _WORD(FINISHED))

    return types.boolean(run, points, types.int64, values), emit


@intrinsic  # type: ignore[untyped-decorator]
def table_into(_typing: Any, run: Any, points: Any, table: Any) -> Any:
    """As `evaluate_into`, for a whole batch of a constrained run, and a table of the right size."""
    if any(array.layout != "C" or array.dtype != types.float64 for array in (points, table)):
        return None

    def emit(context: Any, builder: Any, _shape: Any, given: Any) -> Any:
        def call(name: str, kinds: Any, values: Any) -> Any:
            code = _field(name, 0)(context, builder, given[0])
            return _emit_call(context, builder, code, kinds, values)

        port, word = builder.extract_value(given[0], 0), types.int64
        n = builder.extract_value(context.make_array(points)(context, builder, given[1]).shape, 0)
        slot = builder.ptrtoint(cgutils.alloca_once(builder, _WORD, size=2), _WORD)
        kinds = _PARTS[0], points, word, table, word  # the table takes the single values at first
        result = call("call_routine", kinds, [port, given[1], n, given[2], slot])
        had_ended = builder.icmp_signed("==", result, _WORD(FINISHED))
        with builder.if_then(builder.not_(had_ended), likely=True):
            call("hand_over", (word, word, table), [slot, n, given[2]])
        return had_ended

    return types.boolean(run, points, table), emit


@register_jitable  # type: ignore[untyped-decorator]
def _table(run: Any, x: Any) -> Any:
    """The table of parts of a point or a batch, and the row at which its equalities begin."""
    port, routines = _parts(run)[0], _parts(run)[3]
    points, n, slot = _contiguous(port, x), x.size // port[0].dim, np.empty(2, np.int64)
    if len(routines) == 0:
        table = np.zeros((FIRST_CONSTRAINT, n))
        if _call_at(port[0].call, (port, points, n, table)) == FINISHED:
            raise RunFinished(_OVER)
        return table, FIRST_CONSTRAINT
    if _call_at(port[0].call_routine, (port, points, n, np.empty(n), slot)) == FINISHED:
        raise RunFinished(_OVER)
    table = np.empty((slot[1], n))
    _call_at(port[0].hand_over, (slot, n, table))
    return table, FIRST_CONSTRAINT + max(0, routines[0].inequalities)


def _parts_of_point(run: Any, x: Any) -> Any:
    table, end = _table(run, x)
    parts = table.reshape(len(table))
    return Evaluation(parts[COST], parts[FIRST_CONSTRAINT:end], parts[end:], parts[VIOLATION])


def _parts_of_batch(run: Any, x: Any) -> Any:
    table, end = _table(run, x)
    return Evaluation(table[COST], table[FIRST_CONSTRAINT:end].T, table[end:].T, table[VIOLATION])


@register_jitable  # type: ignore[untyped-decorator]
def _joined(run: Any, x: Any) -> Any:
    table, end = _table(run, x)
    for k in range(end, len(table)):
        for i in range(table.shape[1]):
            table[k, i] = abs(table[k, i]) - TOLERANCE
    return table


def _joined_of_point(run: Any, x: Any) -> Any:
    table = _joined(run, x)
    return table[COST, 0], table.reshape(len(table))[FIRST_CONSTRAINT:]


def _joined_of_batch(run: Any, x: Any) -> Any:
    table = _joined(run, x)
    return table[COST], table[FIRST_CONSTRAINT:].T


def _offer_method(name: str, of_point: Any, of_batch: Any) -> None:
    by_axes = {1: of_point, 2: of_batch}
    overload_method(RECORDER, name, strict=False)(lambda run, x: by_axes.get(getattr(x, "ndim", 0)))


_offer_method("evaluate", _parts_of_point, _parts_of_batch)
_offer_method("with_constraints", _joined_of_point, _joined_of_batch)
_values = numba.njit(_batch)


@lower_builtin(RecorderType, RecorderType, types.Array)  # type: ignore[untyped-decorator]
def _call(context: Any, builder: Any, shape: Any, values: Any) -> Any:
    body = _batch if shape.args[1].ndim == 2 else lambda run, x: _values(run, x)[0]
    return context.compile_internal(
        builder, body, signature(shape.return_type, *shape.args), values
    )


# The attributes are written in LLVM's terms. As overloads, each would take a compilation.
Emitter = Callable[[Any, Any, Any], Any]


def _offer(name: str, kind: Any, emit: Emitter) -> None:
    class Attribute(AttributeTemplate):  # type: ignore[misc]
        key = RECORDER

        def generic_resolve(self, _run: Any, attribute: str) -> Any:
            return kind if attribute == name else None

    infer_getattr(Attribute)
    lower_getattr(RECORDER, name)(lambda context, builder, _kind, run: emit(context, builder, run))


def _field(name: str, part: int = 1) -> Emitter:
    """Reads a field of the tally, or of another structure among the parts."""

    def emit(context: Any, builder: Any, run: Any) -> Any:
        record = _PARTS[part].dtype
        array = context.make_array(_PARTS[part])(context, builder, builder.extract_value(run, part))
        kind = context.get_data_type(record.typeof(name))
        return builder.load(
            cgutils.get_record_member(builder, array.data, record.offset(name), kind)
        )

    return emit


def _limit(row: int) -> Emitter:
    def emit(context: Any, builder: Any, run: Any) -> Any:
        limits = context.make_array(_PARTS[2])(context, builder, builder.extract_value(run, 2))
        view, dim = (
            context.make_array(_ROW)(context, builder),
            builder.extract_value(limits.shape, 1),
        )
        start = builder.gep(limits.data, [builder.mul(dim, dim.type(row))])
        populate_array(view, start, [dim], [limits.itemsize], limits.itemsize, limits.meminfo)
        return impl_ret_borrowed(context, builder, _ROW, view._getvalue())

    return emit


def _done(context: Any, builder: Any, run: Any) -> Any:
    stop = _field("stop")(context, builder, run)
    return builder.icmp_signed("!=", stop, stop.type(RUNNING))


def _remaining(context: Any, builder: Any, run: Any) -> Any:
    left = builder.sub(*(_field(name)(context, builder, run) for name in ("budget", "evaluations")))
    return builder.select(_done(context, builder, run), left.type(0), left)


def _best_error(context: Any, builder: Any, run: Any) -> Any:
    return builder.fsub(*(_field(name)(context, builder, run) for name in ("best_f", "f_opt")))


for _row, _name in enumerate(("lower", "upper", "init_lower", "init_upper")):
    _offer(_name, _ROW, _limit(_row))
for _name in ("dim", "budget", "evaluations", "best_f"):
    _offer(_name, _PARTS[1].dtype.typeof(_name), _field(_name))
_offer("done", types.boolean, _done)
_offer("remaining", types.int64, _remaining)
_offer("best_error", types.float64, _best_error)
offer_log(RECORDER, _parts)
