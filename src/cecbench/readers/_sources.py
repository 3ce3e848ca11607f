"""What the arguments of `load` stand for: paths, published entries, frames, or runs in memory."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from cecbench.readers._published import PREFIX
from cecbench.readers.cells._frames import is_frame
from cecbench.recorder import Record, Recorder
from cecbench.results import Results
from cecbench.store import is_database


@dataclass(frozen=True)
class OnDisk:
    label: str | None
    path: Path

    @cached_property
    def is_store(self) -> bool:
        return (self.path.is_file() and self.path.suffix in (".db", ".sqlite")) or is_database(
            self.path
        )

    @property
    def is_single(self) -> bool:
        return not self.path.is_dir() and self.path.suffix.lower() != ".zip"


@dataclass(frozen=True)
class InMemory:
    label: str | None
    thing: Results | Record


@dataclass(frozen=True)
class Published:
    label: str | None
    name: str


@dataclass(frozen=True, eq=False)
class InFrame:
    label: str | None
    frame: Any


AnySource = OnDisk | InMemory | Published | InFrame


def sources_of(given: Any) -> list[AnySource]:
    if is_frame(given):
        return [InFrame(None, given)]
    if isinstance(given, Mapping):
        return [replace(s, label=str(label)) for label in given for s in sources_of(given[label])]
    if isinstance(given, Results | Record | Recorder):
        return [InMemory(None, given.record if isinstance(given, Recorder) else given)]
    if not isinstance(given, str | os.PathLike):
        if not isinstance(given, Iterable) or isinstance(given, bytes) or hasattr(given, "shape"):
            raise ValueError(
                f"a source is a path, a pandas frame, Results, Records or Recorders, not a "
                f"{type(given).__name__}"
            )
        return [source for each in given for source in sources_of(each)]
    return _source_in(os.fspath(given))


def _source_in(text: str) -> list[AnySource]:
    """A path or a published entry, perhaps with a label and "=" in front."""
    splits = [
        (text[:i], text[i + 1 :]) for i, c in enumerate(text) if c == "=" and text[:i].strip()
    ]
    for label, path in [(None, text), *splits]:
        if path and os.path.exists(path := os.path.expanduser(path)):  # noqa: PTH110, PTH111 (these never raise)
            return [OnDisk(label, Path(path))]
    for label, path in [(None, text), *splits]:
        if path.startswith(PREFIX):
            return [Published(label, path.removeprefix(PREFIX))]
    raise FileNotFoundError(f"there is no file or folder {splits[-1][1] if splits else text}")
