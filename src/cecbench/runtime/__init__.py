"""The Python side of the kernels: expressions, programs, the build, its cache and the linking.

It needs no numba, apart from the module `numba_type` and the build's own process.
"""

from cecbench.runtime import expression
from cecbench.runtime._cache import cached
from cecbench.runtime._machine import (
    builtin,
    count,
    machine,
    new_stream,
    open_port,
    snapshot,
    value_at,
)
from cecbench.runtime._points import checked, convert_and_call, doubles
from cecbench.runtime._program import Program
from cecbench.runtime._tally import fill_tally, new_tally, read_first_tally, read_tally

__all__ = [
    "Program",
    "builtin",
    "cached",
    "checked",
    "convert_and_call",
    "count",
    "doubles",
    "expression",
    "fill_tally",
    "machine",
    "new_stream",
    "new_tally",
    "open_port",
    "read_first_tally",
    "read_tally",
    "snapshot",
    "value_at",
]
