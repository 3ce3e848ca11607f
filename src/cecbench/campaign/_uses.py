"""What an optimizer uses of its author's code and data, in a form that can be compared later.

The walk starts at the optimizer. In the user's functions it follows the globals, imports, closures
and defaults; in any object, the state that a pickle would hold. It does not enter libraries' code.
"""

import contextlib
import functools
import importlib
import importlib.util
import json
import os
import sys
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path, PurePath
from types import FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

import numpy as np

from cecbench.campaign import _code
from cecbench.campaign._code import digest
from cecbench.campaign._user_files import is_users
from cecbench.recorder import Recorder

#: With these, code may read any global of its module, or import any file beside it.
_ANY_GLOBAL, _ANY_FILE = {"globals", "eval", "exec"}, {"import_module", "__import__", "run_path"}
_BOOKKEEPING = {"_abc_impl", "_is_protocol", "__repr__", "__replace__", "__annotate_func__"}

Namespace = dict[str, Any]


@dataclass(frozen=True)
class Uses:
    """Digests by name, such as "steps.py: draw".

    Attributes:
        values: Of each function, global, closure variable and attribute, as it is in memory.
        texts: Of the statements that define one of these, where the file shows them.
        code: Which of these are functions or classes, whose values depend on `python`.
        files: Of each file that these stand in.
        first: The one digest that format 1 would have stored.
    """

    values: dict[str, str] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    code: list[str] = field(default_factory=list)
    files: dict[str, str] = field(default_factory=dict)
    first: str = ""
    python: str = sys.implementation.cache_tag

    @classmethod
    def of_json(cls, text: str) -> "Uses":
        """The reverse of `json`."""
        return cls(**json.loads(text))

    @property
    def json(self) -> str:
        """As the store keeps it; empty if there is nothing."""
        return json.dumps(asdict(self), sort_keys=True) if self.values else ""

    def changes(self, other: "Uses", unsteady: Collection[str] = ()) -> list[str]:
        """The names that differ. Code, and values that differ at each import, go by their text."""

        def same(name: str) -> bool:
            if self.values.get(name) == other.values.get(name):
                return True
            texts = self.texts.get(name), other.texts.get(name)
            if name in unsteady:
                return texts[0] == texts[1]
            return name in self.code and texts[0] == texts[1] is not None

        return sorted(name for name in {*self.values, *other.values} if not same(name))


def _is_dunder(name: str) -> bool:
    return name.startswith("__") and name.endswith("__")


def title_of(space: Namespace) -> str:
    """A module's file, without the folders above its package. A script's name does not matter."""
    if space.get("__name__") == "__main__" or not space.get("__file__"):
        return ""
    packages = filter(None, (space.get("__package__") or "").split("."))
    return "/".join([*packages, PurePath(space["__file__"]).name])


