"""Large-scale functions when one group changes: `python benchmarks/groups.py [SUITE]`.

A group is one of the function's own of up to 100 variables, or 50 separable ones. Single points go
through a recorder from Python. The organisers' C++ is timed where `cec2013lsgo` is installed.
"""

import importlib.util
import sys

import numpy as np

import _peers
import cecbench
from _common import describe_machine, geometric_mean, one_by_one, race, table, uniform

#: A turn goes over its points so often, or it would mostly refill the caches after the last one.
PASSES = 8


def by_groups(f, groups=10, changes=4):
    """Points of which each differs from the last in one group."""
    own = [group for group in f.groups if len(group) <= 100][:20]
    own += [f.separable[i : i + 50] for i in range(0, len(f.separable), 50)]
    own = own or [np.arange(50)]
    order = np.random.default_rng(0).permutation(len(own))[:groups]
    fresh = uniform(f, len(order) * changes + 1)
    x, points = fresh[-1].copy(), []
    for k, source in zip(np.repeat(order, changes), fresh, strict=False):
        x[own[k]] = source[own[k]]
        points.append(x.copy())
    return points + points[-2:0:-1]  # and back, so that a repetition begins beside its end


def ratios(f):
    points, run = by_groups(f), cecbench.Recorder(f, 10**12)
    unrelated, points = list(uniform(f, len(points))) * PASSES, points * PASSES
    contenders = [one_by_one(run, points), one_by_one(run, unrelated)]
    if f.suite == "cec2013-lsgo" and importlib.util.find_spec("cec2013lsgo"):
        peer = _peers.load("cec2013lsgo", f.suite, f.number, f.dim)[0]
        contenders.append(one_by_one(peer, [np.resize(x, 1000) for x in points]))
    ours, *others = race(*contenders, seconds=2)
    return ours / len(points) * 1e6, *(other / ours for other in others)


if __name__ == "__main__":
    describe_machine()
    suite = cecbench.suite(sys.argv[1] if len(sys.argv) > 1 else "cec2013-lsgo")
    functions = suite.functions(None if len(suite.dims) < 3 else 1000)
    found = {f.number: ratios(f) for f in functions if (f.suite, f.number) != ("cec2013-lsgo", 15)}
    found["Mean"] = tuple(map(geometric_mean, zip(*found.values(), strict=True)))
    header = ["", "Microseconds", "Times as fast as unrelated points", "As the organisers' C++"]
    rows = ([name, *(f"{value:.2f}" for value in row)] for name, row in found.items())
    table(header[: 1 + len(found["Mean"])], rows)
