"""What numba compiles: formulas, transforms, the evaluator and the counting.

Importing this gives only the layout that Python shares with that code, and needs no numba.
"""

from typing import Any

from cecbench.kernels._layout import (
    BUDGET,
    PAD,
    PANEL,
    PORT,
    PROGRAM,
    RUNNING,
    STEP,
    STREAM,
    TALLY,
    TARGET,
    WORKSPACE,
    Op,
    padded,
)

__all__ = [
    "BUDGET",
    "PAD",
    "PANEL",
    "PORT",
    "PROGRAM",
    "RUNNING",
    "STEP",
    "STREAM",
    "TALLY",
    "TARGET",
    "WORKSPACE",
    "Op",
    "compile_exports",
    "padded",
]


def compile_exports() -> dict[str, Any]:
    """Compile the kernels, and give their C functions by symbol."""
    from cecbench.kernels import _entry  # noqa: F401 (importing it compiles every export)
    from cecbench.kernels.simd import EXPORTS

    return EXPORTS
