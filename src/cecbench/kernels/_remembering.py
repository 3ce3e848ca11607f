"""Evaluate a large-scale function by renewing only the terms whose variables have changed.

A port keeps a workspace with its last point and that point's terms. A piece's steps give its terms
the same bits as the steps for a whole point do, so a value never depends on the points before it.
"""

from typing import Any

from cecbench.kernels._evaluator import evaluate, program_at
from cecbench.kernels._layout import MEMO, PAD, PIECE
from cecbench.kernels._steps import run_steps
from cecbench.kernels.simd import (
    WIDTH,
    Doubles,
    all_marks,
    atomic_swap,
    doubles_at,
    inlined,
    load,
    mark_changes,
    splat,
    store,
    structure,
)

_PIECE_BYTES = PIECE.itemsize
#: Past this share of the pieces, the steps for a whole point are faster than theirs.
_MOST_RENEWED = 0.6
_memo_at, _piece_at = structure(MEMO), structure(PIECE)


@inlined
def _take_point(program: Any, space: Doubles, x: Doubles) -> int:
    """Put a point in the place of the last, and give the bits of the pieces that it changes."""
    owners, marks = doubles_at(program.owners), splat(0.0)
    for start in range(0, program.dim, WIDTH):
        k = min(start, program.dim - WIDTH)
        new = load(x + k)
        marks = mark_changes(marks, load(space + k), new, load(owners + k))
        store(space + k, new)
    return all_marks(marks)


@inlined
def _renew(program: Any, space: Doubles, changed: int) -> None:
    count = 0
    for i in range(program.count):
        count += changed >> i & 1
    if count > _MOST_RENEWED * program.count:
        run_steps(program, 0, program.finish, space, 1)
        return
    for i in range(program.count):
        if changed >> i & 1:
            piece = _piece_at(program.pieces + i * _PIECE_BYTES)
            run_steps(program, piece.first, piece.end, space, 1)


@inlined
def evaluate_at(port: Any, points: int, n: int, values: int) -> int:
    """Write the values of n points. A thread that finds the memo in use does without it."""
    if port.memo == 0 or atomic_swap(port.memo, 1):
        return evaluate(port.program, port.stream, points, n, values, 0)
    program, memo, space = (
        program_at(port.program),
        _memo_at(port.memo),
        doubles_at(port.memo) + PAD,
    )
    for row in range(n):
        changed = _take_point(program, space, doubles_at(points) + row * program.dim)
        _renew(program, space, changed if memo.is_filled else -1)
        memo.is_filled = 1
        run_steps(program, program.finish, program.length, space, 1)
        doubles_at(values)[row] = space[program.result] + program.bias
    atomic_swap(port.memo, 0)
    return n
