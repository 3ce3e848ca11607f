"""pycma, restarted with doubling populations (`pip install ".[cma]"`).

In a campaign it is `cma:IPOP`, or `cecbench run cec2022 pycma.py:optimize`. An argument sets
another budget than the official 200,000.
"""

import sys

import numpy as np

import cecbench
import cecbench_cma

optimize = cecbench_cma.optimizer("IPOP", {"popsize": 10})

if __name__ == "__main__":
    budget = int(sys.argv[1]) if sys.argv[1:] else None
    recorder = cecbench.Recorder(cecbench.get("cec2022", 4, dim=10), budget)
    optimize(recorder, np.random.default_rng(1))
    print(recorder)
