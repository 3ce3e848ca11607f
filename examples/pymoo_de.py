"""pymoo's differential evolution on CEC 2017 F5. The protocol is the termination.

An argument sets another budget than the official 100,000.
"""

import sys

from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.optimize import minimize

from cecbench_pymoo import CEC2017Problem

problem = CEC2017Problem(5, dim=10, budget=int(sys.argv[1]) if sys.argv[1:] else None)
minimize(problem, DE(), seed=1)

record = problem.recorder.record
print(f"{record.evaluations} evaluations, ended by the {record.stop}")
for checkpoint, error in zip(record.checkpoints, record.errors, strict=True):
    print(f"{checkpoint:>7} {error:10.4f}")
