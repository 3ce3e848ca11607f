"""Ports: the addresses with which compiled code evaluates a function, and perhaps counts."""

import ctypes
from collections.abc import Callable
from typing import Any

import numpy as np

from cecbench.common import Array
from cecbench.kernels import PORT
from cecbench.runtime._machine import FLOAT64, machine
from cecbench.runtime._program import Program
from cecbench.runtime._routine import Routine
from cecbench.runtime.expression import Node


class Port(np.ndarray):
    """A PORT structure that keeps alive what its addresses point to."""

    owners: tuple[object, ...]


def open_port(code: Program | Routine, stream: np.ndarray | None, tally: np.ndarray | None) -> Port:
    """A port to a program or a routine. It counts if it is given a tally."""
    kind = "routine" if isinstance(code, Routine) else "program"
    pointed_to = {kind: code.header, "stream": stream, "tally": tally}
    pointed_to["memo"] = None if isinstance(code, Routine) else code.new_memo()
    fields = {name: each.ctypes.data for name, each in pointed_to.items() if each is not None}
    fields |= {"dim": code.dim, "call": machine().call, "call_routine": machine().call_routine}
    fields |= {"hand_over": machine().hand_over}
    fields |= {"ndarray": id(np.ndarray), "float64": id(FLOAT64), "empty": machine().empty}
    port = Port((), PORT)
    port[()] = tuple(fields.get(name, 0) for name in PORT.names or ())
    port.owners = (code, *pointed_to.values())
    return port


def builtin(port: Port, **objects: object) -> Callable[[Any], Any]:
    """The port as a builtin function, with further Python objects. See `_entry.method`."""
    code = machine()
    if objects:
        owners, port = (*port.owners, *objects.values()), port.copy()
        port.owners = owners
        for name, each in objects.items():
            port[name] = id(each)
    function: Callable[[Any], Any] = code.bind(ctypes.addressof(code.definition), port, None)
    return function


def value_at(expression: Node, point: Array) -> float:
    """The value of an expression without noise at one contiguous point."""
    return float(builtin(open_port(Program(expression, len(point)), None, None))(point))
