"""Formulas that are no vector kernels, but plain numba functions in modules of their own.

Such a module is imported, and its function compiled and kept on disk, at that function's first use.
"""

import importlib
from collections.abc import Callable
from typing import Any

from cecbench.runtime import Routine
from cecbench.suites._spec import Site


def routine(module: str, maker: str, *arguments: Any) -> Callable[[Site], Routine]:
    """The formula that a function of a module below `suites` makes, from the site and arguments.

    That function gives the objective, or a tuple of the objective and the constraints.
    """

    def formula(at: Site) -> Routine:
        made = getattr(importlib.import_module(f"{__package__}.{module}"), maker)(at, *arguments)
        # Compiled code is kept under this name, so it must tell the variants apart.
        name = f"{at.archive} F{at.spec.number} {at.spec.data or ''}".strip()
        return Routine(name, at.dim, *(made if isinstance(made, tuple) else [made]))

    return formula
