"""Timing and tables for the benchmarks."""

import itertools
import json
import math
import platform
import subprocess
import sys
import time
from pathlib import Path

import numpy as np


def race(*contenders, seconds=0.12, rounds=5):
    """Each callable's best time. They take turns, so a slow spell of the machine hits all."""
    repeats = []
    for contender in contenders:
        contender()
        start = time.perf_counter()
        contender()
        repeats.append(math.ceil(2e-4 / (time.perf_counter() - start)))
    best = [math.inf] * len(contenders)
    deadline = time.perf_counter() + seconds
    while rounds > 0 or time.perf_counter() < deadline:
        for i, contender in enumerate(contenders):
            start = time.perf_counter()
            for _ in range(repeats[i]):
                contender()
            best[i] = min(best[i], (time.perf_counter() - start) / repeats[i])
        rounds -= 1
    return best


def paired(first, second, seconds):
    """The first's median time, and the median ratio of the second's to it over many short turns.

    For long calls this is steadier than best times, since a slow spell hits both of a pair.
    """
    times, deadline = [], time.perf_counter() + seconds
    while len(times) < 10 or time.perf_counter() < deadline:
        pair = {}
        for contender in (first, second)[:: 1 if len(times) % 2 else -1]:
            start = time.perf_counter()
            contender()
            pair[contender] = time.perf_counter() - start
        times.append((pair[first], pair[second] / pair[first]))
    return np.median(times, axis=0)


def one_by_one(function, points):
    """A callable that passes each point to the function."""

    def loop():
        for point in points:
            function(point)

    return loop


def uniform(f, n):
    return np.random.default_rng(0).uniform(f.init_lower, f.init_upper, (n, f.dim))


def geometric_mean(values):
    return math.exp(np.mean(np.log(list(values))))


def in_process_of_its_own(script, *arguments):
    """What the script prints last as JSON, or None if it crashes."""
    command = [sys.executable, script, "--child", *map(str, arguments)]
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    return json.loads(done.stdout.splitlines()[-1]) if done.returncode == 0 else None


def table(header, rows):
    """Print a Markdown table."""
    for row in itertools.chain([header, ["---"] * len(header)], rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print(flush=True)


def describe_machine():
    from cecbench.common._system import processor

    name, features = processor()
    vectors = next((v for v in ("avx512f", "avx2", "neon") if f"+{v}" in features), "baseline")
    print(f"{name} ({vectors}), {platform.system()}, Python {platform.python_version()}\n")


ROOT = Path(__file__).parent.parent
