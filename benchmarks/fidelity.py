"""The built-in optimizers against what was published: `python benchmarks/fidelity.py FOLDER`.

FOLDER holds `published/`, with the tables of final errors, and `entries/`, with the submitted runs.
A mean agrees if it lies within three combined standard errors, plus half a unit of the last digit
that was saved, plus 1e-8. The classic rivals are tested by ranks against `tests/reference`.
`_constrained_fidelity.py` has the rules for the winners of the constrained competitions.
"""

import argparse
import csv
import json
import math
import sys
import zipfile
from decimal import Decimal
from pathlib import Path

import numpy as np
from scipy import stats

import cecbench
from _common import ROOT, table
from _constrained_fidelity import rank_rows, rdex_rows
from cecbench.optimizers._campaign import ALGORITHMS

#: The suite, the table, its digits, and the dimensions to compare.
PUBLISHED = {
    "L-SHADE": ("cec2014", "lshade_cec2014.csv", 2, (10, 30)),
    "jSO": ("cec2017", "jso_cec2017.csv", 6, (10, 30)),
    "LSHADE-cnEpSin": ("cec2017", "lshade_cnepsin_cec2017.csv", 8, (10, 30)),
    "NL-SHADE-RSP": ("cec2021", "nl_shade_rsp_cec2021.csv", 6, (10,)),
    "NL-SHADE-LBC": ("cec2022", "nl_shade_lbc_cec2022.csv", 6, (10, 20)),
    "EA4eig": ("cec2022", None, 8, (10, 20)),
    "L-SRTDE": ("cec2017", "lsrtde_cec2017.csv", 6, (10, 30)),
}
#: L-SRTDE's submitted runs are not of the official functions that permute coordinates.
SET_ASIDE = {"L-SRTDE": {*range(11, 21), 29, 30}}


#: The evaluations behind the rows that EA4eig submitted: those of whole generations.
EA4EIG_ROWS = {
    10: [
        200,
        400,
        600,
        800,
        1299,
        2091,
        3180,
        5044,
        8055,
        12632,
        20044,
        31707,
        50289,
        79646,
        126232,
        200000,
    ],
    20: [
        200,
        300,
        500,
        800,
        1400,
        2500,
        4600,
        8372,
        15104,
        27468,
        50054,
        91057,
        165756,
        301774,
        549314,
        1000000,
    ],
}
#: On the sphere at D = 30: the mean of log10, its deviation, the budget and the population.
SPHERE = {
    "GWO": (-27.4, 0.7, 15_000, 30),
    "WOA": (-77.7, 4.0, 15_000, 30),
    "SCA": (0.66, 0.70, 15_000, 30),
    "HHO": (-51.8, 3.3, 15_000, 30),
    "MPA": (-22.7, 0.6, 30_000, 30),
    "PSO": (-4.16, 0.44, 15_000, 30),
    "DE": (-0.53, 1.47, 15_000, 30),
    "ABC": (-4.39, 0.43, 15_000, 30),
    "CLPSO": (2.10, 0.14, 15_000, 30),
    "CMA-ES": (-13.7, 0.1, 15_000, None),
}


def run_of(name, f, budget, seed, history=False, **settings):
    run = cecbench.Recorder(f, budget, strict_bounds=False, history=history)
    ALGORITHMS[name](run, np.random.default_rng(seed), **settings)
    return run


def classic_p_values(name, runs=51):
    """For each function of the reference runs, the p of a rank test against them."""
    entries = json.loads((ROOT / "tests" / "reference" / "classics.json").read_text())
    found = {}
    for entry in entries["IPOP-CMA-ES" if name == "CMA-ES" else name]:
        f = cecbench.get(entry["suite"], entry["function"], entry["dim"])
        ours = [
            float(f"{run_of(name, f, entry['budget'], seed).best_error:.5e}")
            for seed in range(runs)
        ]
        samples = [np.where(np.array(each) <= 1e-8, 0, each) for each in (ours, entry["finals"])]
        found[f.number] = stats.mannwhitneyu(*samples).pvalue if np.ptp(np.hstack(samples)) else 1.0
    return found


