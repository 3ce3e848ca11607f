"""Fetch a published entry's files into the user's cache, and check them against their hash."""

import hashlib
import io
import os
import re
import shutil
import tempfile
import zipfile
from collections.abc import Iterable, Mapping
from pathlib import Path, PurePosixPath
from urllib.parse import quote

from rich.console import Console
from rich.progress import track

from cecbench.common import cache_folder, explain_wait, require
from cecbench.readers._published import Entry

_HOST = "https://raw.githubusercontent.com"
_SECONDS_TO_CONNECT, _SECONDS_TO_READ = 10, 30


def digest(files: Mapping[str, bytes]) -> str:
    """The hash of some files: that of their sorted lines of name and hash."""
    lines = sorted(f"{name} {hashlib.sha256(data).hexdigest()}\n" for name, data in files.items())
    return hashlib.sha256("".join(lines).encode()).hexdigest()


def _address(entry: Entry, name: str = "") -> str:
    host = (os.environ.get("CECBENCH_MIRROR") or _HOST).rstrip("/")
    return f"{host}/{quote('/'.join(filter(None, (entry.place, name))))}"


def _get(entry: Entry, names: Iterable[str], by_hand: str) -> dict[str, bytes]:
    require("report", "Downloading a published entry")
    import requests

    files, left, console = {}, entry.size, Console(stderr=True, force_jupyter=False)
    explain_wait(f"Downloading {entry.label}, {entry.size / 1e6:.1f} MB, once", always=True)
    with requests.Session() as session:
        for name in track(
            list(names), "", console=console, transient=True, disable=not console.is_terminal
        ):
            address, data = _address(entry, name), bytearray()
            try:
                timeout = _SECONDS_TO_CONNECT, _SECONDS_TO_READ
                with session.get(address, timeout=timeout, stream=True) as response:
                    response.raise_for_status()
                    for chunk in response.iter_content(2**16):
                        data += chunk
                        if (left := left - len(chunk)) < 0:
                            raise _altered(entry, address)
            except requests.RequestException as error:
                answer = error.response
                cause = type(error).__name__ if answer is None else f"status {answer.status_code}"
                raise OSError(f"cannot download {address} ({cause}). {by_hand}") from None
            files[name] = bytes(data)
    return files


def _altered(entry: Entry, place: object) -> ValueError:
    return ValueError(
        f"{place} does not have the hash of the published files of {entry.label}, so it is damaged "
        "or altered, and was not used"
    )


def _members(data: bytes) -> dict[str, bytes]:
    if data.startswith(b"Rar!"):
        require("report", "Unpacking a published entry")
        import rars

        archive = rars.RarFile.from_bytes(data)
        names = [name for name in archive.namelist() if name.endswith((".txt", ".dat"))]
        contents = archive.read_many(names)
        return {n.replace("\\", "/"): c for n, c in zip(names, contents, strict=True)}
    with zipfile.ZipFile(io.BytesIO(data)) as packed:
        return {name: packed.read(name) for name in packed.namelist()}


def _unpacked(entry: Entry, data: bytes) -> dict[str, bytes]:
    """The entry's own files in an archive whose hash is right."""
    members = _members(data)
    for step in entry.inner:
        if step.endswith(".zip"):
            members = _members(next(c for n, c in members.items() if f"/{n}".endswith(f"/{step}")))
        else:
            members = {
                f"/{name}".split(f"/{step}/", 1)[1]: content
                for name, content in members.items()
                if f"/{step}/" in f"/{name}"
            }
    wanted = re.compile("|".join(re.escape(name).replace(r"\*", "_?") for name in entry.files()))
    return {name: content for name, content in members.items() if wanted.fullmatch(name)}


def _from_archive(entry: Entry, root: Path) -> tuple[dict[str, bytes], bytes]:
    kept = root / PurePosixPath(entry.place).name
    by_hand = f"To do it by hand, save that file as {kept}"
    data = kept.read_bytes() if kept.is_file() else _get(entry, [""], by_hand)[""]
    if hashlib.sha256(data).hexdigest() != entry.archive:
        raise _altered(entry, kept if kept.is_file() else _address(entry))
    return _unpacked(entry, data), data


def _held(entry: Entry, folder: Path) -> dict[str, bytes]:
    names = {name.replace("*", fill) for name in entry.files() for fill in ("", "_")}
    return {name: (folder / name).read_bytes() for name in names if (folder / name).is_file()}


def fetch(entry: Entry) -> list[Path]:
    """The paths of an entry's files. They are checked each time, and fetched if need be."""
    usual = (cache_folder() or Path(tempfile.gettempdir(), "cecbench")) / "published"
    root = Path(os.environ.get("CECBENCH_DOWNLOADS") or usual).expanduser()
    root /= entry.first_suite or entry.suite
    folder = root / entry.label
    if digest(files := _held(entry, folder)) != entry.sha256:
        keep = {}
        if entry.archive:
            files, keep[PurePosixPath(entry.place).name] = _from_archive(entry, root)
        else:
            by_hand = f"To do it by hand, save the entry's files {entry.names} in {folder}"
            if files:
                by_hand += "; those that are there are incomplete or altered"
            files = _get(entry, entry.files(), by_hand)
        if digest(files) != entry.sha256:
            raise _altered(entry, _address(entry))
        root.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=root) as scratch:
            for name, data in (keep | {f"{entry.label}/{n}": d for n, d in files.items()}).items():
                (root / name).parent.mkdir(parents=True, exist_ok=True)
                Path(scratch, "part").write_bytes(data)
                shutil.move(Path(scratch, "part"), root / name)
    return [folder / name for name in sorted(files)]
