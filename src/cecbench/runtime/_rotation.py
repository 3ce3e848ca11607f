"""Cut a matrix into the panels that `kernels/simd/_panels.py` multiplies by.

Most of the organisers' matrices are block-diagonal under a permutation. Leaving out the zeros
keeps every bit, since each row is still summed from left to right.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from cecbench.common import OCTET, OCTETS_AT_ONCE, ROWS_AT_ONCE, UNFUSED, Array
from cecbench.kernels import PAD, padded

Rows = list[int]


def _blocks(used: np.ndarray) -> list[Rows]:
    """The rows, grouped by the first column that they use."""
    blocks: dict[int, Rows] = {}
    for row, first in enumerate(used.argmax(axis=1).tolist()):
        blocks.setdefault(first, []).append(row)
    return list(blocks.values())


def _joined(blocks: Sequence[Rows], most: int) -> list[Rows]:
    """Neighbouring blocks joined, while they fit so many rows."""
    joined: list[Rows] = [[]]
    for block in sorted(blocks, key=len):
        if joined[-1] and len(joined[-1]) + len(block) > most:
            joined.append([])
        joined[-1] += block
    return joined


def _cut(rows: Rows, most: int, unit: int = 1) -> list[Rows]:
    """The fewest pieces of at most so many units, of nearly equal size."""
    units = padded(len(rows), unit) // unit
    count = -(-units // most)
    return [rows[units * i // count * unit : units * (i + 1) // count * unit] for i in range(count)]


def as_words(values: ArrayLike) -> Array:
    """Whole numbers as 32-bit words, two to a constant."""
    words = np.asarray(values, np.int32)
    return np.frombuffer(words.tobytes() + bytes(len(words) % 2 * 4))


def _packed(
    matrix: Array, used: np.ndarray, panels: Sequence[tuple[Rows, Rows]], fused: bool
) -> tuple[Array, Array]:
    """The plan and the coefficients, from each panel's rows and places."""
    plan, coefficients = [], []
    for rows, places in panels:
        columns = np.flatnonzero(used[rows].any(axis=0))
        plan += [len(places) + UNFUSED * (not fused), len(columns), *places, *columns.tolist()]
        coefficients.append(matrix[rows].T[columns].ravel())
    return as_words([*plan, 0]), np.concatenate(coefficients)


def _filled(rows: Rows, size: int) -> Rows:
    return rows + rows[-1:] * (size - len(rows))


def _for_a_point(used: np.ndarray, blocks: Sequence[Rows]) -> tuple[list[tuple[Rows, Rows]], Rows]:
    """The panels, and where each row then lies; no places if the rows stay in their order."""
    n, groups = len(used), _joined(blocks, OCTET)
    # Putting the rows back in order costs about as much as two octets of every column.
    work = sum(padded(len(rows), OCTET) * int(used[rows].any(axis=0).sum()) for rows in groups)
    in_order = padded(n, OCTET) * n <= work + 2 * OCTET * n
    panels, order = [], [0] * padded(n)
    start = 0
    for group in [list(range(n))] if in_order else groups:
        for rows in _cut(group, OCTETS_AT_ONCE[-1], OCTET):
            size = padded(len(rows), OCTET)
            panels.append((_filled(rows, size), list(range(start, start + size, OCTET))))
            for place, row in enumerate(rows, start):
                order[row] = place
            start += size
    return panels, [] if in_order else order


def constants_of(matrix: Array, fused: bool) -> tuple[Array, bool]:
    """The constants of `rotate`, and whether any zero is left out.

    Five words come first. They give the start of a lone point's plan, coefficients and order (0
    for none), and of a batch's plan and coefficients.
    """
    used = matrix != 0
    used[0] |= ~used.any(axis=0)  # a coordinate that no row reads must still pass on its NaN
    blocks = _blocks(matrix != 0)
    lone, order = _for_a_point(used, blocks)
    pieces = (
        _filled(rows, ROWS_AT_ONCE[0])
        for block in _joined(blocks, ROWS_AT_ONCE[0])
        for rows in _cut(block, ROWS_AT_ONCE[-1])
    )
    batch = [(rows, rows) for rows in pieces]
    parts = [
        *_packed(matrix, used, lone, fused),
        as_words(order),
        *_packed(matrix, used, batch, fused),
    ]
    starts = np.cumsum([PAD, *(padded(len(part)) for part in parts)])
    constants = np.zeros(starts[-1])
    constants[:3] = as_words(
        [start if len(p) else 0 for start, p in zip(starts, parts, strict=False)]
    )
    for start, part in zip(starts, parts, strict=False):
        constants[start : start + len(part)] = part
    return constants, len(blocks) > 1


def shared_constants_of(matrix: Array) -> Array:
    """The constants of `rotate_each`, for a matrix of at least PAD rows."""
    size = len(matrix)
    panels = (matrix[min(row, size - PAD) :][:PAD].T.ravel() for row in range(0, size, PAD))
    return np.concatenate([np.full(PAD, float(size)), *panels])
