"""The built-in optimizers. Each is an ordinary `optimize(run, rng, **settings)`.

It spends the budget of the recorder `run`, and draws from the NumPy generator `rng`. It raises
ValueError for a setting that is out of range.

Example:
    >>> from cecbench.optimizers import jso
    >>> run = cecbench.Recorder(cecbench.get("cec2017", 5, dim=10), budget=1000)
    >>> jso(run, np.random.default_rng(1))
    >>> run.evaluations
    1000
"""

from cecbench.optimizers.classics import abc, clpso, cmaes, de, gwo, hho, mpa, pso, sca, woa
from cecbench.optimizers.constrained import colshade, enmode, rdex, sass, scmages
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
    "colshade",
    "de",
    "ea4eig",
    "enmode",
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
    "rdex",
    "sass",
    "sca",
    "scmages",
    "woa",
]
