"""The built-in optimizers. Each is an ordinary `optimize(run, rng, **settings)`."""

import sys as _sys

from cecbench.optimizers import winners as _winners
from cecbench.optimizers.winners import (
    jso,
    lshade,
    lshade_cnepsin,
    lsrtde,
    nl_shade_lbc,
    nl_shade_rsp,
)

__all__ = ["jso", "lshade", "lshade_cnepsin", "lsrtde", "nl_shade_lbc", "nl_shade_rsp"]

# Pickles of release 0.2.0 look for each winner in a module of its name beside this one.
_sys.modules.update({f"{__name__}._{name}": _winners for name in _winners.__all__})
