"""The public tools for adapters, and the complete adapter of the docs."""

import re
import subprocess
import sys

import numpy as np
import pytest

import cecbench
from cecbench import adapting
from support import ROOT, python, save


@pytest.mark.long
def test_the_adapter_of_the_docs_installs_and_runs(tmp_path):
    page = (ROOT / "docs" / "adapting.md").read_text(encoding="utf-8")
    for name, text in re.findall(r"```\w+\n# (\S+)\n(.*?)```", page, re.DOTALL):
        save(f"package/{name}", text)
    offline = ["--no-deps", "--no-build-isolation", "--no-index"]
    install = [sys.executable, "-m", "pip", "install", *offline, "--target=site", "./package"]
    subprocess.run(install, check=True, capture_output=True)
    code = """
        import cecbench, cecbench_cmaes
        spec, small = "cmaes:SepCMA(population_size=20)", dict(dim=10, budget=203)
        results = cecbench.run(2017, spec, functions=5, runs=2, jobs=1, **small)
        problem = cecbench_cmaes.CEC2017Problem(5, seed=results.runs()["seed"][0], **small)
        first, second = results.records()
        print(first.evaluations, first == problem.minimize("SepCMA", population_size=20) != second)
    """
    assert python(code, PYTHONPATH=tmp_path / "site").split() == ["203", "True"]


def test_a_suites_class_takes_one_line():
    class Base(adapting.Adapter): ...

    class Mine(Base, suite="CEC 2022"): ...

    assert Base.of_suite("cec2022") is Mine
    assert Mine(1, 10, seed=4).recorder.function.suite == "cec2022"
    assert "cec2022" in Mine.__doc__
    with pytest.raises(ValueError, match="Base has no class for cec2017"):
        Base.of_suite("cec2017")


def test_the_box_and_the_starts_of_an_unbounded_function():
    f = cecbench.get(2005, 25, 10)
    lower, upper = adapting.finite_box(f)
    assert ((lower < f.x_opt) & (f.x_opt < upper)).all()
    points = adapting.starts(f, 1, 200)
    assert 2 <= points.min() < points.max() <= 5
    assert adapting.starts(f, np.random.default_rng(1)).tolist() == points[0].tolist()


def test_off_centre_moves_the_centre_and_keeps_the_box():
    f = cecbench.get(2017, 1, 10)
    start, points = adapting.starts(f, 1), np.array([np.zeros(10), f.lower, f.upper])
    for point in points:
        adapting.off_centre(f, start)(point)
    np.testing.assert_allclose(points, [start, f.lower, f.upper])
