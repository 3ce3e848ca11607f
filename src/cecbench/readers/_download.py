"""Fetch a published entry's files into the user's cache, and check them against their hash."""

import contextlib
import hashlib
import re
import shutil
from pathlib import Path, PurePosixPath

from rich.console import Console
from rich.progress import track

from cecbench.downloads import (
    Fetcher,
    address_of,
    digest,
    download_folder,
    keep,
    members,
    saved_or_fetched,
)
from cecbench.readers._published import Entry


def _altered(entry: Entry, place: object) -> ValueError:
    return ValueError(
        f"{place} does not have the hash of the published files of {entry.label}, so it is damaged "
        "or altered, and was not used"
    )


def _unpacked(entry: Entry, data: bytes) -> dict[str, bytes]:
    """The entry's own files in an archive whose hash is right."""
    files = members(data)
    for step in entry.inner:
        if step.endswith(".zip"):
            files = members(next(c for n, c in files.items() if f"/{n}".endswith(f"/{step}")))
        else:
            files = {
                f"/{name}".split(f"/{step}/", 1)[1]: content
                for name, content in files.items()
                if f"/{step}/" in f"/{name}"
            }
    wanted = re.compile("|".join(re.escape(name).replace(r"\*", "_?") for name in entry.files()))
    return {name: content for name, content in files.items() if wanted.fullmatch(name)}


def _from_archive(entry: Entry, root: Path) -> tuple[dict[str, bytes], bytes]:
    kept = root / PurePosixPath(entry.place).name
    data, origin = saved_or_fetched(kept, entry.place, entry.label, entry.size)
    if hashlib.sha256(data).hexdigest() != entry.archive:
        raise _altered(entry, origin)
    return _unpacked(entry, data), data


def _held(entry: Entry, folder: Path) -> dict[str, bytes]:
    names = {name.replace("*", fill) for name in entry.files() for fill in ("", "_")}
    return {name: (folder / name).read_bytes() for name in names if (folder / name).is_file()}


def _from_folder(entry: Entry, folder: Path) -> dict[str, bytes]:
    """An entry that is many files. If the download breaks off, the next goes on from there."""
    partial = folder.with_name(f".{folder.name}.partial")
    files, console = _held(entry, partial), Console(stderr=True, force_jupyter=False)
    by_hand = f"To do it by hand, save the entry's files {entry.names} in {folder}"
    if _held(entry, folder):
        by_hand += "; those that are there are incomplete or altered"
    missing = [name for name in entry.files() if name not in files]
    with contextlib.closing(Fetcher(entry.label, entry.size, by_hand)) as fetcher:
        try:
            quiet = not console.is_terminal
            for name in track(missing, "", console=console, transient=True, disable=quiet):
                files[name] = fetcher.get(f"{entry.place}/{name}")
        except (OSError, KeyboardInterrupt):
            if files:
                keep(partial, files)
            raise
    shutil.rmtree(partial, ignore_errors=True)
    return files


def fetch(entry: Entry) -> list[Path]:
    """The paths of an entry's files. They are checked each time, and fetched if need be."""
    root = download_folder(entry.first_suite or entry.suite)
    folder = root / entry.label
    if digest(files := _held(entry, folder)) != entry.sha256:
        archives = {}
        if entry.archive:
            files, archives[PurePosixPath(entry.place).name] = _from_archive(entry, root)
        else:
            files = _from_folder(entry, folder)
        if digest(files) != entry.sha256:
            raise _altered(entry, address_of(entry.place))
        keep(root, archives | {f"{entry.label}/{name}": data for name, data in files.items()})
    return [folder / name for name in sorted(files)]
