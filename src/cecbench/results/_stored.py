"""The runs of a store as Results."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from cecbench.results._faults import faults
from cecbench.results._results import Results
from cecbench.results._series import Series
from cecbench.store import StoredRun, read


def _remarks(run: StoredRun) -> Iterator[str]:
    """What a reader of a run's result should know."""
    if run.is_empty:
        yield " counted no finite value, which is no result; the campaign's command runs them again"
    elif run["stop"] == "target" and not run.array("best_x").any():
        yield " hit the optimum exactly at the centre of the box, which says nothing of a search"
    if run["out_of_bounds"] > 0 and not run["strict_bounds"]:
        yield " evaluated points outside the bounds"
    for line in run.note.splitlines():
        yield f": {line}"


def from_store(
    path: Path, suite: str | None = None, label: str | None = None, only: Sequence[str] = ()
) -> Results:
    """A store's runs, of one suite or all, under some labels or all.

    `label` renames its algorithm, or goes before the names of several.
    """
    finished, failed = (
        [
            run
            for run in runs
            if suite in (None, run["suite"]) and (not only or run["label"] in only)
        ]
        for runs in read(path)
    )
    stored = {run["label"] for run in (*finished, *failed)}
    names = {
        s: s if label is None else label if len(stored) == 1 else f"{label} {s}" for s in stored
    }
    series, warnings = [], []
    for (name, _), group in itertools.groupby(finished, lambda run: (run["label"], run["suite"])):
        runs = list(group)
        for column, what in (("code", "its code"), ("versions", "the packages or the processor")):
            if (count := len({run[column] for run in runs})) > 1:
                warnings.append(f"{path}: the runs of {name} come from {count} versions of {what}")
        remarks = Counter(remark for run in runs for remark in _remarks(run))
        warnings += [
            f"{path}: {count} run{'s' * (count > 1)} of {name}{remark}"
            for remark, count in remarks.items()
        ]
        for _, same in itertools.groupby(runs, lambda run: run.case):
            series.append(replace(Series.of_runs(list(same), str(path)), algorithm=names[name]))
    warnings += [
        f"{path}: {s.algorithm} on {s.case}: {fault}" for s in series for fault in faults(s)
    ]
    return Results(series, [(names[run["label"]], run) for run in failed], warnings)
