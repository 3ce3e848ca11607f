"""Let the copies of an object in other processes see whether it still lives, and leave a sign."""

import contextlib
import hashlib
import os
import platform
import tempfile
from pathlib import Path
from typing import NamedTuple


def _machine(path: str) -> str:
    """A check of whether two processes are on one machine, too short to say which that is."""
    return hashlib.sha256(f"{path} {platform.node()}".encode()).hexdigest()[:3]


class Marker(NamedTuple):
    """An empty temporary file, which lasts as long as its owner. Pickles hold it as a tuple."""

    machine: str
    pid: int
    name: str

    @classmethod
    def new(cls) -> "Marker":
        """A marker of this process. Without a folder for its file, it is never seen."""
        marker = cls(_machine(name := f"cecbench-{os.urandom(8).hex()}"), os.getpid(), name)
        with contextlib.suppress(OSError):
            marker._path.touch(0o600, exist_ok=False)
        return marker

    @property
    def _path(self) -> Path:
        return Path(tempfile.gettempdir(), self.name)

    @property
    def is_remote(self) -> bool:
        """Whether it is on another machine, where it cannot be seen."""
        return self.machine != _machine(self.name)

    @property
    def is_alive(self) -> bool:
        """Whether its owner lives. The file alone may have been left by a kill."""
        import psutil

        with contextlib.suppress(OSError):
            return self._path.exists() and bool(psutil.pid_exists(self.pid))
        return False

    @property
    def is_signed(self) -> bool:
        """Whether a copy has left a sign."""
        with contextlib.suppress(OSError):
            return self._path.stat().st_size > 0
        return False

    def sign(self) -> bool:
        """Leave a sign, and give whether it is the first."""
        flags = os.O_WRONLY | os.O_APPEND
        with contextlib.suppress(OSError), os.fdopen(os.open(self._path, flags), "wb", 0) as file:
            file.write(b".")
            return file.tell() == 1
        return False

    def remove(self) -> None:
        """End it, unless this is a forked child of its owner's process."""
        if self.pid == os.getpid():
            with contextlib.suppress(OSError):
                self._path.unlink()
