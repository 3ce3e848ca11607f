"""Small things that every room needs: type aliases, limits and checks on arguments."""

from cecbench.common._checks import require, spans, unknown, whole
from cecbench.common._finished import RunFinished
from cecbench.common._limits import MAX_BUDGET, MAX_DIM
from cecbench.common._processor import processor
from cecbench.common._types import Array

__all__ = [
    "MAX_BUDGET",
    "MAX_DIM",
    "Array",
    "RunFinished",
    "processor",
    "require",
    "spans",
    "unknown",
    "whole",
]
