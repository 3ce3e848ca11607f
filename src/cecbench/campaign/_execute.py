"""What happens inside a worker process: the runs."""

import contextlib
import ctypes
import functools
import gc
import importlib
import io
import json
import logging
import os
import platform
import signal
import sys
import time
import traceback
import warnings
from collections.abc import Iterator, Sequence
from importlib import metadata
from typing import Any, NamedTuple

import numpy as np

from cecbench import __version__
from cecbench.adapting import NATIVE, VALUE, begun_as, count_cpu, seeded_globals, until_done
from cecbench.campaign._loading import loaded
from cecbench.campaign._plan import Task
from cecbench.campaign._plugins import plugins
from cecbench.campaign._problems import recorder_for
from cecbench.campaign._specs import Optimizer
from cecbench.common import RunWarning, one_line, processor, storable
from cecbench.record import case_of, is_result
from cecbench.recorder import Record, Recorder, bound, largest_batch
from cecbench.runtime import Routine, machine
from cecbench.store import Failed, Finished
from cecbench.suites import is_reserved

_NOTES_KEPT, _FRAMES_KEPT, _LONGEST_DETAILS = 5, 8, 10_000
#: A group of runs is broken off after this time, so that little is lost if the campaign is killed.
SECONDS_OF_A_GROUP = 0.25
_PACKAGES = "numpy numba llvmlite scipy pymoo nevergrad optuna cma cmaes mealpy pygmo minionpy"


def initialise() -> None:
    """Leave Ctrl-C to the coordinator, and write each line as it is printed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True)


def _flush_output() -> None:
    """A worker is killed in the end, so what Python or C holds back would be lost."""
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(AttributeError, OSError, ValueError):
            stream.flush()
    with contextlib.suppress(AttributeError, OSError, TypeError):
        _c_library().fflush(None)


@functools.cache
def _c_library() -> ctypes.CDLL:
    return ctypes.CDLL("ucrtbase" if os.name == "nt" else None)


def flush_files() -> None:
    """Write out the files that a user's code keeps open, before its process is killed."""
    files = [thing for thing in gc.get_objects() if issubclass(type(thing), io.IOBase)]
    compressed = [file for file in files if type(file).__module__ in ("gzip", "bz2", "lzma")]
    flushes = [file.flush for file in files]
    for step in (*flushes, *(file.close for file in compressed), *flushes):
        with contextlib.suppress(Exception):
            step()


@contextlib.contextmanager
def _state_kept() -> Iterator[None]:
    """Undo what a run does to NumPy's handling of errors and to the working folder."""
    with np.errstate(**np.geterr()), contextlib.chdir("."):
        yield


@functools.cache
def _versions(prefix: str) -> str:
    found = {"python": platform.python_version(), "system": platform.system()}
    found["processor"] = processor()[0]
    for package in _PACKAGES.split():
        with contextlib.suppress(metadata.PackageNotFoundError):
            found[package] = metadata.version(package)
    found["cecbench"] = __version__  # an editable installation's metadata may be older
    if prefix and (distribution := plugins()[prefix].dist):
        found.setdefault(distribution.name, distribution.version)
    return json.dumps(found, sort_keys=True)


def _is_in_objective() -> bool:
    """Whether this thread is within a call of a user's objective or constraints."""
    frames = traceback.walk_stack(sys._getframe())
    return any(isinstance(frame.f_locals.get("self"), Routine) for frame, _ in frames)


@contextlib.contextmanager
def _quiet(optimizer: Optimizer, notes: list[str], on_users_problem: bool) -> Iterator[None]:
    """Note warnings about the run, and silence a framework. A user's own code may speak."""
    with contextlib.ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings())
        if optimizer.prefix and not on_users_problem:
            warnings.simplefilter("ignore")
            stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
            stack.callback(logging.disable, logging.root.manager.disable)
            logging.disable(logging.WARNING)
        warnings.simplefilter("always", RunWarning)
        show = warnings.showwarning

        def sort(message: Warning | str, category: type[Warning], *rest: Any) -> None:
            if issubclass(category, RunWarning):
                notes.append(" ".join(str(message).split()))
            elif not optimizer.prefix or _is_in_objective():
                show(message, category, *rest)

        warnings.showwarning = sort  # type: ignore[assignment]
        yield


def prepare(optimizer: Optimizer, task: Task | None = None) -> None:
    """Import and compile, which does not count towards a time-out. `execute` reports what fails."""
    machine()
    with (
        contextlib.suppress(BaseException),
        _quiet(optimizer, [], False),
        contextlib.ExitStack() as stack,
    ):
        if task is not None:
            stack.enter_context(recorder_for(task))
        stack.enter_context(loaded(optimizer))


