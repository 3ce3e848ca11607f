"""Refuse the options that SciPy would ignore, or that would lose the count, at any depth."""

import contextlib
import inspect
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from scipy import optimize

from cecbench import RunFinished
from cecbench.adapting import check_options, unknown

NAMES = ("basinhopping", "differential_evolution", "direct", "dual_annealing", "minimize", "shgo")
#: The methods of `minimize` that need no derivatives: their options that limit the effort, and
#: whether they take bounds.
LOCAL = {
    "nelder-mead": (("maxiter", "maxfev"), True),
    "powell": (("maxiter", "maxfev"), True),
    "l-bfgs-b": (("maxiter", "maxfun"), True),
    "tnc": (("maxfun",), True),
    "cobyla": (("maxiter",), True),
    "cobyqa": (("maxiter", "maxfev"), True),
    "slsqp": (("maxiter",), True),
    "trust-constr": (("maxiter",), True),
    "bfgs": (("maxiter",), False),
    "cg": (("maxiter",), False),
}
#: Options that the adapter owns. Worker processes would count on copies of the recorder.
_RESERVED = {"func", "fun", "bounds", "args", "rng", "seed", "workers", "vectorized", "callback"}
#: What shgo reads of its `options`. Of its local method's it keeps only `ftol`.
_SHGO = {
    *("minimize_every_iter", "maxiter", "maxfev", "maxev", "maxtime", "f_min", "f_tol", "minhgrd"),
    *("symmetry", "local_iter", "infty_constraints", "disp", "jac", "hess", "hessp", "ftol"),
}


def names_in(options: Mapping[str, Any]) -> Iterator[str]:
    """The names of some options, at any depth."""
    for key, value in options.items():
        yield key
        if isinstance(value, Mapping):
            yield from names_in(value)


def _parameters(name: str) -> set[str]:
    return set(inspect.signature(getattr(optimize, name)).parameters)


def _stop(*_: Any) -> float:
    raise RunFinished


def _check_local(settings: Mapping[str, Any]) -> None:
    """`minimize` warns of what its method will not use, before the first evaluation."""
    method = settings.get("method") or "L-BFGS-B"
    if callable(method):
        return
    if str(method).lower() not in LOCAL:
        raise unknown("derivative-free method of SciPy's minimize", str(method), LOCAL)
    kept = {k: settings[k] for k in settings.keys() & {"options", "jac", "hess", "hessp"}}
    with warnings.catch_warnings(record=True) as caught, contextlib.suppress(Exception):
        warnings.simplefilter("always")
        optimize.minimize(_stop, np.ones(2), method=method, **kept)
    for warning in caught:
        if any(words in str(warning.message) for words in ("Unknown", "does not use")):
            raise ValueError(f"SciPy's {method} would ignore a setting: {warning.message}")


def check(name: str, options: Mapping[str, Any]) -> None:
    """Raise ValueError unless this optimizer exists and would use all these options."""
    if name not in NAMES:
        raise unknown("SciPy optimizer", name, NAMES)
    nested = {"workers"}.intersection(names_in(options))
    check_options(f"SciPy's {name}", [*options, *nested], _parameters(name), _RESERVED)
    local = options if name == "minimize" else options.get("minimizer_kwargs") or {}
    if name != "minimize":
        known = _parameters("minimize") - {"fun", "x0", "args"}
        check_options("minimizer_kwargs", local, known - {"tol"} if name == "shgo" else known)
    if name == "shgo":
        check_options("shgo", options.get("options") or {}, _SHGO)
        check_options("shgo's local method", local.get("options") or {}, {"ftol"})
    if local and options.get("no_local_search"):
        raise ValueError("with no_local_search, SciPy ignores minimizer_kwargs")
    if "popsize" in options and not isinstance(options.get("init", ""), str):
        raise ValueError("with an array as init, SciPy ignores popsize")
    _check_local(local)
