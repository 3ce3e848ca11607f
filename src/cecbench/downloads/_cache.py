"""Where downloads are kept, and the hash that pins a set of files."""

import hashlib
import os
import tempfile
from collections.abc import Mapping
from pathlib import Path

from cecbench.common import cache_folder, path_of, staging


def digest(files: Mapping[str, bytes]) -> str:
    """The hash of some files: that of their sorted lines of name and hash."""
    lines = sorted(f"{name} {hashlib.sha256(data).hexdigest()}\n" for name, data in files.items())
    return hashlib.sha256("".join(lines).encode()).hexdigest()


def download_folder(suite: str) -> Path:
    """The folder of a suite's downloads."""
    usual = (cache_folder() or Path(tempfile.gettempdir(), "cecbench")) / "published"
    return path_of(os.environ.get("CECBENCH_DOWNLOADS") or usual) / suite


def keep(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write files below a folder. Another process never sees one half written."""
    with staging(folder) as stage:
        for name, data in files.items():
            (stage / name).parent.mkdir(parents=True, exist_ok=True)
            (stage / name).write_bytes(data)