class Timing(NamedTuple):
    """The wall and the CPU seconds of a run, and what was noted about it."""

    seconds: float
    cpu_seconds: float
    notes: list[str]


def _cpu_clock() -> float:
    """The CPU seconds of this process, and of the programs that have worked for it."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system + count_cpu()


def _timing_compilation(spans: list[float]) -> contextlib.AbstractContextManager[object]:
    """At the end of the block, add the seconds for which numba has compiled or loaded code."""
    if event := sys.modules.get("numba.core.event"):
        importlib.import_module("cecbench.runtime.numba_type")  # as the first compiled call would
    return (
        event.install_timer("numba:compiler_lock", spans.append)
        if event
        else contextlib.nullcontext()
    )


def timed_run(optimizer: Optimizer, run: Recorder, seed: int) -> Timing:
    """Let the optimizer spend a recorder's budget. Its time leaves out numba's compilation."""
    notes: list[str] = []
    compiling: list[float] = []
    with (
        _quiet(optimizer, notes, not is_reserved(run.function.suite)),
        begun_as(optimizer.form if optimizer.form in (NATIVE, VALUE) else ""),
        loaded(optimizer) as optimize,
        _state_kept(),
        bound(run),
        seeded_globals(seed),
    ):
        timer = _timing_compilation(compiling)
        rng, cpu_start, start = np.random.default_rng(seed), _cpu_clock(), time.perf_counter()
        with timer, until_done(run, notes.append):
            optimize(run, rng)
        wall, cpu = time.perf_counter() - start, _cpu_clock() - cpu_start
        share = 1 - sum(compiling) / wall if compiling else 1.0
        return Timing(wall * share, cpu * share, list(dict.fromkeys(map(storable, notes))))


def _emptiness(record: Record) -> str | None:
    """Why a run is no result."""
    if record.evaluations == 0:
        return (
            "no evaluation was counted: the optimizer never called `run`; did it call "
            "`run.function` or a copy from elsewhere, or swallow an exception of its own?"
        )
    if is_result(case_of(record), record.evaluations, record.best_f):
        return None
    if record.strict_bounds and record.out_of_bounds:
        return "no finite value within the bounds: the points lay outside, and bounds are strict"
    return "no finite value in any evaluation: do the optimizer's points hold NaN or infinity?"


def _measured(run: Recorder, seed: int, notes: list[str]) -> Record:
    """The record of a run on a user's problem, whose measures may draw numbers, or fail."""
    remarks: list[str] = []
    with _state_kept(), seeded_globals(seed + 2**32), _quiet(Optimizer("", ""), remarks, True):
        record = run.record
    notes[:0] = map(storable, remarks)
    return record


def attempt(task: Task) -> Finished | Failed:
    """Do one run. The optimizer's exception passes."""
    optimizer, seed = task.optimizer, task.seed
    with recorder_for(task) as run:
        seconds, cpu_seconds, notes = timed_run(optimizer, run, seed)
        record = _measured(run, seed, notes) if task.problems else run.record
    if cause := _emptiness(record):
        return Failed(cause, "\n".join(notes))
    note = "\n".join(filter(None, [optimizer.remark, *notes[:_NOTES_KEPT]]))
    return Finished(
        record, seconds, _versions(optimizer.prefix), note, cpu_seconds, largest_batch(run)
    )


def _traceback_of(error: BaseException) -> str:
    """The last frames, with the exception too unless its class keeps it from being printed."""
    try:
        lines = traceback.format_exception(error, limit=-_FRAMES_KEPT)
    except BaseException:
        lines = traceback.format_tb(error.__traceback__, limit=-_FRAMES_KEPT)
    return storable("".join(lines)[:_LONGEST_DETAILS])


def timed_out(timeout: float) -> Failed:
    """The outcome of a run that has taken too long."""
    return Failed(f"passed the timeout of {timeout:g} s")


def execute(tasks: Sequence[Task], timeout: float | None) -> list[Finished | Failed]:
    """Do the first few of some runs, and at least one. An exception fails only its own run."""
    outcomes: list[Finished | Failed] = []
    deadline = time.monotonic() + SECONDS_OF_A_GROUP
    for task in tasks:
        try:
            outcome = attempt(task)
        except BaseException as error:  # also sys.exit() in the optimizer
            outcome = Failed(one_line(error), _traceback_of(error))
        if timeout is not None and isinstance(outcome, Finished) and outcome.seconds > timeout:
            outcome = timed_out(timeout)
        outcomes.append(outcome)
        _flush_output()
        if time.monotonic() > deadline:
            break
    return outcomes
