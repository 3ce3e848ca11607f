"""How release 0.1.0 made the files beside this one. Never run it with a later release."""

import dataclasses
import json
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import optuna
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.optimize import minimize

import cecbench
import cecbench_nevergrad
import cecbench_optuna
import cecbench_pymoo
import cecbench_scipy

HERE = Path(__file__).resolve().parent
POINTS = np.linspace(-90, 90, 600).reshape(60, 10)
OPTIONS = {"dim": 10, "budget": 60, "seed": 3}


def adapters():
    problem = cecbench_pymoo.CEC2005Problem(4, **OPTIONS)
    minimize(problem, DE(pop_size=10), seed=1)
    minimize(problem, DE(pop_size=10), ("n_gen", 3), seed=1)
    objective = cecbench_optuna.CEC2005Objective(4, **OPTIONS)
    optuna.create_study().optimize(objective, n_trials=30)
    function = cecbench_nevergrad.CEC2005Function(4, **OPTIONS)
    plain = cecbench_scipy.CEC2005Objective(4, **OPTIONS)
    for point in POINTS[:30]:
        function(point)
        plain(point)
    return {"pymoo": problem, "nevergrad": function, "optuna": objective, "scipy": plain}


def pickles():
    noisy = cecbench.get(2005, 4, 10, seed=1)
    noisy(POINTS[:7])
    run = cecbench.Recorder(cecbench.get(2005, 17, 10, seed=2), 60, strict_bounds=True)
    run(POINTS[:30] / 15)
    checkpoint = DE(pop_size=10).setup(cecbench_pymoo.CEC2017Problem(5, **OPTIONS), seed=1)
    for _ in range(3):
        checkpoint.next()
    things = {
        "function": noisy,
        "variant": cecbench.get(2021, 5, 10, variant="011"),
        "suite": cecbench.suite(2021),
        "protocol": noisy.protocol,
        "recorder": run,
        "record": run.record,
        "results": cecbench.load("export"),
        "checkpoint": checkpoint,
        **adapters(),
    }
    for name, thing in things.items():
        (HERE / f"{name}.pickle").write_bytes(pickle.dumps(thing))
    # What each held, and what it went on to give.
    expected = {"function": noisy(POINTS[:3]).tolist()}
    expected["results"] = things["results"].summary()["mean"].tolist()
    for name in ("recorder", "pymoo", "nevergrad", "optuna", "scipy"):
        recorder = getattr(things[name], "recorder", things[name])
        before = dataclasses.asdict(recorder.record)
        recorder(POINTS[30:] / 20)
        expected[name] = before, dataclasses.asdict(recorder.record)
    (HERE / "expected.json").write_text(json.dumps(expected) + "\n")


def main():
    shutil.copy(HERE / "mine.py.txt", "mine.py")
    sys.path.insert(0, str(Path.cwd()))
    import mine

    optimizers = {"file": "mine.py:optimize", "module": "mine:optimize", "callable": mine.optimize}
    small = {"dim": 10, "functions": [1, 5], "runs": 2, "budget": 60}
    cecbench.run(2017, optimizers, out="mine.db", **small)
    cecbench.run(2017, "mine.py:optimize", "mine.py:idle", out="empty.db", **small)
    subprocess.run([sys.executable, "-m", "cecbench", "export", "mine.db"], check=True)
    shutil.make_archive("export", "zip", "export")
    mine.once(cecbench.Recorder(cecbench.get(2017, 5, 10)))
    shutil.copy(next(Path("__pycache__").glob("*.nbi")), HERE / "once.nbi")
    for name in ("mine.db", "empty.db", "export.zip"):
        shutil.copy(name, HERE)
    pickles()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
