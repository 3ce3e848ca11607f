"""What numba compiles: formulas, transforms, the evaluator and the counting.

Importing this gives only the layout that Python shares with that code, and needs no numba.
"""

from collections.abc import Callable
from typing import Any

from cecbench.kernels._layout import (
    BUDGET,
    COST,
    FAILED,
    FINISHED,
    FIRST_CONSTRAINT,
    FOREIGN,
    FOREIGN_STATE,
    LONE_WORKSPACE,
    MOST_PIECES,
    PAD,
    PENALTY,
    PIECE,
    PORT,
    PROGRAM,
    ROUTINE,
    RUNNING,
    STEP,
    STEPPED,
    STREAM,
    TALLY,
    TARGET,
    TOLERANCE,
    UNKNOWN,
    VIOLATION,
    WORKSPACE,
    Op,
    padded,
    value_of,
    whole_tally,
)

__all__ = [
    "BUDGET",
    "COST",
    "FAILED",
    "FINISHED",
    "FIRST_CONSTRAINT",
    "FOREIGN",
    "FOREIGN_STATE",
    "LONE_WORKSPACE",
    "MOST_PIECES",
    "PAD",
    "PENALTY",
    "PIECE",
    "PORT",
    "PROGRAM",
    "ROUTINE",
    "RUNNING",
    "STEP",
    "STEPPED",
    "STREAM",
    "TALLY",
    "TARGET",
    "TOLERANCE",
    "UNKNOWN",
    "VIOLATION",
    "WORKSPACE",
    "Op",
    "exports",
    "padded",
    "value_of",
    "whole_tally",
]


def exports() -> dict[str, Callable[[], Any]]:
    """For each C function, by symbol: what compiles it."""
    from cecbench.kernels import _entry, _foreign  # noqa: F401 (they declare every export)
    from cecbench.kernels.simd import EXPORTS

    return EXPORTS
