"""What compiled code uses of Python's and NumPy's C interfaces. Objects are given by address."""

from typing import Any

import numpy as np
from numba.core import types

from cecbench.kernels.simd import address_of, call_at, inlined, stack, structure

_HEADER = object.__basicsize__

#: The public start of NumPy's PyArrayObject, after the type that ends every object's header.
array_at = structure(
    np.dtype(
        {
            "names": ["type", "data", "ndim", "shape", "dtype", "flags"],
            "formats": ["i8", "i8", "i4", "i8", "i8", "i4"],
            "offsets": [_HEADER + offset for offset in (-8, 0, 8, 16, 40, 48)],
        }
    )
)
_one_word, _word_at = stack(1), structure(np.dtype([("word", "i8")]))


def _python(name: str, result: Any, *arguments: Any) -> Any:
    return types.ExternalFunction(name, result(*arguments))


_WORD = types.int64
new_bool = _python("PyBool_FromLong", _WORD, _WORD)
new_float = _python("PyFloat_FromDouble", _WORD, types.float64)
#: From a class of tuples and a length.
new_tuple = _python("PyType_GenericAlloc", _WORD, _WORD, _WORD)
#: It takes over the reference to the item.
set_item = _python("PyTuple_SetItem", types.int32, _WORD, _WORD, _WORD)
keep = _python("Py_IncRef", types.void, _WORD)
call_with = _python("PyObject_CallOneArg", _WORD, _WORD, _WORD)
forward = _python("PyObject_Vectorcall", _WORD, _WORD, _WORD, _WORD, _WORD)
float_in = _python("PyFloat_AsDouble", types.float64, _WORD)
set_error = _python("PyErr_SetObject", types.void, _WORD, _WORD)
#: Moves the exception's type, value and traceback to three addresses.
fetch_error = _python("PyErr_Fetch", types.void, _WORD, _WORD, _WORD)
_no_memory = _python("PyErr_NoMemory", _WORD)
#: These two need no GIL.
_allocate = _python("PyMem_RawMalloc", _WORD, _WORD)
free = _python("PyMem_RawFree", types.void, _WORD)
release = _python("Py_DecRef", types.void, _WORD)
drop_gil = _python("PyEval_SaveThread", _WORD)
take_gil = _python("PyEval_RestoreThread", types.void, _WORD)
#: These two are for code that may or may not hold the GIL.
ensure_gil = _python("PyGILState_Ensure", types.int32)
restore_gil = _python("PyGILState_Release", types.void, types.int32)


@inlined
def new_array(empty: int, size: int) -> int:
    """A vector of doubles from NumPy's `PyArray_Empty`, or 0 after an exception."""
    shape = address_of(_one_word())
    _word_at(shape).word = size
    return call_at(empty, 1, shape, 0, 0, 0)  # no dtype means doubles


@inlined
def room_for(doubles: int) -> int:
    """The address of memory that `free` takes back, or 0 after an exception."""
    address: int = _allocate(8 * doubles)
    if address == 0:
        gil = ensure_gil()
        _no_memory()
        restore_gil(gil)
    return address
