"""Formulas that are no vector kernels, but plain numba functions in modules of their own.

Such a module is imported, and its function compiled and kept on disk, at that function's first use.
"""

import importlib
from collections.abc import Callable
from typing import Any

import numpy as np

from cecbench.runtime import Routine, Traits
from cecbench.suites._spec import Site


def traits_of(at: Site, *, only_finite: bool = False) -> Traits:
    """Those that a function's row gives its routine."""
    spec = at.spec
    rows = (
        tuple(np.broadcast_to(row, at.dim).astype(float).tolist())
        for row in (spec.steps, *spec.box)
    )
    return Traits(
        steps=tuple(rows) if spec.steps else (), counts=spec.counts, only_finite=only_finite
    )


def routine(module: str, maker: str, *arguments: Any) -> Callable[[Site], Routine]:
    """The formula that a function of a module below `suites` makes, from the site and arguments.

    That function gives the objective, or a tuple of the objective and the constraints.
    """

    def formula(at: Site) -> Routine:
        made = getattr(importlib.import_module(f"{__package__}.{module}"), maker)(at, *arguments)
        # Compiled code is kept under this name, so it must tell the variants apart.
        name = f"{at.archive} F{at.spec.number} {at.spec.data or ''}".strip()
        objective, constraints = made if isinstance(made, tuple) else (made, None)
        return Routine(name, at.dim, objective, constraints, traits=traits_of(at))

    return formula
