"""`cecbench.load`: any mix of stores, folders, files and archives."""

import contextlib
import math
import os
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from cecbench.exports import manifest
from cecbench.readers._1_paths_to_files import File, Walk
from cecbench.readers._2_names_to_problems import DIM_FIRST, FUNCTION_FIRST, split_extension
from cecbench.readers._6_grid_to_series import COLUMNS, ROWS
from cecbench.readers._7_values_to_errors import ERRORS, VALUES
from cecbench.readers._numbering import PROGRAM, REPORT
from cecbench.readers._published import ALL, PREFIX, Entry, incomplete_field, named
from cecbench.readers._reader import Hints, Reader, manifests, stated_suites
from cecbench.readers._sources import InMemory, OnDisk, Published, sources_of
from cecbench.recorder import Record, Recorder
from cecbench.results import (
    Results,
    Series,
    all_series,
    failed_runs,
    faults,
    from_records,
    from_store,
    is_selection,
    label_names,
    list_cases,
    relabelled,
    roster,
    with_roster,
)
from cecbench.suites import BUILT_IN, Case, benchmark, stored_name

_UNNAMED = "mine"
PathLike = str | os.PathLike[str]
Source = PathLike | Results | Record | Recorder
CHOICES = {
    "order": (FUNCTION_FIRST, DIM_FIRST),
    "orientation": (COLUMNS, ROWS),
    "contents": (ERRORS, VALUES),
    "numbering": (PROGRAM, REPORT),
}


def _from_memory(sources: Sequence[InMemory], suite: str | None) -> list[Results]:
    found, records = [], defaultdict(list)
    for source in sources:
        if isinstance(source.thing, Results):
            found.append(relabelled(source.thing, source.label, suite))
        elif suite in (None, source.thing.suite):
            records[source.label or _UNNAMED].append(source.thing)
    return [from_records(own, label) for label, own in records.items()] + found


def _are_twins(a: Series, b: Series) -> bool:
    """Whether one file was saved under two extensions."""
    (one, first), (other, second) = (split_extension(series.source) for series in (a, b))
    alike = one == other and first != second and a.runs and a.errors.shape == b.errors.shape
    return bool(alike and np.allclose(a.errors, b.errors, rtol=1e-5, atol=0))


def _one_per_case(found: Iterable[Series], warnings: list[str]) -> list[Series]:
    """Refuse two files for one case. Statistics beside the runs themselves are only checked."""
    kept: dict[tuple[str, Case], Series] = {}
    for series in found:
        other = kept.setdefault((series.algorithm, series.case), series)
        if other is series or _are_twins(series, other):
            continue
        if bool(series.runs) == bool(other.runs):
            raise ValueError(
                f"two files for {series.case} of {series.algorithm}: {other.source} and "
                f"{series.source}. Remove one, or tell them apart with label=path"
            )
        runs, stated = (series, other) if series.runs else (other, series)
        kept[series.algorithm, series.case] = runs
        means = runs.statistics["mean"], stated.statistics["mean"]
        if stated.stated and not math.isclose(*means, rel_tol=0.01, abs_tol=1e-4):
            warnings.append(
                f"{stated.source}: its mean for {series.case} is not that of {runs.source}, which "
                "was used"
            )
    labels = {label: i for i, label in enumerate(dict.fromkeys(label for label, _ in kept))}
    return sorted(kept.values(), key=lambda series: (labels[series.algorithm], series.case))


def _files(source: OnDisk, stack: contextlib.ExitStack) -> list[File]:
    walk = stack.enter_context(contextlib.closing(Walk()))
    files = list(walk.files(source.path))
    beside = source.path.with_name(manifest.NAME) if source.is_single else None
    return files + list(walk.files(beside)) if beside and beside.is_file() else files


def _shown_suite(
    found: Sequence[Series],
    listed: Sequence[tuple[OnDisk, list[File]]],
    wanted: Sequence[Published],
) -> str:
    """The suite of the stores and exports, or else of tables' columns, or else of the entries."""
    files = [file for _, own in listed for file in own]
    shown = {series.case.suite for series in found}
    shown |= {note.suite for _, own in listed for note in manifests(own).values()}
    shown = shown or stated_suites(files)
    if not shown and wanted:
        names = [source.name for source in wanted if source.name.lower() != ALL] or [ALL]
        shown = {entry.suite for name in names for entry in named(name, None)}
    if len(shown) != 1:
        place = listed[0][0].path if listed else PREFIX + wanted[0].name
        raise ValueError(
            f"cannot tell the suite of {place}, since names and shapes do not show it. "
            f"Give --suite, one of {', '.join(BUILT_IN)}"
        )
    return shown.pop()


def _entries(wanted: Sequence[Published], suite: str) -> list[tuple[str, Entry]]:
    """Each entry once, with its label. All names are checked before anything is fetched."""
    chosen: dict[str, tuple[str, Entry]] = {}
    for source in sorted(wanted, key=lambda source: source.label is None):
        own = named(source.name, suite)
        labels = label_names([entry.label for entry in own], source.label)
        for entry in own:
            chosen.setdefault(entry.label, (labels[entry.label], entry))
    return list(chosen.values())


def _read_entry(label: str, entry: Entry, warnings: list[str]) -> list[Series]:
    from cecbench.readers._download import fetch

    reader = Reader(benchmark(entry.suite), Hints(None, None, ERRORS, None), warnings, warnings)
    files = [file for path in fetch(entry) for file in Walk().files(path)]
    reader.add(files, label, single=False, demanded=True)
    warnings += filter(None, [incomplete_field(entry.suite)])
    return [replace(series, credit=entry.credit) for series in reader.series()]


