"""Find the optimizers that do worse on a bowl in other units, or beside undefined points.

Each named optimizer searches one bowl, which is then stated with tiny and huge costs, in tiny, huge
and uneven boxes, and with half of its box undefined. A line names each form in which the optimizer
ends far worse than on the plain bowl, fails, or asks for points that are NaN.

    python benchmarks/units.py builtin scipy
"""

import sys
import warnings

import numpy as np

import cecbench
from cecbench.campaign import names_of, parse, plugins, timed_run

DIM, BUDGET, SEEDS = 4, 1200, (1, 2, 3)
OPTIMUM = np.array([0.3, 0.62, 0.45, 0.2])
#: The factor on the costs, the widths, and whether half of the box is undefined.
FORMS = {
    "plain": (100, 10, False),
    "tiny costs": (1e-20, 10, False),
    "huge costs": (1e25, 10, False),
    "tiny box": (100, 1e-9, False),
    "huge box": (100, 1e7, False),
    "uneven box": (100, np.array([1e-5, 1, 1e3, 1e6]), False),
    "undefined": (100, 10, True),
}


def distance(optimizer, form, seed):
    """How far from the optimum a run ends, in widths. It is NaN if a point was."""
    factor, width, has_hole = FORMS[form]

    def bowl(x):
        unit = x / width + 0.25
        is_undefined = has_hole and unit[0] + unit[3] > 1
        return np.nan if is_undefined else factor * float(((unit - OPTIMUM) ** 2).sum())

    f = cecbench.define(bowl, -0.25 * width, 0.75 * width, dim=DIM)
    timed_run(optimizer, run := cecbench.Recorder(f, BUDGET, history=True), seed)
    if np.isnan(run.history.x).any():
        return np.nan
    return 1.0 if run.best_x is None else np.abs(run.best_x / width + 0.25 - OPTIMUM).max()


def median_distance(optimizer, form):
    try:
        return float(np.median([distance(optimizer, form, seed) for seed in SEEDS]))
    except Exception as error:
        return type(error).__name__


def main():
    warnings.simplefilter("ignore")
    for word in sys.argv[1:] or plugins():
        names = [word] if ":" in word else [f"{word}:{name}" for name in names_of(word)]
        for optimizer in parse(names):
            found = {form: median_distance(optimizer, form) for form in FORMS}
            plain = found.pop("plain")
            limit = np.inf if isinstance(plain, str) else max(10 * plain, 1e-4)
            worse = {f: d for f, d in found.items() if isinstance(d, str) or not d <= limit}
            if worse and not isinstance(plain, str):
                said = ", ".join(f"{form} {each:.2}" for form, each in worse.items())
                print(f"{optimizer.label}: plain {plain:.2}, but {said}", flush=True)


if __name__ == "__main__":
    main()
