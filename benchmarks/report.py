"""Time loading and reporting CEC 2017 entries: `python benchmarks/report.py FOLDER...`.

For ten times the data, each entry is given under ten labels.
"""

import sys
import tempfile
import time
from pathlib import Path

import cecbench
from _common import describe_machine, table


def timed(folders, copies):
    start = time.perf_counter()
    results = cecbench.load(
        {f"{f.name} {i}": f for f in folders for i in range(copies)}, suite=2017
    )
    loaded = time.perf_counter()
    with tempfile.TemporaryDirectory() as out:
        cecbench.compare(results).write(out)
    return loaded - start, time.perf_counter() - start


if __name__ == "__main__":
    entries = [Path(name) for name in sys.argv[1:]] or sys.exit(__doc__)
    describe_machine()
    once, tenfold = timed(entries, 1), timed(entries, 10)
    table(
        ["", f"{len(entries)} entries", "Ten times the data"],
        [
            [step, f"{a:.1f} s", f"{b / a:.1f} times as long"]
            for step, a, b in zip(("Loading", "Whole report"), once, tenfold, strict=True)
        ],
    )
