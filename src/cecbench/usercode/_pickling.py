"""Pickle a user's code with the data that it holds now, so that a worker need not import it.

cloudpickle does most of that. It would part a module from the globals of its functions, and two
closures from the variables that they share, so functions and modules are pickled here.
"""

import contextlib
import contextvars
import functools
import importlib
import io
import marshal
import pickle
import sys
import threading
from collections.abc import Collection, Iterable
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle

from cecbench.identity import is_library, names_in, singleton_name
from cecbench.runtime import Routine
from cecbench.usercode._files import UserFiles

Namespace = dict[str, Any]

_LOCKS = {type(make()): make for make in (threading.Lock, threading.RLock)}
_FUNCTION_PARTS = (
    *("__name__", "__qualname__", "__module__", "__doc__"),
    *("__defaults__", "__kwdefaults__", "__dict__"),
)
#: The finder that gets the modules of what is being unpickled.
_FINDER: contextvars.ContextVar[UserFiles] = contextvars.ContextVar("finder")


def _module(name: str, is_on_file: bool) -> ModuleType:
    return _FINDER.get().blank(name) if is_on_file else ModuleType(name)


def _function(code: Any, module: ModuleType, cells: Any) -> FunctionType:
    vars(module).setdefault("__builtins__", __builtins__)
    return FunctionType(code, vars(module), None, None, cells)


def _fill_function(function: FunctionType, state: tuple[Namespace, Namespace]) -> None:
    function.__globals__.update(state[0])
    for name, value in state[1].items():
        setattr(function, name, value)


def _cell() -> CellType:
    return CellType()


def _fill_cell(cell: CellType, contents: tuple[object]) -> None:
    (cell.cell_contents,) = contents


def _lock(is_reentrant: bool) -> object:
    return threading.RLock() if is_reentrant else threading.Lock()


def _remembering(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


def _with_disk_cache(rebuild: Any, arguments: tuple[Any, ...]) -> Any:
    dispatcher = rebuild(*arguments)
    with contextlib.suppress(RuntimeError):  # its file is not on this machine
        dispatcher.enable_caching()
    return dispatcher


class _Call:
    """Its pickle is the result of a call."""

    def __init__(self, function: Any, *arguments: Any) -> None:
        self._reduced = function, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self._reduced


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """`whole` names the user's modules that are sent. A worker imports all others."""

    def __init__(self, file: io.BytesIO, whole: Collection[str]) -> None:
        super().__init__(file)
        self._whole, self._modules = whole, dict[int, _Call]()

    def module(self, namespace: Namespace) -> _Call:
        """What stands for the module with these globals."""
        name = str(namespace.get("__name__"))
        is_imported = (
            name != "__main__" and getattr(sys.modules.get(name), "__dict__", 0) is namespace
        )
        if is_imported and name not in self._whole:
            return _Call(importlib.import_module, name)
        return self._modules.setdefault(id(namespace), _Call(_module, name, is_imported))

    def _is_sent(self, module: str) -> bool:
        return module in self._whole or module == "__main__" or module not in sys.modules

    def _of_function(self, function: FunctionType) -> Any:
        namespace = function.__globals__
        used = (
            names_in(function.__code__).used
            if self._is_sent(str(namespace.get("__name__")))
            else ()
        )
        held = {name: namespace[name] for name in used if name in namespace}
        parts = {name: getattr(function, name) for name in _FUNCTION_PARTS}
        arguments = function.__code__, self.module(namespace), function.__closure__
        return _function, arguments, (held, parts), None, None, _fill_function

    def reducer_override(self, thing: Any) -> Any:
        kind = type(thing)
        if kind is FunctionType and self._is_sent(str(thing.__module__)):
            return self._of_function(thing)
        if kind is CodeType:  # with the name of its file, for tracebacks and numba's cache
            return marshal.loads, (marshal.dumps(thing),)
        if kind is CellType:
            with contextlib.suppress(ValueError):  # it is empty
                return _cell, (), (thing.cell_contents,), None, None, _fill_cell
        elif isinstance(thing, ModuleType):
            if not is_library(thing.__name__) or thing.__name__ in self._whole:
                return next, (_Call(iter, [self.module(vars(thing))]),)
        elif kind in _LOCKS:  # as in optuna's genetic samplers
            return _lock, (_LOCKS[kind] is threading.RLock,)
        elif kind.__name__ == "_CustomPickled":  # numba would pickle its functions by itself
            return kind, (thing.ctor, thing.states)
        elif kind is Routine:
            return Routine, thing.arguments
        elif hasattr(kind, "cache_info") and self._is_sent(thing.__module__):
            return _remembering, (thing.__wrapped__, thing.cache_parameters())
        elif kind.__module__.startswith("numba.") and getattr(
            getattr(thing, "stats", None), "cache_path", None
        ):
            return _with_disk_cache, thing.__reduce__()
        elif not isinstance(thing, type | FunctionType) and (name := singleton_name(thing)):
            return getattr, (_Call(importlib.import_module, name[0]), name[1])
        return super().reducer_override(thing)


def pickled(
    thing: object,
    libraries: Iterable[str],
    whole: Collection[str] = (),
    attributes: Iterable[tuple[Namespace, str]] = (),
) -> bytes:
    """An object for `unpickled`.

    Args:
        thing: The object.
        libraries: The modules to import first.
        whole: The user's modules that are sent as they are in this process, and not imported.
        attributes: The globals to send beside those that functions name.
    """
    pickler = _Pickler(content := io.BytesIO(), whole)
    steps = [_Call(importlib.import_module, n) for n in sorted(libraries) if n in sys.modules]
    steps += (_Call(_module, name, True) for name in sorted(whole))
    steps += (
        _Call(setattr, pickler.module(held), n, held[n]) for held, n in attributes if n in held
    )
    known = cloudpickle.list_registry_pickle_by_value()
    with contextlib.ExitStack() as stack:
        for name in {*whole} & sys.modules.keys() - known:
            cloudpickle.register_pickle_by_value(sys.modules[name])
            stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        pickler.dump((steps, thing))
    return content.getvalue()


def unpickled(content: bytes, finder: UserFiles) -> Any:
    """The object. The modules that came with it go to a finder, which must be active."""
    token = _FINDER.set(finder)
    try:
        return pickle.loads(content)[1]
    finally:
        _FINDER.reset(token)
