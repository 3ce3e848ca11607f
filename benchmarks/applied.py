"""The functions that are no vector kernels: `python benchmarks/applied.py`.

It times CEC 2011 beside minionpy's on single points, uniform and near the best known. It also
times jSO on a user's `@njit` objective beside a CEC function of like cost, and, if its constants
are at hand, CEC 2015-learning beside the same formulas of CEC 2014.
"""

from functools import partial

import minionpy
import numba
import numpy as np

import cecbench
from _common import ROOT, describe_machine, geometric_mean, one_by_one, race, table, uniform
from cecbench.optimizers import jso
from cecbench.suites import BUILT_IN


def near_best(f):
    best = np.load(ROOT / "tests" / "reference" / "cec2011.npz")[f"F{f.number}_D{f.dim}"][0, :-2]
    return np.clip(best + 1e-3 * (uniform(f, 20) - best), f.lower, f.upper)


def beside_minionpy(f, points):
    theirs = minionpy.CEC2011Functions(f.number)
    if f.number == 12:  # it takes the fixed tenth unit as a variable
        wide = np.insert(points.reshape(-1, 24, 9), 9, 55, axis=2).reshape(-1, 240)
    else:
        wide = points
    ours, other = race(
        one_by_one(f, list(points)), one_by_one(theirs, [[x] for x in wide.tolist()])
    )
    return ours / len(points) * 1e6, other / ours


@numba.njit
def ellipsoid(x):
    total = 0.0
    for i in range(len(x)):
        total += (i + 1) * (x[i] - 1) ** 2
    return total + np.sin(x[0]) ** 2


def search(f):
    jso(cecbench.Recorder(f, 20_000), np.random.default_rng(1))


if __name__ == "__main__":
    describe_machine()
    found = {
        f.number: [*beside_minionpy(f, uniform(f, 20)), *beside_minionpy(f, near_best(f))]
        for f in cecbench.suite(2011).functions()
        if f.number != 4  # minionpy reads it from a table
    }
    found["Mean"] = list(map(geometric_mean, zip(*found.values(), strict=True)))
    header = [
        "CEC 2011",
        "Uniform: microseconds",
        "Times as fast",
        "Near the best",
        "Times as fast",
    ]
    table(header, ([name, *(f"{value:.2f}" for value in row)] for name, row in found.items()))

    own = cecbench.define(ellipsoid, -100, 100, dim=10)
    mine, cec = race(partial(search, own), partial(search, cecbench.get(2017, 5, 10)))
    print(
        f"jSO on an @njit objective: {mine / 20_000 * 1e9:.0f} ns, {mine / cec:.2f} of CEC 2017 F5"
    )
    if BUILT_IN["cec2015-learning"].constants.path.exists():
        ratios = []
        for number, same in enumerate((1, 2, 5, 9, 11, 17, 19, 21), 1):
            pair = cecbench.get("cec2015-learning", number, 30), cecbench.get(2014, same, 30)
            ratios.append(np.divide(*race(*(partial(f, uniform(f, 100)) for f in pair))))
        print(f"CEC 2015-learning takes {geometric_mean(ratios):.2f} of the time of CEC 2014")
