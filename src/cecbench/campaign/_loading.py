"""Turn an Optimizer into the function `optimize(run, rng)`."""

import atexit
import functools
import hashlib
import importlib
import importlib.util
import inspect
import pickle
import shutil
import sys
import tempfile
from pathlib import Path
from types import ModuleType
from typing import cast

from cecbench.campaign._specs import Optimize, Optimizer, plugins
from cecbench.common import unknown


@functools.cache
def _file_module(place: str, content: bytes) -> ModuleType:
    """Import a user's file: in place if it is there unchanged, else from a private copy."""
    path = Path(place)
    if path.is_file() and str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # for its own imports
    if not path.is_file() or path.read_bytes() != content:
        folder = tempfile.mkdtemp(prefix="cecbench-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        path = Path(folder, place.replace("\\", "/").rpartition("/")[2])
        path.write_bytes(content)
    # Its own name where that is free: numba's cache imports a module by the name it was given.
    name = path.stem
    owner = importlib.util.find_spec(name) if name.isidentifier() and name != "__main__" else None
    if owner is None or owner.origin != str(path):
        name = "_cecbench_" + hashlib.sha256(content).hexdigest()[:16]
    module = sys.modules[name] = ModuleType(name)
    module.__spec__, module.__file__ = importlib.util.spec_from_file_location(name, path), str(path)
    exec(compile(content, path, "exec"), vars(module))
    return module


def _named_module(name: str) -> ModuleType:
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    if (
        not name.split(".")[0].isidentifier()
        or importlib.util.find_spec(name.split(".")[0]) is None
    ):
        raise unknown("prefix or module", name, plugins())
    return importlib.import_module(name)


def load(optimizer: Optimizer) -> Optimize:
    """The function. A callable is unpickled afresh, so that no state passes between runs."""
    if optimizer.kind == "plugin":
        make = plugins()[optimizer.place].load()
        return cast(Optimize, make(optimizer.name, dict(optimizer.options)))
    if optimizer.kind == "callable":
        return cast(Optimize, pickle.loads(optimizer.content))
    if optimizer.kind == "file":
        module = _file_module(optimizer.place, optimizer.content)
    else:
        module = _named_module(optimizer.place)
    functions = {name: value for name, value in vars(module).items() if callable(value)}
    if optimizer.name not in functions:
        raise unknown(f"function in {Path(optimizer.place).name}:", optimizer.name, functions)
    return functools.partial(functions[optimizer.name], **optimizer.options)


def check(optimizer: Optimizer) -> None:
    """Raise ValueError or ImportError now for an optimizer that would fail in every run."""
    try:
        optimize = load(optimizer)
    except ImportError as error:
        raise ImportError(f"{optimizer.spec}: {error}") from error
    except (Exception, SystemExit) as error:
        kind = "" if type(error) is ValueError else f"{type(error).__name__}: "
        raise ValueError(f"{optimizer.spec}: {kind}{error}") from error
    inner = optimize.func if isinstance(optimize, functools.partial) else optimize
    if inspect.isfunction(plain := getattr(inner, "py_func", inner)):
        given = optimize.args if isinstance(optimize, functools.partial) else ()
        try:
            inspect.signature(plain).bind(*given, None, None, **getattr(optimize, "keywords", {}))
        except TypeError as error:
            raise ValueError(f"{optimizer.spec} must be callable as f(run, rng): {error}") from None
