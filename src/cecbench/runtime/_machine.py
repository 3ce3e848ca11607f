"""Load the object file into this process, and bind its entry points to programs."""

import ctypes
import functools
import os
import threading

import numpy as np

from cecbench.common import NO_FORK, Array
from cecbench.kernels import STREAM
from cecbench.runtime import _cache, _objects

FLOAT64 = np.dtype(np.float64)
_FASTCALL_WITH_KEYWORDS, _PYARRAY_EMPTY = 0x0082, 184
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


def _in_numpys_table(place: int) -> int:
    """The address of a function of NumPy's C interface. The places never change."""
    opened = ctypes.PYFUNCTYPE(ctypes.POINTER(ctypes.c_int64), ctypes.py_object, ctypes.c_char_p)
    capsule = np.empty.__self__._ARRAY_API  # type: ignore[attr-defined]
    return int(opened(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, None)[place])


class _Machine:
    """The loaded code."""

    def __init__(self) -> None:
        if ctypes.sizeof(ctypes.c_void_p) != 8:
            raise RuntimeError("cecbench needs a 64-bit Python")
        self.engine = _objects.load_code(_cache.cached() or _cache.compiled())
        with NO_FORK:
            method, *addresses, round_points, count, snapshot, values, parts = map(
                self.engine.get_function_address, _objects.ENTRY_POINTS
            )
        self.call, self.call_routine, self.call_python, self.call_program, self.hand_over = (
            addresses
        )
        self.foreign = values, parts
        self.empty = _in_numpys_table(_PYARRAY_EMPTY)
        word = ctypes.c_int64
        self.round_points = ctypes.CFUNCTYPE(*[word] * 5)(round_points)
        self.count = ctypes.CFUNCTYPE(*[word] * 7)(count)
        self.snapshot = ctypes.CFUNCTYPE(*[word] * 4)(snapshot)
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


def count(tally: np.ndarray, points: Array, values: Array, table: Array | None) -> int:
    """Count contiguous points with known values. See `_counting.count`."""
    addresses = tally.ctypes.data, points.ctypes.data, len(points), values.ctypes.data
    return int(machine().count(*addresses, 0 if table is None else table.ctypes.data, len(points)))


def snapshot(tally: np.ndarray) -> np.ndarray:
    """A consistent copy of a tally that other threads may be counting on."""
    copy = np.zeros((), tally.dtype)
    machine().snapshot(tally.ctypes.data, copy.ctypes.data, tally.itemsize // 8)
    return copy
