"""Unpack a downloaded archive in memory. Check its hash first."""

import io
import zipfile

from cecbench.common import require


def members(data: bytes) -> dict[str, bytes]:
    """The files of a zip archive, or the text files of a RAR archive, by their paths."""
    if data.startswith(b"Rar!"):
        require("report", "Unpacking a RAR archive")
        import rars

        archive = rars.RarFile.from_bytes(data)
        names = [name for name in archive.namelist() if name.endswith((".txt", ".dat"))]
        contents = archive.read_many(names)
        return {n.replace("\\", "/"): c for n, c in zip(names, contents, strict=True)}
    with zipfile.ZipFile(io.BytesIO(data)) as packed:
        return {name: packed.read(name) for name in packed.namelist()}
