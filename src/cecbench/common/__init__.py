"""Small things that every room needs: type aliases, limits, checks on arguments and errors."""

from cecbench.common._beacon import Beacon
from cecbench.common._checks import (
    Numbers,
    check_label,
    counted,
    flag,
    message_of,
    one_line,
    parse_numbers,
    path_of,
    require,
    spans,
    storable,
    unknown,
    whole,
)
from cecbench.common._guard import guarded
from cecbench.common._limits import (
    MAX_BLOCK_DIM,
    MAX_BUDGET,
    MAX_CONSTRAINTS,
    MAX_DIM,
    MAX_FUNCTIONS,
    MAX_LABEL,
    MAX_RUNS,
    MAX_VARIABLES,
    OCTET,
    OCTETS_AT_ONCE,
    ROWS_AT_ONCE,
    UNFUSED,
)
from cecbench.common._processor import processor
from cecbench.common._signals import (
    RunFinished,
    RunWarning,
    explain_wait,
    in_notebook,
    is_ours,
    warn_of_run,
)
from cecbench.common._staging import folder_made, staging
from cecbench.common._system import (
    NO_FORK,
    WORKERS,
    cache_folder,
    can_start_python,
    memory_shortfall,
)
from cecbench.common._types import Array
from cecbench.common._waiting import attempts

__all__ = [
    "MAX_BLOCK_DIM",
    "MAX_BUDGET",
    "MAX_CONSTRAINTS",
    "MAX_DIM",
    "MAX_FUNCTIONS",
    "MAX_LABEL",
    "MAX_RUNS",
    "MAX_VARIABLES",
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
    "attempts",
    "cache_folder",
    "can_start_python",
    "check_label",
    "counted",
    "explain_wait",
    "flag",
    "folder_made",
    "guarded",
    "in_notebook",
    "is_ours",
    "memory_shortfall",
    "message_of",
    "one_line",
    "parse_numbers",
    "path_of",
    "processor",
    "require",
    "spans",
    "staging",
    "storable",
    "unknown",
    "warn_of_run",
    "whole",
]
