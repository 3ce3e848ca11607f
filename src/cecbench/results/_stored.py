"""The runs of a store as Results."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from cecbench.common import counted
from cecbench.record import Record, case_of
from cecbench.results._checks import faults, list_cases
from cecbench.results._corrections import correction
from cecbench.results._mixtures import refuse_mixed_bounds, refuse_other_problems
from cecbench.results._results import (
    Results,
    all_series,
    failed_runs,
    is_selection,
    roster,
)
from cecbench.results._series import Series
from cecbench.store import StoredRun, labels_in, read
from cecbench.suites import BUILT_IN, Case


def _remarks(run: StoredRun) -> Iterator[str]:
    """What a reader of a run's result should know."""
    if run.is_void:
        yield " counted no finite value, which is no result"
    elif run.best_x is None:
        yield " found no finite value within the bounds, which counts as the worst result"
    elif run.stop == "target" and not run.best_x.any():
        yield " hit the optimum exactly at the centre of the box, which says nothing of a search"
    elif run.case.spec.solved_at_origin and run.best_error < 1 > abs(run.best_x).max():
        yield (
            f" gained digits on F{run.number} at the centre of the box, where its formula has "
            "a flaw that any pull towards the origin finds"
        )
    if run.out_of_bounds > 0 and not run.strict_bounds:
        yield " evaluated points outside the bounds, without strict bounds"
    for line in run.note.splitlines():
        yield f": {line}"


def from_store(
    path: Path,
    suite: str | None = None,
    label: str | None = None,
    only: Collection[str] | None = None,
    also_failed: Sequence[StoredRun] = (),
    called: str = "",
) -> Results:
    """A store's runs.

    Args:
        path: The store.
        suite: Only this suite.
        label: It renames the store's algorithm, or goes before the names of several.
        only: Only these labels.
        also_failed: Failures that the store does not hold.
        called: What messages are to call it, if not by its path.
    """
    finished, failed = read(path, suite, only)
    undescribed = {r.suite for r in (*finished, *failed) if type(r.suite) is str}
    for name in undescribed - BUILT_IN.keys():
        raise ValueError(
            f"{path} holds runs of the suite {name!r}, which this cecbench does not know. "
            "Upgrade cecbench, or choose another of its suites with --suite"
        )
    finished, outdated = _of_current_functions(finished)
    results = _of_runs(finished, [*failed, *also_failed], called or str(path), label)
    warnings = [*results.warnings, *(f"{path}: {text}" for text in outdated)]
    names = label_names({run.label for run in (*finished, *failed)}, label)
    others = label_names(everyone := labels_in(path), label)
    labels = (names.get(each, others[each]) for each in everyone)
    return Results(all_series(results), failed_runs(results), warnings, roster=labels)


def _of_current_functions(runs: Sequence[StoredRun]) -> tuple[list[StoredRun], list[str]]:
    """The runs less those on a function that was later defined otherwise, and notes on those."""
    kept, dropped = [], Counter[tuple[str, str]]()
    for run in runs:
        row, description = run.function_row, run.case.benchmark.description
        if conflict := row and description and description.conflict(row):
            dropped[run.label, conflict] += 1
        else:
            kept.append(run)
    return kept, [
        f"{counted(count, 'run')} of {label} on an earlier version of the suite are left out, "
        f"since {conflict}. Run them again with --redo"
        for (label, conflict), count in dropped.items()
    ]


def from_records(records: Sequence[Record], label: str) -> Results:
    """One algorithm's records, from a user's own loop. They are numbered in their order."""
    by_case: defaultdict[Case, list[StoredRun]] = defaultdict(list)
    for record in records:
        runs = by_case[case_of(record)]
        if runs and runs[0].budget != record.budget:
            raise ValueError(
                f"the records of {label} on {runs[0].case} have the budgets "
                f"{runs[0].budget} and {record.budget}; give each budget a label of its own"
            )
        runs.append(StoredRun.of_record(record, label, len(runs) + 1))
    ordered = [run for case in sorted(by_case) for run in by_case[case]]
    refuse_mixed_bounds(label, ordered)
    results = _of_runs(ordered, [], "records", None)
    refuse_other_problems(all_series(results))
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
        [(names[name], run) for name, run in failed_runs(results) if suite in (None, run.suite)],
        results.warnings,
        results.skipped,
        roster=(names.get(each, each) for each in roster(results)),
        is_selection=is_selection(results),
    )


