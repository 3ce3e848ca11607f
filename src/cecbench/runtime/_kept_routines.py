"""Keep the compiled code of cecbench's own routines on disk. A user's is never kept.

Numba's cache could mix up closures of one name that different processes have compiled. Here each
routine is a whole object file that shows only its entry.
"""

import ctypes
import functools
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding as llvm

from cecbench.runtime._cache import keep_code, places_for, read_code
from cecbench.runtime._objects import load_code, target_machine

_ENTRY = "cecbench_routine"


@functools.cache
def _start_numba() -> None:
    """Its first compilation offers the symbols that compiled code needs, such as its allocator."""
    numba.cfunc("void()")(lambda: None)


@functools.cache
def _sources() -> list[Path]:
    """All files that may hold a formula, its parts or its tables."""
    patterns = "runtime/*.py", "suites/**/*.py", "suites/**/*.csv"
    return sorted(path for pattern in patterns for path in Path(__file__).parents[1].glob(pattern))


def _object_file(compiled: Any) -> bytes:
    module = llvm.parse_assembly(compiled.inspect_llvm())
    module.get_function(compiled.native_name).name = _ENTRY
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name != _ENTRY:
            value.linkage = "internal"
    return bytes(target_machine().emit_object(module))


def kept(name: str, dim: int, functions: Sequence[Any], compile_it: Callable[[], Any]) -> int:
    """The address of a routine's C function, which is compiled if it is not on disk."""
    detail = name, dim, [each.py_func.__qualname__ for each in functions]
    places = places_for(_sources(), "routine", detail)
    if (code := read_code(places)) is None:
        keep_code(places, code := _object_file(compile_it()))
    _start_numba()
    engine = load_code(code)
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(engine))  # never unload it
    return int(engine.get_function_address(_ENTRY))
