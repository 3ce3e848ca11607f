"""Tell a user's own modules from installed ones, and find the versions of those."""

import contextlib
import functools
import hashlib
import importlib.util
import site
import sys
import sysconfig
from collections.abc import Mapping
from importlib import metadata
from importlib.machinery import ModuleSpec
from itertools import takewhile
from pathlib import Path
from typing import Any

from cecbench.common import is_ours

# Found now, since sysconfig imports a module when first asked, and an import hook may be asking.
_INSTALLED = tuple(
    Path(folder).resolve()
    for folder in (
        *map(sysconfig.get_path, ("stdlib", "purelib", "platlib")),
        *site.getsitepackages(),
        site.getusersitepackages(),
    )
)


@functools.cache
def _holds_installations(folder: Path) -> bool:
    """As after `pip install --target`, unless that went into the working folder."""
    return folder != Path.cwd().resolve() and any(folder.glob("*.dist-info"))


@functools.cache
def _is_installed(name: str, file: str) -> bool:
    path = Path(file).resolve()
    depth = name.count(".") + path.name.startswith("__init__.")
    root = path.parents[min(depth, len(path.parents) - 1)]
    is_packaged = not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
    return is_packaged or _holds_installations(root) or any(map(path.is_relative_to, _INSTALLED))


def is_users(name: str, file: str | None) -> bool:
    """Whether a module is Python source that is neither installed nor cecbench's own."""
    return bool(file and file.endswith(".py") and not (is_ours(name) or _is_installed(name, file)))


def is_users_spec(spec: ModuleSpec) -> bool:
    """The same for a module that an import has found, which may be a bare folder."""
    folders = list(spec.submodule_search_locations or ())
    return is_users(spec.name, spec.origin or str(Path(*folders[:1], "__init__.py")))


def would_be_users(name: str) -> bool:
    """The same for a top-level module, which need not be imported."""
    if name in sys.modules:
        return not is_library(name)
    spec = importlib.util.find_spec(name)
    return spec is not None and is_users_spec(spec)


@functools.cache
def _packages_with_suites() -> frozenset[str]:
    entries = metadata.entry_points(group="cecbench.suites")
    return frozenset(entry.module.partition(".")[0] for entry in entries)


def title_of(namespace: Mapping[str, Any], package: str = "") -> str:
    """The file of a user's module, such as "parts/deep.py"; "" for a script or a library.

    An installed package counts as the user's if it offers a suite, or is the one named.
    """
    module, file = str(namespace.get("__name__")), namespace.get("__file__")
    if module == "__main__" or not isinstance(file, str) or not file.endswith(".py"):
        return ""
    top = module.partition(".")[0]
    if not (is_users(module, file) or top == package or top in _packages_with_suites()):
        return ""
    name = file.replace("\\", "/").rpartition("/")[2]
    return "/".join([*module.split(".")[: None if name == "__init__.py" else -1], name])


def is_library(module: str, package: str = "") -> bool:
    """Whether a module of this name is imported, and is neither the user's nor a script."""
    namespace = getattr(sys.modules.get(module), "__dict__", {})
    is_real = namespace.get("__file__") or getattr(namespace.get("__spec__"), "origin", None)
    return module != "__main__" and bool(is_real) and not title_of(namespace, package)


def singleton_name(value: object) -> tuple[str, str] | None:
    """The module and the name of a library's own object, such as NumPy's global generator."""
    home = type(value).__module__
    held = list(vars(sys.modules[home]).items()) if home != "builtins" and is_library(home) else []
    return next(((home, name) for name, each in held if each is value), None)


def public_name(module: str, name: str) -> str:
    """A library's name for something, without the private modules that it may move between."""
    top, *below = module.split(".")
    if is_ours(module):
        return top if name.startswith("_") else f"{top}.{name}"
    return ".".join([top.lstrip("_"), *takewhile(lambda part: part[:1] != "_", below), name])


def file_digest(path: object) -> str:
    """A hash of a file's content, or "" if there is no such file to read."""
    with contextlib.suppress(OSError, TypeError, ValueError):
        if (file := Path(path)).is_file():  # type: ignore[arg-type]
            with file.open("rb") as content:
                return hashlib.file_digest(content, "sha256").hexdigest()[:16]
    return ""


_distributions = functools.cache(metadata.packages_distributions)


@functools.cache
def version_of(package: str) -> str:
    """A library's version. One that was built in place, and so has none, goes by its file."""
    with contextlib.suppress(metadata.PackageNotFoundError, ValueError):
        return metadata.version(package)
    file = getattr(sys.modules.get(package), "__file__", None)
    if file and not _is_installed(package, file):
        return file_digest(file)
    return " ".join(sorted(map(metadata.version, set(_distributions().get(package, ())))))