class Walk:
    """The walk from one optimizer.

    Attributes:
        modules: The names of the user's modules that it has met.
    """

    def __init__(self, optimizer: object, package: str = "") -> None:
        """`package` counts as the user's even if it is installed."""
        self.modules: set[str] = set()
        self._package = package
        self._values: defaultdict[str, list[str]] = defaultdict(list)
        self._texts: dict[str, str] = {}
        self._code: set[str] = set()
        self._files: dict[str, str] = {}
        self._folders: list[str] = []
        self._met: dict[int, tuple[object, str]] = {}
        self._globals_met: set[tuple[int, str]] = set()
        self._note("the optimizer", optimizer)

    @property
    def uses(self) -> Uses:
        """What it found."""
        values = {name: digest(*each) for name, each in self._values.items()}
        return Uses(values, self._texts, sorted(self._code), self._files)

    def _is_own(self, space: Namespace) -> bool:
        name = str(space.get("__name__"))
        if name == "__main__" or name.split(".")[0] == self._package:
            return True
        if space.get("__file__"):
            return is_users(name, space["__file__"])
        return name not in sys.modules or getattr(space.get("__spec__"), "origin", None) is None

    def _file(self, space: Namespace) -> _code.File:
        try:
            path = Path(space["__file__"])
            file = _code.file_of(path.read_bytes())
        except (KeyError, TypeError, OSError):
            return _code.file_of(b"")
        if title := title_of(space):
            self._files[title] = file.digest
            self.modules.add(space["__name__"])
        if str(path.parent) not in self._folders:
            self._folders.append(str(path.parent))
        return file

    def _name(self, space: Namespace, name: str) -> str:
        return ": ".join(filter(None, (title_of(space), name)))

    def _note(self, name: str, value: object) -> str:
        """Give a value an entry of its own, so that a change in it is named."""
        entries = self._values[name]
        entries.append("")
        place = len(entries) - 1
        entries[place] = self._of(value)
        return name

    def _of(self, value: Any) -> str:
        if value is None or type(value) in (bool, int, float, complex, bytes):
            return digest(value if isinstance(value, bytes) else repr(value))
        if isinstance(value, str | PurePath):
            text = str(value)
            for folder in self._folders:  # a project may move
                text = text.replace(folder, "") if len(folder) > 3 else text
            return digest(repr(text))
        if id(value) not in self._met:
            self._met[id(value)] = value, "a cycle"
            try:
                self._met[id(value)] = value, self._inside(value)
            except Exception:  # a lock, an open file, or a very deep structure
                self._met[id(value)] = value, type(value).__name__
        return self._met[id(value)][1]

    def _each(self, values: Iterable[object]) -> str:
        return digest(*map(self._of, values))

    def _inside(self, value: Any) -> str:
        kind = type(value)
        if kind in (list, tuple):
            return self._each(value)
        if isinstance(value, set | frozenset):
            return digest(*sorted(map(self._of, sorted(value, key=repr))))
        if kind in (dict, MappingProxyType):
            return self._each(part for item in value.items() for part in item)
        if isinstance(value, np.ndarray):
            data = self._each(value.flat) if value.dtype.hasobject else value.tobytes()
            return digest(value.dtype, value.shape, data)
        if isinstance(value, ModuleType):
            return self._module(vars(value)) if self._is_own(vars(value)) else value.__name__
        if isinstance(value, FunctionType):
            return self._function(value)
        if isinstance(value, type):
            return self._class(value)
        if isinstance(value, MethodType):
            return self._each([value.__func__, value.__self__])
        if isinstance(value, property):
            return self._each([value.fget, value.fset])
        if isinstance(value, Recorder):
            return repr(value)
        if value is os.environ:
            return "the environment"
        if kind.__module__.startswith("numba.") and hasattr(value, "__name__"):
            compiled = getattr(value, "_dispatcher", value)  # a ufunc holds one
            return self._each([compiled.py_func, compiled.targetoptions.get("fastmath")])
        if kind.__module__ in ("builtins", "functools") and hasattr(value, "__wrapped__"):
            return self._of(value.__wrapped__)  # a static method, a class method or a cache
        if isinstance(value, functools.cached_property):
            return self._of(value.func)
        return self._instance(value)

    def _instance(self, value: Any) -> str:
        reduced = value.__reduce_ex__(4)
        if isinstance(reduced, str):
            return reduced
        _, arguments, state, items, pairs = (*reduced, None, None, None)[:5]
        if type(state) is dict:
            owner = type(value).__name__
            state = [self._note(f"{owner}.{name}", each) for name, each in sorted(state.items())]
        return self._each([type(value), arguments, state, list(items or ()), list(pairs or ())])

    def _module(self, space: Namespace) -> str:
        """All of a module, for code that hands it on or looks names up in it."""
        names = [name for name in space if not _is_dunder(name)]
        for name in names:
            self._global(space, [name])
        return digest(*sorted(names))

    def _global(self, space: Namespace, chain: list[str]) -> None:
        name, *attributes = chain
        if name not in space or _is_dunder(name):
            return
        value, file = space[name], self._file(space)
        if attributes and isinstance(value, ModuleType) and self._is_own(vars(value)):
            self._global(vars(value), attributes)
            value = title_of(vars(value))
        if (id(space), name) in self._globals_met:
            if value is space[name]:
                self._of(value)  # a module may have been met through its attributes alone
            return
        self._globals_met.add((id(space), name))
        title = self._name(space, name)
        if self._of(value) != title:  # a function or class defined here has its entry already
            self._note(title, value)
            if name in file.statements and title not in self._code:
                self._texts[title] = file.statements[name]

    def _definition(self, space: Namespace, qualified: str, value: str, on_file: bool) -> str:
        title = self._name(space, qualified.replace(".<locals>", ""))
        self._values[title].append(value)
        self._code.add(title)
        if on_file and (text := self._file(space).statements.get(qualified.split(".")[0])):
            self._texts[title] = text
        return title

    def _function(self, function: FunctionType) -> str:
        space, code, held = function.__globals__, function.__code__, {}
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            with contextlib.suppress(ValueError):  # not yet bound
                held[name] = cell.cell_contents
        if not self._is_own(space):  # a library's decorator may hold one of the user's functions
            inner = [each for each in held.values() if isinstance(each, FunctionType)]
            return digest(function.__module__, function.__name__, self._each(inner))
        on_file = code in self._file(space).codes
        title = self._definition(space, code.co_qualname, _code.instructions(code), on_file)
        self._met[id(function)] = function, title
        parameters = code.co_varnames[: code.co_argcount]
        held |= zip(reversed(parameters), reversed(function.__defaults__ or ()), strict=False)
        held |= (function.__kwdefaults__ or {}) | vars(function)
        for name, value in held.items():
            if not _is_dunder(name):
                self._note(f"{title}'s {name}", value)
        names = {name for each in _code.nested(code) for name in each.co_names}
        for chain in _code.globals_read(code):
            self._global(space, chain)
        for module, level, taken in _code.imports(code):
            self._import("." * level + module, taken, space, _code.locals_read(code))
        if any(chain[0] in _ANY_GLOBAL for chain in _code.globals_read(code)) and title_of(space):
            self._module(space)
        if names & _ANY_FILE and space.get("__file__"):
            for path in sorted(Path(space["__file__"]).parent.glob("*.py")):
                self._values[f"{path.name}: all of it"] = [_code.file_of(path.read_bytes()).digest]
        return title

    def _import(
        self, name: str, taken: tuple[str, ...], space: Namespace, chains: list[list[str]]
    ) -> None:
        """Follow an import within a function, if it is of the user's code."""
        with contextlib.suppress(Exception):  # the run will meet the same error, if it gets there
            name = importlib.util.resolve_name(name, space.get("__package__"))
            top = importlib.util.find_spec(name.split(".")[0])
            if top and self._is_own({"__name__": top.name, "__file__": top.origin}):
                module = __import__(name, fromlist=taken)
                for each in taken:
                    for chain in [c for c in chains if c[0] == each] or [[each]]:
                        self._global(vars(module), chain)
                for chain in [] if taken else [c for c in chains if c[0] == top.name] or [[]]:
                    if len(chain) > 1:
                        self._global(vars(module), chain[1:])
                    else:  # it is renamed, or handed on
                        self._of(sys.modules[name])

    def _class(self, kind: type) -> str:
        members: Mapping[str, Any] = vars(kind)
        methods = [member for member in members.values() if isinstance(member, FunctionType)]
        module = sys.modules.get(kind.__module__)
        spaces = [
            m.__globals__ for m in methods if m.__globals__.get("__name__") == kind.__module__
        ]
        space = next(iter(spaces), vars(module) if module else {"__name__": kind.__module__})
        if not self._is_own(space):  # numba's jitclass derives from the user's class
            return digest(kind.__module__, kind.__qualname__, *(self._own_bases(kind)))
        title = self._name(space, kind.__qualname__.replace(".<locals>", ""))
        self._met[id(kind)] = kind, title
        for name, member in members.items():
            if name in _BOOKKEEPING or (_is_dunder(name) and not callable(member)):
                continue
            if self._of(member) != f"{title}.{name}":
                self._note(f"{title}.{name}", member)
        return self._definition(space, kind.__qualname__, self._each(kind.__bases__), False)

    def _own_bases(self, kind: type) -> list[str]:
        modules = ((base, sys.modules.get(base.__module__)) for base in kind.__bases__)
        return [self._of(base) for base, module in modules if module and self._is_own(vars(module))]
