"""The winners beside another checkout's: `python benchmarks/releases.py FOLDER`.

FOLDER is a checkout of an earlier release. Both versions run every third function of CEC 2017 in
processes of their own. They take turns, and each run counts with its best time of several.
"""

import os
import subprocess
import sys
import time
import zlib
from pathlib import Path

import numpy as np

from _common import ROOT, describe_machine, geometric_mean, table

WINNERS = ("lshade", "jso", "lshade_cnepsin", "nl_shade_rsp", "nl_shade_lbc", "lsrtde")
TURNS = 4


def serve():
    """For each line of a name, a function and a dimension: a run's seconds and its checksum."""
    import cecbench
    from cecbench import optimizers

    for line in sys.stdin:
        name, number, dim = line.split()
        run = cecbench.Recorder(cecbench.get(2017, int(number), int(dim)))
        start = time.process_time()
        getattr(optimizers, name)(run, np.random.default_rng(1))
        seconds = time.process_time() - start
        print(seconds, zlib.crc32(repr((run.record.trace, run.record.best_x)).encode()), flush=True)


def server(checkout):
    path = os.pathsep.join(str(checkout / part) for part in ("src", "adapters", "data"))
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    return subprocess.Popen(
        [sys.executable, __file__], env=os.environ | {"PYTHONPATH": path}, **pipes
    )


def ask(process, *question):
    print(*question, file=process.stdin)
    return tuple(map(float, process.stdout.readline().split()))


def ratio(servers, name, dim):
    seconds = np.zeros(2)
    for number in (1, *range(5, 31, 3)):
        turns = np.array([[ask(each, name, number, dim) for each in servers] for _ in range(TURNS)])
        if np.ptp(turns[..., 1]):
            sys.exit(f"{name} has other bits on F{number} at D = {dim}")
        seconds += turns[..., 0].min(axis=0)
    return seconds[1] / seconds[0]


if __name__ == "__main__":
    if len(sys.argv) == 1:
        sys.exit(__doc__ if sys.stdin.isatty() else serve())
    describe_machine()
    with server(ROOT) as ours, server(Path(sys.argv[1]).resolve()) as theirs:
        ratios = {name: [ratio((ours, theirs), name, dim) for dim in (10, 30)] for name in WINNERS}
    table(["Times as fast", "D = 10", "D = 30"], ([n, *np.round(r, 2)] for n, r in ratios.items()))
    print(
        f"Geometric mean {geometric_mean(np.ravel(list(ratios.values()))):.2f}, with the same bits"
    )
