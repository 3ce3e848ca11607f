"""A resume notices each change to what an optimizer uses, and no other."""

import importlib
import sys
import textwrap
from dataclasses import dataclass

import numpy as np
import pytest

import cecbench
from cecbench.identity import Walk
from support import cli, python, save

SMALL = {"dim": 10, "functions": 5, "runs": 1, "budget": 9, "jobs": 1, "out": "results.db"}
FLAGS = [f"--{name}={value}" for name, value in SMALL.items()]
PROJECT = {
    "mine.py": """
        import os, time
        from pathlib import Path
        import numba
        import steps
        from parts.tuning import SCALE

        LOG = Path(__file__).with_name(f"log-{os.getpid()}-{time.time()}")
        NAMES = {"a", "b", "c"}
        UNUSED = 1

        class Search:
            size = 3

            def __call__(self, run, rng, shift=0.5):
                import late
                LOG, NAMES
                run(steps.draw(rng, self.size) * SCALE + shift + late.OFFSET + twice(1.0))

        @numba.njit
        def twice(x):
            return 2 * x

        optimize = Search()
    """,
    "steps.py": """
        from parts import deep

        def draw(rng, n):
            return rng.uniform(-1, 1, (n, deep.width()))

        def other():
            return 1
    """,
    "late.py": "OFFSET = 0.25",
    "parts/tuning.py": "SCALE = 10.0",
    "parts/deep.py": "def width():\n    return 5 + 5",
}


def edit(name, old, new):
    text = textwrap.dedent(PROJECT[name])
    assert old in text
    save(f"project/{name}", text.replace(old, new))


@pytest.fixture
def project():
    for name in PROJECT:
        edit(name, "", "")


def resume(*flags, spec="project/mine.py:optimize", status=0):
    return cli("run", "cec2017", spec, *FLAGS, *flags, status=status)


@pytest.mark.long
def test_each_edit_is_named(project):
    resume()
    for name, old, new, said in [
        ("steps.py", "-1, 1", "-2, 1", "steps.py: draw"),
        ("parts/deep.py", "5 + 5", "int(10.0)", "parts/deep.py: width"),
        ("parts/tuning.py", "10.0", "11.0", "mine.py: SCALE"),
        ("late.py", "0.25", "0.3", "late.py: OFFSET"),
        ("mine.py", "size = 3", "size = 4", "mine.py: Search"),
        ("mine.py", "shift=0.5", "shift=0.6", "mine.py: Search"),
        ("mine.py", "2 * x", "3 * x", "mine.py: twice"),
    ]:
        edit(name, old, new)
        output = resume(status=2)
        assert said in output
        assert "--accept-edit" in output
        edit(name, "", "")
    assert "0 runs to do" in resume()


def test_what_it_does_not_use_may_change_and_the_project_may_move(project, tmp_path):
    resume()
    edit("mine.py", "UNUSED = 1", "UNUSED = 1\n\ndef more(run, rng):\n    pass  # to do")
    edit("steps.py", "    return rng", '    """Now with a docstring."""\n\n    return rng')
    save(
        "project/late.py",
        "# a comment\nOFFSET = (\n    0.250\n)\nif __name__ == '__main__':\n    OTHER = 2",
    )
    (tmp_path / "project").rename("moved")
    assert "1 run to do" in resume("--runs=2", spec="moved/mine.py:optimize")
    assert not cecbench.load("results.db").warnings


def test_closures_defaults_and_attributes():
    def sampler(scale):
        return lambda run, rng: run(rng.normal(0, scale, run.dim))

    def with_default(scale):
        return lambda run, rng, *, spread=scale: run(rng.normal(0, spread, run.dim))

    @dataclass
    class Sampler:
        table: dict

        def __call__(self, run, rng):
            run(self.table["start"])

    def bound(scale):
        return Sampler({"start": np.full(10, scale)})

    for make, name in ((sampler, "scale"), (with_default, "spread"), (bound, "Sampler.table")):
        for _ in range(2):
            cecbench.run(2017, {name: make(1.0)}, debug=True, **SMALL)
        with pytest.raises(ValueError, match=rf"has changed .*{name}"):
            cecbench.run(2017, {name: make(2.0)}, debug=True, **SMALL)


