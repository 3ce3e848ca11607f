"""The fingerprint of code in files: each edit that can matter changes it, and no other does."""

import pytest

from cecbench.usercode import Parcel, sealed
from support import GUESS, save, tiny_campaign

FACTORY = """
def make(kind):
    if kind == 'wide':
        return lambda: 100.0
    return lambda: 1.0
step = make('wide')
"""
EDITS = {
    "another branch of a factory": (FACTORY, "step()", "make('wide')", "make('narrow')"),
    "a setting beside a time": (
        "SCALE = 100.0\nCONFIG = {'started': time.time(), 'scale': SCALE}",
        *("CONFIG['scale']", "100.0", "1.0"),
    ),
    "another ufunc": ("squash = np.tanh", "squash(3.0)", "np.tanh", "np.sin"),
    "under a decorator": (
        "@functools.singledispatch\ndef step(x):\n    return 100.0",
        *("step(1)", "100.0", "1.0"),
    ),
    "a function found by its name": (
        "def wide():\n    return 100.0",
        *("globals()['wi' + 'de']()", "100.0", "1.0"),
    ),
}
HARMLESS = {
    "a comment": "# a remark\n",
    "a main block": "if __name__ == '__main__':\n    print(1)\n",
    "an unused function": "def plot():\n    return 2\n",
    "an unused class": "class Sketch:\n    size = 3\n",
}


def code(setup, scale):
    return (
        f"import functools, time\nimport numpy as np\n{setup}\n"
        f"def optimize(run, rng):\n    run({scale} * rng.uniform(-1, 1, (run.budget, run.dim)))\n"
    )


def fingerprint(text, file="mine.py"):
    save(file, text)
    return sealed(Parcel.named(file, "optimize"), lambda look: look(), pytest.fail).fingerprint


@pytest.mark.parametrize("file", ["mine.py", "cecbench_mine.py"])
@pytest.mark.parametrize("kind", EDITS)
def test_an_edit_is_noticed(kind, file):
    setup, scale, old, new = EDITS[kind]
    before = fingerprint(code(setup, scale), file)
    assert not before.compared(fingerprint(code(setup, scale), file)).changes
    assert before.compared(fingerprint(code(setup.replace(old, new), scale), file)).changes


@pytest.mark.parametrize("kind", HARMLESS)
def test_what_cannot_alter_a_run_is_left_out(kind):
    text = code("from scipy.stats import cauchy", "cauchy.mean(1)")
    assert fingerprint(text).compared(fingerprint(text + HARMLESS[kind])) == ([], "")


def test_a_campaign_names_the_edit():
    save("mine.py", GUESS)
    tiny_campaign("mine.py:guess")
    save("mine.py", GUESS.replace("run.init_lower", "0"))
    with pytest.raises(ValueError, match=r"has changed .*mine\.py: guess"):
        tiny_campaign("mine.py:guess", runs=2)
