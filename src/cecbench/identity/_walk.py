"""Walk from an object through all the code and the data that it can reach.

The walk takes what a pickle would hold, and for a user's function also the globals that it names.
It does not enter a library's functions and classes, which go by their names and its version.
"""

import ast
import contextlib
import functools
import gc
import importlib
import importlib.util
import re
import sqlite3
import sys
import threading
import weakref
from collections.abc import Callable, Iterable
from enum import Enum
from pathlib import Path
from types import FunctionType, MappingProxyType, ModuleType
from typing import Any

from cecbench.common import is_ours
from cecbench.identity._bytecode import bytecode_digest, names_in
from cecbench.identity._data import DataWalk, Known, Namespace, is_compiled
from cecbench.identity._digests import Identity, digest
from cecbench.identity._handles import (
    contents_of,
    is_output,
    is_unseeded,
    without_circumstances,
)
from cecbench.identity._modules import (
    is_library,
    public_name,
    singleton_name,
    title_of,
    version_of,
    would_be_users,
)
from cecbench.identity._source import (
    SourceFile,
    canonical,
    names_read,
)
from cecbench.identity._state import UNSET, Slot, State
from cecbench.runtime import Routine

_LOCKS = (type(threading.Lock()), type(threading.RLock()))
_CACHES = (weakref.WeakKeyDictionary, weakref.WeakValueDictionary, weakref.WeakSet)
_BOOKKEEPING = {"_abc_impl", "_is_protocol", "__repr__", "__replace__", "__annotate_func__"}
#: With one of these, code can reach a global without naming it, or a module's attribute, or a file.
_ANY_GLOBAL = {"globals", "eval", "exec", "__subclasses__"}
_ANY_ATTRIBUTE = {"getattr", "vars", "dir", "getmembers", "attrgetter", "__dict__"}
_ANY_FILE = {"import_module", "__import__", "run_path", "spec_from_file_location", "exec"}
_WRITING_SQL = re.compile(r"\s*(insert|update|replace|delete)\b", re.IGNORECASE)


def _is_dunder(name: str) -> bool:
    return name.startswith("__") and name.endswith("__")


