"""The organisers' constants that cannot be shipped. They are downloaded at first use."""

import contextlib
import functools
import hashlib
import io
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cecbench.downloads import digest, download_folder, keep, members, saved_or_fetched

#: A mirror may have packed the same files less tightly.
_ROOM_FOR_REPACKING = 16
_CHECKSUM_BYTES = hashlib.sha256().digest_size


@dataclass(frozen=True)
class Constants:
    """An archive of the organisers', and how to make a suite's arrays of it.

    Attributes:
        suite: The suite, which names the folder in the cache.
        place: The repository, commit and path of the archive on GitHub.
        size: Its bytes. Its own hash is not checked, since that of its files says more.
        wanted: A regular expression for the end of the paths of the files that are used.
        files_sha256: The `digest` of those files, by their names without any folder.
        arrays: Makes the arrays from those files, under the keys that `Site.stored` asks for.
        spared: The functions that need none of them.
    """

    suite: str
    place: str
    size: int
    wanted: str
    files_sha256: str
    arrays: Callable[[Mapping[str, bytes]], Mapping[str, NDArray[Any]]]
    spared: tuple[int, ...] = ()

    @property
    def path(self) -> Path:
        """Where the arrays are kept."""
        return download_folder(self.suite) / f"constants-{self.files_sha256[:16]}.npz"

    def _checked_files(self, archive: bytes, origin: object) -> dict[str, bytes]:
        try:
            found = members(archive, re.compile(f"(^|/){self.wanted}$").search)
        except ImportError:
            raise
        except Exception:  # each unpacker has errors of its own
            found = {}
        files = {PurePosixPath(path).name: content for path, content in found.items()}
        if digest(files) != self.files_sha256:
            raise ValueError(
                f"the files in {origin} do not have the hash of the constants of {self.suite}, so "
                "it is damaged or altered, and was not used"
            )
        return files

    def _files(self) -> dict[str, bytes]:
        saved, most = (
            self.path.with_name(PurePosixPath(self.place).name),
            _ROOM_FOR_REPACKING * self.size,
        )
        what = f"the constants of {self.suite}"
        return self._checked_files(*saved_or_fetched(saved, self.place, what, self.size, most))

    def _cached(self) -> bytes | None:
        """The file's last bytes are a checksum of the others."""
        with contextlib.suppress(OSError):
            content = self.path.read_bytes()
            if content[-_CHECKSUM_BYTES:] == hashlib.sha256(content[:-_CHECKSUM_BYTES]).digest():
                return content
        return None

    def fetch(self) -> bytes:
        """The content of the file of arrays. It is downloaded and kept, unless it is there."""
        if (content := self._cached()) is None:
            np.savez(packed := io.BytesIO(), **self.arrays(self._files()))  # type: ignore[arg-type]
            content = packed.getvalue() + hashlib.sha256(packed.getvalue()).digest()
            self.install(content)
        return content

    def install(self, content: bytes) -> None:
        """Keep what `fetch` has given on another machine."""
        if self._cached() is None:
            keep(self.path.parent, {self.path.name: content})

    def read(self, _archive: str, key: str) -> NDArray[Any]:
        """One array, read-only."""
        array: NDArray[Any] = _opened(self, self.path)[key]
        array.flags.writeable = False
        return array


@functools.lru_cache(maxsize=4)
def _opened(constants: Constants, _path: Path) -> dict[str, NDArray[Any]]:
    with np.load(io.BytesIO(constants.fetch()[:-_CHECKSUM_BYTES])) as arrays:
        return dict(arrays)
