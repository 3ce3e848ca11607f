"""The example optimizer against its paper."""

import subprocess
import sys

import pytest

import cecbench
from support import PUBLIC, ROOT, needs_public


@needs_public
@pytest.mark.long
def test_lshade_meets_the_papers_means():
    cecbench.run(
        2014,
        f"{ROOT / 'examples' / 'lshade.py'}:optimize",
        dim=10,
        functions="1,9,11,17,23",
        runs=12,
        out="l.db",
    )
    command = [
        sys.executable,
        ROOT / "benchmarks" / "lshade_table.py",
        "l.db",
        PUBLIC / "published" / "lshade_cec2014.csv",
    ]
    assert "5 of 5 agree" in subprocess.check_output(command, text=True)
