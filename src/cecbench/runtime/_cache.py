"""The object file: compiled once per installation and processor, and kept on disk.

Numba's own cache would miss an edit to any file but one, and loading from it means
importing most of numba. This one is keyed on every kernel source and needs llvmlite alone.
"""

import contextlib
import hashlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import llvmlite
import platformdirs
from llvmlite import binding as llvm

from cecbench.common import explain_wait, processor

ENTRY_POINTS = ("cecbench_method", "cecbench_call", "cecbench_count", "cecbench_snapshot")

_PACKAGE = Path(__file__).parents[1]
#: All that decides the content of the object file.
_SOURCES = ("kernels/**/*.py", "common/_limits.py", "runtime/_build.py", "runtime/_cache.py")
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def target_machine() -> llvm.TargetMachine:
    """LLVM's description of that processor, set up for code that is loaded in memory."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    name, features = processor()
    relocation = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(name, features, opt=3, reloc=relocation, jit=True)


def _candidates() -> list[Path]:
    """Where the object file may be kept, in order of preference."""
    platform = (llvm.get_process_triple(), processor(), llvmlite.__version__, object.__basicsize__)
    key = hashlib.sha256(repr(platform).encode())
    for source in sorted(path for pattern in _SOURCES for path in _PACKAGE.glob(pattern)):
        key.update(source.read_bytes())
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        folders = [Path(chosen)]
    else:
        folders = [_PACKAGE / "kernels" / "__pycache__", platformdirs.user_cache_path("cecbench")]
    return [folder / f"cecbench-{key.hexdigest()[:32]}.kernels" for folder in folders]


def cached() -> bytes | None:
    """The object file, if a sound copy is on disk."""
    for path in _candidates():
        with contextlib.suppress(OSError):
            content = path.read_bytes()
            checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if hashlib.sha256(code).digest() == checksum:
                return code
    return None


def _keep(code: bytes) -> None:
    """Write to the first folder that allows it. The rename makes concurrent writers safe."""
    for path in _candidates():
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


def compiled(announce: bool = False) -> bytes:
    """Compile the kernels and keep the result.

    A separate process keeps the user's numba settings out, and lets numba skip its
    optimisation of each kernel, since the whole is optimised once at the end.
    """
    explain_wait("Compiling the kernels of cecbench, once: about 5 seconds.", always=announce)
    name, features = processor()
    environment = {key: value for key, value in os.environ.items() if not key.startswith("NUMBA_")}
    environment |= {
        "NUMBA_OPT": "0",
        "NUMBA_DISABLE_ERROR_MESSAGE_HIGHLIGHTING": "1",
        "NUMBA_CPU_NAME": name,
        "NUMBA_CPU_FEATURES": features,
        "PYTHONPATH": os.pathsep.join([str(_PACKAGE.parent), *filter(None, sys.path[1:])]),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "kernels.o")
        command = [sys.executable, "-P", "-m", "cecbench.runtime._build", str(path)]
        for flags in ([], ["--plain"]):
            build = subprocess.run(
                command + flags, env=environment, capture_output=True, check=False
            )
            if build.returncode == 0:
                break
        else:
            details = build.stderr.decode(errors="replace")
            raise RuntimeError(f"cecbench could not compile its kernels:\n{details}")
        code = path.read_bytes()
    _keep(code)
    return code
