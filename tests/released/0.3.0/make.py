"""What release 0.3.0 stored, exported and pickled. Never run it with another."""

import dataclasses
import importlib
import json
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from pymoo.algorithms.soo.nonconvex.de import DE

import cecbench

HERE = Path(__file__).resolve().parent


def campaigns(mine):
    small = {"runs": 2, "budget": 60, "out": "results.db"}
    entrants = {
        "file": "mine.py:optimize",
        "callable": mine.optimize,
        "closure": mine.with_step(0.5),
        "object": DE(pop_size=10),
        "jSO": "builtin:jSO",
        "HHO": "builtin:HHO",
    }
    cecbench.run(2017, entrants, dim=10, functions=5, **small | {"budget": 300})
    rivals = {"DE": "builtin:DE", "PSO": "builtin:PSO", "file": "mine.py:optimize"}
    cecbench.run("problems.py:plant", rivals, out="results.db")
    rivals["stray"] = "mine.py:stray"
    cecbench.run("engineering", rivals, functions=[3, 5, 7, 8], **small)
    cecbench.run("classical", {"HHO": "builtin:HHO"}, functions=8, runs=2, out="results.db")


def main():
    for name in ("mine.py", "problems.py", "data.csv"):
        shutil.copy(HERE / f"{name}.txt", name)
    sys.path.insert(0, str(Path.cwd()))
    campaigns(importlib.import_module("mine"))
    results = cecbench.load("results.db")
    (HERE / "results.pickle").write_bytes(pickle.dumps(results))
    (HERE / "records.pickle").write_bytes(pickle.dumps(results.records()))
    records = [dataclasses.asdict(record) for record in results.records()]
    (HERE / "records.json").write_text(json.dumps(records))
    shutil.copy("results.db", HERE)
    for suite in ("plant", "engineering"):
        for form in ("cec", "csv"):
            export = ["export", "results.db", "--suite", suite, "--format", form, "--out", form]
            subprocess.run([sys.executable, "-m", "cecbench", *export], check=True)
            shutil.make_archive(str(HERE / f"{suite}-{form}"), "zip", form)
            shutil.rmtree(form)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