class Walk(DataWalk):
    """The walk from one object. It imports those of the user's modules that functions would.

    Args:
        thing: Where it starts.
        home: The module in which it was named, if it was.
        package: An installed package whose code counts as the user's.
        known: The digests of plain data by their ids, for several walks to share.

    Attributes:
        identity: What it found.
        namespaces: The globals of each of the user's modules that it has met, by its name.
        attributes: The globals of any module that code reaches other than by their bare names.
        libraries: The other modules that the code uses.
        files_beside: Other files that the code may run, by their names as modules.
        handles: What no pickle can hold, such as open files.
        is_whole: Whether a copy of what it met would behave as the original does.
        has_setups: Whether importing those modules changes the state of a library.
        in_memory: The digests of plain values and of bytecode, which store format 4 kept.
    """

    def __init__(
        self,
        thing: object,
        home: ModuleType | None = None,
        package: str = "",
        known: Known | None = None,
    ) -> None:
        super().__init__(package, {} if known is None else known)
        self.attributes: list[tuple[Namespace, str]] = []
        self.files_beside: dict[str, Path] = {}
        self.has_setups = False
        self._globals: dict[tuple[int, str], str] = {}
        self._slots: dict[tuple[int, str], tuple[Slot, object]] = {}
        self._words: set[str] = set()
        self._stored: set[str] = set()
        self._modules: dict[str, ModuleType] = {}
        #: Whether it is in compiled code, whose data are constants.
        self._is_frozen = False

        found = [self._guarded(thing), self._rest(home)]
        packages = {name.partition(".")[0] for name in self.libraries} - sys.stdlib_module_names
        for name in sorted(name for name in packages if not is_ours(name)):
            found.append(self._note(f"the version of {name}", digest(name, version_of(name))))
        parts = {name: digest(*each) for name, each in self._parts.items()}
        self.identity = Identity(digest(*found, digits=32), parts)
        self._met, self._known = {}, {}

    def state(self) -> State:
        """The data that it met, as they are now."""
        return State([slot for slot, _ in self._slots.values()], self._shared)

    @property
    def is_outdated(self) -> bool:
        """Whether other code has put something else in the place of what it met."""
        return any(
            slot.get() is not value
            for (_, name), (slot, value) in self._slots.items()
            if name not in self._stored
        )

    def _slot(self, holder: object, name: str, variable: str = "") -> None:
        if not self._is_frozen:
            slot = Slot(holder, name)
            self._slots.setdefault((id(holder), variable or name), (slot, slot.get()))

    def _code(self, value: object) -> str:
        if isinstance(value, ModuleType):
            return self._module(value)
        if isinstance(value, FunctionType):
            return self._function(value)
        return self._class(value) if isinstance(value, type) else self._wrapper(value)

    def _module(self, module: ModuleType) -> str:
        """The attributes that count are known only at the end. See `_rest`."""
        self._modules[module.__name__] = module
        if self._enter(vars(module)) or not is_library(module.__name__, self._package):
            return "a module"
        self.libraries.add(module.__name__)
        return public_name(module.__name__, "")

    def _enter(self, namespace: Namespace) -> str:
        """The title of a module, which is noted if it is the user's."""
        if title := title_of(namespace, self._package):
            self.namespaces.setdefault(namespace["__name__"], namespace)
        return title

    def _wrapper(self, value: Any) -> str:
        """What holds functions, and gives a pickle nothing or nothing steady of them; or ""."""
        home = type(value).__module__
        if isinstance(value, property):
            found = self._each([value.fget, value.fset])
        elif isinstance(value, functools.cached_property):
            found = self._of(value.func)
        elif isinstance(value, Routine):
            found = self._routine(value)
        elif is_compiled(value):
            found = self._compiled(getattr(value, "_dispatcher", value))  # a ufunc holds one
        elif home in ("builtins", "functools") and hasattr(value, "__wrapped__"):
            found = digest(self._of(value.__wrapped__), self._remembered(value))
        elif isinstance(value, MappingProxyType):
            found = self._of(dict(value))
        elif isinstance(value, (*_CACHES, *_LOCKS)) or is_unseeded(value):
            found = type(value).__name__
        elif name := singleton_name(value):
            found = self._library(*name)
        else:
            return ""
        self._shared[id(value)] = value
        return found

    def _routine(self, routine: Routine) -> str:
        found: list[object] = [repr(routine.traits)]
        for name in Routine.CODE:
            self._slot(routine, name)
            found.append(self._named(f"the {name}", getattr(routine, name)))
        return digest(*found)

    def _compiled(self, dispatcher: Any) -> str:
        if not hasattr(dispatcher, "py_func") and not hasattr(dispatcher, "_pyfunc"):
            return ""
        function = getattr(dispatcher, "py_func", None) or vars(dispatcher)["_pyfunc"]
        options = getattr(dispatcher, "targetoptions", {})
        is_frozen, self._is_frozen = self._is_frozen, True
        try:
            return self._each([function, options.get("fastmath"), options.get("error_model")])
        finally:
            self._is_frozen = is_frozen

    def _remembered(self, wrapper: Any) -> str:
        """What a `functools.cache` holds already, such as data that it has loaded."""
        if not hasattr(wrapper, "cache_info") or not wrapper.cache_info().currsize:
            return ""
        if is_library(wrapper.__module__, self._package):
            return ""
        self.is_whole = False
        # Its entries are in a dictionary, or if their number is limited, beside one.
        held = [each for each in gc.get_referents(wrapper) if each is not vars(wrapper)]
        unwanted = (type, object) if wrapper.cache_info().maxsize is None else (type, object, dict)
        return self._each(each for each in held if type(each) not in unwanted)

    def _global(self, namespace: Namespace, name: str) -> str:
        self._slot(namespace, name)
        key, value = (id(namespace), name), namespace.get(name, UNSET)
        if key not in self._globals:
            self._globals[key], title = "a cycle", self._enter(namespace)
            sources = SourceFile.of(namespace).circumstantial.get(name, []) if title else []
            if sources and value is not UNSET:
                self._of(value)  # for its handles and its slots
                value = without_circumstances(value), self._statements(namespace, sources)
            named = f"{title}: {name}" if title else name
            self._globals[key] = "" if value is UNSET else self._named(named, value)
        return self._globals[key]

    def _statements(self, namespace: Namespace, statements: list[ast.stmt]) -> str:
        """The digest of some statements, and of the globals that they use."""
        names = [name for each in statements for name in names_read(each) if name in namespace]
        values = (self._global(namespace, name) for name in names if not _is_dunder(name))
        return digest(canonical(statements), *values)

    def _function(self, function: FunctionType) -> str:
        namespace, code = function.__globals__, function.__code__
        cells = dict(zip(code.co_freevars, function.__closure__ or (), strict=True))
        held = {name: Slot(cell, "cell_contents").get() for name, cell in cells.items()}
        held = {name: value for name, value in held.items() if value is not UNSET}
        module = str(namespace.get("__name__"))
        if is_library(module, self._package):  # a decorator or a factory may hold the user's things
            name = self._library(module, function.__name__)
            is_importable = is_library(function.__module__) and "<" not in function.__qualname__
            return name if is_importable else digest(name, self._of(held))

        file, names = self._enter(namespace), names_in(code)
        title = f"{file}: " * bool(file) + code.co_qualname.replace(".<locals>", "")
        self._words |= names.words
        self._stored |= names.stored
        self.in_memory[title].append(bytecode_digest(code))
        text = SourceFile.of(namespace, code.co_filename).digest_of(code)
        found = [self._note(title, text or bytecode_digest(code))]

        for name, cell in cells.items():
            self._slot(cell, "cell_contents", name)
        for name in ("__defaults__", "__kwdefaults__", "__dict__"):
            self._slot(function, name)
        parameters = code.co_varnames[: code.co_argcount]
        held |= zip(reversed(parameters), reversed(function.__defaults__ or ()), strict=False)
        held |= (function.__kwdefaults__ or {}) | vars(function)
        found += (self._named(f"{title}'s {n}", v) for n, v in held.items() if not _is_dunder(n))
        for name in names.used:
            if not _is_dunder(name) and (name in namespace or name in names.stored):
                found.append(self._global(namespace, name))
        for level, name in names.imports:
            self._import("." * level + name, namespace)
        return digest(*found)

    def _import(self, name: str, namespace: Namespace) -> None:
        """Take in a module that a function will import. Only the user's own is imported now."""
        with contextlib.suppress(Exception):  # a run that needs it meets the error
            names = _with_packages(name, namespace)
            if names[0] != self._package and not would_be_users(names[0]):
                self.libraries.add(names[0])
                return
            for each in names:  # the last may be a member of a module
                self._of(importlib.import_module(each))

    def _class(self, kind: type) -> str:
        if is_library(kind.__module__, self._package):  # numba's jitclass derives from the user's
            bases = [b for b in kind.__bases__ if not is_library(b.__module__, self._package)]
            return digest(self._library(kind.__module__, kind.__qualname__), self._each(bases))
        file = self._enter(getattr(sys.modules.get(kind.__module__), "__dict__", {}))
        title = f"{file}: " * bool(file) + kind.__qualname__.replace(".<locals>", "")
        found = [self._each(kind.__bases__)]
        for name, member in list(vars(kind).items()):
            is_data = not (_is_dunder(name) or hasattr(type(member), "__get__"))
            if is_data and not issubclass(kind, Enum) and name not in _BOOKKEEPING:
                self._slot(kind, name)
            if name not in _BOOKKEEPING and (callable(member) or not _is_dunder(name)):
                found += name, self._named(f"{title}.{name}", member)
        return digest(*found)

    def _rest(self, home: ModuleType | None) -> str:
        """Follow what depends on all that was met, until nothing more is reached."""
        found: dict[tuple[str, str], str] = {}
        if home is not None:
            self._enter(vars(home))
        size = None
        while size != (size := (len(found), len(self._words), len(self.namespaces))):
            for module in list(self._modules.values()):
                self._take_attributes(module, found)
            for namespace in list(self.namespaces.values()):
                self._take_file(namespace, found)
        databases = [each for each in self.handles if isinstance(each, sqlite3.Connection)]
        if databases and not any(map(_WRITING_SQL.match, self._words)):
            with contextlib.suppress(sqlite3.Error):
                found["", ""] = self._named("its database", list(map(contents_of, databases)))
        return digest(*found.values())

    def _take_globals(
        self, namespace: Namespace, names: Iterable[str], found: dict[tuple[str, str], str]
    ) -> None:
        for name in sorted(names):
            if (key := (namespace["__name__"], name)) not in found and not _is_dunder(name):
                self.attributes.append((namespace, name))
                found[key] = digest(name, self._global(namespace, name))

    def _take_attributes(self, module: ModuleType, found: dict[tuple[str, str], str]) -> None:
        """Those attributes of a module whose names the code mentions."""
        namespace, name = vars(module), module.__name__
        named = namespace.keys() & self._words
        if name not in self.libraries:
            takes_all = not self._words.isdisjoint(_ANY_ATTRIBUTE)
            self._take_globals(namespace, namespace.keys() if takes_all else named, found)
            return
        for word in sorted(named):
            if isinstance(below := namespace[word], ModuleType) and below.__name__.startswith(name):
                self._module(below)
        if name.partition(".")[0] not in sys.stdlib_module_names:  # a script may have set these
            settings = (word for word in named if type(namespace[word]) in (bool, int, float))
            self._take_globals(namespace, settings, found)

    def _take_file(self, namespace: Namespace, found: dict[tuple[str, str], str]) -> None:
        """What counts of one of the user's files, beside the globals that are named."""
        file, title = SourceFile.of(namespace), self._enter(namespace)

        def take(what: str, compute: Callable[..., str], *arguments: Any, key: str = "") -> None:
            if (title, key or what) not in found:
                found[title, key or what] = self._note(f"{title}: {what}", compute(*arguments))

        for path in file.imported:  # they may be imported for their setups
            with contextlib.suppress(ImportError):
                for name in _with_packages(path, namespace):
                    self._enter(getattr(sys.modules.get(name), "__dict__", {}))
        if not self._words.isdisjoint(_ANY_GLOBAL):
            self._take_globals(namespace, list(namespace), found)
        if not self._words.isdisjoint(_ANY_FILE):
            take("the files beside it", self._beside, namespace)
        used = {"os.environ", *(name.partition(".")[0] for name in self.libraries)}
        for target, statement in file.setups:
            top = target.partition(".")[0]
            if is_library(top, self._package) and not is_ours(top):
                self.has_setups = True
                if any(f"{target}.".startswith(f"{each}.") for each in used):
                    what, key = f"its use of {target}", ast.dump(statement)
                    take(what, self._statements, namespace, [statement], key=key)
        if not all(map(is_output, self.handles)):  # a handle does not show what went into it
            take("its statements", digest, canonical(file.plain_statements({"define_suite"})))

    def _beside(self, namespace: Namespace) -> str:
        """The digest of the files beside a module, for code that may run any of them."""
        folder, package = Path(namespace["__file__"]).parent, namespace.get("__package__") or ""
        paths = sorted((*folder.glob("*.py"), *folder.glob("*/*.py")))
        for path in paths:
            name = ".".join([package, *path.relative_to(folder).with_suffix("").parts])
            self.files_beside[name.strip(".").removesuffix(".__init__")] = path
        self.is_whole = False
        return digest(*(canonical(SourceFile.of({}, str(path)).statements) for path in paths))


def _with_packages(name: str, namespace: Namespace) -> list[str]:
    """The full name of a module that another imports, after those of its packages."""
    parts = importlib.util.resolve_name(name, namespace.get("__package__")).split(".")
    return [".".join(parts[: i + 1]) for i in range(len(parts))]


def walk_of(routine: Routine) -> Walk:
    """The walk from a problem's code, as it was before its first run or since it was replaced."""
    if routine.walk is None or routine.walk.is_outdated:
        routine.walk = Walk(routine)
    walk: Walk = routine.walk
    return walk
