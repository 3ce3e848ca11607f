"""Fingerprint what has no file: a notebook's or a script's functions, closures and objects.

The walk takes what a pickle would hold. It names, and does not enter, what a worker would import:
a library's functions, classes and single objects, and the top level of the user's files.
"""

import contextlib
import copyreg
import dis
import functools
import os
import sys
import weakref
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import takewhile
from pathlib import PurePath
from types import CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

import numpy as np

from cecbench.common import is_ours
from cecbench.recorder import Recorder
from cecbench.runtime import Routine
from cecbench.usercode._files import Source, is_users
from cecbench.usercode._fingerprint import Fingerprint, digest

_SCALARS = (type(None), bool, int, float, complex, bytes)
_BOOKKEEPING = {"_abc_impl", "_is_protocol", "__repr__", "__replace__", "__annotate_func__"}
_CACHES = (weakref.WeakKeyDictionary, weakref.WeakValueDictionary, weakref.WeakSet)


def _steps(code: CodeType, *, nested: bool = False) -> Iterator[dis.Instruction]:
    for step in dis.get_instructions(code):
        if step.opname not in ("NOP", "EXTENDED_ARG"):
            yield step
        if nested and isinstance(step.argval, CodeType):
            yield from _steps(step.argval, nested=True)


def _instructions(code: CodeType) -> str:
    """A digest of what the code does, whatever its comments, layout and place in the file."""
    steps = list(_steps(code))

    def operand(step: dis.Instruction) -> object:
        if step.opcode in dis.hasjrel:
            return sum(other.offset < step.argval for other in steps)
        if isinstance(step.argval, CodeType):
            return _instructions(step.argval)
        if step.opcode in dis.hasconst:  # `dis` leaves some of these unresolved
            value = code.co_consts[step.arg or 0]
            return sorted(map(repr, value)) if isinstance(value, frozenset) else repr(value)
        return repr(step.argval)

    names = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    return digest(names, *((step.opname, operand(step)) for step in steps))


def _public_name(module: str, name: str) -> str:
    """A library's name for something, without the private modules that it may move between."""
    top, *below = module.split(".")
    if is_ours(module):
        return top if name.startswith("_") else f"{top}.{name}"
    return ".".join([top.lstrip("_"), *takewhile(lambda part: part[:1] != "_", below), name])


def _is_dunder(name: str) -> bool:
    return name.startswith("__") and name.endswith("__")


def _is_plain(value: object) -> bool:
    if type(value) in (list, tuple) and isinstance(value, Iterable):
        return all(isinstance(each, (*_SCALARS, str)) for each in value)
    return isinstance(value, (*_SCALARS, str)) or (type(value) is np.ndarray and value.dtype != "O")


def title_of(module: str) -> str:
    """The file of one of the user's imported modules, or "" for any other."""
    file = getattr(sys.modules.get(module), "__file__", None)
    is_own = isinstance(file, str) and module != "__main__" and is_users(module, file)
    return Source(str(file), b"").title(module) if is_own else ""


def _is_library(module: str) -> bool:
    found = sys.modules.get(module)
    origin = getattr(found, "__file__", None) or getattr(found, "__spec__", None)
    return module != "__main__" and origin is not None and not title_of(module)


