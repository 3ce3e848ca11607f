"""A user's object, with all that a process on any machine needs to make it again."""

import _thread
import contextlib
import copy
import functools
import importlib
import importlib.util
import io
import pickle
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any, Literal

import cloudpickle

from cecbench.common import path_of
from cecbench.usercode._files import Source, UserFiles
from cecbench.usercode._fingerprint import Fingerprint, digest


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """A lock, as in optuna's genetic samplers, arrives as a new one."""

    def reducer_override(self, thing: object) -> Any:
        if isinstance(thing, _thread.LockType):
            return _thread.allocate_lock, ()
        return super().reducer_override(thing)


def pickled(thing: object, name: str, by_value: Iterable[str] = ()) -> bytes:
    """An object as a worker gets it, with the state that some modules have in this process."""
    known = cloudpickle.list_registry_pickle_by_value()
    with contextlib.ExitStack() as stack:
        for module in {*by_value} & sys.modules.keys() - known:
            cloudpickle.register_pickle_by_value(sys.modules[module])
            stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[module])
        try:
            _Pickler(content := io.BytesIO()).dump(thing)
        except Exception as error:
            raise ValueError(f"{name} cannot be sent to a worker process: {error}") from error
    return content.getvalue()


@functools.lru_cache(maxsize=64)
def _finder(folder: str, sources: tuple[tuple[str, Source], ...]) -> UserFiles:
    return UserFiles(folder, dict(sources))


@dataclass(frozen=True)
class Parcel:
    """A name in a file or a module, or an object of this process.

    Attributes:
        place: The file's path or the module's name.
        name: The name in that; for an object, what messages call it.
        content: The file's bytes, or the pickled object.
        folder: Where the user's own imports are looked for first.
        sources: The user's modules that it imports, as they were when it was sealed.
        fingerprint: What the resume check compares.
        thing: The object itself, in the process that was given it.
    """

    kind: Literal["file", "module", "object"]
    name: str
    place: str = ""
    content: bytes = b""
    folder: str = ""
    sources: dict[str, Source] = field(default_factory=dict)
    fingerprint: Fingerprint = field(default_factory=Fingerprint)
    thing: object = field(default=None, compare=False)

    @classmethod
    def named(cls, place: str, name: str) -> "Parcel":
        """For `place:name`, where the place is a file that ends in .py or else a module."""
        path = path_of(place)
        if path.suffix != ".py":
            return cls("module", name, place, folder=str(Path.cwd()))
        if not path.is_file():
            raise ValueError(f"there is no file {place} to take {name} from")
        path = path.resolve()
        return cls("file", name, str(path), path.read_bytes(), str(path.parent))

    @contextlib.contextmanager
    def imports(self) -> Iterator[UserFiles]:
        """Unpack and use it within this. Its modules last from one use to the next."""
        finder = _finder(self.folder, tuple(self.sources.items()))
        is_needed = self.folder or self.sources or self.content
        with finder.active() if is_needed else contextlib.nullcontext():
            yield finder

    def module(self, finder: UserFiles) -> ModuleType:
        """Import its file or module, under an active finder."""
        if self.kind == "module":
            return importlib.import_module(self.place)
        # A file keeps its own name where that is free, as numba's cache and its siblings expect.
        source = Source(self.place, self.content)
        name = next((name for name, known in finder.sources.items() if known == source), None)
        if name is None:
            name = Path(source.path).stem
            is_free = name.isidentifier() and name != "__main__"
            if not is_free or getattr(importlib.util.find_spec(name), "origin", 0) != source.path:
                name = f"_cecbench_{digest(source.content)}"
            finder.sources[name] = source
        return importlib.import_module(name)

    def fresh_copy(self) -> Any:
        """A new copy of its object, so that no state passes from one use to the next."""
        return pickle.loads(self.content) if self.content else copy.deepcopy(self.thing)
