"""The recorder's compiled half. Every evaluation, from any caller, is counted by `count`."""

import math
from typing import Any

from numba.cpython.unsafe.numbers import leading_zeros

from cecbench.kernels._layout import (
    BUDGET,
    COST,
    FINISHED,
    RUNNING,
    TALLY,
    TARGET,
    TRACE_BITS,
    TRACE_SLOTS,
    VIOLATION,
)
from cecbench.kernels.simd import (
    WIDTH,
    Doubles,
    address_of,
    any_lane,
    at_least,
    at_most,
    atomic_swap,
    copy,
    doubles_at,
    export,
    inlined,
    load,
    splat,
    structure,
)

_TALLY_WORDS = TALLY.itemsize // 8
tally_at = structure(TALLY)


@inlined
def _lock(address: int) -> None:
    """Spin on a tally's first word. Its holder never waits for the GIL, so this is brief."""
    while atomic_swap(address, 1):
        pass


@inlined
def _leaves_cube(x: Doubles, size: int, lower: float, upper: float) -> bool:
    if size < WIDTH:
        found = False
        for i in range(size):
            found |= (x[i] < lower) | (x[i] > upper)
        return found
    # The two ends overlap the middle, which can then be read in whole cache lines.
    start, end = load(x), load(x + (size - WIDTH))
    least = at_most(at_most(splat(lower), start), end)
    most = at_least(at_least(splat(upper), start), end)
    for k in range((-address_of(x) & 63) >> 3, size - WIDTH, WIDTH):
        chunk = load(x + k)
        least, most = at_most(least, chunk), at_least(most, chunk)
    return any_lane(least < lower) or any_lane(most > upper)


@inlined
def _leaves_box(run: Any, x: Doubles) -> bool:
    """Whether one point lies outside the bounds."""
    if run.box == 0:
        return _leaves_cube(x, run.dim, run.lower, run.upper)
    box, found = doubles_at(run.box), False
    for i in range(run.dim):
        found |= (x[i] < box[i]) | (x[i] > box[run.dim + i])
    return found


@inlined
def _improve(run: Any, levels: Doubles, evaluation: int, value: float) -> None:
    error = value - run.f_opt
    run.best_f = value
    coarseness = max(0, 63 - TRACE_BITS - leading_zeros(evaluation))
    if run.traced == 0 or run.trace_at[run.traced - 1] >> coarseness != evaluation >> coarseness:
        run.traced += 1
    run.trace_at[run.traced - 1] = evaluation
    run.trace_error[run.traced - 1] = error
    if error <= doubles_at(run.rung)[0]:
        pair = doubles_at(run.crossings) + 2 * run.crossed
        pair[0], pair[1] = evaluation, error
        run.crossed += 1
        while error <= doubles_at(run.rung)[0]:
            run.rung += 8
    while run.met < run.steps and error <= levels[run.met]:
        levels[run.steps + run.met] = evaluation
        run.met += 1
    if error <= run.target:
        run.stop = TARGET


@inlined
def _is_better(run: Any, cost: float, violation: float) -> bool:
    """The smaller violation wins, and then the smaller cost. A cost that is NaN comes last."""
    if violation != run.best_violation or violation == math.inf:
        return bool(violation < run.best_violation)
    return bool(cost < run.best_cost or (math.isnan(run.best_cost) and not math.isnan(cost)))


@inlined
def _improve_parts(run: Any, kept: Doubles, evaluation: int, cost: float, violation: float) -> None:
    """After `_improve`. What is kept of a constrained run is laid out by `whole_tally`."""
    if violation == 0 and run.best_violation > 0:
        run.first_feasible = evaluation
    run.best_cost, run.best_violation = cost, violation
    kept[2 * run.slots + run.traced - 1] = violation


@inlined
def _note_parts(run: Any, kept: Doubles, best_x: Doubles) -> None:
    """At a checkpoint."""
    kept[run.reached], kept[run.slots + run.reached] = run.best_cost, run.best_violation
    for i in range(run.dim if run.keeps_points else 0):
        kept[2 * run.slots + TRACE_SLOTS + run.reached * run.dim + i] = best_x[i]


