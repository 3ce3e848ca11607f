"""An identity changes with each edit that can alter a value, and with no other."""

import os
import sqlite3
import threading
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

import cecbench
from cecbench.identity import Walk
from cecbench.usercode import Origin, Original
from support import save

IMPORTS = "import functools, json, os, sqlite3, time\nimport numpy as np\nimport cecbench\n"
FACTORY = "def make(kind):\n    return (lambda: 9.0) if kind == 'wide' else (lambda: 1.0)\n"
#: The file's own statements, what the objective adds, and an edit of the file.
EDITS = {
    "another branch of a factory": (FACTORY + "step = make('wide')", "step()", "('wide')", "(1)"),
    "a setting beside a time": (
        "SCALE = 100.0\nCONFIG = {'started': time.ctime(), 'scale': SCALE}",
        *("CONFIG['scale']", "100.0", "1.0"),
    ),
    "another ufunc": ("squash = np.tanh", "squash(3.0)", "np.tanh", "np.sin"),
    "under a decorator": (
        "@functools.singledispatch\ndef step(x):\n    return 100.0",
        *("step(1)", "100.0", "1.0"),
    ),
    "found by its name": ("def wide():\n    return 100.0", "globals()['wi' + 'de']()", "100", "1"),
    "a class attribute": ("class Plant:\n    load = 100", "Plant().load", "100", "1"),
    "a library's state": ("np.seterr(all='warn')", "np.exp(1)", "warn", "ignore"),
    "what went into a handle": ("LINES = (n for n in [100])", "next(LINES)", "100", "1"),
}
#: Ways to hold the number that a file has.
DATA = {
    "an array": ("DATA = np.loadtxt('../data/n.txt')", "DATA"),
    "a cache": ("@functools.cache\ndef n():\n    return np.loadtxt('../data/n.txt')\nn()", "n()"),
    "a frame": ("import pandas\nDATA = pandas.read_csv('../data/n.txt', names=['n'])", "DATA.n[0]"),
    "an archive": ("DATA = np.load('../data/n.npz')", "DATA['n']"),
    "an open file": ("DATA = open('../data/n.txt')", "float(DATA.read())"),
    "a map": ("DATA = np.load('../data/n.npy', mmap_mode='r')", "DATA[0]"),
    "a database": ("DB = sqlite3.connect('../data/n.db')", "DB.execute('SELECT n FROM t')"),
    "the environment": ("DATA = float(os.environ['PLANT_N'])", "DATA"),
    "another module": ("import helper", "helper.DATA"),
    "a late import": ("def late():\n    from helper import DATA\n    return DATA", "late()"),
}
HARMLESS = (
    "# a remark\nif __name__ == '__main__':\n    print(1)\n",
    "def plot():\n    return 2\nclass Sketch:\n    size = 3\n",
    "WEIGHT = 3\nother = cecbench.define(lambda x: WEIGHT * x[0], 0, 1, dim=1)\n",
    "import csv\nprint('loaded')\nnp.random.seed(3)\n",
)


def identity(setup, term, more="", file="work/problems.py"):
    problem = f"problem = cecbench.define(lambda x: x[0] + {term}, 0, 1, dim=1)"
    save(file, f"{IMPORTS}{setup}\n{problem}\n{more}")
    here = Path.cwd()
    os.chdir(Path(file).parent)
    try:
        original = Original(Origin.named(Path(file).name, "problem"))
        with original.finder.active():
            return Walk(original.thing._code, original.home).identity
    finally:
        os.chdir(here)


@pytest.mark.parametrize("kind", EDITS)
def test_an_edit_is_noticed(kind):
    setup, term, old, new = EDITS[kind]
    before = identity(setup, term)
    assert not before.changes(identity(setup, term))
    assert before.changes(identity(setup.replace(old, new), term))


@pytest.mark.parametrize("kind", DATA)
def test_data_count_wherever_they_came_from(kind, monkeypatch):
    def with_number(n):
        save("data/n.txt", f"{n}\n")
        save("work/helper.py", "DATA = float(open('../data/n.txt').read())")
        np.savez("data/n.npz", n=n)
        np.save("data/n.npy", [n])
        with closing(sqlite3.connect("data/n.db")) as db:
            db.executescript(f"DROP TABLE IF EXISTS t; CREATE TABLE t AS SELECT {n} AS n")
        monkeypatch.setenv("PLANT_N", str(n))
        return identity(*DATA[kind]).summary

    assert with_number(1) == with_number(1) != with_number(2)


@pytest.mark.parametrize("more", HARMLESS)
def test_what_cannot_alter_a_value_is_left_out(more):
    used = "from scipy.stats import cauchy\nnoise = np.random.default_rng()", "cauchy.rvs(noise)"
    assert not identity(*used).changes(identity(*used, more))


def test_the_time_the_place_and_the_name_of_the_file_are_left_out():
    setup = "T0, LOG = time.perf_counter(), f'{os.getpid()}-{time.time()}'\nHERE = __file__[:-3]"
    term = "len([T0, LOG])"
    assert identity(setup, term).summary == identity(setup, term, file="moved/plant.py").summary


def test_a_change_names_the_data_and_the_packages_that_count():
    before, after = (identity(f"DATA = np.ones({n})", "np.sum(DATA)") for n in (1, 2))
    assert before.changes(after) == ["problems.py: DATA"]
    assert "the version of numpy" in before.parts


def test_awkward_values_can_be_walked_and_copied():
    loop, deep = [], []
    loop.append(loop)
    for _ in range(5000):
        deep = [deep]
    held = loop, threading.RLock(), (n for n in [1]), np.array([None]), np.zeros(2, "i1, f8")
    for each in (*held, deep):
        walk = Walk(lambda each=each: each)
        assert walk.identity == Walk(lambda each=each: each).identity
        with walk.state().fresh(1):
            pass


def record_of(f):
    run = cecbench.Recorder(f, 1)
    run(f.lower)
    return run.record


def test_records_of_one_function_pool_although_it_counts_its_calls():
    calls = []
    f = cecbench.define(lambda x: calls.append(x) or x[0], 0, 1, dim=1)
    assert cecbench.load([record_of(f), record_of(f)]).summary()["runs"].tolist() == [2]


def test_records_on_other_data_are_neither_pooled_nor_compared():
    shift = 1.0
    f = cecbench.define(lambda x: x[0] + shift, 0, 1, dim=1)
    first, shift = record_of(f), 2.0
    with pytest.raises(ValueError, match="not of one problem"):
        cecbench.load([first, record_of(f)])
    with pytest.raises(ValueError, match="of A and of B"):
        cecbench.compare({"A": [first], "B": [record_of(f)]})
