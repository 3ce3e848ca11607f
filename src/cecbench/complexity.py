"""The competitions' measures of an algorithm's own time: T0, T1 and T2. See docs/exports.md."""

import functools
import itertools
import math
import os
import platform
import statistics
import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import psutil

from cecbench.campaign import Optimizer, cases, loaded, timed_run
from cecbench.common import Array, processor, whole
from cecbench.function import Function, get
from cecbench.recorder import Recorder, endless
from cecbench.suites import Complexity, SuiteSpec

EVALUATIONS = 200_000
REPEATS = 5
_USUAL_POPULATION = 100
#: Where every function is timed, and the times are averaged.
AVERAGED_REPEATS = 1


def _chain(passes: int, first: float, step: float, carried: bool, addend: float) -> float:
    """T0's loop. Every start depends on the arguments and every result is used."""
    t, used = first, 0.0
    for j in range(1, passes + 1):
        if not carried:
            t = first + step * j
        t = t + t
        t = t / 2
        t = t * t
        t = math.sqrt(t)
        t = math.log(t) if t > 0 else -math.inf  # a carried t underflows to 0
        t = math.exp(t)
        t = t / (t + addend)
        used += t
    return used


def _evaluate(run: Recorder, points: Array, batch: int) -> None:
    """T1's loop."""
    row = 0
    while not run.done:
        if batch == 1:
            run(points[row])
        else:
            run(points[row : row + batch])
        row = (row + batch) % len(points)


@functools.cache
def _compiled(loop: Callable[..., object]) -> Any:
    import numba

    return numba.njit(loop)


def _timed(
    compiled: bool, loop: Callable[..., object], warm_up: tuple[Any, ...], *arguments: Any
) -> float:
    loop = _compiled(loop) if compiled else loop
    loop(*warm_up)
    start = time.perf_counter()
    loop(*arguments)
    return time.perf_counter() - start


def t0(rule: Complexity, compiled: bool) -> float:
    """Seconds for the year's chain of scalar operations."""
    first, step = {"fixed": (5.55, 0.0), "counter": (0.55, 1.0), "carried": (0.55, 0.0)}[rule.start]
    chain = first, step, rule.start == "carried", 0.0 if rule.last == "self" else 2.0
    return _timed(compiled, _chain, (1, *chain), rule.passes, *chain)


def t1(f: Function, evaluations: int, batch: int, compiled: bool) -> float:
    """Seconds for the evaluations alone."""
    shape = batch * math.ceil(1000 / batch), f.dim
    points = np.random.default_rng(0).uniform(f.init_lower, f.init_upper, shape)
    warm_up = endless(f, 1), points, batch
    return _timed(compiled, _evaluate, warm_up, endless(f, evaluations), points, batch)


def t2(optimizer: Optimizer, f: Function, evaluations: int, repeats: int) -> float:
    """Mean seconds for the optimizer to spend the evaluations. One that quits starts again."""
    timed_run(optimizer, Recorder(f, min(evaluations, 200)), 1)  # imports and compilation
    seconds, seed = 0.0, 0
    for _ in range(repeats):
        run = endless(f, evaluations)
        while not run.done:
            before, seed = run.evaluations, seed + 1
            seconds += timed_run(optimizer, run, seed).seconds
            if run.evaluations == before:
                raise ValueError(f"{optimizer.label} returned without evaluating anything")
    return seconds / repeats


def _own_time(whole_run: float, alone: float) -> float:
    """T2 - T1. T2 includes T1, so a negative difference means that their styles differ."""
    return whole_run - alone if whole_run >= alone else math.nan


def usual_style(optimizer: Optimizer) -> dict[str, Any]:
    """How to time T0 and T1, since the reports ask for the style of the optimizer itself."""
    with loaded(optimizer) as optimize:
        inner = getattr(optimize, "func", optimize)
    is_builtin = str(getattr(inner, "__module__", "")).startswith("cecbench.optimizers")
    compiled = is_builtin or hasattr(inner, "py_func")
    return {"compiled": compiled, "batch": _USUAL_POPULATION if is_builtin else 1}


def complexity_table(
    benchmark: SuiteSpec,
    optimizer: Optimizer,
    dims: Sequence[int] | None,
    *,
    evaluations: int | None = None,
    repeats: int | None = None,
    batch: int = 1,
    compiled: bool = False,
) -> list[dict[str, Any]]:
    """The year's table, a dictionary for each row."""
    rule, rows = benchmark.rules.complexity, list[dict[str, Any]]()
    usual = rule.evaluations if rule.averaged else EVALUATIONS
    count = whole("evaluations", usual if evaluations is None else evaluations, 1)
    batch = whole("batch", batch, 1, 100_000)
    if rule.averaged:
        for dim, own in itertools.groupby(
            cases(benchmark, dims, None, None), lambda c: c.table_dim
        ):
            times = [
                (
                    t1(f, count, batch, compiled),
                    t2(optimizer, f, count, repeats or AVERAGED_REPEATS),
                )
                for f in (get(benchmark.name, case.number, case.dim) for case in own)
            ]
            alone, whole_run = np.mean(times, axis=0).tolist()
            ratio = _own_time(whole_run, alone) / alone
            rows.append({"D": dim or "own", "T1": alone, "T2": whole_run, "(T2-T1)/T1": ratio})
        return rows
    functions = [
        get(benchmark.name, number, dim)
        for dim in dims or rule.dims
        for number in ([rule.function] if rule.function else benchmark.numbers(dim) or [1])
    ]
    base = t0(rule, compiled)
    for f in functions:
        row: dict[str, float] = {"D": f.dim, "Function": f.number, "T0": base}
        if rule.function is None:
            timed_run(optimizer, Recorder(f, 20), 1)
            runs = range(1, (repeats or benchmark.rules.runs) + 1)
            mean = statistics.fmean(
                timed_run(optimizer, Recorder(f, evaluations), s).seconds for s in runs
            )
            row |= {"T1": mean, "T1/T0": mean / base}
        else:
            alone, whole_run = (
                t1(f, count, batch, compiled),
                t2(optimizer, f, count, repeats or REPEATS),
            )
            row |= {"T1": alone, "T2": whole_run, "(T2-T1)/T0": _own_time(whole_run, alone) / base}
        rows.append(row)
    return rows


def describe_machine() -> str:
    """The computer and the language, which the reports ask for."""
    return (
        f"{platform.machine()} {processor()[0]}, {os.cpu_count()} logical cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB, {platform.system()} "
        f"{platform.release()}, {platform.python_implementation()} {platform.python_version()}, "
        f"NumPy {np.__version__}"
    )
