"""Install as a stranger would, into a new environment outside the checkout."""

import os
import re
import shlex
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SMALL = ["--dim=10", "--functions=1,3", "--runs=2", "--budget=60"]
pytestmark = [pytest.mark.install, pytest.mark.timeout(900)]


def built(source, folder):
    if source == "git":
        # The pip that comes with Python 3.11 takes no "name @ URL" without a host.
        return ROOT.as_uri().replace("file:///", "git+file://localhost/")
    subprocess.run(
        [sys.executable, "-m", "build", f"--{source}", "--outdir", folder, ROOT], check=True
    )
    (path,) = folder.iterdir()
    if source == "wheel":
        assert path.stat().st_size < 9_000_000
        names = zipfile.ZipFile(path).namelist()
        packages = {name.split("/")[0] for name in names if ".dist-info" not in name}
        assert len(packages) == 12
        assert all(f"{package}/py.typed" in names for package in packages)
    return path.as_uri()


@pytest.mark.parametrize("source", ["wheel", "sdist", "git"])
def test_core_only_then_the_main_job(source, tmp_path):
    address = built(source, tmp_path / "dist")
    venv.create(tmp_path / "env", with_pip=True)
    scripts = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")

    def run(program, *arguments, succeeds=True):
        done = subprocess.run(
            [scripts / program, *arguments], cwd=tmp_path, capture_output=True, text=True
        )
        assert (done.returncode == 0) == succeeds, done.stdout + done.stderr
        return done.stdout + done.stderr

    run("pip", "install", "--no-compile", f"cecbench @ {address}")
    (tmp_path / "mine.py").write_text("def optimize(run, rng):\n    run(run.lower)\n")
    campaign = "cecbench", "run", "cec2017", "mine.py:optimize", *SMALL, "--out=core.db"
    assert "Compiling the kernels" in run(*campaign)
    assert "Compiling" not in run(*campaign, "--runs=3")
    run("cecbench", "export", "core.db")
    for extra in ("pymoo", "nevergrad", "optuna", "scipy", "mealpy", "pygmo", "cma", "minionpy"):
        assert f"cecbench[{extra}]" in run(
            "python", "-c", f"import cecbench_{extra}", succeeds=False
        )
        assert f"cecbench[{extra}]" in run(
            "cecbench", "run", "cec2017", f"{extra}:X", succeeds=False
        )
    for extra, command in (
        ("report", "report core.db"),
        ("report", "show cec2017 5"),
        ("report", "run cec2017 mine.py:optimize --report r"),
        ("dask", "run cec2017 mine.py:optimize --scheduler tcp://127.0.0.1:1 --out dask.db"),
    ):
        message = run("cecbench", *command.split(), succeeds=False)
        assert f"cecbench[{extra}]" in message
        assert "Traceback" not in message

    if source == "wheel":  # tox runs all other tests on the wheel with its extras
        return
    run("cecbench", "verify")
    run("pip", "install", "--no-compile", f"cecbench[all] @ {address}")
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    main_job = re.search(r"bin/cecbench (run .*)", readme.replace("\\\n", ""))[1]
    assert "Unofficial ranking" in run("cecbench", *shlex.split(main_job), *SMALL)
    assert (tmp_path / "report" / "index.html").stat().st_size > 50_000
