"""The acceptance rules of the constrained competitions' winners, for `fidelity.py`.

The four of 2020 are tested by ranks: 25 of our runs beside 25 reference runs, at each checkpoint.
A problem is met if no |z| is above 4. RDEx is tested by its published means.
"""

import json
import warnings

import numpy as np
from scipy import stats

import cecbench
from _common import ROOT
from cecbench.results import all_series

REAL, LARGEST_Z = "cec2020-real-world", 4
_SEVEN = (1, 4, 5, 17, 19, 23, 25)
#: The optimizer, its slopes, whose runs are the reference, the problems, and the first checkpoint.
RULES = [
    ("COLSHADE", None, "submitted", (1, 2, 3, 4, 5, 6, 12, 19, 23, 25), 0),
    ("SASS", "free", "submitted", (1, 2, 4, 5, 25), 0),
    ("SASS", "free", "model", _SEVEN, 0),
    ("SASS", "counted", "model", _SEVEN, 0),
    ("sCMAgES", "free", "submitted", _SEVEN, 0),
    ("sCMAgES", "counted", "model", _SEVEN, 0),
    ("EnMODE", None, "submitted", (1, 3, 4, 5, 19, 23, 25), 2),
]


def figures():
    return json.loads((ROOT / "tests" / "reference" / "constrained-winners.json").read_text())


def keys_of(series):
    """For each checkpoint and run: the mean violation, and the cost if that is 0."""
    violations = np.zeros_like(series.errors) if series.violations is None else series.violations
    means = violations / max(1, sum(series.case.spec.counts))
    return np.dstack([means, np.where(means > 0, 0, series.errors)])


def reference_keys(folder, name, slopes, source):
    if source == "submitted":
        results = cecbench.load(folder / "entries" / REAL / f"{name}.zip", suite=REAL)
        return {series.case.number: keys_of(series) for series in all_series(results)}
    return {
        int(label[1:]): [
            [(0, f) for f in row["costs"]] + [(v, 0) for v in row["violations"]] for row in rows
        ]
        for label, rows in figures()["curves"][name][f"{slopes}_slopes"].items()
    }


def z_of(ours, theirs):
    """Negative if ours are the better."""
    pooled = np.vectorize(lambda v: float(f"{v:.7e}"))(np.vstack([ours, theirs]))
    ranks = stats.rankdata(np.unique(pooled, axis=0, return_inverse=True)[1].ravel())
    n, m = len(ours), len(theirs)
    variance = stats.tiecorrect(ranks) * n * m * (n + m + 1) / 12
    return (ranks[:n].sum() - n * (n + m + 1) / 2) / variance**0.5 if variance else 0.0


def largest_z(folder, rule, **plan):
    """For each problem of a rule, the z of the largest size over its checkpoints."""
    name, slopes, source, numbers, first = rule
    spec = f"builtin:{name}" + ("(free_slopes=True)" if slopes == "free" else "")
    with warnings.catch_warnings(action="ignore"):
        results = cecbench.run(REAL, spec, functions=numbers, progress=False, **plan)
    theirs = reference_keys(folder, name, slopes, source)
    return {
        s.case.number: max(map(z_of, keys_of(s)[first:], theirs[s.case.number][first:]), key=abs)
        for s in all_series(results)
    }


def rank_rows(options):
    for rule in (rule for rule in RULES if rule[0] in options.names):
        found = largest_z(options.folder, rule, seed=options.seed, jobs=options.jobs)
        missed = [f"F{n} ({z:.1f})" for n, z in found.items() if abs(z) > LARGEST_Z]
        largest = f"{max(map(abs, found.values())):.1f}"
        yield rule[0], rule[1] or "", rule[2], len(found), largest, ", ".join(missed) or "none"


def rdex_rows(options, agrees):
    """It ran outside the box. Its time to a target is the number of the first checkpoint there."""
    published = figures()["RDEx"]
    plan = {"runs": options.runs, "seed": options.seed, "jobs": options.jobs}
    numbers = [int(label[1:]) for label in published["final_cost"]]
    results = cecbench.run(
        "cec2025-constrained", "builtin:RDEx", functions=numbers, strict_bounds=False, **plan
    )
    for series in all_series(results):
        label = series.case.label
        checks = {"final cost": (series.final_errors_of_all, published["final_cost"][label], 3)}
        if timed := published["time_to_target"].get(label):
            checks["time"] = (1 + (series.errors > timed["target"]).sum(axis=0), timed, 4)
        for what, (ours, theirs, digits) in checks.items():
            is_met = agrees(ours, theirs["mean"], theirs["sd"], published["runs"], digits)
            yield label, what, f"{ours.mean():.4g}", theirs["mean"], is_met
