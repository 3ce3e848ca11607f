"""Six of nevergrad's optimizers on four functions of CEC 2013, at a reduced budget.

An argument sets another budget than 2,000.
"""

import sys
import warnings

from cecbench_nevergrad import CEC2013Function, minimize

BUDGET = int(sys.argv[1]) if sys.argv[1:] else 2000
NUMBERS = (1, 6, 11, 21)

warnings.filterwarnings("ignore", module="cma|nevergrad|scipy")
print(f"Error after {BUDGET} evaluations at D = 10")
print(" " * 12 + "".join(f"{f'F{number}':>11}" for number in NUMBERS))
for name in ("NGOpt", "CMA", "TwoPointsDE", "PSO", "OnePlusOne", "Portfolio"):
    records = [minimize(CEC2013Function(n, dim=10, budget=BUDGET, seed=1), name) for n in NUMBERS]
    print(f"{name:12}" + "".join(f"{record.best_error:11.2e}" for record in records), flush=True)
