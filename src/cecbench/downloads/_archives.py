"""Unpack a downloaded archive in memory."""

import io
import zipfile
from collections.abc import Callable

from cecbench.common import require


def _is_text(name: str) -> bool:
    return name.endswith((".txt", ".dat"))


def members(data: bytes, wanted: Callable[[str], object] | None = None) -> dict[str, bytes]:
    """Some files of an archive, by their paths with forward slashes.

    By default these are all files of a zip archive, or the text files of a RAR archive.
    """
    if data.startswith(b"Rar!"):
        require("report", "Unpacking a RAR archive")
        import rars

        archive = rars.RarFile.from_bytes(data)
        paths = {name: name.replace("\\", "/") for name in archive.namelist()}
        names = [name for name, path in paths.items() if (wanted or _is_text)(path)]
        return {paths[n]: c for n, c in zip(names, archive.read_many(names), strict=True)}
    with zipfile.ZipFile(io.BytesIO(data)) as packed:
        paths = {name: name.replace("\\", "/") for name in packed.namelist()}
        return {p: packed.read(name) for name, p in paths.items() if not wanted or wanted(p)}
