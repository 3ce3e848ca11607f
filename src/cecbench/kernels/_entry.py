"""The entry from Python: a C function with the signature of a builtin method.

Numba's dispatcher and checks in Python would cost several times a small function's
arithmetic. This checks the argument itself, and leaves all unusual ones to Python.
"""

from typing import Any

import numpy as np

from cecbench.kernels._calling import call, call_routine, port_at, slot_at
from cecbench.kernels._layout import COST, FAILED, FINISHED, FIRST_CONSTRAINT, VIOLATION
from cecbench.kernels._python import (
    array_at,
    call_with,
    drop_gil,
    forward,
    free,
    keep,
    new_array,
    new_bool,
    new_float,
    new_tuple,
    release,
    room_for,
    set_item,
    take_gil,
)
from cecbench.kernels._routines import routine_at
from cecbench.kernels.simd import (
    Doubles,
    address_of,
    copy,
    doubles_at,
    export,
    inlined,
    stack,
    structure,
)

_shape_at = structure(np.dtype([("first", "i8"), ("second", "i8")]))
_arguments_at = structure(np.dtype([("first", "i8")]))
_CONTIGUOUS_AND_ALIGNED = 0x0101
#: Handing over the GIL costs more than evaluating a batch with fewer coordinates than this.
_WORTH_RELEASING = 256
_DECLINED = -1
_one_double, _slot = stack(1), stack(2)


@inlined
def _array_of(port: Any, numbers: Doubles, size: int) -> int:
    if size == 0:
        keep(port.nothing)
        return int(port.nothing)
    array = new_array(port.empty, size)
    if array:
        copy(doubles_at(array_at(array).data), numbers, size)
    return array


@inlined
def _tuple_of(port: Any, parts: Doubles) -> int:
    """One point's cost, inequalities, equalities and violation."""
    routine, constraints = routine_at(port.routine), parts + FIRST_CONSTRAINT
    made = new_tuple(port.evaluation, 4)
    for i in range(4 if made else 0):
        if i == 1:
            item = _array_of(port, constraints, routine.inequalities)
        elif i == 2:
            item = _array_of(port, constraints + routine.inequalities, routine.equalities)
        else:
            item = new_float(parts[VIOLATION if i else COST])
        if item == 0:
            release(made)
            return 0
        set_item(made, i, item)
    return int(made)


@inlined
def _parts(address: int, points: int, n: int, is_point: bool) -> Any:
    """All parts of a point or a batch, or as for `_usual`."""
    port, slot, values = port_at(address), address_of(_slot()), room_for(n)
    if values == 0:
        return 0
    thread = drop_gil() if n * port.dim >= _WORTH_RELEASING else 0
    counted = call_routine(address, points, n, values, slot)
    if thread != 0:
        take_gil(thread)
    free(values)
    if counted < 0:
        return 0 if counted == FAILED else _DECLINED
    table = doubles_at(slot_at(slot).table)
    raw = _tuple_of(port, table) if is_point else _array_of(port, table, slot_at(slot).rows * n)
    free(slot_at(slot).table)
    if is_point or raw == 0:
        return raw
    result = call_with(port.from_table, raw)
    release(raw)
    return result


@inlined
def _usual(address: int, argument: int) -> Any:
    """The value of a point or the values of a batch; 0 after an exception.

    It declines, with nothing counted, if the run is over or the argument is not a contiguous
    float64 array of the right shape.
    """
    x = array_at(argument)
    port = port_at(address)
    if x.type != port.ndarray or x.dtype != port.float64:
        return _DECLINED
    if x.flags & _CONTIGUOUS_AND_ALIGNED != _CONTIGUOUS_AND_ALIGNED:
        return _DECLINED
    shape = _shape_at(x.shape)
    is_point = x.ndim == 1 and shape.first == port.dim
    if not is_point and (x.ndim != 2 or shape.second != port.dim):
        return _DECLINED
    if port.evaluation:
        return _parts(address, x.data, 1 if is_point else shape.first, is_point)
    if is_point:
        value = _one_double()
        counted = call(address, x.data, 1, address_of(value))
        if counted == FAILED:
            return 0
        return _DECLINED if counted == FINISHED else new_float(value[0])
    n = shape.first
    values = new_array(port.empty, n)
    if values == 0:
        return 0
    points, out = x.data, array_at(values).data
    thread = drop_gil() if n * port.dim >= _WORTH_RELEASING else 0
    counted = call(address, points, n, out)
    if thread != 0:
        take_gil(thread)
    if counted >= 0:
        return values
    release(values)
    return 0 if counted == FAILED else _DECLINED


@export
def method(holder: int, arguments: int, n: int, names: int) -> Any:
    """A call of the port in the array `holder`. What it declines goes to the port's fallback.

    Without a fallback the answer is then False.
    """
    address = array_at(holder).data
    value = _usual(address, _arguments_at(arguments).first) if n == 1 and names == 0 else _DECLINED
    if value != _DECLINED:
        return value
    fallback = port_at(address).fallback
    return forward(fallback, arguments, n, names) if fallback else new_bool(0)
