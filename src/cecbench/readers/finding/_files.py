"""Find the files in folders and zip archives, within limits. Nothing is unpacked to disk."""

import io
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from cecbench.store import is_database

#: Real result files are under 100 kB, and whole entries under 5 MB and two archives deep.
MAX_FILE = 8 * 2**20
#: A table of all runs has 6 MB for each algorithm on CEC 2017.
MAX_TABLE = 64 * 2**20
MAX_UNPACKED = 2**30
MAX_NESTING = 5
MAX_FILES = 100_000

_ZIP_FAULTS = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    RuntimeError,
    ValueError,
    OverflowError,
    OSError,
)


@dataclass(frozen=True)
class File:
    """A file that has not been read yet.

    Attributes:
        where: Its path, for messages. " > " enters an archive.
        folders: The folders and archives above it, starting with the one that the user named.
    """

    where: str
    folders: tuple[str, ...]
    name: str
    size: int
    content: Callable[[], bytes]

    @property
    def path(self) -> str:
        """Its folders and its name, with slashes between them."""
        return "/".join((*self.folders, self.name))

    def read(self, limit: int = MAX_FILE) -> bytes:
        """Its bytes, unless there are too many."""
        if self.size > limit:
            raise ValueError(
                f"{self.where} has {self.size:,} bytes; the limit for a result file is {limit:,}"
            )
        return self.content()


def open_zip(where: str, source: Path | io.BytesIO) -> zipfile.ZipFile:
    """An archive, or a clear error."""
    try:
        return zipfile.ZipFile(source)
    except _ZIP_FAULTS as error:
        raise ValueError(f"{where} is not a sound zip archive: {error}") from None


def _unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo, where: str) -> bytes:
    # Only for these methods does zipfile unpack no more than it is asked for.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError(f"{where} is packed with an unusual method; unpack the archive first")
    try:
        with archive.open(member) as stream:
            return stream.read(member.file_size)
    except _ZIP_FAULTS as error:
        raise ValueError(f"cannot unpack {where}: {error}") from None


class FileWalk:
    """The files below one source. It holds archives open until it is closed."""

    def __init__(self) -> None:
        self._files = self._unpacked = 0
        self._archives: list[zipfile.ZipFile] = []

    def close(self) -> None:
        """Close the archives."""
        for archive in self._archives:
            archive.close()

    def files(self, path: Path) -> Iterator[File]:
        """The file itself, or those in a folder or an archive, in order."""
        full = Path(os.path.abspath(path))  # noqa: PTH100 (a link keeps the name that the user gave)
        if not path.is_dir():
            yield from self._on_disk(path, () if _is_zip(path.name) else (full.parent.name,))
            return
        seen = set()
        for folder, below, names in os.walk(path, followlinks=True, onerror=_raise):
            if (real := Path(folder).resolve()) in seen:
                below.clear()
                continue
            seen.add(real)
            below[:] = sorted(name for name in below if not name.startswith("."))
            for name in sorted(names):
                folders = (full.name, *Path(folder).relative_to(path).parts)
                yield from self._on_disk(Path(folder, name), folders)

    def _count(self, where: str) -> None:
        self._files += 1
        if self._files > MAX_FILES:
            raise ValueError(f"{where}: more than the limit of {MAX_FILES:,} files in one source")

    def _on_disk(self, path: Path, folders: tuple[str, ...]) -> Iterator[File]:
        self._count(str(path))
        if not path.is_file():  # a pipe, a device or a broken link
            yield File(str(path), folders, path.name, 0, bytes)
        elif _is_zip(path.name):
            yield from self._in_zip(str(path), (*folders, path.stem), path, 1)
        else:
            yield File(str(path), folders, path.name, path.stat().st_size, partial(_read, path))

    def _in_zip(
        self, where: str, folders: tuple[str, ...], source: Path | io.BytesIO, depth: int
    ) -> Iterator[File]:
        if depth > MAX_NESTING:
            raise ValueError(f"{where}: archives are nested deeper than the limit of {MAX_NESTING}")
        self._archives.append(archive := open_zip(where, source))
        self._unpacked += sum(member.file_size for member in archive.infolist())
        if self._unpacked > MAX_UNPACKED:
            raise ValueError(f"{where} unpacks to more than the limit of {MAX_UNPACKED:,} bytes")
        for member in sorted(archive.infolist(), key=lambda member: member.filename):
            self._count(where)
            *parts, name = re.split(r"[/\\]", member.filename)
            inner, above = f"{where} > {member.filename}", (*folders, *parts)
            content = partial(_unpack, archive, member, inner)
            if _is_zip(name):
                yield from self._in_zip(
                    inner, (*above, name[:-4]), io.BytesIO(content()), depth + 1
                )
            elif name:
                yield File(inner, above, name, member.file_size, content)


#: The size of an SQLite file is a multiple of this.
_SMALLEST_PAGE = 512


def _read(path: Path) -> bytes:
    # To open and close a store would drop this process's locks on it.
    if path.stat().st_size % _SMALLEST_PAGE == 0 and is_database(path):
        raise ValueError(f"{path} is a store; name it as a source of its own")
    return path.read_bytes()


def _is_zip(name: str) -> bool:
    return name.lower().endswith(".zip") and not name.startswith("._")


def _raise(error: OSError) -> None:
    raise error
