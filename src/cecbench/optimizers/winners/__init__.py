"""The winners of the competitions, a file each."""

from cecbench.optimizers.winners._ea4eig import ea4eig
from cecbench.optimizers.winners._jso import jso
from cecbench.optimizers.winners._lshade import lshade
from cecbench.optimizers.winners._lshade_cnepsin import lshade_cnepsin
from cecbench.optimizers.winners._lsrtde import lsrtde
from cecbench.optimizers.winners._nl_shade_lbc import nl_shade_lbc
from cecbench.optimizers.winners._nl_shade_rsp import nl_shade_rsp

__all__ = ["ea4eig", "jso", "lshade", "lshade_cnepsin", "lsrtde", "nl_shade_lbc", "nl_shade_rsp"]
