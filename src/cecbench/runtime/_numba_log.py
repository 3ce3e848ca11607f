"""`run.log(name=value, ...)` in `@njit` code.

Compiled code looks at the logbook's gates, and calls its Python method only when a point is due.
The gates are rows of two integers. The first row holds the address of that method, and each other
a name's key and the evaluation from which that name is due again.
"""

import inspect
from typing import Any

from numba.core import cgutils, errors, types
from numba.core.typing import signature
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr
from numba.extending import box, lower_builtin, models, register_model

from cecbench.runtime._tally import key_of


class _Logged(types.NoneType):  # type: ignore[misc]
    """The type of the None that `log` returns. It carries the names that were logged."""

    def __init__(self, names: tuple[str, ...]) -> None:
        self.names = names
        super().__init__(f"Logged{names!r}")


register_model(_Logged)(models.OpaqueModel)
box(_Logged)(lambda _kind, _value, c: c.pyapi.make_none())


def _check(name: str, kind: Any) -> None:
    if name == "population":
        if not (isinstance(kind, types.Array) and kind.ndim == 2):
            raise errors.TypingError(f"population must be an array of points, not {kind}")
    elif not isinstance(kind, types.Float | types.Integer | types.Boolean):
        raise errors.TypingError(f"run.log takes numbers, but {name} is of type {kind}")


def _emit_call(context: Any, builder: Any, method: Any, name: str, kind: Any, value: Any) -> None:
    """Call `method(name, value)` with the GIL, and pass on its exception."""
    python = context.get_python_api(builder)
    gil = python.gil_ensure()
    context.nrt.incref(builder, kind, value)  # boxing takes a reference away
    boxed = python.from_native_value(kind, value, context.get_env_manager(builder))
    text = python.string_from_string(context.insert_const_string(builder.module, name))
    result = python.call_function_objargs(builder.inttoptr(method, python.pyobj), [text, boxed])
    for each in (text, boxed, result):
        python.decref(each)
    python.gil_release(gil)
    with builder.if_then(cgutils.is_null(builder, result), likely=False):
        context.call_conv.return_exc(builder)


def offer_log(recorder_type: Any, parts_of: Any) -> None:
    """Give numba's type for a Recorder the method `log`, with keywords of any name."""

    def method_if_due(run: Any, key: int) -> Any:
        gates = parts_of(run)[4]
        for row in range(1, len(gates)):
            if gates[row, 0] == key and run.evaluations < gates[row, 1]:
                return 0
        return gates[0, 0]

    class Log(AbstractTemplate):  # type: ignore[misc]
        key = "Recorder.log"

        def generic(self, arguments: Any, keywords: Any) -> Any:
            if arguments:
                raise errors.TypingError("run.log takes its numbers by name, as in log(rate=0.5)")
            for name, kind in keywords.items():
                _check(name, kind)
            named = [
                inspect.Parameter(n, inspect.Parameter.POSITIONAL_OR_KEYWORD) for n in keywords
            ]
            # Numba hands on only types, so the names travel in that of the empty result.
            result = _Logged(tuple(keywords))
            shape = signature(result, *map(types.unliteral, keywords.values()), recvr=self.this)
            return shape.replace(pysig=inspect.Signature(named))

    class Attributes(AttributeTemplate):  # type: ignore[misc]
        key = recorder_type

        def resolve_log(self, run: Any) -> Any:
            return types.BoundFunction(Log, run)

    def lower(context: Any, builder: Any, shape: Any, values: Any) -> Any:
        asking = signature(types.int64, shape.args[0], types.int64)
        names = shape.return_type.names
        for name, kind, value in zip(names, shape.args[1:], values[1:], strict=True):
            key = context.get_constant(types.int64, key_of(name))
            method = context.compile_internal(builder, method_if_due, asking, [values[0], key])
            with builder.if_then(cgutils.is_not_null(builder, method), likely=False):
                _emit_call(context, builder, method, name, kind, value)
        return context.get_dummy_value()

    infer_getattr(Attributes)
    lower_builtin(Log.key, recorder_type, types.VarArg(types.Any))(lower)
