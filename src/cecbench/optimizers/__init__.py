"""The competitions' winners. Each is an ordinary `optimize(run, rng, **settings)`."""

from cecbench.optimizers._jso import jso
from cecbench.optimizers._lshade import lshade
from cecbench.optimizers._lshade_cnepsin import lshade_cnepsin
from cecbench.optimizers._lsrtde import lsrtde
from cecbench.optimizers._nl_shade_lbc import nl_shade_lbc
from cecbench.optimizers._nl_shade_rsp import nl_shade_rsp

__all__ = ["jso", "lshade", "lshade_cnepsin", "lsrtde", "nl_shade_lbc", "nl_shade_rsp"]
