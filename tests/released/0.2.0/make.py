"""How release 0.2.0 made the files beside this one. Never run it with a later release."""

import json
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import cecbench

HERE = Path(__file__).resolve().parent


def main():
    results = {}
    for suite, dim in {"cec2019": 10, "cec2026": 30, "cec2013-lsgo": 1000}.items():
        run = cecbench.Recorder(cecbench.get(suite, 4, dim), 60)
        run(np.linspace(run.lower, run.function.x_opt, 60)[:30])
        things = run, run.record, run.function.protocol
        (HERE / f"{suite}.pickle").write_bytes(pickle.dumps(things))
        cecbench.run(suite, "builtin:jSO", functions=4, runs=2, budget=60, out="results.db")
        export = ["export", "results.db", "--suite", suite, "--out", suite]
        subprocess.run([sys.executable, "-m", "cecbench", *export], check=True)
        shutil.make_archive(str(HERE / suite), "zip", suite)
        results[suite] = cecbench.load(suite)
    (HERE / "results.pickle").write_bytes(pickle.dumps(results))
    means = {suite: own.summary()["mean"].tolist() for suite, own in results.items()}
    (HERE / "means.json").write_text(json.dumps(means) + "\n")
    shutil.copy("results.db", HERE)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
