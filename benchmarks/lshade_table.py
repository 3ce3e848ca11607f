"""Compare a store of L-SHADE with a published table: `python benchmarks/lshade_table.py DB CSV`.

The CSV has the columns dim, function, runs, mean and std, with the figures as printed. A mean
agrees if it lies within four combined standard errors plus half a unit of the last printed digit.
"""

import csv
import math
import sys
from decimal import Decimal
from pathlib import Path

import cecbench
from _common import table


def compare(ours, printed):
    """Table cells for one problem, and whether the means agree."""
    mean = Decimal(printed["mean"])
    rounding = 0.5 * 10.0 ** mean.as_tuple().exponent if mean else 0.0  # a 0 is exact
    error = math.sqrt(
        ours["std"] ** 2 / ours["runs"] + float(printed["std"]) ** 2 / int(printed["runs"])
    )
    agrees = abs(ours["mean"] - float(mean)) <= 4 * error + rounding
    cells = f"{ours['mean']:.2e} ({ours['std']:.1e})", f"{printed['mean']} ({printed['std']})"
    return [*cells, "yes" if agrees else "**no**"], agrees


def main(store, published):
    with Path(published).open(encoding="utf-8-sig", newline="") as file:
        paper = {(int(row["dim"]), int(row["function"])): row for row in csv.DictReader(file)}
    header, rows, counts = ["F"], {}, []
    for dim, frame in cecbench.load(store).summary().groupby("dim"):
        header += [f"D = {dim}: ours", "paper", "agrees"]
        verdicts = []
        for ours in frame.to_dict("records"):
            cells, agrees = compare(ours, paper[dim, ours["function"]])
            rows.setdefault(ours["function"], [ours["function"]]).extend(cells)
            verdicts.append(agrees)
        counts.append(f"D = {dim}: {sum(verdicts)} of {len(verdicts)} agree")
    table(header, rows.values())
    print("\n".join(counts))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    main(*sys.argv[1:])
