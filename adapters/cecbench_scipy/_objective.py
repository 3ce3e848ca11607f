"""The SciPy objective."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds

from cecbench._adapting import Adapter, finite_box
from cecbench.kernels._layout import Array


class CECObjective(Adapter):
    """A benchmark function under a recorder, with what `scipy.optimize` asks for.

    Attributes:
        recorder: The run.
        bounds: The box; a wide one for an unbounded function.
        x0: A uniform point of the initial range.
    """

    def _prepare(self) -> None:
        self.bounds = Bounds(*finite_box(self.recorder.function))
        self.x0 = self._starts(np.random.default_rng(self._seed))

    def __call__(self, x: ArrayLike) -> float:
        """The value of one point. Raises `cecbench.RunFinished` once the run is over."""
        if np.ndim(x) != 1:  # (D, S) and (S, D) look alike when S equals D
            raise ValueError(f"expected one point, got shape {np.shape(x)}; use `vectorized`")
        value: float = self.recorder(x)
        return value

    def vectorized(self, x: ArrayLike) -> Array:
        """The values of the columns of a (dim, S) array; infinity once the run is over."""
        return self._values_or_inf(np.ascontiguousarray(np.atleast_2d(np.transpose(x))))

    def callback(self, *_: Any, **__: Any) -> bool:
        """True once the run is over, which stops `differential_evolution`."""
        return self.recorder.done
