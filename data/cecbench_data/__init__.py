"""The organisers' numbers, one archive a suite. Internal to cecbench."""

import contextlib
import functools
import io
import zipfile
import zlib
from collections.abc import Iterator
from importlib import resources
from typing import Any

import numpy as np
from numpy.typing import NDArray


@contextlib.contextmanager
def _open(archive: str) -> Iterator[zipfile.ZipFile]:
    path = resources.files(__name__).joinpath(f"{archive}.npz")
    try:
        with path.open("rb") as file, zipfile.ZipFile(file) as members:
            yield members
    except (zipfile.BadZipFile, zlib.error, KeyError) as error:
        raise OSError(f"{path} is damaged ({error}); reinstall cecbench") from None


def keys(archive: str) -> list[str]:
    """The names of an archive's arrays."""
    with _open(archive) as members:
        return [name.removesuffix(".npy") for name in members.namelist()]


@functools.lru_cache(maxsize=256)
def read(archive: str, key: str) -> NDArray[Any]:
    """One array, read-only. No other array of the archive is unpacked."""
    with _open(archive) as members, members.open(f"{key}.npy") as member:
        array: NDArray[Any] = np.load(io.BytesIO(member.read()))
    array.flags.writeable = False
    return array
