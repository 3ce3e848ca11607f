"""The Python side of the kernels: expressions, programs, the build, its cache and the linking.

It needs numba only in the build's own process, and to meet users' compiled code.
"""

from cecbench.kernels import PENALTY, TOLERANCE
from cecbench.runtime import expression
from cecbench.runtime._cache import cached, compiled
from cecbench.runtime._for_loops import LN2, log, quick_exp, sin_turns
from cecbench.runtime._machine import (
    count,
    machine,
    new_stream,
    snapshot,
)
from cecbench.runtime._parts import (
    Evaluation,
    decoded,
    joined,
    parts_call,
    single_values,
    without_constraints,
)
from cecbench.runtime._points import DirectCall, any_input, checked, doubles
from cecbench.runtime._ports import open_port, value_at
from cecbench.runtime._program import Program
from cecbench.runtime._routine import Routine, Traits
from cecbench.runtime._tally import (
    fill_tally,
    head_of,
    keep_crossings,
    keep_history,
    key_of,
    new_tally,
    read_tally,
)

__all__ = [
    "LN2",
    "PENALTY",
    "TOLERANCE",
    "DirectCall",
    "Evaluation",
    "Program",
    "Routine",
    "Traits",
    "any_input",
    "cached",
    "checked",
    "compiled",
    "count",
    "decoded",
    "doubles",
    "expression",
    "fill_tally",
    "head_of",
    "joined",
    "keep_crossings",
    "keep_history",
    "key_of",
    "log",
    "machine",
    "new_stream",
    "new_tally",
    "open_port",
    "parts_call",
    "quick_exp",
    "read_tally",
    "sin_turns",
    "single_values",
    "snapshot",
    "value_at",
    "without_constraints",
]
