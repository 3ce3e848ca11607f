"""The built-in optimizers against what was published: `python benchmarks/fidelity.py FOLDER`.

FOLDER holds `published/`, with the tables of final errors, and `entries/`, with the submitted runs.
A mean agrees if it lies within three combined standard errors, plus half a unit of the last digit
that was saved, plus 1e-8.
"""

import argparse
import csv
import math
import sys
import zipfile
from decimal import Decimal
from pathlib import Path

import numpy as np

import cecbench
from _common import table

#: The suite, the table, its digits, and the dimensions to compare.
PUBLISHED = {
    "L-SHADE": ("cec2014", "lshade_cec2014.csv", 2, (10, 30)),
    "jSO": ("cec2017", "jso_cec2017.csv", 6, (10, 30)),
    "LSHADE-cnEpSin": ("cec2017", "lshade_cnepsin_cec2017.csv", 8, (10, 30)),
    "NL-SHADE-RSP": ("cec2021", "nl_shade_rsp_cec2021.csv", 6, (10,)),
    "NL-SHADE-LBC": ("cec2022", "nl_shade_lbc_cec2022.csv", 6, (10, 20)),
    "L-SRTDE": ("cec2017", "lsrtde_cec2017.csv", 6, (10, 30)),
}
#: L-SRTDE's submitted runs are not of the official functions that permute coordinates.
SET_ASIDE = {"L-SRTDE": {*range(11, 21), 29, 30}}


def agrees(ours, mean, deviation, runs, digits):
    rounding = 0.5 * 10.0 ** (Decimal(repr(mean)).adjusted() + 1 - digits) if mean else 0.0
    error = math.sqrt(np.var(ours, ddof=1) / len(ours) + deviation**2 / runs)
    return abs(np.mean(ours) - mean) <= 3 * error + rounding + 1e-8


def submitted(folder, name, number, dim):
    """An entry's errors, checkpoints by runs, or None if they were not published."""
    entries = folder / "entries"
    if name == "jSO":
        return np.loadtxt(entries / "cec2017" / name / f"jSO_{number}_{dim}.txt")
    if name == "NL-SHADE-LBC":
        return np.loadtxt(entries / "cec2022" / name / f"{name}_{number}_{dim}.txt")[:16]
    if name != "L-SRTDE" or dim != 30:
        return None
    with zipfile.ZipFile(entries / "cec2024" / "L-SRTDE.zip") as archive:
        ending = f"_F{max(1, number - 1)}_D30.txt"  # its files close the gap of F2
        (file,) = (each for each in archive.namelist() if each.endswith(ending))
        curves = np.loadtxt(archive.open(file))
    counts = np.array(cecbench.get(2017, number, dim).protocol.checkpoints)
    return curves[counts // (10 * dim) - 1]


def compare(folder, name, dim, runs=None, functions=None, seed=1, jobs=None):
    """Whether each function's final mean agrees, and each checkpoint's where there are runs."""
    suite, file, digits, _ = PUBLISHED[name]
    with (folder / "published" / file).open(encoding="utf-8-sig", newline="") as lines:
        rows = {int(r["function"]): r for r in csv.DictReader(lines) if int(r["dim"]) == dim}
    variant = "111" if suite == "cec2021" else None
    numbers = functions or [f.number for f in cecbench.suite(suite).functions(dim, variant=variant)]
    numbers = [number for number in numbers if number not in SET_ASIDE.get(name, ())]
    plan = {"dim": dim, "functions": numbers, "variants": variant, "runs": runs, "seed": seed}
    records = cecbench.run(suite, f"builtin:{name}", jobs=jobs, **plan).records()
    finals, checkpoints = {}, []
    for number in numbers:
        ours = np.array([record.errors for record in records if record.number == number]).T
        ours[ours < 1e-8] = 0
        printed = [float(rows[number][column]) for column in ("mean", "std", "runs")]
        finals[number] = agrees(ours[-1], *printed, digits)
        if (theirs := submitted(folder, name, number, dim)) is not None:
            checkpoints += [
                agrees(mine, float(row.mean()), row.std(ddof=1), len(row), digits)
                for mine, row in zip(ours, theirs, strict=True)
            ]
    return finals, checkpoints


def rows_of(options):
    for name in options.names:
        for dim in PUBLISHED[name][3]:
            runs = options.runs if dim > 10 else None
            finals, checkpoints = compare(
                options.folder, name, dim, runs, None, options.seed, options.jobs
            )
            missed = ", ".join(f"F{number}" for number, met in finals.items() if not met)
            means = f"{sum(finals.values())} of {len(finals)}" + f" (not {missed})" * bool(missed)
            curves = f"{sum(checkpoints)} of {len(checkpoints)}" if checkpoints else "-"
            row = [name, PUBLISHED[name][0], dim, runs or "official", means, curves]
            print(*row, file=sys.stderr)
            yield row


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", default=list(PUBLISHED))
    parser.add_argument("--runs", type=int, help="above D = 10; by default the official number")
    parser.add_argument("--seed", type=int, default=1, help="CEC 2021 and 2022 have their own")
    parser.add_argument("--jobs", type=int)
    table(["", "Suite", "D", "Runs", "Final means", "Checkpoints"], rows_of(parser.parse_args()))
