"""What several test modules use."""

import csv
import io
import math
import os
import subprocess
import sys
import textwrap
import time
import zipfile
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import cecbench
from cecbench.cli import main
from guessing import guess

ROOT = Path(__file__).resolve().parent.parent
PUBLIC = ROOT.parent / "shared" / "public"
AT_TEN = [f"cec{year}" for year in (2005, 2013, 2014, 2015, 2017, 2020, 2021, 2022)]
LARGE = ["cec2010", "cec2013-lsgo"]
#: These run the functions of 2017, and so have no reference tables.
RACES = ["cec2024", "cec2025", "cec2026"]
WITH_TABLES = [*AT_TEN, "cec2019", *LARGE]
SUITES = sorted([*WITH_TABLES, *RACES])

needs_public = pytest.mark.skipif(not PUBLIC.is_dir(), reason="other people's files are absent")


def place_entries_of_2024(downloads):
    """The six real entries, as if they had been downloaded."""
    for path in (PUBLIC / "entries" / "cec2024").glob("*.zip"):
        with zipfile.ZipFile(path) as archive:
            archive.extractall(Path(downloads, "cec2024", path.stem))


def reference(suite, path=None):
    """(number, dim, variant, points, values, tolerances) for each table of a suite."""
    with np.load(path or ROOT / "tests" / "reference" / f"{suite}.npz") as tables:
        for key, rows in tables.items():
            number, dim, variant = (*key.split("_"), None)[:3]
            yield int(number[1:]), int(dim[1:]), variant, rows[:, :-2], rows[:, -2], rows[:, -1]


def some_functions(suite, **options):
    """A suite's functions at D = 10, or else each at its only dimension."""
    return cecbench.suite(suite).functions(10 if suite in AT_TEN else None, **options)


def uniform(f, n, seed=0):
    return np.random.default_rng(seed).uniform(f.init_lower, f.init_upper, (n, f.dim))


def python(code, timeout=200, **environment):
    """Run code in a new interpreter, and give its output."""
    done = subprocess.run(
        [sys.executable, "-c", textwrap.dedent(code)],
        env=os.environ | {name: str(value) for name, value in environment.items()},
        capture_output=True,
        text=True,
        timeout=timeout,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def replay(values, f_opt, budget, checkpoints, target):
    """The protocol in plain Python: (errors at the checkpoints, evaluations, reason to stop)."""
    best, curve, stop = math.inf, [], "quit"
    for value in values:
        if value < best:
            best = value
        curve.append(best - f_opt)
        if best - f_opt < target or len(curve) == budget:
            stop = "target" if best - f_opt < target else "budget"
            break
    errors = [curve[count - 1] if count <= len(curve) else best - f_opt for count in checkpoints]
    return tuple(errors), len(curve), stop


def spy_on(recorder):
    """A list that receives every point the recorder is offered in the form it evaluates."""
    points, call = [], recorder._call

    def spy(x):
        value = call(x)
        if value is not False:
            points.extend(np.atleast_2d(x).copy())
        return value

    recorder._call = spy
    return points


COMMAND = [sys.executable, "-m", "cecbench"]


def cli(*arguments, status=0):
    """Run the command in this process, and give all that it printed."""
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)


def curves(checkpoints, runs, seed=0, scale=50.0):
    """Made-up errors that fall from checkpoint to checkpoint."""
    return -np.sort(-np.random.default_rng(seed).uniform(0, scale, (checkpoints, runs)), axis=0)


def text_of(matrix, separator=" "):
    return "".join(separator.join(map(repr, row)) + "\n" for row in np.asarray(matrix).tolist())


def save(name, content):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    content = text_of(content) if isinstance(content, np.ndarray) else content
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def rows_of(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


OPTIMIZERS = '''
import os, sys, time
from pathlib import Path

import numpy as np


def search(run, rng):
    while run.function.number == 3 and Path(__file__).with_name("hold").exists():
        time.sleep(0.02)  # so that a test can disturb a campaign that is surely unfinished
    while True:
        run(rng.uniform(run.init_lower, run.init_upper, (7, run.dim)) * np.random.random())


def solve(run, rng):
    """Meets the target in about half of its runs."""
    run(rng.uniform(run.init_lower, run.init_upper, (int(rng.integers(1, 40)), run.dim)))
    if rng.random() < 0.5:
        run(run.function.x_opt)
    search(run, rng)


def troubled(run, rng, fault, flag):
    if run.function.number == 3 and Path(flag).exists():
        {
            "raise": lambda: 1 / 0,
            "exit": lambda: sys.exit(3),
            "die": lambda: os._exit(9),
            "hang": lambda: sum(iter(int, 1)),  # holds the GIL
        }[fault]()
    search(run, rng)
'''


GUESS = """
def guess(run, rng):
    run(rng.uniform(run.init_lower, run.init_upper, (run.budget, run.dim)))
"""


def tiny_campaign(*optimizers, **options):
    """One run of 20 evaluations on CEC 2017 F1, in results.db."""
    usual = {"dim": 10, "functions": 1, "runs": 1, "budget": 20, "jobs": 1, "out": "results.db"}
    return cecbench.run("cec2017", *optimizers, **usual | options)


def guessed_records(dim=10, seeds=range(3), **options):
    """Records of random search on CEC 2017 F1, as from a user's own loop."""
    runs = [cecbench.Recorder(cecbench.get(2017, 1, dim), 20, **options) for _ in seeds]
    for seed, run in zip(seeds, runs, strict=True):
        guess(run, np.random.default_rng(seed))
    return [run.record for run in runs]


def packed(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def long_unless(is_usual, *values, **options):
    """A case of a sweep. Only a sample of those that compile for seconds is in the usual run."""
    return pytest.param(*values, marks=() if is_usual else pytest.mark.long, **options)
