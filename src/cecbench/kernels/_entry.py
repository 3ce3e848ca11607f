"""The entry from Python: a C function with the signature of a builtin method.

Numba's dispatcher and checks in Python would cost several times a small function's
arithmetic. This checks the argument itself, and leaves all unusual ones to Python.
"""

from typing import Any

import numpy as np
from numba.core import types

from cecbench.kernels._counting import call, port_at
from cecbench.kernels.simd import address_of, export, inlined, stack, structure

_HEADER = object.__basicsize__

# The public start of NumPy's PyArrayObject, after the type that ends every object's header.
_array_at = structure(
    np.dtype(
        {
            "names": ["type", "data", "ndim", "shape", "dtype", "flags"],
            "formats": ["i8", "i8", "i4", "i8", "i8", "i4"],
            "offsets": [_HEADER + offset for offset in (-8, 0, 8, 16, 40, 48)],
        }
    )
)
_shape_at = structure(np.dtype([("first", "i8"), ("second", "i8")]))
_arguments_at = structure(np.dtype([("first", "i8")]))
_CONTIGUOUS_AND_ALIGNED = 0x0101
#: Handing over the GIL costs more than evaluating a batch with fewer coordinates than this.
_WORTH_RELEASING = 256
_DECLINED = -1
_one_double = stack(1)


def _python(name: str, result: Any, *arguments: Any) -> Any:
    return types.ExternalFunction(name, result(*arguments))


_WORD = types.int64
_new_bool = _python("PyBool_FromLong", _WORD, _WORD)
_new_int = _python("PyLong_FromSsize_t", _WORD, _WORD)
_new_float = _python("PyFloat_FromDouble", _WORD, types.float64)
_call_with = _python("PyObject_CallOneArg", _WORD, _WORD, _WORD)
_forward = _python("PyObject_Vectorcall", _WORD, _WORD, _WORD, _WORD, _WORD)
_release = _python("Py_DecRef", types.void, _WORD)
_drop_gil = _python("PyEval_SaveThread", _WORD)
_take_gil = _python("PyEval_RestoreThread", types.void, _WORD)


@inlined
def _usual(address: int, argument: int) -> Any:
    """The value of a point or the values of a batch; 0 after an exception.

    It declines, with nothing counted, if the run is over or the argument is not a contiguous
    float64 array of the right shape.
    """
    x = _array_at(argument)
    port = port_at(address)
    if x.type != port.ndarray or x.dtype != port.float64:
        return _DECLINED
    if x.flags & _CONTIGUOUS_AND_ALIGNED != _CONTIGUOUS_AND_ALIGNED:
        return _DECLINED
    shape = _shape_at(x.shape)
    if x.ndim == 1 and shape.first == port.dim:
        value = _one_double()
        counted = call(address, x.data, 1, address_of(value))
        return _DECLINED if counted < 0 else _new_float(value[0])
    if x.ndim != 2 or shape.second != port.dim:
        return _DECLINED
    n = shape.first
    length = _new_int(n)
    if length == 0:
        return 0
    values = _call_with(port.empty, length)
    _release(length)
    if values == 0:
        return 0
    points, out = x.data, _array_at(values).data
    thread = _drop_gil() if n * port.dim >= _WORTH_RELEASING else 0
    counted = call(address, points, n, out)
    if thread != 0:
        _take_gil(thread)
    if counted >= 0:
        return values
    _release(values)
    return _DECLINED


@export
def method(holder: int, arguments: int, n: int, names: int) -> Any:
    """A call of the port in the array `holder`. What it declines goes to the port's fallback.

    Without a fallback the answer is then False.
    """
    address = _array_at(holder).data
    value = _usual(address, _arguments_at(arguments).first) if n == 1 and names == 0 else _DECLINED
    if value != _DECLINED:
        return value
    fallback = port_at(address).fallback
    return _forward(fallback, arguments, n, names) if fallback else _new_bool(0)
