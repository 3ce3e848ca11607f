"""A store beside other programs, other users and other labels."""

import contextlib
import os
import sqlite3
import subprocess
import sys
import tracemalloc
from pathlib import Path

import pytest

import cecbench
from guessing import guess
from support import COMMAND, tiny_campaign

TAKE = "import sqlite3, sys; sqlite3.connect(sys.argv[1], timeout=0).execute('BEGIN IMMEDIATE')"


@pytest.mark.linux
def test_loading_a_store_keeps_the_locks_of_its_process():
    def is_locked():
        other = subprocess.run([sys.executable, "-c", TAKE, "results.db"], capture_output=True)
        return b"locked" in other.stderr

    tiny_campaign(guess, debug=True)
    with contextlib.closing(sqlite3.connect("results.db")) as writer:
        writer.execute("BEGIN IMMEDIATE")
        cecbench.load("results.db")
        assert is_locked()
    assert not is_locked()


@pytest.mark.linux
def test_merge_reads_a_store_in_a_read_only_folder():
    tiny_campaign(guess, out="theirs/results.db", debug=True)
    for path in (*Path("theirs").iterdir(), Path("theirs")):
        path.chmod(0o555)
    as_user = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"]
    merge = [*COMMAND, "store", "merge", "mine.db", "theirs/results.db"]
    try:
        subprocess.run(as_user + merge if os.geteuid() == 0 else merge, check=True)
    finally:
        Path("theirs").chmod(0o755)
    assert len(cecbench.load("mine.db").records()) == 1


def test_a_tilde_is_the_home_folder(monkeypatch, tmp_path):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    made = tiny_campaign(guess, out="~/r.db", debug=True)
    assert not Path("~").exists()
    assert cecbench.load("~/r.db").records() == made.records()


def test_one_more_run_does_not_read_the_whole_store():
    tiny_campaign({"big": guess}, debug=True)
    with contextlib.closing(sqlite3.connect("results.db")) as db, db:
        columns = [row[1] for row in db.execute("PRAGMA table_info(runs)")]
        copy = ", ".join("?" if name == "run" else name for name in columns)
        first = "optimizer = 1 AND dim = 10 AND variant = '' AND number = 1 AND run = 1"
        others = [(run,) for run in range(2, 20_000)]
        db.executemany(f"INSERT INTO runs SELECT {copy} FROM runs WHERE {first}", others)
    tracemalloc.start()
    try:
        assert len(tiny_campaign({"small": guess}, debug=True).records()) == 1
        assert tracemalloc.get_traced_memory()[1] < 10e6
    finally:
        tracemalloc.stop()


def test_a_suite_from_a_later_release_is_named():
    tiny_campaign(guess, debug=True)
    with contextlib.closing(sqlite3.connect("results.db")) as db, db:
        db.execute("UPDATE optimizers SET suite = 'cec2099'")
    with pytest.raises(ValueError, match="'cec2099', which this cecbench does not know"):
        cecbench.load("results.db")
