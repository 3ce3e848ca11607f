"""Where each library meets the organisers' values: `python benchmarks/agreement.py`.

A function counts if all its reference rows are met at D = 10, or else at its only dimension, in
the default variant. Peers get the benefit of the doubt: a tolerance widened by 1e-6 of the value,
the optimum value taken out where it is all that differs, and for opfunu's CEC 2017 the better of
the two numberings. CEC 2005's noisy functions are left out, since a peer cannot switch their noise
off.
"""

import json
import sys
import warnings
from contextlib import suppress
from importlib import metadata

import numpy as np

import _peers
import cecbench
from _common import ROOT, in_process_of_its_own, table

LIBRARIES = ("cecbench", "opfunu", "minionpy", "pygmo", "ioh")
SUITES = _peers.SUITES["opfunu"]


def tables(suite):
    with np.load(ROOT / "tests" / "reference" / f"{suite}.npz") as reference:
        for key, rows in reference.items():
            number, dim, variant = (*key.split("_"), "111")[:3]
            number, dim = int(number[1:]), int(dim[1:])
            wanted = cecbench.get(suite, number).dim if suite in ("cec2010", "cec2019") else 10
            if (dim, variant) == (wanted, "111") and not cecbench.get(suite, number, dim).noisy:
                yield number, rows


def meets(library, suite, number, rows):
    points, expected, tolerances = rows[:, :-2].copy(), rows[:, -2], rows[:, -1]
    dim = points.shape[1]
    if library == "cecbench":
        return bool(
            (np.abs(cecbench.get(suite, number, dim)(points) - expected) <= tolerances).all()
        )
    renumbered = library == "opfunu" and suite == "cec2017"
    for theirs in (number, number - 1) if renumbered else (number,):
        with suppress(Exception, SystemExit):  # it lacks the function, or fails on it
            point, batch = _peers.load(library, suite, theirs, dim)
            gaps = (
                np.ravel([point(x) for x in points] if point else batch(points.tolist())) - expected
            )
            for bias in (0, np.round(gaps[0], -1)):
                if (np.abs(gaps - bias) <= tolerances + 1e-6 * np.abs(expected)).all():
                    return True
    return False


def cell(library, suite):
    if suite not in _peers.SUITES.get(library, SUITES):
        return "-"
    verdicts = in_process_of_its_own(__file__, library, suite)
    if verdicts is None:
        return "crashed"
    misses = [f"F{number}" for number, met in verdicts if not met]
    named = f" (not {', '.join(misses)})" if 0 < len(misses) <= 6 else ""
    return f"{len(verdicts) - len(misses)} of {len(verdicts)}{named}"


if __name__ == "__main__":
    if sys.argv[1:2] == ["--child"]:
        warnings.simplefilter("ignore")
        print(
            "\n"
            + json.dumps([(n, meets(*sys.argv[2:], n, rows)) for n, rows in tables(sys.argv[3])])
        )
    else:
        header = ["Suite", *(f"{name} {metadata.version(name)}" for name in LIBRARIES)]
        table(header, ([suite, *(cell(name, suite) for name in LIBRARIES)] for suite in SUITES))
