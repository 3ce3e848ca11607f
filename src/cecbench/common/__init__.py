"""Small things that every room needs: type aliases, limits, checks on arguments and errors."""

from cecbench.common._beacon import Beacon
from cecbench.common._checks import (
    Numbers,
    check_label,
    counted,
    one_line,
    parse_numbers,
    require,
    spans,
    unknown,
    whole,
)
from cecbench.common._limits import (
    MAX_BLOCK_DIM,
    MAX_BUDGET,
    MAX_DIM,
    MAX_LABEL,
    OCTET,
    OCTETS_AT_ONCE,
    ROWS_AT_ONCE,
    UNFUSED,
)
from cecbench.common._processor import processor
from cecbench.common._signals import RunFinished, RunWarning, explain_wait, in_notebook, warn_of_run
from cecbench.common._system import (
    NO_FORK,
    WORKERS,
    cache_folder,
    can_start_python,
    memory_shortfall,
)
from cecbench.common._types import Array

__all__ = [
    "MAX_BLOCK_DIM",
    "MAX_BUDGET",
    "MAX_DIM",
    "MAX_LABEL",
    "NO_FORK",
    "OCTET",
    "OCTETS_AT_ONCE",
    "ROWS_AT_ONCE",
    "UNFUSED",
    "WORKERS",
    "Array",
    "Beacon",
    "Numbers",
    "RunFinished",
    "RunWarning",
    "cache_folder",
    "can_start_python",
    "check_label",
    "counted",
    "explain_wait",
    "in_notebook",
    "memory_shortfall",
    "one_line",
    "parse_numbers",
    "processor",
    "require",
    "spans",
    "unknown",
    "warn_of_run",
    "whole",
]
