"""Campaigns on two workers, and with 60,000 runs: `python benchmarks/campaign.py`."""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from _common import describe_machine, table

TRIVIAL = f"{__file__}:trivial"


def trivial(run, rng):
    run(rng.uniform(run.init_lower, run.init_upper, (100, run.dim)))


def timed(*arguments):
    """The seconds that `cecbench run` takes, and the most megabytes that its coordinator holds."""
    command = [sys.executable, "-m", "cecbench", "run", "cec2014", *map(str, arguments)]
    start, memory = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            memory = max(memory, process.memory_info().rss)
        time.sleep(0.05)
    if process.returncode:
        raise SystemExit(f"failed: {' '.join(command)}")
    return time.perf_counter() - start, memory / 1e6


def rows(folder):
    minute = "pymoo:DE", "--dim=10", "--runs=2", "--budget=15000"
    one, two = (timed(*minute, f"--jobs={n}", "--out", folder / f"{n}.db")[0] for n in (1, 2))
    yield "Two workers against one", f"{one / two:.2f} times as fast ({one:.0f} s and {two:.0f} s)"
    small, _ = timed(TRIVIAL, "--runs=50", "--out", folder / "small.db")
    large = TRIVIAL, "--runs=500", "--out", folder / "large.db"
    seconds, memory = timed(*large)
    yield "60,000 trivial runs", f"{seconds:.0f} s, {seconds / small:.1f} times as long as 6,000"
    yield "The coordinator's memory in them", f"{memory:.0f} MB"
    yield "Resuming them when finished", f"{timed(*large)[0]:.1f} s"


if __name__ == "__main__":
    describe_machine()
    with tempfile.TemporaryDirectory() as scratch:
        table(["Measure", "Result"], rows(Path(scratch)))
