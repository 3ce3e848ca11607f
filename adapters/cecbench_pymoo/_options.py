"""pymoo takes any keyword, and ignores many. That would put wrong results under a user's label."""

import importlib
import inspect
from typing import Any

from cecbench.adapting import check_options

_OURS = {"seed", "termination"}
#: Arguments that a class takes, or inherits, and never reads.
_IGNORED = {
    "BRKGA": {"eliminate_duplicates"},
    "DE": {"advance_after_initial_infill"},
    "DIRECT": {"eps", "initial", "sampling", "x0", "n_sample_points"},
    "EPPSO": {"advance_after_initial_infill"},
    "NelderMead": {"init_simplex_scale"},
}
#: Those that a class reads only if it gets constraints natively.
OF_CONSTRAINTS = {"DIRECT": "penalty", "ISRES": "PF", "SRES": "PF"}


def _arguments(*kinds: Any) -> set[str]:
    found = (inspect.signature(base.__init__) for kind in kinds for base in kind.__mro__)
    return {name for each in found for name in each.parameters} - {"self", "args", "kwargs"}


def _of_pycma() -> set[str]:
    """pymoo sets the seed and the bounds itself."""
    return set(importlib.import_module("cma").CMAOptions()) - {"seed", "bounds"}


def check(kind: Any, options: dict[str, Any]) -> None:
    """Raise ValueError for an option that would do nothing."""
    name = next(k.__name__ for k in kind.__mro__ if k.__module__.startswith("pymoo."))
    known = _arguments(kind)
    if name == "DE":  # it hands its other options to its variant
        known |= _arguments(importlib.import_module("pymoo.algorithms.soo.nonconvex.de").Variant)
    if "initial" in known:
        known.add("x0")
    if name == "SimpleCMAES":
        for option in options.keys() & _of_pycma() - known:
            raise ValueError(
                f"pymoo's {name} ignores {option!r}; write opts={{{option!r}: {options[option]!r}}}"
            )
        check_options(f"opts for pymoo's {name}", options.get("opts") or {}, _of_pycma())
    elif "CMAES" in name:
        known |= _of_pycma()
    check_options(f"pymoo's {name}", options, known, _OURS, _IGNORED.get(name, ()))
    kind(**options)
