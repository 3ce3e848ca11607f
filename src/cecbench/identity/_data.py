"""The half of the walk that takes data apart, as a pickle would."""

import abc
import contextlib
import copyreg
import os
import sqlite3
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path, PurePath
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from cecbench.common import is_ours
from cecbench.identity._digests import digest
from cecbench.identity._handles import (
    contents_of,
    is_recent_time,
)
from cecbench.identity._modules import (
    is_library,
    public_name,
)

Namespace = dict[str, Any]
#: The digests of plain data, with those data, by their ids.
Known = dict[int, tuple[object, str]]

_SCALARS = {type(None), bool, int, float, complex, bytes}
#: A longer list of plain values is hashed as one text.
_LONG = 1000


def is_compiled(value: object) -> bool:
    """Whether it is a function of numba's making."""
    return type(value).__module__.startswith("numba.") and hasattr(value, "__name__")


def _is_plain(value: object) -> bool:
    if type(value) is list or type(value) is tuple:
        return len(value) <= _LONG and {*map(type, value)} <= {*_SCALARS, str}
    return type(value) in (*_SCALARS, str) or (type(value) is np.ndarray and value.dtype != "O")


def _is_container(value: object) -> bool:
    """Whether it is one of Python's objects that only hold what a user has put in."""
    home = type(value).__module__
    return home in ("builtins", "collections", "functools", "types", "argparse") or is_ours(home)


class DataWalk(abc.ABC):
    """Gives the digest of any value. See `Walk` for its attributes."""

    def __init__(self, package: str, known: Known) -> None:
        self.namespaces: dict[str, Namespace] = {}
        self.libraries: set[str] = set()
        self.handles: list[object] = []
        self.is_whole = True
        self.in_memory: defaultdict[str, list[str]] = defaultdict(list)
        self._package, self._known = package, known
        self._parts: defaultdict[str, list[str]] = defaultdict(list)
        self._met: Known = {}
        #: What all runs share, since it cannot or must not be copied.
        self._shared: dict[int, object] = {}
        #: How many objects it has met that are not plain data.
        self._objects = 0
        #: Whether the library's object that it is in holds a handle.
        self._holds_handle = False

    def _note(self, name: str, found: str) -> str:
        self._parts[name].append(found)
        return found

    def _named(self, name: str, value: object, *, is_outermost: bool = True) -> str:
        """The digest of a value. Data get a part of their own, so that a change is named."""
        found = self._guarded(value) if is_outermost else self._of(value)
        if _is_plain(value):
            self.in_memory[name].append(found)
        is_code = issubclass(type(value), ModuleType | type | FunctionType) or is_compiled(value)
        return found if is_code else self._note(name, found)

    def _guarded(self, value: object) -> str:
        """A structure that is too deep for a pickle is taken whole, as a handle."""
        try:
            return self._of(value)
        except RecursionError:
            return self._handle(value)

    def _of(self, value: Any) -> str:
        if is_recent_time(value):
            return "the time"
        if type(value) in _SCALARS:
            return digest(value if isinstance(value, bytes) else repr(value))
        if issubclass(type(value), str | PurePath):
            return digest(repr(self._movable(str(value))))
        if id(value) in self._known:
            return self._known[id(value)][1]
        if id(value) in self._met:
            self._objects += 1
            self._holds_handle |= any(value is handle for handle in self.handles)
            return self._met[id(value)][1]
        self._met[id(value)], before = (value, "a cycle"), self._objects
        try:
            found = self._inside(value)
        except RecursionError:
            raise
        except Exception:  # no pickle can hold it
            found = self._handle(value)
        self._met[id(value)] = value, found
        if self._objects == before:
            self._known[id(value)] = value, found
        return found

    def _movable(self, text: str) -> str:
        """A path in or beside the project, from its folder, so that the project may move."""
        if os.path.isabs(text):  # noqa: PTH117 (any text may come)
            for namespace in self.namespaces.values():
                for up, folder in enumerate(Path(namespace["__file__"]).parents[:2]):
                    if folder.name and Path(text).is_relative_to(folder):
                        return "../" * up + Path(text).relative_to(folder).as_posix()
        return text

    def _each(self, values: Iterable[object]) -> str:
        return digest(*map(self._of, values))

    def _inside(self, value: Any) -> str:
        if type(value) in (list, tuple):
            is_flat = len(value) > _LONG and {*map(type, value)} <= _SCALARS
            return digest(repr(list(value))) if is_flat else self._each(value)
        if type(value) in (set, frozenset):
            return digest(*sorted(map(self._of, sorted(value, key=repr))))
        if type(value) is dict:
            return self._each(part for item in value.items() for part in item)
        if type(value) in (np.ndarray, np.memmap):
            return self._array(value)
        self._objects += 1
        holds_handle = self._holds_handle
        if not (found := self._code(value)):
            return self._instance(value)
        self._holds_handle = holds_handle  # code that uses a handle is no handle
        return found

    @abc.abstractmethod
    def _code(self, value: object) -> str:
        """The digest of a module, a class, a function or a wrapper of one; "" for anything else."""

    def _array(self, array: np.ndarray) -> str:
        if isinstance(array, np.memmap):  # it may not fit in memory
            self._objects += 1
            self._shared[id(array)] = array
            self.is_whole = False
        if array.dtype.names:  # the bytes between its fields are undefined
            return digest(array.dtype.names, self._each(array[name] for name in array.dtype.names))
        if array.dtype.kind in "OT":
            return digest(array.dtype, array.shape, self._of(array.ravel().tolist()))
        data = np.ascontiguousarray(array).reshape(-1).view(np.uint8).data
        return digest(array.dtype, array.shape, data)

    def _library(self, module: str, name: str) -> str:
        self.libraries.add(module)
        return public_name(module, name)

    def _instance(self, value: Any) -> str:
        kind = type(value)
        if kind.__module__.startswith("cecbench.recorder"):  # a pickle of it would be traced
            self._shared[id(value)] = value
            return repr(value)
        is_foreign = is_library(kind.__module__, self._package)
        if is_foreign and hasattr(kind, "__dlpack__") and hasattr(kind, "tolist"):
            return self._each([kind, value.tolist()])  # a tensor's pickle holds its address
        reducer = copyreg.dispatch_table.get(kind)
        reduced: Any = reducer(value) if reducer else value.__reduce_ex__(4)
        if isinstance(reduced, str):
            self._shared[id(value)] = value
            return self._library(
                str(getattr(value, "__module__", None) or kind.__module__), reduced
            )
        _, arguments, state, items, pairs = (*reduced, None, None, None)[:5]
        outer, self._holds_handle = self._holds_handle, False
        if type(state) is dict:
            named = sorted(state.items(), key=lambda item: str(item[0]))
            state = [
                (k, self._named(f"{kind.__name__}.{k}", v, is_outermost=False)) for k, v in named
            ]
        found = self._each([kind, arguments, state, list(items or ()), list(pairs or ())])
        if self._holds_handle and is_foreign and not _is_container(value):
            return self._handle(value)
        if hasattr(kind, "__del__"):  # the end of a copy could end what the original uses
            self._shared[id(value)] = value
        self._holds_handle = outer or (self._holds_handle and is_foreign)
        return found

    def _handle(self, value: object) -> str:
        """Something such as an open file or a simulator's process."""
        self._objects += 1
        self._shared[id(value)] = value
        self.handles.append(value)
        self.is_whole, contents = False, None
        if not issubclass(type(value), sqlite3.Connection):  # see `_rest`
            with contextlib.suppress(Exception):
                contents = contents_of(value)
        found = self._each([type(value), contents])
        self._holds_handle = True
        return found
