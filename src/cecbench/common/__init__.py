"""Small things that every room needs: type aliases, limits, checks on arguments and errors."""

from cecbench.common._beacon import Beacon
from cecbench.common._checks import one_line, require, spans, unknown, whole
from cecbench.common._limits import (
    MAX_BUDGET,
    MAX_DIM,
    OCTET,
    OCTETS_AT_ONCE,
    ROWS_AT_ONCE,
    UNFUSED,
)
from cecbench.common._processor import processor
from cecbench.common._signals import RunFinished, RunWarning, explain_wait, warn_of_run
from cecbench.common._types import Array

__all__ = [
    "MAX_BUDGET",
    "MAX_DIM",
    "OCTET",
    "OCTETS_AT_ONCE",
    "ROWS_AT_ONCE",
    "UNFUSED",
    "Array",
    "Beacon",
    "RunFinished",
    "RunWarning",
    "explain_wait",
    "one_line",
    "processor",
    "require",
    "spans",
    "unknown",
    "warn_of_run",
    "whole",
]
