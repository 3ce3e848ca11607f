"""`c:LIBRARY:FUNCTION(options)`: call a function of a shared library with a run."""

import _ctypes
import contextlib
import ctypes
import functools
import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from cecbench import Recorder
from cecbench.adapting import CountingCalls, counting_calls, seed_of, warn_of_run

_BOUNDS = "lower", "upper", "init_lower", "init_upper"
#: The first copy of each library stays loaded. It holds what must never be unloaded, as OpenMP.
_KEPT: set[bytes] = set()


class _Option(ctypes.Structure):
    _fields_ = (("name", ctypes.c_char_p), ("value", ctypes.c_double), ("was_read", ctypes.c_int64))


class _Run(CountingCalls):
    """`cecbench_run` of the header."""

    _fields_ = (
        *((name, ctypes.c_int64) for name in ("dim", "budget", "seed")),
        *((name, ctypes.c_void_p) for name in _BOUNDS),
        ("option_count", ctypes.c_int64),
        ("options", ctypes.POINTER(_Option)),
    )


@contextlib.contextmanager
def _new_copy(content: bytes) -> Iterator[ctypes.CDLL]:
    """The library with its variables as the compiler left them, so that no state passes on."""
    with tempfile.TemporaryDirectory(prefix="cecbench-", ignore_cleanup_errors=True) as folder:
        (path := Path(folder, "library.dll" if os.name == "nt" else "library")).write_bytes(content)
        try:
            library = ctypes.CDLL(str(path))
        except OSError as error:
            cause = str(error).replace(f"{path}: ", "")
            raise ValueError(f"it cannot be loaded as a shared library: {cause}") from None
    try:
        yield library
    finally:
        if (key := hashlib.sha256(content).digest()) in _KEPT:
            vars(_ctypes)["FreeLibrary" if os.name == "nt" else "dlclose"](vars(library)["_handle"])
        _KEPT.add(key)


@dataclass(frozen=True)
class Library:
    """A library as it was when the campaign began, and the name of its optimizer."""

    content: bytes
    function: str

    def __call__(self, run: Recorder, rng: np.random.Generator, /, **options: float) -> None:
        """Do a run."""
        bounds = {name: np.array(getattr(run, name)) for name in _BOUNDS}
        given = (_Option * len(options))(*(_Option(k.encode(), v) for k, v in options.items()))
        struct = _Run(dim=run.dim, budget=run.budget, seed=seed_of(rng))
        struct.option_count, struct.options = len(given), given
        for name, bound in bounds.items():
            setattr(struct, name, bound.ctypes.data)
        with _new_copy(self.content) as library, counting_calls(run, struct):
            ctypes.CDLL("ucrtbase" if os.name == "nt" else None).srand(struct.seed)
            ctypes.CFUNCTYPE(None, ctypes.c_void_p)((self.function, library))(ctypes.byref(struct))
        for option in given:
            if not option.was_read:
                warn_of_run(f"{self.function} never read its option {option.name.decode()!r}.")


def optimizer(name: str, options: dict[str, Any]) -> Callable[..., None]:
    """Set up an optimizer that is a function of a shared library.

    Args:
        name: The library's path, a colon and the function's name, as in "libmine.so:optimize".
        options: Numbers, which the function reads with `cecbench_get`.

    Returns:
        A function `optimize(run, rng)`, which holds the library as it is now.

    Raises:
        ValueError: The library cannot be loaded, it lacks the function, or an option is no number.
    """
    file, _, function = name.rpartition(":")
    if not file or not function.isidentifier():
        raise ValueError("write c:LIBRARY:FUNCTION, as in c:libmine.so:optimize")
    if not (path := Path(file).expanduser()).is_file():
        raise ValueError(f"there is no file {file} to take {function} from")
    for option, value in options.items():
        if not isinstance(value, int | float):
            raise ValueError(f"a library's options are numbers, but {option} is {value!r}")
    with _new_copy(content := path.read_bytes()) as library:
        try:
            library[function]
        except AttributeError:
            raise ValueError(
                f'{path.name} exports no function {function}. C++ needs extern "C", Fortran '
                'bind(c), and Rust extern "C" with no_mangle'
            ) from None
    return functools.partial(Library(content, function), **options)
