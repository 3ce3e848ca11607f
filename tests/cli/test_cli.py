import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

import cecbench
import cecbench_data
from cecbench import complexity
from cecbench.cli import _output
from cecbench.cli import _verification as _verify
from cecbench.suites._years import BUILT_IN
from support import COMMAND, SUITES, cli


def test_list():
    assert all(suite in cli("list") for suite in SUITES)
    output = cli("list", "CEC2020")
    assert all(text in output for text in ("Hybrid 3", "2100", "10,000,000 evaluations", "nov2019"))
    assert "choose from cec2005" in cli("list", "cec2016", status=2)


def test_verify_covers_every_function_and_passes():
    for suite in SUITES:
        numbers = {check.function.number for check in _verify.checks(suite)}
        assert numbers == {spec.number for spec in BUILT_IN[suite].specs}
    assert all(check.share <= 1 for check in _verify.checks("classical"))  # and none is NaN
    assert " ok" in cli("verify", "cec2017")


@pytest.mark.long
def test_verify_takes_every_suite_that_needs_no_download():
    assert cli("verify").count(" ok") == sum(not suite.constants for suite in BUILT_IN.values())


@pytest.mark.long
def test_verify_names_a_corrupted_constant(tmp_path):
    shutil.copytree(Path(cecbench_data.__file__).parent, "site/cecbench_data")
    arrays = dict(np.load("site/cecbench_data/cec2017.npz"))
    arrays["matrix-5-0-10"][3, 3] += 1e-7
    np.savez("site/cecbench_data/cec2017.npz", **arrays)
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    done = subprocess.run([*COMMAND, "verify"], env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stdout.count("Miss:")) == (1, 1)
    assert "Miss: cec2017 F5 Rastrigin, D=10" in done.stdout


def test_show():
    assert not re.search("slice|cut off", cli("show", "cec2017", 5, "--out", "f5.png"))
    assert "the surface is cut off" in cli("show", "cec2019", 3, "--out", "f3.png")
    assert Path("f5.png").read_bytes().startswith(b"\x89PNG")
    assert "D = 2 has no data" in cli("show", "cec2017", 11, "--out", "in/f11.svg")
    assert "a slice of D = 10 through the optimum" in Path("in/f11.svg").read_text(encoding="utf-8")


@pytest.mark.long
def test_a_narrow_locale(mine):
    environment = os.environ | {
        "LC_ALL": "C",
        "PYTHONIOENCODING": "ascii",
        "PYTHONUTF8": "0",
        "PYTHONCOERCECLOCALE": "0",
    }
    cecbench.run(
        2017, {"δ-DE": "mine.py:search"}, dim=10, functions=1, runs=2, budget=9, out="s.db"
    )
    for arguments in (["report", "s.db"], ["export", "s.db"], ["report", "export", "--out=again"]):
        done = subprocess.run([*COMMAND, *arguments], env=environment, capture_output=True)
        assert done.returncode == 0, done.stderr
    assert "δ-DE" in Path("again/index.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("suite", "function", "dims"),
    [
        (2005, 3, 3),
        (2013, 14, 3),
        (2014, 18, 3),
        (2017, 18, 3),
        (2020, 1, 3),
        (2021, 1, 2),
        (2022, 1, 2),
    ],
)
def test_complexity(mine, suite, function, dims):
    output = cli(
        "complexity", suite, "mine.py:solve", "--evaluations=300", "--repeats=1", "--batch=7"
    )
    rows = [
        [float(cell) for cell in line.split()]
        for line in output.splitlines()
        if line.strip()[:1].isdigit()
    ]
    assert [row[1] for row in rows] == [function] * dims
    for *_, t0, t1, t2, ratio in rows:
        assert ratio == pytest.approx((t2 - t1) / t0, abs=2e-3 * (t1 + t2) / t0)
    assert all(text in output for text in ("Machine:", "interpreted Python", "Unofficial"))


@pytest.mark.long
def test_complexity_of_2015_and_in_numba(mine):
    assert cli("complexity", 2015, "mine.py:search", "--dim=10").count("\n10 ") == 15
    assert "in numba" in cli("complexity", 2022, "mine.py:search", "--compiled", "--evaluations=99")


def test_t0_follows_the_reports_and_survives_the_compiler():
    compiled = numba.njit(complexity._chain)
    assert compiled(1, 0.55, 1.0, False, 2.0) == pytest.approx(1.55 / 3.55)
    t = 0.55 / 2.55
    assert compiled(2, 0.55, 0.0, True, 2.0) == pytest.approx(t + t / (t + 2))
    assert compiled(1000, 0.55, 0.0, True, 2.0) == complexity._chain(1000, 0.55, 0.0, True, 2.0)
    code = compiled.inspect_llvm(compiled.signatures[0])
    assert all(f"llvm.{name}.f64" in code for name in ("log", "exp"))


def test_timed_runs_do_not_stop_at_the_target():
    f = cecbench.get(2017, 18, 10)
    run = complexity.endless(f, 50)
    complexity._evaluate(run, np.tile(f.x_opt, (14, 1)), 7)
    assert run.evaluations == 50


def test_a_narrow_terminal_never_breaks_a_number(monkeypatch, capsys):
    monkeypatch.setenv("COLUMNS", "40")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    _output.table(["Optimizer", *["Median error"] * 4], [["a" * 30, *["4.18e+02"] * 4]])
    assert capsys.readouterr().out.count("4.18e+02") == 4
