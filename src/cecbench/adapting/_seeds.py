"""Seeds in the forms that frameworks need."""

import contextlib
import random
import sys
import threading
from collections.abc import Callable, Iterator

import numpy as np

_GLOBAL_GENERATORS = threading.RLock()


def small_seed(seed: int | None) -> int | None:
    """A seed from 1 to 2^32 - 1: older generators take no more, and pycma reads 0 as the clock."""
    if seed is None or 0 < seed < 2**32:
        return seed
    return int(np.random.default_rng(seed).integers(1, 2**31))


def _seed_numba(seed: int | None) -> Callable[[], None]:
    """Seed the two generators of compiled code in this thread, and give what restores them."""
    helper = sys.modules.get("numba._helperlib")
    if helper is None:
        return lambda: None
    pointers = helper.rnd_get_np_state_ptr(), helper.rnd_get_py_state_ptr()
    states = [(pointer, helper.rnd_get_state(pointer)) for pointer in pointers]
    for pointer in pointers:
        helper.rnd_seed(pointer, seed)

    def restore() -> None:
        for pointer, state in states:
            helper.rnd_set_state(pointer, state)

    return restore


@contextlib.contextmanager
def seeded_globals(seed: int | None) -> Iterator[None]:
    """Seed the global generators of NumPy, Python and numba for one run, and restore them."""
    with _GLOBAL_GENERATORS:
        if seed is None:
            yield
            return
        numpy_state, python_state = np.random.get_state(), random.getstate()
        np.random.seed(small_seed(seed))
        random.seed(seed)
        restore_numba = _seed_numba(small_seed(seed))
        try:
            yield
        finally:
            np.random.set_state(numpy_state)
            random.setstate(python_state)
            restore_numba()
