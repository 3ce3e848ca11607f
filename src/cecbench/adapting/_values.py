"""Values in a form that a framework's arithmetic and its fixed tolerances can take."""

import math
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cecbench.recorder import Recorder
from cecbench.runtime import PENALTY
from cecbench.suites import benchmark

#: A first cost beyond these sizes is brought to about `_USUAL_SIZE`.
_SMALL, _LARGE, _USUAL_SIZE = 1e-3, 1e9, 2**7
#: Above every penalty, and below the 5e20 at which nevergrad clips.
_BEND, _UNDEFINED = 1e18, 4e20
_ABOUT_COSTS = re.compile(r"tol|target|f_min|fglob|temp|^T[sf]?$|stopval")


class EvenValues:
    """A run whose values have an ordinary size and are finite. Call it as you would the run.

    The order of the values is kept, and the record has the true ones. On the competitions' own
    functions nothing changes. On applied problems, tiny and huge costs are multiplied by a power
    of two, which the first one sets, and infinity becomes a number above all others.

    Args:
        options: The names of the user's options. With one that may be in the units of the costs,
            such as a tolerance, they keep their size.
        of_costs: It is to convert the costs from `Recorder.evaluate`, which hold no penalty.

    Attributes:
        is_own: Whether it gives the run's values as they are.
    """

    def __init__(
        self, run: Recorder, options: Iterable[str] = (), *, of_costs: bool = False
    ) -> None:
        self._run, self._constrained = run, run.function.constrained and not of_costs
        self.is_own = not benchmark(run.function.suite).rules.is_applied
        self._factor = 1.0 if any(map(_ABOUT_COSTS.search, options)) else None

    def _even(self, value: float) -> float:
        if not (self._constrained and value >= PENALTY):
            if self._factor is None and 0 < abs(value) < math.inf:
                exponent = min(1000, math.frexp(_USUAL_SIZE)[1] - math.frexp(value)[1])
                self._factor = 1.0 if _SMALL <= abs(value) <= _LARGE else 2.0**exponent
            value *= self._factor or 1.0
            if self._constrained:
                return min(value, math.nextafter(PENALTY, 0))
        return (
            min(_BEND * (1 + math.log(value / _BEND) / 2), _UNDEFINED) if value > _BEND else value
        )

    def of(self, values: Any) -> Any:
        """Convert values that the run has given.

        Args:
            values: A float or an array.

        Returns:
            The same for the framework.
        """
        if self.is_own:
            return values
        if isinstance(values, float):
            return self._even(values)
        return np.array([self._even(value) for value in values.tolist()])

    def __call__(self, x: ArrayLike) -> Any:
        """Evaluate a point or a batch, and count it.

        Args:
            x: As for the run.

        Returns:
            The values for the framework.
        """
        return self.of(self._run(x))
