"""Seeds in the forms that frameworks need."""

import contextlib
import random
import threading
from collections.abc import Iterator

import numpy as np

_GLOBAL_GENERATORS = threading.RLock()


def small_seed(seed: int | None) -> int | None:
    """A seed from 1 to 2^32 - 1: older generators take no more, and pycma reads 0 as the clock."""
    if seed is None or 0 < seed < 2**32:
        return seed
    return int(np.random.default_rng(seed).integers(1, 2**31))


@contextlib.contextmanager
def seeded_globals(seed: int | None) -> Iterator[None]:
    """Seed the global generators of NumPy and Python for one run at a time, and restore them."""
    with _GLOBAL_GENERATORS:
        if seed is None:
            yield
            return
        numpy_state, python_state = np.random.get_state(), random.getstate()
        np.random.seed(small_seed(seed))
        random.seed(seed)
        try:
            yield
        finally:
            np.random.set_state(numpy_state)
            random.setstate(python_state)
