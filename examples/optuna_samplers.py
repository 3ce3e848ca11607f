"""Four of optuna's samplers on five expensive functions of CEC 2015.

An argument sets another budget than the official 500.
"""

import sys

from cecbench_optuna import CEC2015Objective, minimize

BUDGET = int(sys.argv[1]) if sys.argv[1:] else None
NUMBERS = (1, 3, 4, 10, 13)

print(f"Error after {BUDGET or 500} evaluations at D = 10")
print(" " * 8 + "".join(f"{f'F{number}':>11}" for number in NUMBERS))
for name in ("TPE", "CmaEs", "QMC", "Random"):
    records = [minimize(CEC2015Objective(n, dim=10, budget=BUDGET, seed=1), name) for n in NUMBERS]
    print(f"{name:8}" + "".join(f"{record.best_error:11.2e}" for record in records), flush=True)
