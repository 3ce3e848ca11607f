"""The constrained suites: `python benchmarks/constrained.py [--each]`.

CEC 2006 is timed beside pygmo's. The other organisers' programs are not at hand, so those suites
are timed beside our bound-constrained CEC 2017. They need their downloaded constants.
Each is timed for the single value, and for all parts by `evaluate`.
"""

import sys
from functools import partial

import numpy as np
import pygmo

import cecbench
from _common import describe_machine, geometric_mean, one_by_one, race, table, uniform

BATCH = 100


def microseconds(functions):
    """For each function, the time of a point in a batch: by a call, and by `evaluate`."""
    calls = [partial(call, uniform(f, BATCH)) for f in functions for call in (f, f.evaluate)]
    return np.reshape(race(*calls, seconds=3), (-1, 2)) / BATCH * 1e6


def beside_pygmo(f):
    points, theirs = uniform(f, BATCH), pygmo.problem(pygmo.cec2006(f.number))
    rows = list(points)
    other, *ours = race(
        one_by_one(theirs.fitness, rows),
        *(partial(call, points) for call in (f, f.evaluate)),
        *(one_by_one(call, rows) for call in (f, f.evaluate)),
    )
    return other / np.array(ours)


def beside_2017(suite, dim, mean):
    functions = cecbench.suite(suite).functions(dim)
    times = microseconds(functions + cecbench.suite(2017).functions(dim or 100))
    ours, yardstick = times[: len(functions)], geometric_mean(times[len(functions) :, 0])
    if "--each" in sys.argv:
        print(suite, *(f"F{f.number} {t:.3f}" for f, t in zip(functions, ours[:, 0], strict=True)))
    call, parts = (mean(column) for column in ours.T)
    return suite, dim or "", f"{call:.3f}", f"{call / yardstick:.2f}", f"{parts / yardstick:.2f}"


if __name__ == "__main__":
    describe_machine()
    gains = np.array([beside_pygmo(f) for f in cecbench.suite(2006).functions()])
    table(
        ("CEC 2006, times pygmo", "A call", "`evaluate`"),
        [
            (name, *(f"{geometric_mean(column):.1f}" for column in columns.T))
            for name, columns in (("Batches", gains[:, :2]), ("Single points", gains[:, 2:]))
        ],
    )
    table(
        ("Suite", "D", "µs a point", "A call, over CEC 2017", "`evaluate`, over CEC 2017"),
        [
            *(
                beside_2017(suite, dim, geometric_mean)
                for suite in ("cec2010-constrained", "cec2017-constrained")
                for dim in cecbench.suite(suite).dims
            ),
            beside_2017("cec2020-real-world", None, np.mean),
        ],
    )
