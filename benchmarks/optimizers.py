"""The built-in optimizers beside minionpy's: `python benchmarks/optimizers.py [NAME ...]`.

Each does one run on every function of CEC 2017, on one core. minionpy runs on its own functions,
with its stop on convergence off. The two take turns, and the measure is the time for an evaluation
over the whole suite.
"""

import argparse
import sys
import time

import minionpy
import numpy as np

import cecbench
from _common import describe_machine, geometric_mean, table
from cecbench.optimizers._campaign import ALGORITHMS

THEIRS = {
    "L-SHADE": "LSHADE",
    "jSO": "jSO",
    "LSHADE-cnEpSin": "LSHADE_cnEpSin",
    "NL-SHADE-RSP": "NLSHADE_RSP",
    "NL-SHADE-LBC": "NLSHADE_LBC",
    "L-SRTDE": "LSRTDE",
}


def ours(name, f):
    run = cecbench.Recorder(f)
    ALGORITHMS[name](run, np.random.default_rng(f.number))
    return run.evaluations


def theirs(name, f):
    function, bounds = minionpy.CEC2017Functions(f.number, f.dim), [(-100.0, 100.0)] * f.dim
    settings = {"maxevals": f.protocol.budget, "seed": f.number, "options": {"x_tol": -1.0}}
    return minionpy.Minimizer(function, bounds, algo=THEIRS[name], **settings).optimize().nfev


def nanoseconds(name, functions):
    ours(name, functions[0])  # to compile
    seconds, evaluations = np.zeros(2), np.zeros(2)
    for f in functions:
        for i, contender in enumerate((ours, theirs)):
            start = time.process_time()
            evaluations[i] += contender(name, f)
            seconds[i] += time.process_time() - start
    return seconds / evaluations * 1e9


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(THEIRS))
    parser.add_argument("--every", type=int, default=1, help="take every nth function only")
    options = parser.parse_args()
    describe_machine()
    rows, ratios = [], []
    for name in options.names:
        rows.append([name])
        for dim in (10, 30):
            mine, other = nanoseconds(name, cecbench.suite(2017).functions(dim)[:: options.every])
            rows[-1] += [f"{mine:.0f}", f"{other:.0f}", f"{other / mine:.1f}"]
            ratios.append(other / mine)
        print(*rows[-1], file=sys.stderr)
    table(["", "D = 10: ns", "minionpy", "ratio", "D = 30: ns", "minionpy", "ratio"], rows)
    print(f"Geometric mean {geometric_mean(ratios):.1f}")


if __name__ == "__main__":
    main()
