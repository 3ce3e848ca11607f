"""Where a user's optimizer or suite comes from, and its first import."""

import importlib
import importlib.util
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Literal

from cecbench.common import path_of, unknown
from cecbench.identity import digest
from cecbench.usercode._files import Source, UserFiles


@dataclass(frozen=True)
class Origin:
    """A name in a file or a module, or an object of this process.

    Attributes:
        name: The name in the file or the module; for an object, what messages call it.
        place: The file's path or the module's name.
        content: The file's bytes.
        folder: Where the user's own imports are looked for first.
        package: An installed package whose code counts as the user's.
        thing: The object, in the process that was given it.
    """

    kind: Literal["file", "module", "object"]
    name: str
    place: str = ""
    content: bytes = b""
    folder: str = ""
    package: str = ""
    thing: object = field(default=None, compare=False)

    @classmethod
    def named(cls, place: str, name: str, package: str = "") -> "Origin":
        """For `place:name`, where the place is a file that ends in .py or else a module."""
        path = path_of(place)
        if path.suffix != ".py":
            return cls("module", name, place, folder=str(Path.cwd()), package=package)
        if not path.is_file():
            raise ValueError(f"there is no file {place} to take {name} from")
        path = path.resolve()
        return cls("file", name, str(path), path.read_bytes(), str(path.parent))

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


class Original:
    """What an origin names, imported afresh. Use it within `finder.active()`.

    Attributes:
        home: The module that was imported, or None for an object.
    """

    def __init__(self, origin: Origin, finder: UserFiles | None = None) -> None:
        self.origin, self.finder = origin, finder or UserFiles(origin.folder, {})
        self.thing, self.home = origin.thing, None
        if origin.kind == "object":
            return
        with self.finder.active():
            self.home = origin.module(self.finder)
        if origin.name not in vars(self.home):
            names = (name for name in vars(self.home) if not name.startswith("__"))
            raise unknown(f"name in {Path(origin.place).name}:", origin.name, names)
        self.thing = vars(self.home)[origin.name]
