"""Fetch files that are pinned by their hashes, unpack them, and keep them in the user's cache."""

import contextlib
import hashlib
import io
import os
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote

from cecbench.common import cache_folder, explain_wait, path_of, require, staging

_HOST = "https://raw.githubusercontent.com"
_SECONDS_TO_CONNECT, _SECONDS_TO_READ = 10, 30
#: The deadline for all the files of one download, with their retries.
_SECONDS_IN_ALL = 900
#: Too many requests, and the answers of a server that is briefly unwell.
_WORTH_A_RETRY = (429, 502, 503, 504)
_RETRIES, _BACKOFF = 5, 1.0
#: Small, so that the deadline is looked at often on a slow line.
_CHUNK = 2**10


def address_of(place: str) -> str:
    """The address of a repository, commit and path on GitHub, or on the user's mirror."""
    return f"{(os.environ.get('CECBENCH_MIRROR') or _HOST).rstrip('/')}/{quote(place)}"


class Fetcher:
    """One download of one or more files. Close it afterwards.

    Args:
        what: Its name in messages.
        size: The bytes that its files have together.
        by_hand: The advice that ends a message about a failure.
        most: The bytes after which to give up, if more than `size` could be sound.
    """

    def __init__(self, what: str, size: int, by_hand: str, most: int = 0) -> None:
        require("report", f"Downloading {what}")
        import requests
        import urllib3

        explain_wait(f"Downloading {what}, {size / 1e6:.1f} MB, once", always=True)
        self._what, self._bytes_left, self._by_hand = what, most or size, by_hand
        self._deadline = time.monotonic() + _SECONDS_IN_ALL
        self._session = requests.Session()
        retry = urllib3.Retry(
            status=_RETRIES,
            connect=False,
            read=False,
            other=0,
            status_forcelist=_WORTH_A_RETRY,
            backoff_factor=_BACKOFF,
            raise_on_status=False,
            retry_after_max=_SECONDS_IN_ALL // (_RETRIES + 1),
        )
        for scheme in ("http://", "https://"):
            self._session.mount(scheme, requests.adapters.HTTPAdapter(max_retries=retry))

    def close(self) -> None:
        """Close its connections."""
        self._session.close()

    def _failure(self, address: str, cause: str) -> OSError:
        return OSError(f"cannot download {address} ({cause}). {self._by_hand}")

    def _chunks(self, address: str, response: Any) -> Iterator[bytes]:
        for chunk in response.iter_content(_CHUNK):
            self._bytes_left -= len(chunk)
            if self._bytes_left < 0:
                raise ValueError(
                    f"{address} is larger than the files of {self._what}, so it does not have "
                    "their hash and is damaged or altered. It was not used"
                )
            if time.monotonic() > self._deadline:
                raise self._failure(address, f"unfinished after {_SECONDS_IN_ALL} seconds")
            yield chunk

    def get(self, place: str) -> bytes:
        """The content of the file at a place, as for `address_of`.

        Raises:
            OSError: It cannot be had, or not in time.
            ValueError: It is too large.
        """
        import requests

        address, timeout = address_of(place), (_SECONDS_TO_CONNECT, _SECONDS_TO_READ)
        try:
            with self._session.get(address, timeout=timeout, stream=True) as response:
                if not response.ok:
                    raise self._failure(address, f"status {response.status_code}")
                return b"".join(self._chunks(address, response))
        except requests.RequestException as error:
            raise self._failure(address, type(error).__name__) from None


def saved_or_fetched(
    saved: Path, place: str, what: str, size: int, most: int = 0
) -> tuple[bytes, object]:
    """An archive that a user has saved by hand, or else its download, and where it is from."""
    if saved.is_file():
        return saved.read_bytes(), saved
    by_hand = f"To do it by hand, get that file elsewhere and save it as {saved}"
    with contextlib.closing(Fetcher(what, size, by_hand, most)) as fetcher:
        return fetcher.get(place), address_of(place)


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