def test_a_script_may_be_restarted_and_its_globals_are_checked():
    script = """
        import cecbench
        {before}
        WORDS, SCALE = {{"x", "y", "z"}}, {scale}
        def optimize(run, rng):
            run([SCALE * len(WORDS) * ("x" in {{"x", "y"}})] * run.dim)
        try:
            cecbench.run(2017, optimize, **{small})
        except ValueError as error:
            print(error)
    """
    outputs = [
        python(script.format(before=before, scale=scale, small=SMALL), PYTHONHASHSEED=hashing)
        for before, scale, hashing in (("", 1, 1), ("def f(): pass", 1, 2), ("", 2, 1))
    ]
    assert outputs[:2] == ["", ""]
    assert "(SCALE)" in outputs[2]


def test_a_module_that_differs_from_its_file_runs_as_it_is(tmp_path, monkeypatch):
    save("tuned.py", "START = 1.0\ndef optimize(run, rng):\n    run([START] * 10)\n")
    monkeypatch.syspath_prepend(tmp_path)
    tuned = importlib.import_module("tuned")
    monkeypatch.setitem(sys.modules, "tuned", sys.modules.pop("tuned"))
    cecbench.run(2017, tuned.optimize, **SMALL)
    tuned.START = 2.0
    with pytest.raises(ValueError, match=r"tuned\.py: START"):
        cecbench.run(2017, tuned.optimize, **SMALL)
    with pytest.warns(UserWarning, match="differs from its file"):
        results = cecbench.run(2017, tuned.optimize, **SMALL | {"out": None})
    assert results.records()[0].best_x[0] == 2.0


def test_two_folders_keep_their_own_modules():
    save("settings.py", "START = 3.0")
    for folder, value in {"old": 1.0, "new": 2.0}.items():
        save(f"{folder}/settings.py", f"START = {value}")
        save(
            f"{folder}/mine.py", "def go(run, rng):\n import settings\n run([settings.START] * 10)"
        )
    optimizers = {"old": "old/mine.py:go", "new": "new/mine.py:go"}
    results = cecbench.run(2017, optimizers, **SMALL | {"functions": "1,3"})
    assert [record.best_x[0] for record in results.records()] == [1, 1, 2, 2]


def test_an_edit_during_a_campaign_does_not_reach_it():
    save("late.py", "START = 1.0")
    code = """
        import os
        def go(run, rng):
            if "2.0" not in open("late.py").read():
                with open("late.py", "w") as file:
                    file.write("START = 2.0")
                os._exit(1)
            from late import START
            run([START] * 10)
    """
    save("mine.py", textwrap.dedent(code))
    assert cecbench.run(2017, "mine.py:go", **SMALL).records()[0].best_x[0] == 1


@pytest.mark.long
def test_numbas_cache_does_not_keep_an_edited_import(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    head = "import numba\n{}@numba.njit(cache=True)\n"
    go = "def go(run, rng):\n    run(run.lower * 0 + start())"
    save("mine.py", head.format("from inner import start\n") + go)
    for value in (1.0, 2.0):
        save("inner.py", head.format("") + f"def start():\n    return {value}")
        assert (
            cecbench.run(2017, "mine.py:go", **SMALL | {"out": None}).records()[0].best_x[0]
            == value
        )


def test_awkward_values_can_be_walked():
    loop, deep = [], []
    loop.append(loop)
    for _ in range(5000):
        deep = [deep]
    held = loop, deep, sys.stdout, (n for n in [1]), np.random.default_rng(1), np.array([None])
    assert Walk(lambda: held).identity == Walk(lambda: held).identity
