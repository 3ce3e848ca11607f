"""Seeds in the forms that frameworks need."""

import collections
import contextlib
import copy
import itertools
import logging
import random
import sys
import threading
import types
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")

#: What a deep copy shares with its original.
_OPAQUE = (type, types.ModuleType, types.FunctionType, logging.Logger, str, int, float)
_GLOBAL_GENERATORS = threading.RLock()
#: Under "randbits", where NumPy asks the system for a seed.
_ENTROPY = vars(np.random.bit_generator)
#: The origins of the latest generators whose seed was given out. They allow no weak reference.
_GIVEN_OUT: collections.deque[object] = collections.deque(maxlen=256)


def small_seed(seed: int | None) -> int | None:
    """Fit a seed to older generators, which take 32 bits, and to pycma, which reads 0 as the clock.

    Args:
        seed: Any seed, or None.

    Returns:
        A seed from 1 to 2^32 - 1, which is the same if it lies there. None stays None.
    """
    if seed is None or 0 < seed < 2**32:
        return seed
    return int(np.random.default_rng(seed).integers(1, 2**31))


def _bits_from(seed: int) -> Callable[[int], int]:
    calls = itertools.count()
    return lambda bits: random.Random(f"{seed} {next(calls)}").getrandbits(bits)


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
    """Seed the global generators of NumPy, Python and numba in a `with` block, and restore them.

    A generator of NumPy's that is made in the block without a seed follows this one too.

    Args:
        seed: The seed. With None they are left alone.
    """
    with _GLOBAL_GENERATORS:
        if seed is None:
            yield
            return
        numpy_state, python_state = np.random.get_state(), random.getstate()
        np.random.seed(small_seed(seed))
        random.seed(seed)
        restore_numba = _seed_numba(small_seed(seed))
        fresh_bits, _ENTROPY["randbits"] = _ENTROPY["randbits"], _bits_from(seed)
        try:
            yield
        finally:
            np.random.set_state(numpy_state)
            random.setstate(python_state)
            restore_numba()
            _ENTROPY["randbits"] = fresh_bits


def seed_of(rng: np.random.Generator) -> int:
    """Get a seed for a framework from a run's generator.

    Args:
        rng: The generator.

    Returns:
        The seed that it was made from, the first time. Otherwise it is a draw from it.
    """
    sequence: Any = rng.bit_generator.seed_seq
    made_from = getattr(sequence, "entropy", None)
    is_plain = isinstance(made_from, int) and 0 < made_from < 2**31 and not sequence.spawn_key
    if not is_plain or sequence in _GIVEN_OUT:
        return int(rng.integers(1, 2**31))
    _GIVEN_OUT.append(sequence)
    return int(sequence.entropy)


def parts_of(thing: object) -> list[Any]:
    """Take an object apart.

    Args:
        thing: Any object.

    Returns:
        The object, and all that its attributes, lists and dictionaries hold, at any depth.
    """
    found, waiting = {}, [thing]
    while waiting:
        part = waiting.pop()
        if id(part) not in found and not isinstance(part, _OPAQUE):
            found[id(part)] = part
            held = part if isinstance(part, list | tuple | dict) else getattr(part, "__dict__", ())
            waiting += reversed(list(held.values() if isinstance(held, dict) else held))
    return list(found.values())


def _copied(thing: T) -> T:
    """A deep copy. Locks, as in optuna's genetic samplers, cannot be copied and are made anew."""
    kinds = {type(make()): make for make in (threading.Lock, threading.RLock)}
    locks = {id(part): kinds[type(part)]() for part in parts_of(thing) if type(part) in kinds}
    return copy.deepcopy(thing, locks)


def reseeded(thing: T, seed: int | None) -> T:
    """Copy a user's object for one run.

    Args:
        thing: An object such as a configured optimizer.
        seed: The run's seed. With None the copy keeps the original's state.

    Returns:
        A deep copy, with all its generators and its attributes named seed set anew.
    """
    if seed is None:
        return _copied(thing)
    twin, seeds = _copied(thing), itertools.count(seed + 2**32)
    for part in parts_of(twin):
        if isinstance(part, np.random.Generator):
            part.bit_generator.state = type(part.bit_generator)(next(seeds)).state
        elif isinstance(part, np.random.RandomState | random.Random):
            part.seed(small_seed(next(seeds)))
        attributes = getattr(part, "__dict__", {})
        for name in attributes.keys() & {"seed", "_seed"}:
            if attributes[name] is None or isinstance(attributes[name], int | np.integer):
                attributes[name] = seed
    return twin
