"""The leading entries of the constrained competitions, a file each."""

from cecbench.optimizers.constrained._colshade import colshade
from cecbench.optimizers.constrained._enmode import enmode
from cecbench.optimizers.constrained._rdex import rdex
from cecbench.optimizers.constrained._sass import sass
from cecbench.optimizers.constrained._scmages import scmages

__all__ = ["colshade", "enmode", "rdex", "sass", "scmages"]
