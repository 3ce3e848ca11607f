"""The built-in optimizers. Each is an ordinary `optimize(run, rng, **settings)`."""

import sys as _sys

from cecbench.optimizers import winners as _winners
from cecbench.optimizers.classics import abc, clpso, cmaes, de, gwo, hho, mpa, pso, sca, woa
from cecbench.optimizers.winners import (
    ea4eig,
    jso,
    lshade,
    lshade_cnepsin,
    lsrtde,
    nl_shade_lbc,
    nl_shade_rsp,
)

__all__ = [
    "abc",
    "clpso",
    "cmaes",
    "de",
    "ea4eig",
    "gwo",
    "hho",
    "jso",
    "lshade",
    "lshade_cnepsin",
    "lsrtde",
    "mpa",
    "nl_shade_lbc",
    "nl_shade_rsp",
    "pso",
    "sca",
    "woa",
]

# Pickles of release 0.2.0 look for each winner in a module of its name beside this one.
_sys.modules.update({f"{__name__}._{name}": _winners for name in _winners.__all__})
