"""How an optimizer is compiled and cached."""

import contextlib
import functools
import hashlib
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import filelock
import numba

from cecbench.common import NO_FORK, cache_folder, explain_wait, rare_collections
from cecbench.optimizers.parts._linking import PartCompiler, once_for_all_numbers
from cecbench.processes import attempts
from cecbench.runtime import sin_turns

F = TypeVar("F", bound=Callable[..., Any])

# No fastmath: a seed must give the same run on every processor.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}
_AS_A_PART = _OPTIONS | {"no_cpython_wrapper": True, "pipeline_class": PartCompiler}
_SECONDS_TO_WAIT = 60


def _as_part(function: F, **options: bool) -> F:
    compiled = numba.njit(**_AS_A_PART, **options)(function)
    return function if numba.config.DISABLE_JIT else cast(F, once_for_all_numbers(compiled))


def part(function: F) -> F:
    """Compile a part that makes arrays.

    Returns:
        The function, for calls from compiled code only.
    """
    return _as_part(function)


def in_place(function: F) -> F:
    """Compile a short part that makes no array, so that a call of it costs nothing.

    Returns:
        The function, for calls from compiled code only.
    """
    return _as_part(function, _nrt=False, forceinline=True)


def apart(function: F) -> F:
    """Compile a long part that makes no array. Its callers share one copy, and compile sooner.

    Returns:
        The function, for calls from compiled code only.
    """
    return _as_part(function, _nrt=False)


def _cache_folder() -> Path:
    """Numba's cache would overlook a change in another file, so the folder is named after all."""
    files = sorted(Path(__file__).parent.parent.rglob("*.py"))
    files.append(Path(inspect.getfile(sin_turns)))
    sources = b"".join(path.read_bytes() for path in files)
    root = numba.config.CACHE_DIR or cache_folder()
    if root is None:
        raise OSError("there is no home folder")
    return Path(root, f"optimizers-{hashlib.sha256(sources).hexdigest()[:16]}")


def _take_turn(stack: contextlib.ExitStack, lock: Path) -> None:
    """Hold a lock until the stack closes. Past the deadline, go on without it."""
    awaited = f"another process to compile {lock.stem.lstrip('_')}"
    with contextlib.suppress(TimeoutError):
        for _ in attempts(awaited, _SECONDS_TO_WAIT):
            with contextlib.suppress(filelock.Timeout):
                stack.enter_context(filelock.FileLock(lock).acquire(blocking=False))
                return


def search(function: F) -> F:
    """Compile an optimizer's main loop at its first call, and keep the result on disk.

    Of processes that start together, one compiles and the others wait for its result.

    Returns:
        The function, for calls from Python.
    """
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        if not compiled.signatures:
            with NO_FORK, rare_collections(), contextlib.ExitStack() as stack:
                with contextlib.suppress(OSError, RuntimeError):  # nowhere to keep it
                    folder = _cache_folder()
                    folder.mkdir(parents=True, exist_ok=True)
                    name = Path(inspect.getfile(function)).stem
                    _take_turn(stack, folder / f"{name}.lock")
                    if not any(folder.glob(f"*/{name}.*.nbi")):
                        explain_wait(f"Compiling {name.lstrip('_')}, once: a few seconds.")
                    _enable_caching(compiled, folder)
                compiled.compile(tuple(map(numba.typeof, arguments)))
        return compiled(*arguments)

    if numba.config.DISABLE_JIT:
        return function
    return cast(F, call)


def _enable_caching(compiled: Any, folder: Path) -> None:
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        compiled.enable_caching()
    finally:
        numba.config.CACHE_DIR = before
