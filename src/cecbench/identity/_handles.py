"""What can be known of things that no pickle holds, and of values that tell the time."""

import ctypes
import datetime
import functools
import io
import sqlite3
import time
from collections.abc import Mapping, MutableMapping
from pathlib import PurePath
from typing import Any

import numpy as np
import psutil

from cecbench.identity._modules import file_digest

#: NumPy draws 128 bits for a generator that is given no seed.
_LEAST_ENTROPY = 2**96


def is_output(handle: Any) -> bool:
    """Whether it is a file that is open for writing, and so holds no data of the code's."""
    return issubclass(type(handle), io.IOBase) and (handle.closed or handle.writable())


def contents_of(handle: Any) -> object:
    """The data behind a handle that only reads, such as an .npz file; else None."""
    if isinstance(handle, io.IOBase):
        return None if is_output(handle) else file_digest(getattr(handle, "name", None))
    if isinstance(handle, ctypes.CDLL):
        return file_digest(vars(handle).get("_name"))
    if isinstance(type(handle), type(ctypes.CFUNCTYPE(None))):
        return list(map(contents_of, (getattr(handle, "_objects", None) or {}).values()))
    if isinstance(handle, sqlite3.Connection):
        return list(handle.iterdump())
    if isinstance(handle, Mapping):
        only_reads = not isinstance(handle, MutableMapping) or getattr(handle, "mode", "") == "r"
        return dict(handle) if only_reads else None
    return np.asarray(handle) if hasattr(type(handle), "__array__") else None


def is_unseeded(value: object) -> bool:
    """Whether it is a generator of NumPy's that was given no seed."""
    if not isinstance(value, np.random.Generator | np.random.RandomState):
        return False
    bits = getattr(value, "bit_generator", None) or getattr(value, "_bit_generator", None)
    entropy = getattr(getattr(bits, "seed_seq", None), "entropy", None)
    return isinstance(entropy, int) and entropy >= _LEAST_ENTROPY


@functools.cache
def _process_start() -> float:
    return float(psutil.Process().create_time()) - 2  # the system knows it only roughly


def is_recent_time(value: object) -> bool:
    """Whether it is a time of day that has passed since this process began."""
    if type(value) is datetime.datetime:
        value = value.timestamp()
    return type(value) is float and value > 1e9 and _process_start() <= value <= time.time()


def without_circumstances(value: object) -> object:
    """A global that comes from the clock or the process, less its texts, dates and timers."""
    if type(value) is dict:
        return {key: without_circumstances(each) for key, each in value.items()}
    if type(value) in (list, tuple):
        return list(map(without_circumstances, value))  # type: ignore[call-overload]
    age = time.time() - _process_start()
    is_timer = type(value) is float and any(
        0 <= clock() - value <= age for clock in (time.perf_counter, time.monotonic)
    )
    return None if is_timer or isinstance(value, str | PurePath | datetime.date) else value
