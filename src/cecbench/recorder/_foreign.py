"""Offer a recorder's compiled counting to code in another language."""

import contextlib
import ctypes
from collections.abc import Iterator

import numpy as np

from cecbench.kernels import FOREIGN, FOREIGN_STATE, UNKNOWN
from cecbench.recorder._recorder import Recorder
from cecbench.runtime import machine

_restore_error = ctypes.PYFUNCTYPE(None, *[ctypes.c_int64] * 3)(("PyErr_Restore", ctypes.pythonapi))


class CountingCalls(ctypes.Structure):
    """The first five fields of a C structure through which a library counts points.

    Derive a structure with further fields from it. `cecbench.h` of `cecbench_c` describes them.
    """

    _fields_ = tuple((name, ctypes.c_int64) for name in FOREIGN.names or ())


@contextlib.contextmanager
def counting_calls(run: Recorder, struct: CountingCalls) -> Iterator[None]:
    """Let compiled code of any language count points, within a `with` block.

    An exception of the objective ends the calls, and is raised at the end of the block.

    Args:
        struct: The structure to fill in, whose address that code gets.
    """
    run._announce()
    f, state = run.function, np.zeros((), FOREIGN_STATE)
    state["port"], state["constrained"] = run._port.ctypes.data, f.constrained
    struct.state, (struct.evaluate, struct.evaluate_parts) = state.ctypes.data, machine().foreign
    struct.inequalities, struct.equalities = f.constraint_counts or (UNKNOWN, UNKNOWN)
    yield
    if state["failed"]:
        _restore_error(*(int(state[name]) for name in ("error_type", "error", "traceback")))
        raise RuntimeError(
            "the objective raised an exception in one of the library's own threads; run the "
            "library with one thread to see it"
        )
