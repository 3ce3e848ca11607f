"""Let the copies of an object in other processes see whether it still lives, and leave a sign.

A process has one board: a temporary file without a name, which therefore cannot be left behind. It
holds a byte for each beacon. Other processes open it through /proc. Where there is no such folder,
the board has a name, and is removed when its process ends.
"""

import contextlib
import hashlib
import os
import platform
import sys
import tempfile
import threading
from pathlib import Path
from typing import IO, NamedTuple

_OUT, _LIT, _SIGNED = b"-", b"L", b"S"
#: A board begins with a random key of so many characters, which tells it from any other file.
_KEY_LENGTH = 16


class _Board:
    """This process's board, made when it is first needed."""

    def __init__(self) -> None:
        self.key = os.urandom(_KEY_LENGTH // 2).hex()
        self._lock = threading.Lock()
        self._file: IO[bytes] | None = None
        self._address = ""
        self._used = _KEY_LENGTH

    def _open(self) -> IO[bytes]:
        file: IO[bytes]
        if Path("/proc/self/fd").is_dir():
            file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115 (it lasts with the process)
            self._address = f"/proc/{os.getpid()}/fd/{file.fileno()}"
        else:
            file = tempfile.NamedTemporaryFile(buffering=0, prefix="cecbench-")  # noqa: SIM115
            self._address = file.name
        file.write(self.key.encode())
        return file

    def add(self) -> str:
        """Light a new byte, and give its place: the key, the offset and the file."""
        with self._lock:
            offset, self._used = self._used, self._used + 1
            with contextlib.suppress(OSError):  # then it is never seen
                self._file = self._file or self._open()
            place = f"{self.key} {offset} {self._address}"
        _swap(place, b"", _LIT)
        return place


def _opener(path: str, flags: int) -> int:
    """Windows opens a temporary file only for those who say that it is one."""
    return os.open(path, flags | getattr(os, "O_TEMPORARY", 0) | getattr(os, "O_NONBLOCK", 0))


def _lock(file: IO[bytes]) -> None:
    """Hold a board until the file is closed, so that of two signs only one is the first."""
    if sys.platform != "win32":
        import fcntl

        with contextlib.suppress(OSError):  # some file systems have no locks
            fcntl.lockf(file, fcntl.LOCK_EX)


def _swap(place: str, old: bytes | None, new: bytes) -> bytes:
    """Give the byte at a place, and replace it if it is `old`. What cannot be seen is out."""
    with contextlib.suppress(OSError, ValueError):
        key, offset, address = place.split(" ", 2)
        if not Path(address).is_file():
            return _OUT
        with open(address, "r+b", buffering=0, opener=_opener) as file:
            if file.read(_KEY_LENGTH) != key.encode():
                return _OUT
            file.seek(int(offset))
            _lock(file)
            found = file.read(1).strip(b"\0")
            if found == old:
                file.seek(int(offset))
                file.write(new)
            return found
    return _OUT


def _machine(place: str) -> str:
    """A check of whether two processes are on one machine, too short to say which that is."""
    return hashlib.sha256(f"{place} {platform.node()}".encode()).hexdigest()[:3]


_board = _Board()
#: A forked child keeps its parent's boards, since closing a named one would remove it.
_INHERITED: list[_Board] = []


def _in_child() -> None:
    global _board
    _INHERITED.append(_board)
    _board = _Board()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_in_child)


class Beacon(NamedTuple):
    """A byte on a board, lit as long as its owner lives. Pickles hold it as a plain tuple."""

    machine: str
    pid: int
    place: str

    @classmethod
    def light(cls) -> "Beacon":
        """A new beacon of this process."""
        place = _board.add()
        return cls(_machine(place), os.getpid(), place)

    @property
    def is_remote(self) -> bool:
        """Whether it is on another machine, where it cannot be seen."""
        return self.machine not in (_machine(self.place), platform.node())  # as 0.2.0 wrote it

    @property
    def is_lit(self) -> bool:
        """Whether its owner lives."""
        return _swap(self.place, None, b"") in (_LIT, _SIGNED)

    @property
    def is_signed(self) -> bool:
        """Whether a copy has left a sign."""
        return _swap(self.place, None, b"") == _SIGNED

    def sign(self) -> bool:
        """Leave a sign, and give whether it is the first."""
        return _swap(self.place, _LIT, _SIGNED) == _LIT

    def put_out(self) -> None:
        """End it, unless this is a forked child of its owner's process."""
        if self.pid == os.getpid():
            for state in (_LIT, _SIGNED):
                _swap(self.place, state, _OUT)
