"""Turn an Optimizer into the function `optimize(run, rng)`."""

import contextlib
import copy
import functools
import importlib
import importlib.util
import inspect
import pickle
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import cast

from cecbench.campaign._code import digest
from cecbench.campaign._plugins import Optimize, adopted, plugins
from cecbench.campaign._specs import Optimizer
from cecbench.campaign._user_files import Source, UserFiles
from cecbench.common import unknown


@functools.lru_cache(maxsize=64)
def _files(folder: str, sources: tuple[tuple[str, Source], ...]) -> UserFiles:
    return UserFiles(folder, dict(sources))


@contextlib.contextmanager
def own_imports(optimizer: Optimizer) -> Iterator[UserFiles | None]:
    """Load and run an optimizer within this. Its modules last from one run to the next."""
    if not (optimizer.folder or optimizer.sources or optimizer.content):
        yield None
        return
    files = _files(optimizer.folder, tuple(optimizer.sources.items()))
    with files.active():
        yield files


def _file_module(optimizer: Optimizer, files: UserFiles) -> ModuleType:
    """Import it by its own name where that is free, as numba's cache and its siblings will."""
    source = Source(optimizer.place, optimizer.content)
    name = next((name for name, known in files.sources.items() if known == source), None)
    if name is None:
        name = Path(source.path).stem
        free = name.isidentifier() and name != "__main__"
        if not free or getattr(importlib.util.find_spec(name), "origin", None) != source.path:
            name = f"_cecbench_{digest(source.content)}"
        files.sources[name] = source
    return importlib.import_module(name)


def _named_module(name: str) -> ModuleType:
    top = name.split(".")[0]
    if not top.isidentifier() or importlib.util.find_spec(top) is None:
        raise unknown("prefix or module", name, plugins())
    return importlib.import_module(name)


def load(optimizer: Optimizer, files: UserFiles | None) -> Optimize:
    """The function. A callable is copied afresh, so that no state passes between runs."""
    if optimizer.kind == "plugin":
        make = plugins()[optimizer.place].load()
        return cast(Optimize, make(optimizer.name, dict(optimizer.options)))
    if optimizer.kind == "callable":
        content = optimizer.content
        return cast(Optimize, pickle.loads(content) if content else copy.deepcopy(optimizer.thing))
    if optimizer.kind == "file" and files:
        module = _file_module(optimizer, files)
    else:
        module = _named_module(optimizer.place)
    if optimize := adopted(vars(module).get(optimizer.name), optimizer.options):
        return optimize
    functions = {name: value for name, value in vars(module).items() if callable(value)}
    if optimizer.name not in functions:
        if optimizer.name in vars(module):
            raise ValueError(f"{optimizer.name} is neither a function nor a framework's optimizer")
        names = (name for name in vars(module) if not name.startswith("__"))
        raise unknown(f"function in {Path(optimizer.place).name}:", optimizer.name, names)
    return functools.partial(functions[optimizer.name], **optimizer.options)


@contextlib.contextmanager
def refusing(optimizer: Optimizer) -> Iterator[None]:
    """Turn whatever goes wrong into a ValueError or an ImportError that names the optimizer."""
    try:
        yield
    except (Exception, SystemExit) as error:
        if missing := next(
            (e for e in (error, error.__cause__) if isinstance(e, ImportError)), None
        ):
            raise ImportError(f"{optimizer.spec}: {missing}") from error
        kind = "" if type(error) is ValueError else f"{type(error).__name__}: "
        raise ValueError(f"{optimizer.spec}: {kind}{error}") from error


def checked(optimizer: Optimizer, files: UserFiles | None) -> Optimize:
    """The function, or an error now for an optimizer that would fail in every run."""
    with refusing(optimizer):
        optimize = load(optimizer, files)
    inner = optimize.func if isinstance(optimize, functools.partial) else optimize
    if inspect.isfunction(plain := getattr(inner, "py_func", inner)):
        given = optimize.args if isinstance(optimize, functools.partial) else ()
        try:
            inspect.signature(plain).bind(*given, None, None, **getattr(optimize, "keywords", {}))
        except TypeError as error:
            raise ValueError(f"{optimizer.spec} must be callable as f(run, rng): {error}") from None
    return optimize


def check(optimizer: Optimizer) -> None:
    """Raise ValueError or ImportError if an optimizer cannot be loaded in this process."""
    with own_imports(optimizer) as files:
        checked(optimizer, files)
