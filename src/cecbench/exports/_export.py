"""Write a store's runs as submission files, as a tidy table or as IOHprofiler logs."""

import itertools
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from cecbench.common import counted, staging
from cecbench.exports import manifest
from cecbench.exports._ioh import logs
from cecbench.exports._owners import Owner, is_free_for, is_table_of, refuse_loss_of_rows
from cecbench.exports._submission import submission
from cecbench.exports._writing import Files, file_names, write_csv
from cecbench.results import (
    LOGS,
    MEASURES,
    Results,
    Series,
    all_series,
    failed_runs,
    list_cases,
    log_rows,
    measure_rows,
    refuse_other_problems,
    runs_table,
    shortfalls,
)
from cecbench.suites import chosen_variants, competition


def _folders(results: Results) -> Iterator[tuple[str, str, list[Series]]]:
    """Each folder's name, its algorithm's name in files, and its series."""
    groups = defaultdict(list)
    several = len({series.case.suite for series in all_series(results)}) > 1
    for series in all_series(results):
        case = series.case
        unnamed = "" if "{variant}" in series.rules.file_name else case.variant
        if series.rules.renumbers and not case.official:  # its name would follow other numbers
            unnamed = "unofficial"
        groups[series.algorithm, case.suite if several else "", unnamed].append(series)
    algorithms = dict(zip(results.algorithms, file_names(results.algorithms), strict=True))
    titles = ("-".join(filter(None, (label, *rest))) for label, *rest in groups)
    for folder, ((label, *_), own) in zip(file_names(titles), groups.items(), strict=True):
        yield folder, algorithms[label], own


def remarks(results: Results) -> list[str]:
    """Where the results are incomplete or unofficial as a submission."""
    notes = []
    for (label, suite), group in itertools.groupby(
        all_series(results), lambda s: (s.algorithm, s.case.suite)
    ):
        own = list(group)
        benchmark = own[0].case.benchmark
        if not benchmark.rules.is_competition:
            continue
        found = shortfalls(own, competition(benchmark, chosen_variants(benchmark, None)))
        if extra := [series.case for series in own if not series.case.official]:
            found.append(f"has problems outside the competition: {list_cases(extra)}")
        notes += [f"Incomplete or unofficial for {suite}: {label} {text}" for text in found]
    if failed_runs(results):
        notes.append(
            f"Incomplete: it leaves out {counted(len(failed_runs(results)), 'failed run')}"
        )
    return notes


def _refuse_mixing(folder: Path, files: Collection[str]) -> None:
    """Files left from another export would pass for part of this one."""
    present = (p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())
    for name in present:
        if name not in files and name.endswith((".txt", ".dat", ".json", ".mat", ".csv")):
            raise ValueError(
                f"{folder} holds {name}, which is not of this export; use another --out"
            )


def _place(out: Path, name: str, owner: Owner, zipped: bool, taken: Collection[Path]) -> Path:
    """The folder or archive of this name, or of a numbered one if that is another's."""
    for copy in itertools.count(1):
        stem = name if copy == 1 else f"{name}-{copy}"
        target = out / (f"{stem}.zip" if zipped else stem)
        if target not in taken and is_free_for(target, owner):
            return target
    raise AssertionError("the count has no end")


def _export_csv(results: Results, out: Path) -> list[Path]:
    """Readers trim the spaces of a cell, so labels that differ only in these get a number."""
    names: dict[str, str] = {}
    for label in sorted(results.algorithms, key=lambda label: label != label.strip()):
        taken = {name.strip() for name in names.values()}
        options = (label if n == 1 else f"{label.strip()} ({n})" for n in itertools.count(1))
        names[label] = next(name for name in options if name.strip() not in taken)
        if names[label] != label:
            warnings.warn(f"the label {label!r} is written as {names[label]!r}", stacklevel=2)
    series = [replace(s, algorithm=names[s.algorithm]) for s in all_series(results)]
    target = out / "runs.csv"
    refuse_loss_of_rows(target, {(s.algorithm, s.case.suite) for s in series})
    tables: dict[Path, Any] = {target: runs_table(series)}
    for name, header, rows in (
        (manifest.LOGS_NAME, LOGS, list(log_rows(series))),
        (manifest.MEASURES_NAME, MEASURES, list(measure_rows(series))),
    ):
        has_ours = is_table_of(out / name, header)
        if rows and (out / name).exists() and not has_ours:
            raise ValueError(f"{out / name} is no export of cecbench's, and would be lost")
        if rows or has_ours:  # an earlier export's must not pass for this one's
            tables[out / name] = header, rows
    with staging(out) as stage:
        for path, table in tables.items():
            write_csv(stage / path.name, *table)
        if text := manifest.suites_text({s.case.suite for s in series}):
            (stage / manifest.SUITES_NAME).write_text(text, encoding="utf-8")
    return list(tables)


def _write(files: Mapping[str, str | bytes], target: Path, zipped: bool) -> None:
    if zipped:
        with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, text in files.items():
                archive.writestr(name, text)
        return
    for name, text in files.items():
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        (target / name).write_bytes(text.encode() if isinstance(text, str) else text)


def export(results: Results, form: str, out: Path, *, zipped: bool = False) -> list[Path]:
    """Write the results below `out`, all or none, and give the folders, archives or file made."""
    refuse_other_problems(all_series(results))
    if form == "csv":
        return _export_csv(results, out)
    writers: dict[str, Callable[[Sequence[Series], str], Files]] = {"cec": submission, "ioh": logs}
    made: list[Path] = []
    with staging(out) as stage:
        for folder, algorithm, own in _folders(results):
            files = dict(writers[form](own, algorithm))
            target = _place(out, folder, (own[0].algorithm, own[0].case.suite), zipped, made)
            _refuse_mixing(target, files)
            _write(files, stage / target.name, zipped)
            made.append(target)
    return made
