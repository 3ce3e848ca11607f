"""The formulas that are no vector kernels, as plain numba functions with a module for each family.

Only `_tables` is imported with the suites. Each other module is imported, and its function
compiled and kept on disk, when that function is first used.
"""

import importlib
from collections.abc import Callable
from typing import Any

from cecbench.runtime import Routine
from cecbench.suites._routines._tables import table
from cecbench.suites._spec import Site

__all__ = ["routine", "table"]


def routine(module: str, maker: str, *arguments: Any) -> Callable[[Site], Routine]:
    """The formula that a function of one of these modules makes, from the site and arguments."""

    def formula(at: Site) -> Routine:
        make = getattr(importlib.import_module(f"{__name__}._{module}"), maker)
        # Compiled code is kept under this name, so it must tell the variants apart.
        name = f"{at.archive} F{at.spec.number} {at.spec.data or ''}".strip()
        return Routine(name, at.dim, make(at, *arguments))

    return formula
