"""The usual rivals of a paper, a file each."""

from cecbench.optimizers.classics._abc import abc
from cecbench.optimizers.classics._clpso import clpso
from cecbench.optimizers.classics._cmaes import cmaes
from cecbench.optimizers.classics._de import de
from cecbench.optimizers.classics._gwo import gwo
from cecbench.optimizers.classics._hho import hho
from cecbench.optimizers.classics._mpa import mpa
from cecbench.optimizers.classics._pso import pso
from cecbench.optimizers.classics._sca import sca
from cecbench.optimizers.classics._woa import woa

__all__ = ["abc", "clpso", "cmaes", "de", "gwo", "hho", "mpa", "pso", "sca", "woa"]
