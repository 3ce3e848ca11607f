"""Formulas that are no vector kernels, but plain numba functions in modules of their own.

Such a module is imported, and its function compiled and kept on disk, at that function's first use.
"""

import importlib
from collections.abc import Callable
from typing import Any

import numpy as np

from cecbench.runtime import Routine, Traits
from cecbench.runtime.terms import OnLanes, Terms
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


def _found(module: str, name: str) -> Any:
    return getattr(importlib.import_module(f"{__package__}.{module}"), name)


def _name(at: Site) -> str:
    """Compiled code is kept under this name, so it must tell the variants apart."""
    return f"{at.archive} F{at.spec.number} {at.spec.data or ''}".strip()


def routine(module: str, maker: str, *arguments: Any) -> Callable[[Site], Routine]:
    """The formula that a function of a module below `suites` makes, from the site and arguments.

    That function gives the objective, or a tuple of the objective and the constraints.
    """

    def formula(at: Site) -> Routine:
        made = _found(module, maker)(at, *arguments)
        objective, constraints = made if isinstance(made, tuple) else (made, None)
        return Routine(_name(at), at.dim, objective, constraints, traits=traits_of(at))

    return formula


def with_constraints(module: str, name: str, *arguments: Any) -> Callable[[Site], Routine]:
    """A formula that gives the cost and both kinds of constraint at once, if it has any.

    The name is that of the compiled function, or of a plain one that makes it as for `routine`.
    """

    def formula(at: Site) -> Routine:
        found = _found(module, name)
        code = found if hasattr(found, "py_func") else found(at, *arguments)
        if not at.spec.constrained:
            return Routine(_name(at), at.dim, code)
        return Routine(_name(at), at.dim, code, True, True, traits=traits_of(at, only_finite=True))

    return formula


def on_lanes(terms_at: Callable[[Site], Terms]) -> Callable[[Site], Routine]:
    """A formula with constraints that is written in terms, and needs no compiling."""
    return lambda at: OnLanes(_name(at), at.dim, terms_at(at), traits_of(at, only_finite=True))
