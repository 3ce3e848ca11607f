"""Powell, NLOPT, CmaFmin2 and their like run in threads of nevergrad's. This keeps them in order.

As they are, they draw from the clock or from unseeded generators, race the main thread for the
global one, begin at the centre of the box, and wait for a value for ever. nevergrad has no
setting for any of that, so `mended` replaces some functions for the length of one run.
"""

import contextlib
import functools
import importlib.util
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from nevergrad.optimization.recaster import SequentialRecastOptimizer, _MessagingThread
from nevergrad.optimization.recastlib import _NonObjectMinimizeBase

from cecbench.adapting import Array, warn_of_run

#: NLOPT's methods that take no start.
_FROM_THE_CENTRE = ("DIRECT", "AGS", "STOGO")
_SECONDS_TO_STOP = 30
_THREAD = threading.local()


def _threads() -> list[Any]:
    return [thread for thread in threading.enumerate() if isinstance(thread, _MessagingThread)]


def _stop_threads(spared: tuple[Any, ...] = ()) -> None:
    """Some methods ask for further values after a refusal, so refuse until they end."""
    for thread in _threads():
        deadline = time.monotonic() + _SECONDS_TO_STOP
        while thread not in spared and thread.is_alive() and time.monotonic() < deadline:
            thread.stop()
            thread.join(timeout=0.01)


# After a plain `optimizer.minimize(f)` they would hang the interpreter's exit. `atexit` runs
# too late for that; this hook, which concurrent.futures uses too, runs before threads are joined.
threading._register_atexit(_stop_threads)  # type: ignore[attr-defined]


def _needs_mending(method: str) -> bool:
    return method == "CmaFmin2" or method.startswith("NLOPT")


def warn_of_unmended_threads() -> None:
    """Warn if a plain nevergrad loop is running one of the methods that need `mended`."""
    for thread in _threads():
        if getattr(thread._caller, "func", None) is _NonObjectMinimizeBase._optimization_function:
            with contextlib.suppress(ReferenceError):
                if _needs_mending(method := thread._caller.args[0].method):
                    warn_of_run(
                        f"In nevergrad's own loop, {method} ignores the seed and starts at the "
                        "centre of the box. `cecbench_nevergrad.minimize` corrects both."
                    )


def _tell_in_turn(tell: Any, optimizer: Any, *arguments: Any) -> None:
    """Wait for the thread's next point, so that the two never run at once."""
    tell(optimizer, *arguments)
    thread = optimizer._messaging_thread
    asks = thread.messages_ask
    with asks.not_empty:
        while not asks.queue and thread.is_alive():
            asks.not_empty.wait(0.05)


class _OffCentre:
    """A normalizer whose unit box has its centre at the start, as for DIRECT elsewhere."""

    def __init__(self, normalizer: Any, start: Array) -> None:
        self._normalizer, self._start = normalizer, start

    def backward(self, x: Array) -> Any:
        offset = 2 * np.asarray(x, dtype=float) - 1
        reach = np.where(offset < 0, self._start, 1 - self._start)
        return self._normalizer.backward(self._start + offset * reach)


def _optimization_function(original: Any, optimizer: Any) -> Callable[[Any], Any]:
    function = original(optimizer)
    if not _needs_mending(optimizer.method):
        return functools.partial(_in_thread, function, None)
    start = optimizer._normalizer.forward(np.zeros(optimizer.dimension))
    if any(name in optimizer.method for name in _FROM_THE_CENTRE):
        optimizer._normalizer = _OffCentre(optimizer._normalizer, start)
    return functools.partial(_in_thread, function, start)


def _in_thread(function: Any, start: Array | None, objective: Any) -> Any:
    _THREAD.start, _THREAD.first = start, True
    return function(objective)


def _fmin(fmin: Any, *arguments: Any, **options: Any) -> Any:
    """pycma's fmin, on the seeded global generator, with every start uniform."""
    if (start := getattr(_THREAD, "start", None)) is not None:
        options["options"] = options["options"] | {"seed": np.nan}
        if "bounds" in options["options"]:
            options["x0"] = start if _THREAD.first else np.random.uniform(size=len(start))
            _THREAD.first = False
    return fmin(*arguments, **options)


def _nlopt(nlopt: Any, optimize: Any, search: Any, *arguments: Any) -> Any:
    """NLOPT has a generator for each thread."""
    if (start := getattr(_THREAD, "start", None)) is None:
        return optimize(search, *arguments)
    nlopt.srand(int(np.random.randint(1, 2**31)))
    with contextlib.suppress(nlopt.RoundoffLimited):  # it has converged as far as doubles allow
        return optimize(search, start)
    return start


@contextlib.contextmanager
def _wrapped(owner: Any, name: str, wrapper: Callable[..., Any]) -> Iterator[None]:
    original = getattr(owner, name)
    setattr(owner, name, lambda *arguments, **options: wrapper(original, *arguments, **options))
    try:
        yield
    finally:
        setattr(owner, name, original)


@functools.cache
def libraries() -> dict[str, Any]:
    """Those of pycma and NLOPT that are installed."""
    found = (name for name in ("cma", "nlopt") if importlib.util.find_spec(name))
    return {name: importlib.import_module(name) for name in found}


@contextlib.contextmanager
def mended() -> Iterator[None]:
    """Use it within `seeded_globals`, which admits one run at a time. It leaves no thread."""
    with contextlib.ExitStack() as stack:
        wrap: list[tuple[Any, str, Callable[..., Any]]] = [
            (SequentialRecastOptimizer, "_internal_tell_candidate", _tell_in_turn),
            (_NonObjectMinimizeBase, "get_optimization_function", _optimization_function),
        ]
        if cma := libraries().get("cma"):
            wrap.append((cma, "fmin", _fmin))
        if nlopt := libraries().get("nlopt"):
            wrap.append((nlopt.opt, "optimize", functools.partial(_nlopt, nlopt)))
        for each in wrap:
            stack.enter_context(_wrapped(*each))
        stack.callback(_stop_threads, tuple(_threads()))
        yield
