"""The Python side of the kernels: expressions, programs, the build, its cache and the linking.

It needs no numba, apart from the module `numba_type` and the build's own process.
"""

from cecbench.runtime import expression
from cecbench.runtime._cache import cached, compiled
from cecbench.runtime._machine import (
    count,
    machine,
    new_stream,
    open_port,
    snapshot,
    value_at,
)
from cecbench.runtime._points import DirectCall, any_input, checked, doubles
from cecbench.runtime._program import Program
from cecbench.runtime._tally import (
    fill_tally,
    head_of,
    keep_history,
    new_tally,
    read_first_tally,
    read_tally,
)

__all__ = [
    "DirectCall",
    "Program",
    "any_input",
    "cached",
    "checked",
    "compiled",
    "count",
    "doubles",
    "expression",
    "fill_tally",
    "head_of",
    "keep_history",
    "machine",
    "new_stream",
    "new_tally",
    "open_port",
    "read_first_tally",
    "read_tally",
    "snapshot",
    "value_at",
]
