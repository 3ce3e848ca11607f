"""Let the copies of an object in other processes see whether it still lives, and leave a sign."""

import contextlib
import os
import platform
import tempfile
from pathlib import Path
from typing import NamedTuple


def _life(pid: int) -> str:
    """What tells a running process from a dead one, and from a later one with its number."""
    import psutil

    with contextlib.suppress(psutil.Error):
        process = psutil.Process(pid)
        if process.status() != psutil.STATUS_ZOMBIE:
            return f"{process.create_time():.0f}"
    return "dead"


class Beacon(NamedTuple):
    """A small file that lasts as long as its owner. Pickles hold it as a plain tuple."""

    host: str
    pid: int
    path: str

    @classmethod
    def light(cls) -> "Beacon":
        """A new beacon of this process. Where no file can be written, it is never seen."""
        name = f"cecbench-{os.urandom(12).hex()}"
        with contextlib.suppress(OSError):
            name = str(Path(tempfile.gettempdir(), name))
            Path(name).write_text(_life(os.getpid()), encoding="ascii")
        return cls(platform.node(), os.getpid(), name)

    @property
    def _sign(self) -> Path:
        return Path(f"{self.path}.seen")

    @property
    def is_remote(self) -> bool:
        """Whether it is on another machine, where it cannot be seen."""
        return self.host != platform.node()

    @property
    def is_lit(self) -> bool:
        """Whether its owner lives."""
        try:
            return Path(self.path).read_text(encoding="ascii") == _life(self.pid)
        except OSError:
            return False

    @property
    def is_signed(self) -> bool:
        """Whether a copy has left a sign."""
        return self._sign.exists()

    def sign(self) -> bool:
        """Leave a sign. Of all copies in all processes, only the first gets True."""
        try:
            self._sign.touch(exist_ok=False)
        except OSError:
            return False
        return True

    def put_out(self) -> None:
        """Remove its files, unless this is a forked child of its owner's process."""
        for path in (Path(self.path), self._sign) if self.pid == os.getpid() else ():
            with contextlib.suppress(OSError):
                path.unlink()
