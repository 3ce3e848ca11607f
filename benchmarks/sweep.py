"""Try every optimizer that can be named: `python benchmarks/sweep.py [PREFIX or SPEC ...]`.

Each runs as in a campaign, twice with one seed and once with another, on an unshifted function.
That is done at a small budget, and on the first evaluations of one at which NGOpt picks another
method. Only what is wrong is printed. An optimizer that is refused, or that warns, is listed but
is no fault.
"""

import argparse
import contextlib
import functools
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import cecbench
from cecbench.campaign import Crew, names_of, parse, plugins, preflight
from cecbench.campaign._execute import timed_run
from cecbench.campaign._preflight import _rehearse
from cecbench.campaign._worker import Worker
from cecbench.recorder import Excerpt
from cecbench.suites import Case

CASE = Case("cec2021", 10, "000", 2)
SMALL, LARGE = 61, 2000


def names(prefix):
    if prefix != "scipy":
        return names_of(prefix)
    from cecbench_scipy._options import LOCAL

    return [*names_of(prefix), *(f"minimize(method={method!r})" for method in LOCAL)]


def verdict(spec, budget, evaluations):
    """("ok", ""), or a kind of finding and its details."""
    try:
        (optimizer,) = preflight(parse([spec]), Crew(1), print, debug=True)
        _rehearse(optimizer, CASE, budget)
    except (ValueError, ImportError) as error:
        return "refused", str(error).removeprefix(f"{spec}: ").splitlines()[0][:100]
    records, notes = [], []
    for seed in (1, 1, 2):
        f = cecbench.get(CASE.suite, CASE.number, CASE.dim, variant=CASE.variant)
        run = Excerpt(f, budget, evaluations)
        try:
            notes += timed_run(optimizer, run, seed)[-1]
        except Exception as error:
            return "FAILS", f"{type(error).__name__}: {error}".splitlines()[0][:100]
        records.append(run.record)
    first, again, other = records
    if notes:
        return "warns", notes[0][:100]
    if first != again:
        return "DIFFERS", "with the same seed"
    if first == other:
        return "SAME", "with another seed"
    if min(record.first_error for record in records) < 1e-3:
        return "FREE WIN", "it starts on the optimum"
    if any(record.best_x is not None and not any(record.best_x) for record in records):
        return "warns", "it hits the centre exactly, which reports point out"
    if first.stop == "quit":
        return "quits", f"after {first.evaluations} evaluations"
    return "ok", ""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("which", nargs="*", default=sorted(plugins()))
    parser.add_argument("--evaluations", type=int, default=150, help="of the larger budget")
    parser.add_argument("--seconds", type=float, default=600, help="for one optimizer and budget")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    specs = [
        spec
        for word in options.which
        for spec in ([word] if ":" in word else (f"{word}:{name}" for name in names(word)))
    ]
    counts = Counter()

    def work(share):
        with contextlib.closing(Worker({})) as worker:
            for spec in share:
                for sizes in ((SMALL, SMALL), (LARGE, options.evaluations)):
                    try:
                        kind, details = worker.call(
                            functools.partial(verdict, spec, *sizes),
                            parse([spec])[0],
                            options.seconds,
                        )
                    except TimeoutError:
                        kind, details = "slow", f"no verdict in {options.seconds:g} s"
                    except ValueError as error:
                        kind, details = "CRASHES", str(error)
                    counts[kind] += 1
                    if kind != "ok":
                        print(f"{kind}: {spec}, budget {sizes[0]}: {details}", flush=True)

    with ThreadPoolExecutor(options.jobs) as pool:
        list(pool.map(work, [specs[i :: options.jobs] for i in range(options.jobs)]))
    print(f"{len(specs)} optimizers at two budgets: {dict(counts)}")
    sys.exit(any(kind.isupper() for kind in counts))


if __name__ == "__main__":
    main()
