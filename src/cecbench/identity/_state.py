"""Let each run start from the state that a problem had after its import."""

import ast
import contextlib
import copyreg
import io
import itertools
import pickle
import sys
from collections.abc import Iterator, Mapping
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from cecbench.identity._handles import is_unseeded

#: Stands for a name that has no value yet.
UNSET = object()


def _reduce_count(count: "itertools.count[Any]") -> Any:
    return itertools.count, ast.literal_eval(repr(count).removeprefix("count")[:-1] + ",)")


if sys.version_info >= (3, 12):  # from then on Python warns of it, and later refuses
    copyreg.pickle(itertools.count, _reduce_count)


class Slot(NamedTuple):
    """A place through which code reaches data: a global, a closure's cell, or an attribute."""

    holder: Any
    name: str

    def get(self) -> Any:
        """Its value, or UNSET."""
        if isinstance(self.holder, dict):
            return self.holder.get(self.name, UNSET)
        try:
            return getattr(self.holder, self.name)
        except (AttributeError, ValueError):  # the latter for an empty cell
            return UNSET

    def set(self, value: Any) -> None:
        """Give it a value, or none for UNSET."""
        if isinstance(self.holder, dict):
            self.holder[self.name] = value
            if value is UNSET:
                del self.holder[self.name]
        elif value is not UNSET:
            setattr(self.holder, self.name, value)


class State:
    """The values in some slots, of which each run gets a copy.

    Functions, classes and modules are not copied, since their data have slots of their own.

    Args:
        slots: The slots.
        shared: By their ids, other things that all runs share, such as open files.
    """

    def __init__(self, slots: list[Slot], shared: Mapping[int, object]) -> None:
        self._slots, self._originals = slots, [slot.get() for slot in slots]
        self._shared: dict[int, Any] = {id(UNSET): UNSET, **shared}
        owner, content = self, io.BytesIO()

        class Pickler(pickle.Pickler):
            def persistent_id(self, thing: object) -> int | None:
                if isinstance(thing, FunctionType | type | ModuleType) or is_unseeded(thing):
                    owner._shared[id(thing)] = thing
                return id(thing) if id(thing) in owner._shared else None

        Pickler(content, pickle.HIGHEST_PROTOCOL).dump(self._originals)
        self._content = content.getvalue()

    def _copies(self, seed: int) -> list[Any]:
        """A generator that was given no seed follows the run's, so runs differ and repeat."""
        made: dict[int, Any] = {}
        shared = self._shared

        class Unpickler(pickle.Unpickler):
            def persistent_load(self, key: int) -> Any:
                if key not in made and is_unseeded(shared[key]):
                    sequence = np.random.SeedSequence(seed, spawn_key=(1, len(made)))
                    made[key] = type(shared[key])(np.random.PCG64(sequence))
                return made.get(key, shared[key])

        return list(Unpickler(io.BytesIO(self._content)).load())

    @contextlib.contextmanager
    def fresh(self, seed: int) -> Iterator[None]:
        """Within the block, the slots hold copies. Afterwards they hold the originals again."""
        try:
            for slot, value in zip(self._slots, self._copies(seed), strict=True):
                slot.set(value)
            yield
        finally:
            for slot, value in zip(self._slots, self._originals, strict=True):
                slot.set(value)
