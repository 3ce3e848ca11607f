"""The runs of a store as Results."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from cecbench.common import counted
from cecbench.recorder import Record
from cecbench.results._faults import faults
from cecbench.results._results import Results, all_series, failed_runs
from cecbench.results._series import Series
from cecbench.store import StoredRun, read
from cecbench.suites import Case


def _remarks(run: StoredRun) -> Iterator[str]:
    """What a reader of a run's result should know."""
    if run.is_empty:
        yield " counted no finite value, which is no result"
    elif run["stop"] == "target" and not run.array("best_x").any():
        yield " hit the optimum exactly at the centre of the box, which says nothing of a search"
    elif run.case.spec.solved_at_origin and run["best_error"] < 1 > abs(run.array("best_x")).max():
        yield (
            f" gained digits on F{run['number']} at the centre of the box, where its formula has "
            "a flaw that any pull towards the origin finds"
        )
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
    return _of_runs(finished, failed, str(path), label)


def from_records(records: Sequence[Record], label: str) -> Results:
    """One algorithm's records, from a user's own loop. They are numbered in their order."""
    by_case: defaultdict[Case, list[StoredRun]] = defaultdict(list)
    for record in records:
        runs = by_case[Case(record.suite, record.dim, record.variant or "", record.number)]
        if runs and runs[0]["budget"] != record.budget:
            raise ValueError(
                f"the records of {label} on {runs[0].case} have the budgets "
                f"{runs[0]['budget']} and "
                f"{record.budget}; give each budget a label of its own"
            )
        runs.append(StoredRun.of_record(record, label, len(runs) + 1))
    results = _of_runs(
        [run for case in sorted(by_case) for run in by_case[case]], [], "records", None
    )
    if repeats := len(records) - len(set(records)):
        results.warnings += (
            f"records: {counted(repeats, 'run')} of {label} repeat another exactly; "
            "was one seed used twice?",
        )
    return results


def label_names(labels: Collection[str], label: str | None) -> dict[str, str]:
    """A source's labels under the user's: it replaces a single one, and precedes several."""
    return {
        s: s if label is None else label if len(labels) == 1 else f"{label} {s}" for s in labels
    }


def relabelled(results: Results, label: str | None, suite: str | None) -> Results:
    """Results of one suite or all. The label is used as for a store."""
    names = label_names(results.algorithms, label)
    return Results(
        [
            replace(s, algorithm=names[s.algorithm])
            for s in all_series(results)
            if suite in (None, s.case.suite)
        ],
        [(names[name], run) for name, run in failed_runs(results) if suite in (None, run["suite"])],
        results.warnings,
        results.skipped,
    )


def _of_runs(
    finished: Sequence[StoredRun], failed: Sequence[StoredRun], path: str, label: str | None
) -> Results:
    names = label_names({run["label"] for run in (*finished, *failed)}, label)
    series, warnings = [], []
    for (name, _), group in itertools.groupby(finished, lambda run: (run["label"], run["suite"])):
        runs = sorted(group, key=lambda run: run.case)
        for column, what in (("code", "its code"), ("versions", "the packages or the processor")):
            if (count := len({run[column] for run in runs})) > 1:
                warnings.append(f"{path}: the runs of {name} come from {count} versions of {what}")
        remarks = Counter(remark for run in runs for remark in _remarks(run))
        warnings += [
            f"{path}: {counted(count, 'run')} of {name}{remark}"
            for remark, count in remarks.items()
        ]
        for _, same in itertools.groupby(runs, lambda run: run.case):
            series.append(replace(Series.of_runs(list(same), str(path)), algorithm=names[name]))
    warnings += [
        f"{path}: {s.algorithm} on {s.case}: {fault}" for s in series for fault in faults(s)
    ]
    return Results(series, [(names[run["label"]], run) for run in failed], warnings)
