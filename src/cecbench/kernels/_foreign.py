"""The entries for optimizers in other languages: C functions that take their caller's structure."""

import math
from typing import Any

from cecbench.kernels._calling import call, call_routine, port_at, slot_at
from cecbench.kernels._counting import tally_at
from cecbench.kernels._layout import FAILED, FOREIGN, FOREIGN_STATE, RUNNING
from cecbench.kernels._python import ensure_gil, fetch_error, free, restore_gil
from cecbench.kernels._routines import routine_at
from cecbench.kernels.simd import address_of, doubles_at, export, inlined, stack, structure

_foreign_at, _state_at = structure(FOREIGN), structure(FOREIGN_STATE)
_slot = stack(2)


@inlined
def _outcome(address: int, counted: int, numbers: int, size: int) -> int:
    """Whether the run goes on. The first exception is set aside, and ends it."""
    state = _state_at(address)
    if counted == FAILED and not state.failed:
        gil = ensure_gil()
        state.failed = 1
        fetch_error(address, address + 8, address + 16)
        restore_gil(gil)
    for i in range(size if counted < 0 else 0):
        doubles_at(numbers)[i] = math.inf
    return int(state.failed == 0 and tally_at(port_at(state.port).tally).stop == RUNNING)


@export
def foreign_values(foreign: int, points: int, n: int, values: int) -> int:
    """Count n points and write their values. Gives whether the run goes on."""
    address = _foreign_at(foreign).state
    state = _state_at(address)
    counted = FAILED if state.failed or n <= 0 else call(state.port, points, n, values)
    return _outcome(address, counted if n > 0 else 0, values, n)


@inlined
def _spread(rows: Any, width: int, table: Any, parts: int, n: int) -> None:
    """Turn a table, which has a row for each part, into a row for each point."""
    for i in range(n - 1, -1, -1):  # backwards, since a table of one row may lie in the rows
        for k in range(width - 1, -1, -1):
            rows[i * width + k] = table[k * n + i] if k < parts else 0.0


@export
def foreign_parts(foreign: int, points: int, n: int, rows: int, width: int) -> int:
    """As `foreign_values`, with a row of `width` parts for each point."""
    head = _foreign_at(foreign)
    state, slot = _state_at(head.state), address_of(_slot())
    if state.failed or n <= 0 or width <= 0:
        return _outcome(head.state, FAILED if state.failed else 0, rows, max(n, 0) * width)
    if not state.constrained:
        counted = call(state.port, points, n, rows)
        _spread(doubles_at(rows), width, doubles_at(rows), 1, n)
        return _outcome(head.state, counted, rows, n * width)
    counted = call_routine(state.port, points, n, rows, slot)
    if counted >= 0:
        routine = routine_at(port_at(state.port).routine)
        head.inequalities, head.equalities = routine.inequalities, routine.equalities
        _spread(doubles_at(rows), width, doubles_at(slot_at(slot).table), slot_at(slot).rows, n)
        free(slot_at(slot).table)
    return _outcome(head.state, counted, rows, n * width)
