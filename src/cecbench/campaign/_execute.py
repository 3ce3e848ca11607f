"""What happens inside a worker process: one run."""

import contextlib
import functools
import io
import json
import logging
import os
import platform
import signal
import threading
import time
import traceback
import warnings
from collections.abc import Iterator
from importlib import metadata

import numpy as np
import psutil

from cecbench.adapting import seeded_globals
from cecbench.campaign._loading import load
from cecbench.campaign._plan import Task
from cecbench.campaign._specs import Optimizer, plugins
from cecbench.common import processor
from cecbench.function import get
from cecbench.protocol import RunFinished
from cecbench.recorder import Recorder
from cecbench.runtime import machine
from cecbench.store import Failed, Finished

_PACKAGES = "cecbench numpy numba llvmlite scipy pymoo nevergrad optuna cma cmaes"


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
def quiet(optimizer: Optimizer) -> Iterator[None]:
    """Silence a framework's prints, logs and warnings. A user's own code may speak."""
    if optimizer.kind != "plugin":
        yield
        return
    with warnings.catch_warnings(), contextlib.redirect_stdout(io.StringIO()):
        warnings.simplefilter("ignore")
        logging.disable(logging.WARNING)
        try:
            yield
        finally:
            logging.disable(logging.NOTSET)


def prepare(optimizer: Optimizer) -> None:
    """Do the imports, which do not count towards a time-out. `execute` reports what fails."""
    machine()
    with contextlib.suppress(Exception, SystemExit), quiet(optimizer):
        load(optimizer)


def timed_run(optimizer: Optimizer, run: Recorder, seed: int) -> float:
    """Let the optimizer spend a recorder's budget, and give the seconds it took."""
    with quiet(optimizer):
        optimize = load(optimizer)
        with seeded_globals(seed), contextlib.suppress(RunFinished):
            rng, start = np.random.default_rng(seed), time.perf_counter()
            optimize(run, rng)
    return time.perf_counter() - start


def execute(task: Task) -> Finished | Failed:
    """Do one run."""
    case, optimizer, seed = task.case, task.optimizer, task.seed
    try:
        f = get(case.suite, case.number, case.dim, variant=case.variant or None, seed=seed)
        run = Recorder(f, task.budget, strict_bounds=task.settings.strict_bounds)
        seconds = timed_run(optimizer, run, seed)
    except BaseException as error:  # also sys.exit() in the optimizer
        cause = " ".join(f"{type(error).__name__}: {error}".split())[:300]
        texts = cause, traceback.format_exc(limit=-8)[:10_000]
        return Failed(*(text.encode(errors="backslashreplace").decode() for text in texts))
    prefix = optimizer.place if optimizer.kind == "plugin" else None
    return Finished(run.record, seconds, _versions(prefix))