def sphere(name):
    """The mean of log10 on the sphere, and whether it agrees."""
    mean, deviation, budget, population = SPHERE[name]
    f, runs = cecbench.get("classical", 1), 5 if name == "CMA-ES" else 30
    logs = np.log10(
        [run_of(name, f, budget, seed, population=population).best_f for seed in range(runs)]
    )
    return logs.mean(), agrees(logs, mean, deviation, runs, 3)


def compare_ea4eig(folder, dim, runs, functions):
    """Its curves are taken at the counts at which its own rows were."""
    finals, checkpoints = {}, []
    for number in functions or range(1, 13):
        f, ours = cecbench.get(2022, number, dim), []
        for seed in range(runs or 30):
            best = np.minimum.accumulate(run_of("EA4eig", f, None, seed, history=True).history.f)
            ours.append(best[np.minimum(EA4EIG_ROWS[dim], len(best)) - 1] - f.f_opt)
        (file,) = (folder / "entries" / "cec2022" / "EA4eig").glob(f"*_{number}_{dim}.txt")
        both = (
            np.where(errors < 1e-8, 0, errors)
            for errors in (np.transpose(ours), np.loadtxt(file)[:16])
        )
        met = [
            agrees(mine, float(row.mean()), row.std(ddof=1), len(row), 8)
            for mine, row in zip(*both, strict=True)
        ]
        finals[number], checkpoints = met[-1], checkpoints + met
    return finals, checkpoints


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
    if file is None:
        return compare_ea4eig(folder, dim, runs, functions)
    with (folder / "published" / file).open(encoding="utf-8-sig", newline="") as lines:
        rows = {int(r["function"]): r for r in csv.DictReader(lines) if int(r["dim"]) == dim}
    variant = "111" if suite == "cec2021" else None
    numbers = functions or [f.number for f in cecbench.suite(suite).functions(dim, variant=variant)]
    numbers = [number for number in numbers if number not in SET_ASIDE.get(name, ())]
    plan = {"dim": dim, "functions": numbers, "variants": variant, "runs": runs, "seed": seed}
    records = cecbench.run(
        suite, f"builtin:{name}", jobs=jobs, strict_bounds=False, **plan
    ).records()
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
    for name in filter(PUBLISHED.__contains__, options.names):
        for dim in PUBLISHED[name][3]:
            runs = options.runs if dim > 10 else None
            finals, checkpoints = compare(
                options.folder, name, dim, runs, None, options.seed, options.jobs
            )
            missed = ", ".join(f"F{number}" for number, met in finals.items() if not met)
            means = f"{sum(finals.values())} of {len(finals)}" + (
                f" (not {missed})" if missed else ""
            )
            curves = f"{sum(checkpoints)} of {len(checkpoints)}" if checkpoints else "-"
            row = [name, PUBLISHED[name][0], dim, runs or "official", means, curves]
            print(*row, file=sys.stderr)
            yield row


def classic_rows(options):
    for name in filter(SPHERE.__contains__, options.names):
        (mean, met), least = sphere(name), min(classic_p_values(name).values())
        yield name, f"{least:.3f}", f"{mean:.2f}", SPHERE[name][0], met and least >= 0.001


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", default=list(ALGORITHMS))
    parser.add_argument("--runs", type=int, help="above D = 10; by default the official number")
    parser.add_argument("--seed", type=int, default=1, help="CEC 2021 and 2022 have their own")
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    table(["", "Suite", "D", "Runs", "Final means", "Checkpoints"], rows_of(options))
    table(
        ["", "Least p of 5", "Sphere: mean of log10", "Reference", "Agrees"], classic_rows(options)
    )
    table(["", "Slopes", "Reference", "Problems", "Largest z", "Missed"], rank_rows(options))
    if "RDEx" in options.names:
        table(["RDEx", "", "Ours", "Published", "Agrees"], rdex_rows(options, agrees))
