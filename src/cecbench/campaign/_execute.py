"""What happens inside a worker process: one run."""

import contextlib
import functools
import io
import json
import logging
import math
import os
import platform
import signal
import threading
import time
import traceback
import warnings
from collections.abc import Iterator
from importlib import metadata
from typing import Any

import numpy as np
import psutil

from cecbench.adapting import seeded_globals, until_done
from cecbench.campaign._loading import load, own_imports
from cecbench.campaign._plan import Task
from cecbench.campaign._plugins import plugins
from cecbench.campaign._specs import Optimizer
from cecbench.common import RunWarning, one_line, processor
from cecbench.function import get
from cecbench.recorder import Record, Recorder, bound
from cecbench.runtime import machine
from cecbench.store import Failed, Finished

_NOTES_KEPT = 5
_PACKAGES = (
    "cecbench numpy numba llvmlite scipy pymoo nevergrad optuna cma cmaes mealpy pygmo minionpy"
)


def initialise(parent: int) -> None:
    """Leave Ctrl-C to the coordinator, and do not outlive the parent if that is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        with contextlib.suppress(psutil.Error):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@functools.cache
def _versions(prefix: str | None) -> str:
    found = {"python": platform.python_version(), "system": platform.system()}
    found["processor"] = processor()[0]
    for package in _PACKAGES.split():
        with contextlib.suppress(metadata.PackageNotFoundError):
            found[package] = metadata.version(package)
    if prefix and (distribution := plugins()[prefix].dist):
        found[distribution.name] = distribution.version
    return json.dumps(found, sort_keys=True)


@contextlib.contextmanager
def _quiet(optimizer: Optimizer, notes: list[str]) -> Iterator[None]:
    """Note warnings about the run, and silence a framework. A user's own code may speak."""
    with contextlib.ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings())
        if optimizer.kind == "plugin":
            warnings.simplefilter("ignore")
            stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
            stack.callback(logging.disable, logging.root.manager.disable)
            logging.disable(logging.WARNING)
        warnings.simplefilter("always", RunWarning)
        show = warnings.showwarning

        def sort(message: Warning | str, category: type[Warning], *rest: Any) -> None:
            if issubclass(category, RunWarning):
                notes.append(" ".join(str(message).split()))
            else:
                show(message, category, *rest)

        warnings.showwarning = sort  # type: ignore[assignment]
        yield


def prepare(optimizer: Optimizer) -> None:
    """Do the imports, which do not count towards a time-out. `execute` reports what fails."""
    machine()
    ignoring = contextlib.suppress(Exception, SystemExit)
    with ignoring, _quiet(optimizer, []), own_imports(optimizer) as files:
        load(optimizer, files)


def timed_run(optimizer: Optimizer, run: Recorder, seed: int) -> tuple[float, list[str]]:
    """Let the optimizer spend a recorder's budget. Gives the seconds it took, and any notes."""
    notes: list[str] = []
    with _quiet(optimizer, notes), own_imports(optimizer) as files:
        optimize = load(optimizer, files)
        with bound(run), seeded_globals(seed):
            rng, start = np.random.default_rng(seed), time.perf_counter()
            with until_done(run, notes.append):
                optimize(run, rng)
            return time.perf_counter() - start, list(dict.fromkeys(notes))


def _emptiness(record: Record) -> str | None:
    """Why a run is no result."""
    if record.evaluations == 0:
        return (
            "no evaluation was counted: the optimizer never called `run`; did it call "
            "`run.function` or a copy from elsewhere, or swallow an exception of its own?"
        )
    if math.isfinite(record.best_f):
        return None
    if record.strict_bounds and record.out_of_bounds:
        return "no finite value within the bounds: the points lay outside, and bounds are strict"
    return "no finite value in any evaluation: do the optimizer's points hold NaN or infinity?"


def attempt(task: Task) -> Finished | Failed:
    """Do one run. The optimizer's exception passes."""
    case, optimizer, seed = task.case, task.optimizer, task.seed
    f = get(case.suite, case.number, case.dim, variant=case.variant or None, seed=seed)
    run = Recorder(f, task.budget, strict_bounds=task.settings.strict_bounds)
    seconds, notes = timed_run(optimizer, run, seed)
    record = run.record
    if cause := _emptiness(record):
        return Failed(cause, "\n".join(notes))
    prefix = optimizer.place if optimizer.kind == "plugin" else None
    return Finished(record, seconds, _versions(prefix), "\n".join(notes[:_NOTES_KEPT]))


def execute(task: Task) -> Finished | Failed:
    """Do one run, whose exception is its cause of failure."""
    try:
        return attempt(task)
    except BaseException as error:  # also sys.exit() in the optimizer
        details = traceback.format_exc(limit=-8)[:10_000]
        return Failed(one_line(error), details.encode(errors="backslashreplace").decode())
