"""A run's constraints in SciPy's form, and which of its optimizers get them."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy.optimize import NonlinearConstraint

from cecbench import Evaluation
from cecbench.adapting import NATIVE, TOLERANCE, VALUE, Array, form_of

#: The methods of `minimize` that follow constraints.
_FOLLOWING = ("slsqp", "cobyla", "cobyqa", "trust-constr")
#: Local methods end just outside a limit, so they are asked to keep this far within it.
_MARGIN = 1e-6


def is_form(options: Mapping[str, Any]) -> bool:
    """Whether the option `constraints` names a form, and holds none of the user's own."""
    return isinstance(options.get("constraints"), str)


def form_for(name: str, options: Mapping[str, Any], chosen: object) -> str:
    """The form in which an optimizer gets constraints, or ValueError if it would ignore them."""
    local = options if name == "minimize" else options.get("minimizer_kwargs") or {}
    method = local.get("method") or "SLSQP"
    is_local = name in ("minimize", "shgo") and str(method).lower() in _FOLLOWING
    form = form_of(chosen, NATIVE if is_local else VALUE)
    may_follow = (
        is_local or name == "differential_evolution" or (name == "minimize" and callable(method))
    )
    if chosen == NATIVE and not may_follow:
        what = method if name in ("minimize", "shgo") else name
        raise ValueError(f"SciPy's {what} would ignore constraints; give it constraints='value'")
    return form if may_follow else VALUE


def for_local_methods(parts: Callable[[Array], Evaluation], x0: Array) -> list[Any]:
    """The inequalities with a margin, and the equalities. It counts x0 to see which there are."""
    _, g, h, _ = parts(x0)
    found = [NonlinearConstraint(lambda x: parts(x).g.copy(), -np.inf, -_MARGIN)] if len(g) else []
    if 0 < len(h) <= len(x0):
        found.append(NonlinearConstraint(lambda x: parts(x).h.copy(), 0, 0))
    elif len(h):  # SLSQP refuses more equalities than variables
        band = TOLERANCE - _MARGIN
        found.append(NonlinearConstraint(lambda x: parts(x).h.copy(), -band, band))
    return found


def for_ranking(parts: Callable[[Array], Evaluation]) -> list[Any]:
    """Each g and each abs(h) - 1e-4. A population never meets an exact equality."""

    def joined(x: Array) -> Array:
        _, g, h, _ = parts(x)
        return np.append(g, np.abs(h) - TOLERANCE)

    return [NonlinearConstraint(joined, -np.inf, 0)]
