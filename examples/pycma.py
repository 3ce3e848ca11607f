"""A library with no adapter: pycma, restarted with doubling populations (`pip install cma`).

A Recorder is a plain callable. The function also serves `cecbench run cec2022 pycma.py:optimize`.
An argument sets another budget than the official 200,000.
"""

import sys

import cma
import numpy as np

import cecbench


def optimize(run: cecbench.Recorder, rng: np.random.Generator) -> None:
    """Restart from a uniform point until the run is over."""
    options = {"bounds": [run.lower[0], run.upper[0]], "verbose": -9, "popsize": 10}
    step = 0.3 * (run.init_upper[0] - run.init_lower[0])
    while not run.done:
        start = rng.uniform(run.init_lower, run.init_upper)
        search = cma.CMAEvolutionStrategy(start, step, options | {"seed": rng.integers(1, 2**31)})
        while not search.stop():
            points = search.ask()
            values = run(points)
            if run.done:
                return
            search.tell(points, values.tolist())
        options["popsize"] *= 2


if __name__ == "__main__":
    budget = int(sys.argv[1]) if sys.argv[1:] else None
    recorder = cecbench.Recorder(cecbench.get("cec2022", 4, dim=10), budget)
    optimize(recorder, np.random.default_rng(1))
    print(recorder)
