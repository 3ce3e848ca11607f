"""The parametrization's generator, from which nevergrad's optimizers draw all their numbers."""

from typing import Any

import numpy as np


class LeanRandomState(np.random.RandomState):
    """It gives NumPy's numbers, without NumPy's checks for the draws that crossovers make.

    Those checks take a quarter of the time of nevergrad's DE.
    """

    def uniform(self, low: Any = 0.0, high: Any = 1.0, size: Any = None) -> Any:
        """As NumPy's."""
        if type(low) is type(high) and type(low) in (int, float) and low == 0 and high == 1:
            return self.random_sample(size)
        return super().uniform(low, high, size)

    def choice(self, a: Any, size: Any = None, replace: Any = True, p: Any = None) -> Any:
        """As NumPy's."""
        if p is None:
            if replace and size is None and type(a) is list and a:
                return np.asarray(a)[self.randint(len(a))]
            if not replace and type(a) is int and type(size) is int and 0 < size <= a:
                return self.permutation(a)[:size]
        return super().choice(a, size, replace, p)
