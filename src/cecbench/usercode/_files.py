"""A user's own modules, imported from the bytes that the campaign began with.

Each optimizer has its own set, so two folders may both have a `settings.py`. An edit during the
campaign, a stale `.pyc` or a lagging network file system cannot change what runs.
"""

import atexit
import contextlib
import functools
import hashlib
import importlib.util
import re
import shutil
import site
import sys
import sysconfig
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import NamedTuple

import platformdirs

from cecbench.common import is_ours


class Source(NamedTuple):
    """A module's file, and its content."""

    path: str
    content: bytes

    def title(self, module: str) -> str:
        """Its file without the folders above its package, such as "parts/deep.py"."""
        name = self.path.replace("\\", "/").rpartition("/")[2]
        packages = module.split(".") if name == "__init__.py" else module.split(".")[:-1]
        return "/".join([*packages, name])


# Found now, since sysconfig imports a module when first asked, and our finder would ask it again.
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
def is_users(name: str, file: str | None) -> bool:
    """Whether a module is Python source that is neither installed nor cecbench's own."""
    if not file or not file.endswith(".py") or is_ours(name):
        return False
    path = Path(file).resolve()
    packaged = {"site-packages", "dist-packages"}.intersection(path.parts)
    root = path.parents[min(name.count(".") + (path.stem == "__init__"), len(path.parents) - 1)]
    return not (packaged or _holds_installations(root) or any(map(path.is_relative_to, _INSTALLED)))


def _on_disk(source: Source) -> str:
    """A file with this content, as tracebacks and numba need: in place, or a private copy."""
    with contextlib.suppress(OSError):
        if Path(source.path).read_bytes() == source.content:
            return source.path
    folder = tempfile.mkdtemp(prefix="cecbench-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    path = Path(folder, source.path.replace("\\", "/").rpartition("/")[2])
    path.write_bytes(source.content)
    return str(path)


class _Loader(SourceFileLoader):
    def __init__(self, name: str, source: Source) -> None:
        super().__init__(name, source.path)
        self._source = source

    def get_code(self, fullname: str | None = None) -> CodeType:
        return compile(self._source.content, _on_disk(self._source), "exec", dont_inherit=True)


class UserFiles:
    """An import finder for one optimizer.

    Attributes:
        sources: Those it was given, and each of the user's modules that it has found since.
    """

    def __init__(self, folder: str, sources: Mapping[str, Source]) -> None:
        self._folder, self.sources = folder, dict(sources)
        self._modules: dict[str, ModuleType] = {}
        self._namespaces: set[str] = set()
        self._numba_cache = _numba_cache(sources)

    def _search(self, name: str, path: Sequence[str] | None) -> ModuleSpec | None:
        """The optimizer's folder goes before the user's other code, but not before a library."""
        others = (finder for finder in sys.meta_path if not isinstance(finder, UserFiles))
        usual = next(filter(None, (finder.find_spec(name, path) for finder in others)), None)
        if path is None and self._folder and not (usual and _is_library(usual)):
            beside = PathFinder.find_spec(name, [self._folder])
            if beside and (beside.origin or not (usual and usual.origin)):
                if beside.origin is None:
                    beside.submodule_search_locations = [str(Path(self._folder, name))]
                return beside
        return usual

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        """The spec of one of the user's modules, or of whatever the usual finders give."""
        if name not in self.sources:
            found = self._search(name, path)
            if found is None and any(known.startswith(f"{name}.") for known in self.sources):
                found = ModuleSpec(name, None, is_package=True)  # its folder is on another machine
            if found and not _is_library(found) and found.origin is None:
                self._namespaces.add(name)
            if found is None or not is_users(name, found.origin):
                return found
            self.sources[name] = Source(str(found.origin), Path(str(found.origin)).read_bytes())
        source = self.sources[name]
        return importlib.util.spec_from_file_location(
            name, source.path, loader=_Loader(name, source)
        )

    def located(self, name: str) -> ModuleSpec | None:
        """The spec of a module by its full name. Neither it nor its packages are run."""
        parent = name.rpartition(".")[0]
        package = self.located(parent) if parent else None
        if parent and not (package and package.submodule_search_locations is not None):
            return None
        folders = list(package.submodule_search_locations or ()) if package else None
        try:
            return self.find_spec(name, folders)
        except (KeyError, ImportError):  # Python's finder wants such a folder's parent imported
            below = [str(Path(folder, name.rpartition(".")[2])) for folder in folders or ()]
            spec = ModuleSpec(name, None, is_package=True)
            spec.submodule_search_locations = below
            return spec

    def invalidate_caches(self) -> None:
        """It keeps no listing of a folder."""

    @contextlib.contextmanager
    def active(self) -> Iterator[None]:
        """Put these modules in the place of any with the same names, for a while."""
        names = {*self.sources, *self._namespaces}
        hidden = {name: sys.modules.pop(name) for name in names if name in sys.modules}
        sys.modules.update(self._modules)
        sys.meta_path.insert(0, self)
        if self._folder:
            sys.path.append(self._folder)  # for the processes that the optimizer starts
        try:
            with _numba_cache_in(self._numba_cache):
                yield
        finally:
            sys.meta_path.remove(self)
            if self._folder and self._folder in sys.path:
                del sys.path[-1 - sys.path[::-1].index(self._folder)]
            for name in {*self.sources, *self._namespaces} & sys.modules.keys():
                self._modules[name] = sys.modules.pop(name)
            sys.modules.update(hidden)


def _is_library(spec: ModuleSpec) -> bool:
    places = list(spec.submodule_search_locations or ())
    file = spec.origin or str(Path(*places[:1], "__init__.py"))
    return not is_users(spec.name, file)


def _numba_cache(sources: Mapping[str, Source]) -> str | None:
    """Numba's cache misses an edit to any file but a function's own, so key a folder on all."""
    contents = sorted(source.content for source in sources.values())
    if len(contents) < 2 or not any(re.search(rb"numba|cecbench\.optimizers", c) for c in contents):
        return None
    key = hashlib.sha256(b"".join(contents)).hexdigest()[:16]
    return str(platformdirs.user_cache_path("cecbench") / "numba" / key)


@contextlib.contextmanager
def _numba_cache_in(folder: str | None) -> Iterator[None]:
    if folder is None or importlib.util.find_spec("numba") is None:
        yield
        return
    from numba import config

    before, config.CACHE_DIR = config.CACHE_DIR, folder
    try:
        yield
    finally:
        config.CACHE_DIR = before
