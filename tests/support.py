"""What several test modules use."""

import math
import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parent.parent
PUBLIC = ROOT.parent / "shared" / "public"
SUITES = [f"cec{year}" for year in (2005, 2013, 2014, 2015, 2017, 2020, 2021, 2022)]

needs_public = pytest.mark.skipif(not PUBLIC.is_dir(), reason="other people's files are absent")


def reference(suite):
    """(number, dim, variant, points, values, tolerances) for each table of a suite."""
    with np.load(ROOT / "tests" / "reference" / f"{suite}.npz") as tables:
        for key, rows in tables.items():
            number, dim, variant = (*key.split("_"), None)[:3]
            yield int(number[1:]), int(dim[1:]), variant, rows[:, :-2], rows[:, -2], rows[:, -1]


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
