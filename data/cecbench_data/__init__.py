"""The organisers' numbers, one archive a suite. Internal to cecbench."""

import functools
import zipfile
from importlib import resources
from typing import Any

import numpy as np
from numpy.typing import NDArray


@functools.lru_cache(maxsize=256)
def read(archive: str, key: str) -> NDArray[Any]:
    """One array, read-only. No other array of the archive is unpacked."""
    with (
        resources.files(__name__).joinpath(f"{archive}.npz").open("rb") as file,
        zipfile.ZipFile(file) as members,
        members.open(f"{key}.npy") as member,
    ):
        array: NDArray[Any] = np.lib.format.read_array(member)
    array.flags.writeable = False
    return array