def _mixtures(runs: Sequence[StoredRun]) -> Iterator[str]:
    """What differs among the runs of one label, and should not."""
    for column, what in (("code", "its code"), ("versions", "the packages or the processor")):
        if (count := len({getattr(run, column) for run in runs})) > 1:
            yield f"come from {count} versions of {what}"


def _repetitions(series: Series, is_stored: bool) -> tuple[int, int]:
    """How many runs have the seed of another, and how many others repeat one exactly."""
    seeds = [run.seed for run in series.stored if run.seed is not None]
    same_seed = len(seeds) - len(set(seeds))
    # Runs of a campaign that never improved on their first point are alike by their method.
    traces = [r.trace.tobytes() for r in series.stored if len(r.trace) > is_stored]
    return same_seed, max(0, len(traces) - len(set(traces)) - same_seed)


def _doubtful_runs(name: str, runs: Sequence[StoredRun]) -> Iterator[str]:
    """The runs whose results mean less than they seem to, with their problems."""
    if outside := [run.case for run in runs if run.is_outside]:
        advice = ", and so is infeasible" if outside[0].benchmark.rules.is_applied else ""
        yield (
            f"on {list_cases(outside)}, the best point of {counted(len(outside), 'run')} of {name} "
            f"lies outside the box{advice}"
        )
    if blind := [r.case for r in runs if 2 * r.nan_evaluations > r.evaluations]:
        yield (
            f"on {list_cases(blind)}, most points of {counted(len(blind), 'run')} of {name} had "
            "the value NaN, so the search had little to go by"
        )


def _warnings_of(name: str, runs: Sequence[StoredRun], own: Sequence[Series]) -> Iterator[str]:
    """What a reader should know of one label's runs on one suite."""
    for text in _mixtures(runs):
        yield f"the runs of {name} {text}"
    remarks = Counter(remark for run in runs for remark in _remarks(run))
    for (spec, versions), count in Counter((run.spec, run.versions) for run in runs).items():
        if text := correction(spec, versions):
            remarks[f" were{text}"] += count
    for remark, count in remarks.items():
        yield f"{counted(count, 'run')} of {name}{remark}"
    repeated = {series.case: _repetitions(series, bool(runs[0].spec)) for series in own}
    causes = "have the seed of another run", "repeat another exactly; was one seed used twice?"
    for i, cause in enumerate(causes):
        if counts := {case: each[i] for case, each in repeated.items() if each[i]}:
            where = list_cases(counts)
            yield f"on {where}, {counted(sum(counts.values()), 'run')} of {name} {cause}"
    yield from _doubtful_runs(name, runs)
    for series in own:
        yield from (f"{series.algorithm} on {series.case}: {fault}" for fault in faults(series))


def _of_runs(
    finished: Sequence[StoredRun], failed: Sequence[StoredRun], path: str, label: str | None
) -> Results:
    names = label_names({run.label for run in (*finished, *failed)}, label)
    series, warnings = [], []
    for (name, _), group in itertools.groupby(finished, lambda run: (run.label, run.suite)):
        runs = sorted(group, key=lambda run: run.case)
        own = [
            replace(Series.of_runs(list(same), path), algorithm=names[name])
            for _, same in itertools.groupby(runs, lambda run: run.case)
        ]
        series += own
        warnings += [f"{path}: {text}" for text in _warnings_of(name, runs, own)]
    return Results(series, [(names[run.label], run) for run in failed], warnings)
