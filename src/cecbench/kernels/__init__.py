"""What numba compiles: formulas, transforms, the evaluator and the counting.

Importing this gives only the layout that Python shares with that code, and needs no numba.
"""

from collections.abc import Callable
from typing import Any

from cecbench.kernels._layout import (
    BUDGET,
    FAILED,
    FINISHED,
    LONE_WORKSPACE,
    MOST_PIECES,
    PAD,
    PIECE,
    PORT,
    PROGRAM,
    ROUTINE,
    RUNNING,
    STEP,
    STREAM,
    TALLY,
    TARGET,
    WORKSPACE,
    Op,
    padded,
    whole_tally,
)

__all__ = [
    "BUDGET",
    "FAILED",
    "FINISHED",
    "LONE_WORKSPACE",
    "MOST_PIECES",
    "PAD",
    "PIECE",
    "PORT",
    "PROGRAM",
    "ROUTINE",
    "RUNNING",
    "STEP",
    "STREAM",
    "TALLY",
    "TARGET",
    "WORKSPACE",
    "Op",
    "exports",
    "padded",
    "whole_tally",
]


def exports() -> dict[str, Callable[[], Any]]:
    """For each C function, by symbol: what compiles it."""
    from cecbench.kernels import _entry  # noqa: F401 (importing it declares every export)
    from cecbench.kernels.simd import EXPORTS

    return EXPORTS
