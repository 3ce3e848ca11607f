"""The compile options, and two ways to extend numba: kernels and primitives."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding as llvm
from numba.core import types
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import lower_builtin

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")

# No fastmath: the bits must not depend on the batch or the processor. No reference counts and
# no exceptions: the object file then needs nothing from numba's runtime.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_rewrites": True}
_INTERNAL = {**_OPTIONS, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}

#: The numba type for each Python class that annotates kernels.
NUMBA_TYPES: dict[Any, Any] = {int: types.int64, float: types.float64, bool: types.boolean}
#: For each C function of the object file, by symbol: what compiles it.
EXPORTS: dict[str, Callable[[], Any]] = {}


def kernel(function: F) -> F:
    """Compile a function that other kernels call."""
    return cast(F, numba.njit(**_INTERNAL)(function))


def inlined(function: F) -> F:
    """Compile a function into each kernel that calls it."""
    return cast(F, numba.njit(forceinline=True, **_INTERNAL)(function))


def export(function: F) -> F:
    """Declare a C function of 64-bit integers. Kernels call it by its symbol."""
    symbol = f"cecbench_{function.__name__}"
    shape = types.int64(*[types.int64] * function.__code__.co_argcount)
    EXPORTS[symbol] = lambda: numba.cfunc(shape, **_OPTIONS)(function)
    llvm.add_symbol(symbol, 1)  # numba's own machine code wants an address, and is never run
    return cast(F, types.ExternalFunction(symbol, shape))


def define(key: Any, result: Any, arguments: tuple[Any, ...], emit: Callable[..., Any]) -> None:
    """Make `key(*arguments)` compile to the instructions of `emit(builder, *values)`."""
    wanted = [NUMBA_TYPES.get(kind, kind) for kind in arguments]
    returned = types.none if result is None else NUMBA_TYPES.get(result, result)
    ours = {kind for kind in wanted if not isinstance(kind, types.Number)}

    class Template(AbstractTemplate):  # type: ignore[misc]
        def generic(self, args: Any, kws: Any) -> Any:
            # Without an argument of our own types, an operator keeps its usual meaning.
            if len(args) != len(wanted) or (ours and ours.isdisjoint(args)):
                return None
            fits = all(self.context.can_convert(a, b) for a, b in zip(args, wanted, strict=True))
            return signature(returned, *wanted) if fits else None

    Template.key = key
    infer_global(key, types.Function(Template))

    @lower_builtin(key, *wanted)  # type: ignore[untyped-decorator]
    def lower(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        value = emit(builder, *values)
        return context.get_dummy_value() if result is None else value


def primitive(result: type[T] | None, *arguments: Any) -> Callable[[F], Callable[..., T]]:
    """Decorate `emit(builder, *values)` to get a function that kernels can call."""

    def decorate(emit: F) -> Callable[..., T]:
        define(emit, result, arguments, emit)
        return emit

    return decorate
