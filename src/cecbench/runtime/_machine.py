"""Load the object file into this process, and bind its entry points to programs."""

import ctypes
import functools
import os
import threading
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import binding as llvm

from cecbench.common import NO_FORK, Array
from cecbench.kernels import PORT, STREAM
from cecbench.runtime import _cache, _symbols
from cecbench.runtime._program import Program
from cecbench.runtime.expression import Node

FLOAT64 = np.dtype(np.float64)
_FASTCALL_WITH_KEYWORDS = 0x0082
_SIGNATURE = b"evaluate($self, x)\n--\n\nThe value of a point, or the values of a batch."
_LOADING = threading.Lock()
if hasattr(os, "register_at_fork"):  # a child of a process that is compiling starts afresh
    os.register_at_fork(after_in_child=lambda: globals().update(_LOADING=threading.Lock()))


class _MethodDefinition(ctypes.Structure):
    _fields_ = (
        ("name", ctypes.c_char_p),
        ("function", ctypes.c_void_p),
        ("flags", ctypes.c_int),
        ("doc", ctypes.c_char_p),
    )


class _Machine:
    """The loaded code."""

    def __init__(self) -> None:
        if ctypes.sizeof(ctypes.c_void_p) != 8:
            raise RuntimeError("cecbench needs a 64-bit Python")
        code = _cache.cached() or _cache.compiled()
        with NO_FORK:
            empty = llvm.parse_assembly("")
            self.engine = llvm.create_mcjit_compiler(empty, _cache.target_machine())
            _symbols.resolve(code)
            self.engine.add_object_file(llvm.ObjectFileRef.from_data(code))
            self.engine.finalize_object()
            method, self.call, count, snapshot = map(
                self.engine.get_function_address, _cache.ENTRY_POINTS
            )
        word = ctypes.c_int64
        self.count = ctypes.CFUNCTYPE(word, word, word, word, word)(count)
        self.snapshot = ctypes.CFUNCTYPE(word, word, word, word)(snapshot)
        self.definition = _MethodDefinition(
            b"evaluate", method, _FASTCALL_WITH_KEYWORDS, _SIGNATURE
        )
        self.bind = ctypes.PYFUNCTYPE(
            ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p
        )(("PyCFunction_NewEx", ctypes.pythonapi))
        # Never unload: a daemon thread may still run this code while the interpreter exits.
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(self))


_load = functools.cache(_Machine)


def machine() -> _Machine:
    """The loaded code, compiled first if this is its first use ever."""
    with _LOADING:
        return _load()


def new_stream(seed: int | None) -> np.ndarray:
    """A stream of noise, independent of any NumPy generator made from the same seed."""
    stream = np.zeros((), STREAM)
    (state,) = np.random.SeedSequence(seed, spawn_key=(2005,)).generate_state(1, np.uint64)
    stream["key"] = int(state) >> 1
    return stream


class Port(np.ndarray):
    """A PORT structure that keeps alive what its addresses point to."""

    owners: tuple[object, ...]


def open_port(program: Program, stream: np.ndarray | None, tally: np.ndarray | None) -> Port:
    """The addresses with which compiled code evaluates a program, and counts if given a tally."""
    owners = (program.header, stream, tally)
    addresses = [0 if owner is None else owner.ctypes.data for owner in owners]
    fields = (program.dim, *addresses, machine().call, id(np.ndarray), id(FLOAT64), id(np.empty))
    port = Port((), PORT)
    port[()] = (*fields, 0)
    port.owners = (program, *owners)
    return port


def builtin(port: Port, fallback: Callable[..., Any] | None = None) -> Callable[[Any], Any]:
    """The port as a builtin function. See `_entry.method`."""
    code = machine()
    if fallback is not None:
        owners, port = (*port.owners, fallback), port.copy()
        port.owners, port["fallback"] = owners, id(fallback)
    function: Callable[[Any], Any] = code.bind(ctypes.addressof(code.definition), port, None)
    return function


def value_at(expression: Node, point: Array) -> float:
    """The value of an expression without noise at one contiguous point."""
    return float(builtin(open_port(Program(expression, len(point)), None, None))(point))


def count(tally: np.ndarray, points: Array, values: Array) -> int:
    """Count contiguous points with known values. See `_counting.count`."""
    addresses = tally.ctypes.data, points.ctypes.data, len(points), values.ctypes.data
    return int(machine().count(*addresses))


def snapshot(tally: np.ndarray) -> np.ndarray:
    """A consistent copy of a tally that other threads may be counting on."""
    copy = np.zeros((), tally.dtype)
    machine().snapshot(tally.ctypes.data, copy.ctypes.data, tally.itemsize // 8)
    return copy
