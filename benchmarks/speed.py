"""Time every function beside the fastest peer: `python benchmarks/speed.py [--chart FILE]`.

Each peer and suite has a process of its own, since minionpy can crash on a second suite.
There cecbench and the peer take turns on the same 100 uniform points, and the peer is timed
with lists and with arrays. A function's ratio is its smallest over peers and input forms.
A dimension of None is each function's own.
"""

import argparse
import json
from functools import partial

import _peers
import cecbench
from _common import (
    describe_machine,
    geometric_mean,
    in_process_of_its_own,
    one_by_one,
    race,
    table,
    uniform,
)

CASES = {
    "cec2013": ((10, 30, 100), ("pygmo",)),
    "cec2014": ((10, 30, 100), ("minionpy", "pygmo")),
    "cec2017": ((10, 30, 100), ("minionpy",)),
    "cec2019": ((None,), ("minionpy",)),
    "cec2020": ((10, 20), ("minionpy",)),
    "cec2022": ((10, 20), ("minionpy", "ioh")),
    "cec2013-lsgo": ((None,), ("cec2013lsgo",)),
    "cec2005": ((10, 30, 50), ("opfunu",)),
    "cec2010": ((None,), ("opfunu",)),
    "cec2015": ((10, 30), ("opfunu",)),
    "cec2021": ((10, 20), ("opfunu",)),
}


def ratios(peer, suite, number, dim):
    f = cecbench.get(suite, number, dim)
    point, batch = _peers.load(peer, suite, number, f.dim)
    points = uniform(f, 100)
    rows, lists = list(points), points.tolist()
    if peer == "opfunu":  # so slow that a tenth of the points will do
        ours, lone, theirs = race(
            partial(f, points), one_by_one(f, rows), one_by_one(point, rows[:10]), rounds=3
        )
        return 10 * theirs / ours, 10 * theirs / lone, ours / 100, lone / 100
    if peer == "cec2013lsgo":  # it takes arrays only
        singles = [one_by_one(point, rows)]
    elif point:
        singles = [one_by_one(point, rows), one_by_one(point, lists)]
    else:
        singles = [one_by_one(batch, [[row] for row in form]) for form in (rows, lists)]
    batches = [partial(batch, points), partial(batch, lists)] if batch else []
    ours, lone, *theirs = race(partial(f, points), one_by_one(f, rows), *singles, *batches)
    return min(theirs) / ours, min(theirs[: len(singles)]) / lone, ours / 100, lone / 100


def measure(peer, suite):
    numbers = range(1, cecbench.suite(suite).functions(CASES[suite][0][0])[-1].number + 1)
    return [[dim, n, *ratios(peer, suite, n, dim)] for dim in CASES[suite][0] for n in numbers]


def against_fastest(suite):
    """{dimension: {number: (batch ratio, single ratio, batch time, single time)}}."""
    found = {}
    for peer in CASES[suite][1]:
        rows = in_process_of_its_own(__file__, peer, suite)
        if rows is None:
            raise SystemExit(f"timing {peer} on {suite} failed")
        for dim, number, *figures in rows:
            before = found.setdefault(dim, {}).get(number, figures)
            found[dim][number] = tuple(map(min, before, figures))
    return found


def summary(functions, column):
    worst = min(functions, key=lambda number: functions[number][column])
    mean = geometric_mean(figures[column] for figures in functions.values())
    nanoseconds = geometric_mean(figures[column + 2] * 1e9 for figures in functions.values())
    return f"{mean:.1f}", f"{functions[worst][column]:.1f} (F{worst})", f"{nanoseconds:.0f}"


def chart(results, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(13, 2 * len(results)), layout="constrained")
    for pair, (suite, dims) in zip(
        figure.subplots(len(results), 2, squeeze=False), results.items(), strict=True
    ):
        for column, (axes, what) in enumerate(
            zip(pair, ("batch of 100", "one point"), strict=True)
        ):
            for (dim, functions), marker in zip(dims.items(), "os^", strict=False):
                speeds = [figures[column] for figures in functions.values()]
                axes.semilogy(
                    list(functions), speeds, marker, markersize=4, label=f"D = {dim or 'own'}"
                )
            axes.set_title(f"{suite}, {what}, over {' or '.join(CASES[suite][1])}", fontsize=10)
            axes.set_xticks(list(functions))
            axes.tick_params(labelsize=6.5)
            axes.set_ylim(1, 2 * axes.get_ylim()[1])
            axes.yaxis.set_major_formatter("{x:,.0f}")
            axes.yaxis.set_minor_formatter("")
            axes.grid(alpha=0.3)
        pair[0].set_ylabel("times as fast")
        pair[1].legend(fontsize=8, loc="center left", bbox_to_anchor=(1, 0.5))
    figure.supxlabel("function")
    figure.savefig(path, dpi=90)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", default=list(CASES))
    parser.add_argument("--chart", help="draw the ratio of every function to this file")
    parser.add_argument("--child", nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.child:
        print(json.dumps(measure(*options.child)))
        return
    describe_machine()
    results = {suite: against_fastest(suite) for suite in options.suites}
    table(
        ["Suite", "Peer", "D", "Batch: mean", "least", "ns/point", "Single: mean", "least", "ns"],
        [
            [
                suite,
                ", ".join(CASES[suite][1]),
                dim or "own",
                *summary(functions, 0),
                *summary(functions, 1),
            ]
            for suite, dims in results.items()
            for dim, functions in dims.items()
        ],
    )
    if options.chart:
        chart(results, options.chart)


if __name__ == "__main__":
    main()
