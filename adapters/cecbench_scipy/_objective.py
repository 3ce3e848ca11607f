"""The SciPy objective."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds

from cecbench.adapting import Adapter, Array, finite_box, starts, values_or_inf


class CECObjective(Adapter):
    """A benchmark function under a recorder, with what `scipy.optimize` asks for.

    Attributes:
        recorder: The run.
        bounds: The box; a wide one for an unbounded function.
        x0: A uniform point of the initial range.
    """

    def set_up_framework(self) -> None:
        self.bounds = Bounds(*finite_box(self.recorder.function))
        self.x0 = starts(self.recorder.function, self.run_seed)

    def __call__(self, x: ArrayLike) -> float:
        """The value of one point. Raises `cecbench.RunFinished` once the run is over."""
        if np.ndim(x) != 1:  # (D, S) and (S, D) look alike when S equals D
            raise ValueError(f"expected one point, got shape {np.shape(x)}; use `vectorized`")
        value: float = self.recorder(x)
        return value

    def vectorized(self, x: ArrayLike) -> Array:
        """The values of the columns of a (dim, S) array; infinity once the run is over."""
        return values_or_inf(self.recorder, np.ascontiguousarray(np.atleast_2d(np.transpose(x))))

    def callback(self, *_: Any, **__: Any) -> bool:
        """True once the run is over, which stops `differential_evolution`."""
        return self.recorder.done
