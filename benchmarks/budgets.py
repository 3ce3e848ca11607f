"""What a run at an official budget takes in each framework: `python benchmarks/budgets.py`.

Each optimizer does one run of 100,000 evaluations on CEC 2017 F10 at D = 10, in a campaign. A run
is given up after ten minutes. Arguments name other optimizers.
"""

import sys
import warnings

import cecbench
from _common import describe_machine, table

OPTIMIZERS = """builtin:jSO scipy:differential_evolution scipy:dual_annealing pymoo:DE pymoo:CMAES
pymoo:PSO nevergrad:TwoPointsDE nevergrad:PSO nevergrad:CMA nevergrad:NGOpt optuna:Random
optuna:CmaEs optuna:TPE"""
LIMIT, RUNS_OF_THE_SUITE = 600, 29 * 51


def row(name):
    settings = {"dim": 10, "functions": 10, "runs": 1, "jobs": 1, "progress": False}
    try:
        results = cecbench.run(2017, name, timeout=LIMIT, **settings)
        (record,), (seconds,) = results.records(), results.times()["cpu_seconds"]
    except (RuntimeError, ValueError):
        return f"`{name}`", "", f"over {LIMIT}", f"over {LIMIT * RUNS_OF_THE_SUITE / 3600:.0f}"
    hours = seconds * RUNS_OF_THE_SUITE / 3600
    return f"`{name}`", f"{record.evaluations:,}", f"{seconds:.3g}", f"{hours:.3g}"


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    describe_machine()
    header = ["Optimizer", "Evaluations", "Seconds of the run", "Hours of 1,479 such runs"]
    table(header, map(row, sys.argv[1:] or OPTIMIZERS.split()))
