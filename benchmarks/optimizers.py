"""The built-in optimizers beside minionpy's: `python benchmarks/optimizers.py [NAME ...]`.

Each does one run on every function of CEC 2017, on one core. minionpy runs on its own functions,
with its stop on convergence off. The two take turns, and the measure is the time for an evaluation
over the whole suite. With --classics, the classic rivals run beside mealpy's and pycma at D = 10,
with 15,000 evaluations. With --constrained, the winners of the constrained competitions run beside
jSO, or RDEx beside L-SRTDE. With --compile, it times each one's first use.
"""

import argparse
import contextlib
import functools
import importlib
import inspect
import os
import subprocess
import sys
import tempfile
import time

import minionpy
import numpy as np

import cecbench
from _common import describe_machine, geometric_mean, race, table
from cecbench.optimizers._campaign import ALGORITHMS

THEIRS = {
    "L-SHADE": "LSHADE",
    "jSO": "jSO",
    "LSHADE-cnEpSin": "LSHADE_cnEpSin",
    "NL-SHADE-RSP": "NLSHADE_RSP",
    "NL-SHADE-LBC": "NLSHADE_LBC",
    "L-SRTDE": "LSRTDE",
}
MEALPYS = {
    name: f"Original{name}" for name in ("GWO", "WOA", "SCA", "HHO", "MPA", "PSO", "DE", "ABC")
}
MEALPYS |= {"CLPSO": "CL_PSO", "CMA-ES": "CMA_ES"}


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


def classic_ratio(name, spec, functions):
    """Our time for an evaluation, and the other's as a multiple of it."""
    prefix, _, rest = spec.partition(":")
    options = {
        "pop_size": inspect.signature(ALGORITHMS[name]).parameters["population"].default or 10
    }
    other = importlib.import_module(f"cecbench_{prefix}._campaign").optimizer(
        rest, options if prefix == "mealpy" else {}
    )
    ours(name, functions[0])
    seconds, evaluations = np.zeros(2), np.zeros(2)
    for f in functions:
        for i, optimize in enumerate((ALGORITHMS[name], other)):
            run, start = cecbench.Recorder(f, 15_000), time.process_time()
            with contextlib.suppress(cecbench.RunFinished):
                optimize(run, np.random.default_rng(f.number))
            seconds[i] += time.process_time() - start
            evaluations[i] += run.evaluations
    mine, others = seconds / evaluations * 1e9
    return mine, others / mine


def classics(every):
    functions = cecbench.suite(2017).functions(10)[::every]
    pairs = [(name, f"mealpy:{other}") for name, other in MEALPYS.items()] + [
        ("CMA-ES", "cma:IPOP")
    ]
    found = [classic_ratio(*pair, functions) for pair in pairs]
    rows = (
        (*pair, f"{ns:.0f}", f"{ratio:.0f}") for pair, (ns, ratio) in zip(pairs, found, strict=True)
    )
    table(["", "Beside", "ns", "Times as fast"], rows)
    print(f"Geometric mean beside mealpy {geometric_mean(ratio for _, ratio in found[:-1]):.0f}")


def constrained(every):
    small = [f for f in cecbench.suite("cec2020-real-world").functions() if f.dim <= 14]
    pairs = [(name, "jSO", small) for name in ("COLSHADE", "SASS", "sCMAgES", "EnMODE")]
    pairs.append(("RDEx", "L-SRTDE", cecbench.suite("cec2025-constrained").functions()))
    rows = []
    for name, other, functions in pairs:
        times = np.array([each_best_time((name, other), f) for f in functions[::every]])
        ratios = times[:, 0] / times[:, 1]
        figures = geometric_mean(ratios), ratios.max()
        rows.append((name, other, f"{np.median(times[:, 0]):.0f}", *(f"{v:.2f}" for v in figures)))
    table(["", "Beside", "Median ns", "Times its time", "At most"], rows)


def each_best_time(names, f):
    runs = (functools.partial(ours, name, f) for name in names)
    return np.array(race(*runs, seconds=0, rounds=1)) / f.protocol.budget * 1e9


def compile_seconds(name):
    code = (
        "import time, numpy, cecbench; from cecbench.optimizers._campaign import ALGORITHMS;"
        "run = cecbench.Recorder(cecbench.get(2017, 1, 10), 1); start = time.perf_counter();"
        f"ALGORITHMS[{name!r}](run, numpy.random.default_rng(1)); print(time.perf_counter() - "
        "start)"
    )
    with tempfile.TemporaryDirectory() as empty:
        environment = os.environ | {"NUMBA_CACHE_DIR": empty}
        return float(subprocess.check_output([sys.executable, "-c", code], env=environment))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(THEIRS))
    parser.add_argument("--every", type=int, default=1, help="take every nth function only")
    parser.add_argument("--classics", action="store_true")
    parser.add_argument("--constrained", action="store_true")
    parser.add_argument("--compile", action="store_true")
    options = parser.parse_args()
    describe_machine()
    if options.classics:
        classics(options.every)
    elif options.constrained:
        constrained(options.every)
    elif options.compile:
        table(["", "Seconds"], ((name, f"{compile_seconds(name):.1f}") for name in ALGORITHMS))
    else:
        winners(options)


def winners(options):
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
