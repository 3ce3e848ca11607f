"""What the machine offers: a processor, memory, a cache folder, a Python, and safe forks."""

import contextlib
import gc
import math
import os
import sys
import threading
from collections.abc import Iterator
from pathlib import Path

import platformdirs
from llvmlite import binding as llvm

#: Tells a campaign's worker how many share its machine.
WORKERS = "CECBENCH_WORKERS"
#: A container's limit on memory, in control groups of version 2 and 1.
_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")

#: Hold it around calls of LLVM or numba. A fork waits for it, or the child would find their
#: locks taken for ever by a thread that it does not have.
NO_FORK = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=NO_FORK.acquire, after_in_parent=NO_FORK.release, after_in_child=NO_FORK.release
    )


def cache_folder() -> Path | None:
    """The user's folder for cecbench's caches, or None if there is no home folder."""
    try:
        folder = platformdirs.user_cache_path("cecbench")
    except (OSError, RuntimeError, KeyError, ValueError):
        return None
    return folder if folder.is_absolute() else None  # "~" stays as it is where it is unknown


def can_start_python() -> bool:
    """Whether `sys.executable` may be a Python. In a frozen program it is that program."""
    return bool(sys.executable) and not getattr(sys, "frozen", False)


def memory_shortfall(needed: float) -> str:
    """In words, why so many bytes cannot be had beside a campaign's other workers; or ""."""
    import psutil

    memory, workers = psutil.virtual_memory(), int(os.environ.get(WORKERS) or 1)
    whole, free = memory.total, memory.available
    for limit in _LIMITS:
        with contextlib.suppress(OSError, ValueError):
            whole = min(whole, int(Path(limit).read_bytes()))
    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process()
        allowed = process.rlimit(psutil.RLIMIT_AS)[0]
        free = min(free, allowed - process.memory_info().vms if allowed > 0 else math.inf)
    share = 0.9 * whole / workers
    if needed <= min(free, share):
        return ""
    if workers > 1 and needed <= free:
        room = f"each of {workers} workers (--jobs) has {share / 2**30:.1f} GiB"
    else:
        room = f"{min(free, share) / 2**30:.1f} GiB are free"
    return f"needs {needed / 2**30:,.1f} GiB of memory, and {room}"


@contextlib.contextmanager
def rare_collections() -> Iterator[None]:
    """For work that makes many small objects, whose collection takes a fifth of the time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(1_000_000, 5)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def processor() -> tuple[str, str]:
    """The name and features of the processor to compile for, by numba's variables or rule."""
    name = os.environ.get("NUMBA_CPU_NAME")
    features = os.environ.get("NUMBA_CPU_FEATURES", "" if name == "generic" else None)
    with NO_FORK:
        if features is None:
            try:
                features = llvm.get_host_cpu_features().flatten()
            except RuntimeError:
                features = ""
        return llvm.get_host_cpu_name() if name is None else name, features
