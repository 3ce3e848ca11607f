"""How release 0.2.0 stored users' code and rivals, and pickled them. Never run it with another."""

import importlib
import os
import pickle
import shutil
import sys
import tempfile
from pathlib import Path

from pymoo.algorithms.soo.nonconvex.de import DE

import cecbench
from cecbench import optimizers

HERE = Path(__file__).resolve().parent
NAMES = {
    "cma": "CMA",
    "mealpy": "OriginalGWO",
    "minionpy": "jSO",
    "pygmo": "sade",
}


def main():
    for name in ("mine.py", "steps.py"):
        shutil.copy(HERE / f"{name}.txt", name)
    sys.path.insert(0, str(Path.cwd()))
    mine = importlib.import_module("mine")
    entrants = {
        "file": "mine.py:optimize",
        "callable": mine.optimize,
        "closure": mine.with_step(0.5),
        "object": DE(pop_size=10),
        "BIPOP": "minionpy:BIPOP_aCMAES",
        "jSO": "minionpy:jSO",
    }
    cecbench.run(2017, entrants, dim=10, functions=5, runs=2, budget=60, out="campaigns.db")
    results = cecbench.load("campaigns.db")
    pickles = {
        "stored": results,
        "winners": [getattr(optimizers, name) for name in optimizers.__all__],
        "libraries": [
            importlib.import_module(f"cecbench_{prefix}").optimizer(name, {})
            for prefix, name in NAMES.items()
        ],
    }
    for name, thing in pickles.items():
        (HERE / f"{name}.pickle").write_bytes(pickle.dumps(thing))
    shutil.copy("campaigns.db", HERE)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
