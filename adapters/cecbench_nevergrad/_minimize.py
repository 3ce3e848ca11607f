"""Run a nevergrad optimizer to the end of the protocol, and leave no thread behind."""

import threading
from typing import Any

import nevergrad as ng
from nevergrad.optimization.recaster import _MessagingThread

from cecbench import Record
from cecbench.adapting import seeded_globals, unknown
from cecbench_nevergrad._function import CECFunction


def _stop_threads(spared: frozenset[threading.Thread] = frozenset()) -> None:
    """End the threads in which Powell, Cobyla and their like wait for a value for ever."""
    for thread in threading.enumerate():
        if isinstance(thread, _MessagingThread) and thread not in spared:
            thread.stop()
            thread.join(timeout=30)


# After a plain `optimizer.minimize(f)` they would hang the interpreter's exit. `atexit` runs
# too late for that; this hook, which concurrent.futures uses too, runs before threads are joined.
threading._register_atexit(_stop_threads)  # type: ignore[attr-defined]


def optimizer_class(name: str) -> Any:
    """nevergrad's optimizer of this name."""
    if name not in ng.optimizers.registry:
        raise unknown("nevergrad optimizer", name, ng.optimizers.registry)
    return ng.optimizers.registry[name]


def minimize(
    function: CECFunction, optimizer: Any = "NGOpt", *, num_workers: int = 1, executor: Any = None
) -> Record:
    """Spend the function's remaining budget, stopping at the target, and give the record.

    Args:
        function: Its seed also seeds the global generators, which some optimizers use.
        optimizer: A name in nevergrad's registry, an optimizer class or a configured optimizer.
        num_workers: Points evaluated at once.
        executor: A thread or process pool to evaluate them in.
    """
    kind = optimizer_class(optimizer) if isinstance(optimizer, str) else optimizer
    run = function.recorder
    if run.done:
        return run.record
    with seeded_globals(function.run_seed):
        before = frozenset(threading.enumerate())
        try:
            search = kind(function.parametrization, budget=run.remaining, num_workers=num_workers)
            search.register_callback("ask", ng.callbacks.EarlyStopping(lambda _: run.done))
            search.minimize(function, executor=executor)
        finally:
            _stop_threads(before)
    return run.record
