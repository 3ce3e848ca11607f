"""Users' own problems and the later suites, from a campaign through exports to a report."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

import cecbench
from support import cli, python, rows_of, save

PROBLEMS = """
import cecbench

def cost(x):
    with open("calls.txt", "a") as calls:
        calls.write(".")
    return x[0] + x[1]

corner = cecbench.define(cost, [1, 10], [2, 20], constraints=lambda x: [1.5 - x[0]], name="<b>&_")
never = cecbench.define(lambda x: x[0], 0, 1, dim=2, constraints=lambda x: [1.0], name="never")
bowl = cecbench.define(lambda x: (x**2).sum(axis=1), -5, 5, dim=3, f_opt=0, vectorized=True)
plant = cecbench.define_suite("plant", [corner, never, bowl], budget=100, runs=3)
"""
RUN = "run", "problems.py:plant", "DE=builtin:DE(population=10)", "SCA=builtin:SCA"


def test_from_the_command_to_a_report_that_needs_only_the_store():
    save("problems.py", PROBLEMS)
    cli(*RUN, "--jobs=2")
    assert Path("calls.txt").stat().st_size == 2 * 3 * 100
    save("problems.py", PROBLEMS.replace("x[0] + x[1]", "x[0] - x[1]"))
    assert "cost" in cli(*RUN, "--runs=4", status=2)
    Path("problems.py").unlink()
    python("import cecbench; cecbench.compare('results.db').write()")
    summary = {(r["algorithm"], r["function"]): r for r in rows_of("report/summary.csv")}
    assert [summary["DE", n]["feasible"] for n in "12"] == ["1.0", "0.0"]
    assert summary["DE", "2"]["mean"] == ""
    design = rows_of("report/designs.csv")[0]
    assert float(design["value"]) == float(design["x1"]) + float(design["x2"])
    for path in (*Path("report").rglob("*.tex"), *Path("report").glob("*.csv")):
        assert not re.search(r"[eE]\+15|\d{16}\.", path.read_text()), path
    assert "<b>&" not in Path("report/index.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("suite", ["problems.py:plant", "engineering", "classical", "cec2011"])
def test_exports_read_back(suite):
    save("problems.py", PROBLEMS)
    options = {"functions": "1-3", "runs": 3, "budget": 150, "out": "s.db", "debug": True}
    expected = cecbench.run(suite, {"a": "builtin:SCA"}, **options).summary()
    for form in ("cec", "csv"):
        cli("export", "s.db", "--format", form, "--out=files")
        pd.testing.assert_frame_equal(cecbench.load("files").summary(), expected)
        shutil.rmtree("files")
    cli("export", "s.db", "--format=ioh")
    assert len(list(Path("export").rglob("*.dat"))) == 3


@pytest.mark.long
def test_show_draws_a_users_problem():
    save("problems.py", PROBLEMS)
    assert "infeasible" in cli("show", "problems.py:plant", 1, "--out=f.png")
    assert Path("f.png").read_bytes().startswith(b"\x89PNG")


def test_centre_bias_is_flagged_or_the_check_is_named():
    options = {"functions": "1,9", "runs": 5, "debug": True}
    rivals = {"GWO": "builtin:GWO", "DE": "builtin:DE"}
    results = cecbench.run("classical", rivals, variants="all", **options)
    (note,) = cecbench.compare(results).notes["Note"]
    assert note.startswith("GWO shows centre bias")
    plain = cecbench.compare(cecbench.run("classical", rivals, **options))
    assert "shifted" in " ".join(plain.notes["Note"])
