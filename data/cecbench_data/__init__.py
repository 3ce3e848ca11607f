"""The organisers' numbers, one archive a suite. Internal to cecbench."""

import contextlib
import functools
import io
import os
import zipfile
import zlib
from collections.abc import Iterator
from importlib import resources
from typing import Any

import numpy as np
from numpy.typing import NDArray


@functools.cache
def _in_memory(name: str) -> zipfile.ZipFile:
    """An archive is kept, because its list of members takes longer to read than a member."""
    return zipfile.ZipFile(io.BytesIO(resources.files(__name__).joinpath(name).read_bytes()))


if hasattr(os, "register_at_fork"):  # another thread of the parent may hold an archive's lock
    os.register_at_fork(after_in_child=_in_memory.cache_clear)


@contextlib.contextmanager
def _open(archive: str) -> Iterator[zipfile.ZipFile]:
    name = f"{archive}.npz"
    try:
        yield _in_memory(name)
    except (zipfile.BadZipFile, zlib.error, KeyError) as error:
        path = resources.files(__name__).joinpath(name)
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