@inlined
def _next_to_look_at(f: Doubles, row: int, last: int, best: float) -> int:
    """Most rows change nothing."""
    while row < last and f[row] >= best:
        row += 1
    return row


@inlined
def _advance(run: Any, x: Doubles, f: Doubles, n: int) -> None:
    """Add n rows to the count, and to the history if the run has one."""
    if run.evaluations == 0 and n > 0:
        run.first_error = f[0] - run.f_opt
    if run.history_x:
        copy(doubles_at(run.history_x) + run.evaluations * run.dim, x, n * run.dim)
        copy(doubles_at(run.history_f) + run.evaluations, f, n)
    run.evaluations += n
    run.largest_batch = max(run.largest_batch, n)
    if run.stop == RUNNING and run.evaluations == run.budget:
        run.stop = BUDGET


@export
def count(tally: int, points: int, n: int, values: int, table: int, stride: int) -> int:
    """Count rows in order until the run ends, and give how many; FINISHED if it had ended.

    The values of the other rows, and those that are NaN, become infinity. With constraints the
    points come with their table of parts, and without it is 0.
    """
    run, x, f = tally_at(tally), doubles_at(points), doubles_at(values)
    _lock(tally)
    if run.stop != RUNNING:
        atomic_swap(tally, 0)
        return FINISHED
    dim, before = run.dim, run.evaluations
    checkpoints = doubles_at(tally) + _TALLY_WORDS  # see `whole_tally`
    errors = checkpoints + (run.slots + 1)
    levels = errors + run.slots
    best_x = levels + 2 * run.steps
    costs, violations = doubles_at(table) + COST * stride, doubles_at(table) + VIOLATION * stride
    due = int(checkpoints[run.reached]) - before
    allowed = min(n, run.budget - before)
    strays = run.box != 0 or _leaves_cube(x, allowed * dim, run.lower, run.upper)
    row, best_row = 0, -1
    while row < allowed and run.stop == RUNNING:
        end, best = min(allowed, due), run.best_f
        if not strays and table == 0:
            row = _next_to_look_at(f, row, end - 1, best)
        outside = strays and _leaves_box(run, x + row * dim)
        run.outside += outside
        if math.isnan(f[row]):
            f[row] = math.inf
            run.nans += 1
        elif not (outside and run.strict) and (
            _is_better(run, costs[row], violations[row]) if table else f[row] < best
        ):
            best_row = row
            _improve(run, levels, before + row + 1, f[row])
            if table:
                _improve_parts(run, best_x + dim, before + row + 1, costs[row], violations[row])
        row += 1
        while due == row:
            errors[run.reached] = run.best_f - run.f_opt
            if table:
                _note_parts(run, best_x + dim, best_x if best_row < 0 else x + best_row * dim)
            run.reached += 1
            due = int(checkpoints[run.reached]) - before
    if best_row >= 0:
        copy(best_x, x + best_row * dim, dim)
    _advance(run, x, f, row)
    atomic_swap(tally, 0)
    for surplus in range(row, n):
        f[surplus] = math.inf
    return row


@inlined
def claim(tally: int, n: int) -> int:
    """Set aside up to n evaluations, so that no thread begins one that will not be counted."""
    run = tally_at(tally)
    _lock(tally)
    taken = max(run.claimed, run.evaluations)
    allowed: int = min(n, run.budget - taken)
    run.claimed = taken + allowed
    atomic_swap(tally, 0)
    return allowed


@inlined
def give_back(tally: int, n: int) -> None:
    """Undo the claim to n evaluations that were not made."""
    _lock(tally)
    tally_at(tally).claimed -= n
    atomic_swap(tally, 0)


@export
def snapshot(tally: int, twin: int, words: int) -> int:
    """Copy a tally, all but its lock, while no thread is counting."""
    _lock(tally)
    copy(doubles_at(twin) + 1, doubles_at(tally) + 1, words - 1)
    atomic_swap(tally, 0)
    return 0
