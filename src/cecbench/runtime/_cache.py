"""The object file: compiled once per installation and processor, and kept on disk.

Numba's own cache would miss an edit to any file but one, and loading from it means
importing most of numba. This one is keyed on every kernel source and needs llvmlite alone.
"""

import contextlib
import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import llvmlite
from llvmlite import binding as llvm

from cecbench.common import NO_FORK, cache_folder, can_start_python, explain_wait, processor
from cecbench.processes import guarded

_PACKAGE = Path(__file__).parents[1]
#: All that decides the content of the object file.
_SOURCES = ("kernels/**/*.py", "common/_limits.py", "runtime/_build.py", "runtime/_objects.py")
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def _numba_version() -> bytes:
    """Its version file, since importing numba or its metadata would double the start-up."""
    spec = importlib.util.find_spec("numba")
    try:
        return Path((spec and spec.origin) or "").with_name("_version.py").read_bytes()
    except (OSError, ValueError):
        return str(importlib.import_module("numba").__version__).encode()


def places_for(sources: Sequence[Path], kind: str, detail: object = None) -> list[Path]:
    """Where the code that is compiled from some files may be kept, in order of preference."""
    if not sources:  # frozen or zipped: nothing would tell this version's file from another's
        return []
    with NO_FORK:
        platform = llvm.get_process_triple(), processor(), llvmlite.__version__
    key = hashlib.sha256(repr((platform, object.__basicsize__, detail)).encode() + _numba_version())
    for source in sources:
        key.update(source.read_bytes())
    folders = [_PACKAGE / "kernels" / "__pycache__", cache_folder()]
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        folders = [Path(chosen)]
    return [folder / f"cecbench-{key.hexdigest()[:32]}.{kind}" for folder in folders if folder]


def _candidates() -> list[Path]:
    sources = sorted(path for pattern in _SOURCES for path in _PACKAGE.glob(pattern))
    return places_for(sources, "kernels")


def read_code(places: Sequence[Path]) -> bytes | None:
    """The first sound copy of an object file."""
    for path in places:
        with contextlib.suppress(OSError):
            content = path.read_bytes()
            checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if hashlib.sha256(code).digest() == checksum:
                return code
    return None


def keep_code(places: Sequence[Path], code: bytes) -> None:
    """Write to the first folder that allows it. The rename makes concurrent writers safe."""
    for path in places:
        partial = path.with_suffix(f".{os.urandom(8).hex()}")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            partial.write_bytes(hashlib.sha256(code).digest() + code)
            partial.replace(path)
        except OSError:
            with contextlib.suppress(OSError):
                partial.unlink()
        else:
            return


def cached() -> bytes | None:
    """The kernels' object file, if a sound copy is on disk."""
    return read_code(_candidates())


def _built_apart() -> bytes | None:
    """The object file from a process of its own, or None if that cannot be had.

    That keeps the user's numba settings out, and lets numba skip its optimisation of each kernel,
    since the whole is optimised once at the end.
    """
    if not can_start_python() or "python" not in Path(sys.executable).name.lower():
        return None  # starting a program that embeds Python could do anything
    name, features = processor()
    places = [str(_PACKAGE.parent), *(p for p in sys.path[1:] if p and isinstance(p, str))]
    environment = {key: value for key, value in os.environ.items() if not key.startswith("NUMBA_")}
    environment |= {
        "NUMBA_OPT": "0",
        "NUMBA_DISABLE_ERROR_MESSAGE_HIGHLIGHTING": "1",
        "NUMBA_CPU_NAME": name,
        "NUMBA_CPU_FEATURES": features,
        "PYTHONPATH": os.pathsep.join(places),
    }
    # A forked child would remove a TemporaryDirectory as it exits, and would hold a pipe open.
    with contextlib.suppress(OSError), contextlib.ExitStack() as stack:
        path = Path(tempfile.mkdtemp(), "kernels.o")
        stack.callback(shutil.rmtree, path.parent, ignore_errors=True)
        command = [sys.executable, "-P", "-m", "cecbench.runtime._build", str(path)]
        none = subprocess.DEVNULL
        environment |= stack.enter_context(guarded())
        with NO_FORK:
            build = subprocess.Popen(command, env=environment, stdin=none, stdout=none, stderr=none)
        stack.enter_context(build)
        stack.callback(build.kill)
        if build.wait() == 0:
            return path.read_bytes()
    return None


def compiled(announce: bool = False) -> bytes:
    """Compile the kernels and keep the result."""
    explain_wait("Compiling the kernels of cecbench, once: up to half a minute.", always=announce)
    if (code := _built_apart()) is None:
        with NO_FORK:
            from cecbench.runtime._build import build_here

            code = build_here()
    keep_code(_candidates(), code)
    return code