def _pooled_differences(found: Sequence[Series]) -> list[str]:
    """Warn where one label joins the runs of different optimizers or rules from several sources."""
    settings = defaultdict(set)
    for series in found:
        for run in series.stored[:1]:
            rule = "strict bounds" if run["strict_bounds"] else "the usual bounds"
            key = series.algorithm, series.case.suite
            settings[key].add((series.source, f"{run['spec'] or 'records'} with {rule}"))
    warnings = []
    for (label, _), found_in in settings.items():
        sources, kinds = map(set, zip(*found_in, strict=True))
        if len(sources) > 1 and len(kinds) > 1:
            warnings.append(f"the label {label} joins runs of {' and of '.join(sorted(kinds))}")
    return warnings


def _absent_labels(sources: Sequence[Any], present: Sequence[str]) -> list[str]:
    """Warn of each label that was given, and under which nothing was found."""
    given = [str(label) for each in sources if isinstance(each, Mapping) for label in each]
    given += [
        s.label for each in sources if isinstance(each, str) for s in sources_of(each) if s.label
    ]
    return [
        f"{label} has no results to use, and is left out"
        for label in given
        if not any(name == label or name.startswith(f"{label} ") for name in present)
    ]


def _repairs(series: Sequence[Series]) -> list[str]:
    labels = dict.fromkeys(s.algorithm for s in series if s.repaired_counts is not None)
    return [
        f"the evaluation counts of {', '.join(labels)} hold checkpoint numbers, or the budget for "
        "solved runs. For the score they were rebuilt, as the organisers did"
    ] * bool(labels)


def load(
    *sources: Source | Mapping[str, Any] | Iterable[Source],
    suite: str | int | None = None,
    variant: str | None = None,
    order: Literal["function-dim", "dim-function"] | None = None,
    orientation: Literal["runs-in-columns", "runs-in-rows"] | None = None,
    contents: Literal["errors", "values"] | None = None,
    numbering: Literal["program", "report"] | None = None,
) -> Results:
    """Read stores, folders, result files and zip archives. See docs/result-files.md.

    The last five arguments apply only where the files themselves leave the question open.

    Args:
        sources: Paths, "published:NAME", `Results`, or lists of records or recorders.
            "label=path", or a dictionary from labels to sources, names an algorithm. Records
            without a label are "mine".
        suite: The suite of the files, unless a store or an export among them shows it.
        variant: The variant of files whose names give none.
        order: Whether the function or the dimension comes first in names.
        orientation: Which way the runs lie.
        contents: Whether the numbers are errors or function values.
        numbering: From CEC 2024 on, whether functions count 1, 3-30 as in the program, or 1-29.

    Raises:
        ValueError: A file is damaged, ambiguous or past a limit, or there are no results.
        OSError: A source is missing or cannot be read.
    """
    for name, value in zip(CHOICES, (order, orientation, contents, numbering), strict=True):
        if value not in (None, *CHOICES[name]):
            raise ValueError(f"{name} must be {' or '.join(CHOICES[name])}, not {value!r}")
    chosen, everything = None if suite is None else stored_name(suite), sources_of(sources)
    given = [source for source in everything if isinstance(source, OnDisk)]
    held = _from_memory([source for source in everything if isinstance(source, InMemory)], chosen)
    stores = [from_store(s.path, chosen, s.label) for s in given if s.is_store]
    found = [series for store in held + stores for series in all_series(store)]
    failed = [failure for store in held + stores for failure in failed_runs(store)]
    warnings = [warning for store in held + stores for warning in store.warnings]
    paths = [source.path for source in given if source.is_store]
    skipped = [
        f"{path}: it holds no runs to use"
        for path, store in zip(paths, stores, strict=True)
        if not store.algorithms
    ]
    skipped += [note for results in held for note in results.skipped]
    warnings += _pooled_differences(found)
    wanted = [source for source in everything if isinstance(source, Published)]
    with contextlib.ExitStack() as stack:
        listed = [(source, _files(source, stack)) for source in given if not source.is_store]
        if listed or wanted:
            definition = benchmark(chosen or _shown_suite(found, listed, wanted))
            hints = Hints(
                order, orientation, contents, variant and definition.variant(variant), numbering
            )
            reader = Reader(definition, hints, warnings, skipped)
            for source, files in listed:
                single = source.is_single
                reader.add(
                    files, source.label, single=single, demanded=single and len(everything) == 1
                )
            found += reader.series()
            for label, entry in _entries(wanted, definition.name):
                found += _read_entry(label, entry, warnings)
    series = _one_per_case(found, warnings)
    warnings += _absent_labels(sources, [s.algorithm for s in series] + [a for a, _ in failed])
    warnings = _repairs(series) + warnings
    warnings += [f"{s.source}: {fault}" for s in series if not s.stored for fault in faults(s)]
    if extra := {
        s.case for s in series if s.case.number not in s.case.benchmark.numbers(s.case.dim)
    }:
        warnings.append(f"{list_cases(extra)}: no part of the competition, so left out of scores")
    if not series and not failed:
        places = ", ".join(str(source.path) for source in given) or "what was given"
        why = f" ({len(skipped)} files skipped, such as {skipped[0]})" if skipped else ""
        why = why or (f" ({warnings[0]})" if warnings else "")
        raise ValueError(f"no results{f' of {chosen}' if chosen else ''} in {places}{why}")
    results = Results(series, failed, list(dict.fromkeys(warnings)), skipped)
    everyone = (label for each in held + stores for label in roster(each))
    return with_roster(results, everyone, is_selection=any(map(is_selection, held)))
