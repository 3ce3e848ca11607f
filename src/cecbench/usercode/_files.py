"""A user's own modules, imported from the bytes that the campaign began with.

Each optimizer has its own set, so two folders may both have a `settings.py`. An edit during the
campaign, a stale `.pyc` or a lagging network file system cannot change what runs.
"""

import atexit
import contextlib
import importlib.util
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import NamedTuple

from cecbench.identity import is_users, is_users_spec, title_of
from cecbench.usercode._numba_cache import follow_data
from cecbench.usercode._registries import registering_anew


class Source(NamedTuple):
    """A module's file, and its content."""

    path: str
    content: bytes

    def title(self, module: str) -> str:
        """Its file without the folders above its package, such as "parts/deep.py"."""
        return title_of({"__name__": module, "__file__": self.path}, module.partition(".")[0])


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
    """Runs the kept content, which `cecbench.identity` also reads here."""

    def __init__(self, name: str, source: Source) -> None:
        super().__init__(name, source.path)
        self._source, self.content = source, source.content
        if re.search(rb"numba|cecbench\.optimizers", source.content):
            follow_data()

    def exec_module(self, module: ModuleType) -> None:
        with registering_anew():
            super().exec_module(module)

    def get_code(self, fullname: str | None = None) -> CodeType:
        return compile(self._source.content, _on_disk(self._source), "exec", dont_inherit=True)


class UserFiles:
    """An import finder for one optimizer or suite.

    Attributes:
        sources: Those it was given, and each of the user's modules that it has found since.
    """

    def __init__(self, folder: str, sources: Mapping[str, Source]) -> None:
        self._folder, self.sources = folder, dict(sources)
        self._modules: dict[str, ModuleType] = {}
        self._namespaces: set[str] = set()

    def _search(self, name: str, path: Sequence[str] | None) -> ModuleSpec | None:
        """The optimizer's folder goes before the user's other code, but not before a library."""
        others = (finder for finder in sys.meta_path if not isinstance(finder, UserFiles))
        usual = next(filter(None, (finder.find_spec(name, path) for finder in others)), None)
        if path is None and self._folder and not (usual and not is_users_spec(usual)):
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
            if found and is_users_spec(found) and found.origin is None:
                self._namespaces.add(name)
            if found is None or not is_users(name, found.origin):
                return found
            self.sources[name] = Source(str(found.origin), Path(str(found.origin)).read_bytes())
        source = self.sources[name]
        return importlib.util.spec_from_file_location(
            name, source.path, loader=_Loader(name, source)
        )

    def blank(self, name: str) -> ModuleType:
        """One of its modules, or an empty one in its place that is not run. It must be active."""
        if name not in sys.modules:
            spec = self.find_spec(name) if name in self.sources else None
            self._namespaces.add(name)
            sys.modules[name] = importlib.util.module_from_spec(
                spec or ModuleSpec(name, None, is_package=True)
            )
        return sys.modules[name]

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
            yield
        finally:
            sys.meta_path.remove(self)
            if self._folder and self._folder in sys.path:
                del sys.path[-1 - sys.path[::-1].index(self._folder)]
            for name in {*self.sources, *self._namespaces} & sys.modules.keys():
                self._modules[name] = sys.modules.pop(name)
            sys.modules.update(hidden)
