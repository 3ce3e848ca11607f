"""What the bridges to Octave and to C add to an evaluation of CEC 2017 F5 at D = 10.

Octave's yardstick is the same loop over a handle that does nothing, plus the function's own time.
C's is the same loop in `@njit` code. The contenders take turns, and the best of five counts.
The last row is a bare pipe to Octave on one core, which is the least that any bridge could add.
"""

import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from numba import njit

import cecbench
import cecbench_c
import cecbench_octave
from _common import table

OCTAVE = """function loop(run)
X = zeros(run.options.batch, run.dim) + 1;
f = run.evaluate;
if run.options.idle, f = @(X) 0; end
for i = 1:run.budget / run.options.batch
    v = f(X);
end
end
"""
C = """#include "cecbench.h"
void loop(cecbench_run *run) {
    static double points[1000], values[100];
    int64_t n = (int64_t)cecbench_get(run, "batch", 1);
    while (run->evaluate(run, points, n, values)) {}
}
"""


BARE = """to = fopen(getenv('TO'), 'w'); from = fopen(getenv('FROM'), 'r'); x = ones(1, 11); tic
for i = 1:20000, fwrite(to, x, 'double'); fflush(to); fread(from, 1, 'double'); end
printf('%g', toc / 20000)"""


def bare_pipe():
    (ours, to), (source, back), cores = os.pipe(), os.pipe(), os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    names = os.environ | {"TO": f"/dev/fd/{to}", "FROM": f"/dev/fd/{source}"}
    command = ["octave-cli", "--norc", "--no-history", "--eval", BARE]
    with subprocess.Popen(command, env=names, pass_fds=(to, source), stdout=-1) as octave:
        os.close(to)
        while os.read(ours, 88):
            os.write(back, bytes(8))
        os.sched_setaffinity(0, cores)
        return float(octave.stdout.read())


@njit
def compiled(run, points):
    while not run.done:
        run(points)


def seconds(contenders, budget):
    """For each, the least time of a point."""
    found = []
    for _ in range(5):
        found.append([])
        for optimize in contenders:
            run = cecbench.Recorder(cecbench.get(2017, 5, 10), budget)
            start = time.perf_counter()
            optimize(run, np.random.default_rng(1))
            found[-1].append((time.perf_counter() - start) / budget)
    return np.min(found, axis=0)


def rows(folder):
    (folder / "loop.m").write_text(OCTAVE)
    (folder / "loop.c").write_text(C)
    build = [
        "cc",
        "-O2",
        "-shared",
        "-fPIC",
        f"-I{cecbench_c.include()}",
        "loop.c",
        "-o",
        "loop.so",
    ]
    subprocess.run(build, cwd=folder, check=True)
    for batch in (1, 100):
        points = np.zeros((batch, 10) if batch > 1 else 10)
        library = cecbench_c.optimizer(f"{folder}/loop.so:loop", {"batch": batch})
        in_c, in_numba = seconds([library, lambda run, _, x=points: compiled(run, x)], 2_000_000)
        yield "C", batch, f"{in_c * 1e6:.3f}", f"{(in_c - in_numba) * 1e6:+.3f}"
        loops = [
            cecbench_octave.optimizer(f"{folder}/loop.m", {"batch": batch, "idle": idle})
            for idle in (False, True)
        ]
        bridged, idle = seconds(loops, 20_000 if batch == 1 else 1_000_000)
        yield "Octave", batch, f"{bridged * 1e6:.2f}", f"{(bridged - idle - in_numba) * 1e6:+.2f}"
    yield "A bare pipe", 1, f"{bare_pipe() * 1e6:.2f}", ""


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        table(["", "Batch", "Microseconds a point", "Added"], rows(Path(scratch)))
