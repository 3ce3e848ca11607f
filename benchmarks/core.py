"""The recorder, threads, large batches, start-up and the rotation: `python benchmarks/core.py`."""

import itertools
import os
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numba
import numpy as np

import cecbench
from _common import describe_machine, geometric_mean, one_by_one, paired, race, table, uniform
from cecbench.kernels.simd._lanes import WIDTH, first_lane, fma, splat
from cecbench.runtime import expression as g
from cecbench.runtime._machine import builtin, open_port
from cecbench.runtime._program import Program
from cecbench.suites import benchmark


def recorder_rows():
    for dim in (10, 30, 100):
        singles, batches = {}, {}
        for f in (*cecbench.suite(2013).functions(dim), *cecbench.suite(2017).functions(dim)):
            run, points = cecbench.Recorder(f, 10**12), uniform(f, 100)
            name = f"{f.suite} F{f.number}"
            seconds, ratio = paired(*(one_by_one(c, list(points)) for c in (f, run)), seconds=0.1)
            singles[name] = seconds * (ratio - 1) * 1e7
            batches[name] = paired(*(one_by_one(c, [points] * 10) for c in (f, run)), seconds=0.1)[
                1
            ]
        worst = max(batches, key=batches.get)
        yield (
            f"Recorder, one point, D = {dim}",
            f"+{statistics.median(singles.values()):.0f} ns median, +{max(singles.values()):.0f} "
            "ns at most",
        )
        yield (
            f"Recorder, batch of 100, D = {dim}",
            f"{geometric_mean(batches.values()) - 1:+.0%} mean, {batches[worst] - 1:+.0%} at most "
            f"({worst})",
        )


def thread_rows():
    """Many short turns, since a shared machine seldom leaves two cores undisturbed for long."""
    with ThreadPoolExecutor(2) as pool:

        def together(n, work):
            for future in [pool.submit(work) for _ in range(n)]:
                future.result()

        for number, dim in ((5, 10), (5, 30), (21, 100)):
            f = cecbench.get(2017, number, dim)
            work = one_by_one(f, [uniform(f, 1000)] * (40_000 // dim**2))
            one, two = race(partial(together, 1, work), partial(together, 2, work), seconds=12)
            name = f"Two threads, batches of 1,000, F{number} D = {dim}"
            yield name, f"{2 * one / two:.2f} times one"


def large_batch_rows():
    for suite, number, dim in ((2017, 5, 10), (2017, 5, 30), (2017, 5, 100), (2013, 1, 100)):
        f = cecbench.get(suite, number, dim)
        points = uniform(f, 1_000_000)
        # The small batch is repeated for as long as the large one takes, to meet the same noise.
        _, ratio = paired(one_by_one(f, [points[:1000]] * 1000), partial(f, points), seconds=3)
        tracemalloc.start()
        extra = -f(points).nbytes + tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        yield (
            f"Batch of 1,000,000, {f.suite} F{number} D = {dim}",
            f"{ratio:.2f} times the time per point at 1,000; {extra} bytes beyond the output",
        )


def start_rows():
    def first_value(folder):
        code = "import cecbench; cecbench.get('cec2017', 30, dim=100)([0] * 100)"
        start = time.perf_counter()
        subprocess.run(
            [sys.executable, "-c", code], env=os.environ | {"NUMBA_CACHE_DIR": folder}, check=True
        )
        return time.perf_counter() - start

    with tempfile.TemporaryDirectory() as folder:
        yield "First call ever, compiling", f"{first_value(folder):.1f} s"
        yield (
            "New process to first value",
            f"{statistics.median(first_value(folder) for _ in range(5)):.2f} s",
        )


@numba.njit
def multiply_adds(n, seed):
    """6 WIDTH n independent multiply-adds that touch no memory."""
    k = splat(seed)
    a, b, c, d, e, f = k, k + 1, k + 2, k + 3, k + 4, k + 5
    for _ in range(n):
        a, b, c, d, e, f = (
            fma(a, k, k),
            fma(b, k, k),
            fma(c, k, k),
            fma(d, k, k),
            fma(e, k, k),
            fma(f, k, k),
        )
    return first_lane(a + b + c + d + e + f)


def rotation_rows():
    """The cost of one rotation is the difference between programs with three and with one.

    Only the products with entries that are not zero count as work.
    """
    for suite, dim in itertools.product((2017, 2005), (10, 30, 50, 100)):
        if dim not in benchmark(suite).spec(3).dims:
            continue
        matrix = benchmark(suite).site(benchmark(suite).spec(3), dim).matrix
        points = np.random.default_rng(0).random((960, dim))
        once = g.rotate(g.Point(dim), matrix)
        thrice = g.rotate(g.rotate(once, matrix), matrix)
        calls = [builtin(open_port(Program(g.sphere(z), dim), None, None)) for z in (once, thrice)]
        one, three, peak = race(
            *(partial(call, points) for call in calls),
            partial(multiply_adds, 100_000, 0.5),
            seconds=1,
        )
        needed = np.count_nonzero(matrix)
        rate, best = 2 * 960 * needed / (three - one), 6 * WIDTH * 100_000 / peak
        yield (
            f"Rotation, cec{suite} F3 D = {dim}, {needed / dim**2:.0%} not zero",
            f"{rate / 1e9:.1f} of {best / 1e9:.1f} billion needed multiply-adds a second: "
            f"{rate / best:.0%} of the peak",
        )


if __name__ == "__main__":
    describe_machine()
    parts = recorder_rows, thread_rows, large_batch_rows, start_rows, rotation_rows
    table(["Measure", "Result"], (row for part in parts for row in part()))
