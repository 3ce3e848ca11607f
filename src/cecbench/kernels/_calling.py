"""One call at a port: evaluate its points, and count them if it has a tally."""

import math

import numpy as np

from cecbench.kernels._counting import claim, count, give_back, tally_at
from cecbench.kernels._layout import FAILED, FINISHED, PORT, RUNNING
from cecbench.kernels._python import free, room_for
from cecbench.kernels._remembering import evaluate_at
from cecbench.kernels._routines import evaluate_routine, round_points, routine_at, rows_of
from cecbench.kernels.simd import copy, doubles_at, export, inlined, structure

port_at = structure(PORT)
#: Where a call leaves the address of its table of parts, and the number of its rows.
slot_at = structure(np.dtype([("table", "i8"), ("rows", "i8")]))


@inlined
def _fill_up(address: int, rows: int, done: int, n: int) -> None:
    """Points past the end of a run are infinite in each row."""
    for k in range(rows if done < n else 0):
        for i in range(done, n):
            doubles_at(address)[k * n + i] = math.inf


@export
def call_routine(address: int, points: int, n: int, values: int, slot: int) -> int:
    """`call` for a routine. It evaluates only what is counted, and counts all that it evaluates.

    With constraints a slot may be given. If the call succeeds, its table must go to `hand_over`.
    """
    port, allowed, rounded = port_at(address), n, 0
    routine = routine_at(port.routine)
    if port.tally:
        if tally_at(port.tally).stop != RUNNING:
            return FINISHED
        allowed = claim(port.tally, n)
        if allowed == 0 < n:  # other threads are making the last evaluations
            return FINISHED
    went_well, done, table = False, 0, 0
    if routine.steps:
        rounded = room_for(allowed * port.dim)
        round_points(port.routine, points, allowed if rounded else 0, rounded)
        points = rounded
    if points or not routine.steps:
        went_well, done, table = evaluate_routine(port.routine, points, allowed, values, n)
    counted = count(port.tally, points, done, values, table, n) if port.tally else done
    if port.tally and not went_well:
        give_back(port.tally, allowed - done)
    if rounded:
        free(rounded)
    _fill_up(values, 1, done, n)
    if slot and went_well and counted >= 0:
        slot_at(slot).table, slot_at(slot).rows = table, rows_of(routine)
        _fill_up(table, rows_of(routine), counted, n)
    elif table:
        free(table)
    return counted if went_well else FAILED


@export
def hand_over(slot: int, n: int, target: int) -> int:
    """Copy the table of n points in a slot, unless the target is 0, and free it."""
    held = slot_at(slot)
    if target:
        copy(doubles_at(target), doubles_at(held.table), held.rows * n)
    free(held.table)
    return 0


@export
def call(address: int, points: int, n: int, values: int) -> int:
    """Write the values of n points. Gives how many were counted, or FINISHED or FAILED."""
    port = port_at(address)
    if port.routine:
        return call_routine(address, points, n, values, 0)
    run = tally_at(port.tally)
    if port.tally and run.stop != RUNNING:
        return FINISHED
    evaluate_at(port, points, min(n, run.budget - run.evaluations) if port.tally else n, values)
    return count(port.tally, points, n, values, 0, 0) if port.tally else n