class Walk:
    """The walk from one object.

    Args:
        thing: Where it starts.
        into_files: Take the user's functions and classes as they are in memory, even on file.

    Attributes:
        modules: The modules that it has met or that its code imports.
        words: The names by which it reaches into those.
        is_complete: Whether it could look into all that it met.
    """

    def __init__(self, thing: object, *, into_files: bool = False) -> None:
        self.modules: set[str] = set()
        self.words: set[str] = set()
        self.is_complete = True
        self._into_files = into_files
        self._values: defaultdict[str, list[str]] = defaultdict(list)
        self._bytecode: defaultdict[str, list[str]] = defaultdict(list)
        self._plain: set[str] = set()
        self._met: dict[int, tuple[object, str]] = {}
        self._note("the object", thing)

    @property
    def fingerprint(self) -> Fingerprint:
        """What it found."""
        parts = {name: digest(*each) for name, each in self._values.items()}
        return Fingerprint(
            parts,
            {name: digest(*each) for name, each in self._bytecode.items()},
            released={name: parts[name] for name in self._plain if len(self._values[name]) == 1},
        )

    def _note(self, name: str, value: object) -> str:
        """Give a value an entry of its own, so that a change in it is named."""
        entries = self._values[name]
        place = len(entries)
        entries.append("")
        entries[place] = self._of(value)
        if _is_plain(value):
            self._plain.add(name)
        return f"{name} {place}"

    def _of(self, value: Any) -> str:
        if type(value) in _SCALARS:
            return digest(value if isinstance(value, bytes) else repr(value))
        if isinstance(value, str | PurePath):
            return digest(repr(str(value)))
        if id(value) not in self._met:
            self._met[id(value)] = value, "a cycle"
            try:
                self._met[id(value)] = value, self._inside(value)
            except Exception:  # a lock, an open file, or a very deep structure
                self._met[id(value)] = value, type(value).__name__
                self.is_complete = False
        return self._met[id(value)][1]

    def _each(self, values: Iterable[object]) -> str:
        return digest(*map(self._of, values))

    def _inside(self, value: Any) -> str:
        if type(value) in (list, tuple):
            return self._each(value)
        if isinstance(value, set | frozenset):
            return digest(*sorted(map(self._of, sorted(value, key=repr))))
        if type(value) in (dict, MappingProxyType):
            return self._each(part for item in value.items() for part in item)
        if isinstance(value, np.ndarray):
            data = self._each(value.flat) if value.dtype.hasobject else value.tobytes()
            return digest(value.dtype, value.shape, data)
        if isinstance(value, ModuleType):
            self.modules.add(value.__name__)
            return _public_name(value.__name__, "")
        if isinstance(value, FunctionType):
            return self._function(value)
        if isinstance(value, type):
            return self._class(value)
        return self._wrapper(value) or self._instance(value)

    def _wrapper(self, value: Any) -> str:
        """What holds functions, and gives a pickle nothing or nothing steady of them; or ""."""
        home = type(value).__module__
        if isinstance(value, property):
            return self._each([value.fget, value.fset])
        if isinstance(value, functools.cached_property):
            return self._of(value.func)
        if home.startswith("numba.") and hasattr(value, "__name__"):
            compiled = getattr(value, "_dispatcher", value)  # a ufunc holds one
            return self._each([compiled.py_func, compiled.targetoptions.get("fastmath")])
        if home in ("builtins", "functools") and hasattr(value, "__wrapped__"):
            return self._of(value.__wrapped__)  # a static method, a class method or a cache
        return ""

    def _instance(self, value: Any) -> str:
        kind = type(value)
        if isinstance(value, _CACHES) or value is os.environ:
            return kind.__name__
        if isinstance(value, Recorder):
            return repr(value)
        if isinstance(value, Routine):
            code = self._note(f"the objective of {value.name}", value.objective)
            limits = self._note(f"the constraints of {value.name}", value.constraints)
            return digest(code, limits, value.vectorized)
        if _is_library(kind.__module__):
            for name, single in list(vars(sys.modules[kind.__module__]).items()):
                if single is value:
                    return _public_name(kind.__module__, name)
        reducer = copyreg.dispatch_table.get(kind)
        reduced: Any = reducer(value) if reducer else value.__reduce_ex__(4)
        if isinstance(reduced, str):
            return _public_name(str(getattr(value, "__module__", None) or ""), reduced)
        _, arguments, state, items, pairs = (*reduced, None, None, None)[:5]
        if type(state) is dict:
            state = [self._note(f"{kind.__name__}.{k}", v) for k, v in sorted(state.items())]
        return self._each([kind, arguments, state, list(items or ()), list(pairs or ())])

    def _titled(self, module: str, qualified: str) -> str:
        """The name of a user's definition. If it has a file, that joins the fingerprint."""
        name = qualified.replace(".<locals>", "")
        if not title_of(module):
            return name
        self.modules.add(module)
        self.words.add(name.split(".")[0])
        return f"{title_of(module)}: {name}"

    def _function(self, function: FunctionType) -> str:
        space, code, held = function.__globals__, function.__code__, {}
        module = str(space.get("__name__"))
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            with contextlib.suppress(ValueError):  # not yet bound
                held[name] = cell.cell_contents
        if _is_library(module):  # its decorator or factory may hold what the user gave it
            is_importable = _is_library(function.__module__) and "<" not in function.__qualname__
            name = _public_name(module, function.__name__)
            return name if is_importable else digest(name, self._of(held))
        title = self._titled(module, code.co_qualname)
        self._met[id(function)] = function, digest(title, len(self._bytecode.get(title, ())))
        if title_of(module) and "<" not in code.co_qualname and not self._into_files:
            return title
        self._bytecode[title].append(_instructions(code))
        parameters = code.co_varnames[: code.co_argcount]
        held |= zip(reversed(parameters), reversed(function.__defaults__ or ()), strict=False)
        held |= (function.__kwdefaults__ or {}) | vars(function)
        for name, value in held.items():
            if not _is_dunder(name):
                self._note(f"{title}'s {name}", value)
        self._follow_names(code, {} if title_of(module) else space)
        return self._met[id(function)][1]

    def _follow_names(self, code: CodeType, space: dict[str, Any]) -> None:
        for step in _steps(code, nested=True):
            name = step.argval
            if not isinstance(name, str) or _is_dunder(name):
                continue
            self.words.add(name)
            if step.opname == "IMPORT_NAME":
                self.modules |= {name, *(f"{name}.{each}" for each in code.co_names)}
            is_global = step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and name in space
            if is_global and name not in self._values:
                self._note(name, space[name])

    def _class(self, kind: type) -> str:
        if _is_library(kind.__module__):  # numba's jitclass derives from the user's class
            bases = [base for base in kind.__bases__ if not _is_library(base.__module__)]
            return digest(_public_name(kind.__module__, kind.__qualname__), self._each(bases))
        title = self._titled(kind.__module__, kind.__qualname__)
        self._met[id(kind)] = kind, title
        if title_of(kind.__module__) and "<" not in kind.__qualname__ and not self._into_files:
            return title
        for name, member in vars(kind).items():
            if name not in _BOOKKEEPING and (callable(member) or not _is_dunder(name)):
                self._note(f"{title}.{name}", member)
        self._note(f"{title}'s bases", kind.__bases__)
        return title
