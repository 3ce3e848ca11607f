"""Read the result files of one suite, an algorithm at a time."""

import contextlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cecbench.common import counted, spans
from cecbench.exports import REPORT_INVENTORY, manifest
from cecbench.readers._1_paths_to_files import MAX_TABLE, File
from cecbench.readers._2_files_to_parts import Part, parts_of
from cecbench.readers._2_names_to_problems import Name, is_aside, settle_order, split_extension
from cecbench.readers._3_files_to_algorithms import Named, algorithms
from cecbench.readers._4_text_to_cells import Line
from cecbench.readers._5_cells_to_grid import grid_of
from cecbench.readers._5_cells_to_table import Table
from cecbench.readers._6_cells_to_digits import digits_in, with_all_runs
from cecbench.readers._6_grid_to_series import COLUMNS, ROWS, Reading, series_of
from cecbench.readers._6_log_to_series import log_in
from cecbench.readers._6_named_to_series import Found, series_in, suites_in
from cecbench.readers._6_table_to_series import NoTable, functions_of
from cecbench.readers._7_missing_values import without_missing
from cecbench.readers._7_values_to_errors import VALUES, as_errors, holds_values
from cecbench.readers._headings import ERROR, VALUE
from cecbench.readers._numbering import check_numbering, renumbering
from cecbench.results import Series, label_names
from cecbench.suites import BUILT_IN, Benchmark, Case


@dataclass(frozen=True)
class Hints:
    """The user's answers to what files may leave open."""

    order: str | None
    orientation: str | None
    contents: str | None
    variant: str | None
    numbering: str | None = None


def manifests(files: Sequence[File]) -> dict[tuple[str, ...], manifest.Manifest]:
    """The manifests among some files, by their folder."""
    return {
        f.folders: manifest.parse(f.read(MAX_TABLE), f.where)
        for f in files
        if f.name == manifest.NAME
    }


def stated_suites(files: Sequence[File]) -> set[str]:
    """The suites that CSV files among these name in a column."""
    suites = set()
    for file in files:
        part = Part(file, "csv", 0, limit=MAX_TABLE)
        with contextlib.suppress(ValueError):  # it is told when the file is read
            head = part.header() if split_extension(file.name)[1] == "csv" else None
            if head and head.has("suite") and (table := part.table()):
                suites |= suites_in(table)
    return suites & set(BUILT_IN)


def _of_reports(files: Sequence[File]) -> set[tuple[str, ...]]:
    """The paths of files that a report wrote. Only a source's own summary is wanted of them."""
    return {
        (*file.folders, *name.split("/"))
        for file in files
        if file.name == REPORT_INVENTORY
        for name in file.read().decode(errors="replace").splitlines()
        if len(file.folders) > 1 or name != "summary.csv"
    }


def _by_names(table: Table | None, name: Name) -> Table | None:
    """The table, unless it is a matrix of one problem's runs that merely has a header."""
    if table is None or not (name.number or table.has("function")):
        return None
    is_matrix = any(h.run is not None for h in table.headings)
    return None if is_matrix and not (table.has("function") or table.has("algorithm")) else table


def _described(series: Series, values: bool) -> Series:
    """The series as errors, with how it was read."""
    shape = f"statistics ({', '.join(series.stated)})"
    if series.runs:
        n, runs = len(series.errors), counted(series.runs, "run")
        shape = f"{n} checkpoints by {runs}" if n > 1 else f"the ends of {runs}"
    how = [shape, "function values" if values else "errors", series.reading]
    if not series.runs and series.digit_counts is not None:
        how = [f"the evaluations to each digit of {counted(series.digit_counts.shape[1], 'run')}"]
    series = replace(series, reading=", ".join(filter(None, how)))
    return as_errors(series) if values else series


def _of_problem(lines: list[Line], where: str, reading: Reading) -> Series:
    """What a file without named columns holds of one problem."""
    if digits := digits_in(lines, where, reading):
        return digits
    grid = grid_of(lines, where)
    return log_in(grid, reading) or series_of(grid, reading)


class Reader:
    """Collects files by algorithm with `add`, then reads them with `series`."""

    def __init__(
        self, benchmark: Benchmark, hints: Hints, warnings: list[str], skipped: list[str]
    ) -> None:
        self._benchmark, self._hints, self._warn, self._skipped = (
            benchmark,
            hints,
            warnings.append,
            skipped,
        )
        self._named: defaultdict[str, list[Named]] = defaultdict(list)
        self._parts: dict[File, Part] = {}
        self._labels: set[str] = set()
        self._demanded: set[File] = set()
        self._exported: list[Series] = []

    def _skip(self, file: File, reason: str) -> None:
        if file in self._demanded:
            raise ValueError(f"{file.where}: {reason}")
        self._skipped.append(f"{file.where}: {reason}")

    def add(
        self, files: Sequence[File], label: str | None, *, single: bool, demanded: bool
    ) -> None:
        """Take the files of one source. A demanded file that is no result is an error."""
        self._demanded.update(files if demanded else ())
        notes, reported = manifests(files), _of_reports(files)
        named: list[Named] = []
        for file in files:
            note = notes.get(file.folders)
            if note and file.name in note.files:
                if note.suite == self._benchmark.name:
                    self._exported.append(self._read_exported(file, label or note.algorithm, note))
                else:
                    self._skip(file, f"it is of {note.suite}")
            elif (*file.folders, file.name) in reported:
                self._skip(file, "it is part of a report")
            elif file.name not in (manifest.NAME, *(note.extras if note else ())):
                for part, name in parts_of(file, self._benchmark, self._skip):
                    self._parts[part.file] = part
                    named.append((part.file, name))
        prefixes = {name.prefix for _, name in named}
        aside = {prefix for prefix in prefixes if is_aside(prefix, prefixes)}
        for file in (file for file, name in named if name.prefix in aside):
            self._skip(file, "by its name, it holds something other than results")
        named = [(file, name) for file, name in named if name.prefix not in aside]
        self._labels.update([label] if label else ())
        groups = {label: named} if label else algorithms(named, single)
        for algorithm, group in groups.items():
            self._named[algorithm] += group

    def _read_exported(self, file: File, algorithm: str, note: manifest.Manifest) -> Series:
        entry, by_rows = note.files[file.name], self._benchmark.rules.layout == "mean and median"
        case = Case(note.suite, entry.dim, entry.variant, entry.number)
        reading = Reading(
            algorithm, case, entry.budget, ROWS if by_rows else COLUMNS, self._warn, True
        )
        part = Part(file, split_extension(file.name)[1] or "txt", 0)
        series = _of_problem(part.lines, file.where, reading)
        if entry.runs:
            series = with_all_runs(series, entry.runs)
        if entry.successes and len(entry.successes) == series.runs:
            series = replace(
                series, successes=np.array([n or np.inf for n in entry.successes], float)
            )
        return _described(series, by_rows)

    def _variant(self, file: File, name: Name) -> str:
        variant = name.variant or self._hints.variant
        if variant is None and (variant := self._benchmark.variants[0]):
            self._warn(
                f"{file.where}: its name gives no variant, so {variant} was assumed; --variants "
                "with one variant settles it"
            )
        return variant or ""

    def _read(self, file: File, name: Name) -> list[Found]:
        """What a file holds. A series has no label yet, unless the file gives one."""
        part = replace(self._parts[file])  # a copy, which takes its cells along when it goes
        table = _by_names(part.table(), name)
        variant = "" if table and table.has("variant") else self._variant(file, name)
        dim = self._benchmark.dim_meant(name.number or 0, name.dim)
        reading = Reading(
            "",
            Case(self._benchmark.name, dim, variant, name.number or 1),
            self._benchmark.rules.budget(dim),
            self._hints.orientation,
            self._warn,
            statistic=name.statistic,
            numbering=self._hints.numbering,
        )
        # Headings such as "Digit 1" would be taken for algorithms.
        may_count = self._benchmark.rules.digits and name.number
        vague = may_count and table and table.is_vague and not table.has("function")
        if vague and (digits := digits_in(part.lines, file.where, reading)):
            return [Found(digits)]
        if table:
            if not (found := list(series_in(table, reading))):
                self._skip(file, f"it holds no errors or values of {self._benchmark.name}")
            if not all(f.series.algorithm.isascii() for f in found) and not part.is_unicode:
                self._warn(f"{file.where}: it is not UTF-8, so its labels may have wrong letters")
            return found
        if name.number is not None:
            return [Found(_of_problem(part.lines, file.where, reading))]
        try:
            return list(map(Found, functions_of(grid_of(part.lines, file.where), reading)))
        except NoTable as error:
            self._skip(file, str(error).removeprefix(f"{file.where}: "))
            return []

    def _numbers(self, group: Sequence[Named]) -> dict[int, int]:
        """The program's number for each in one algorithm's names, where those may differ."""
        files = {name.number: file for file, name in group if name.number}
        if not files or not self._benchmark.rules.renumbers:
            return {}
        where = files[max(files)].where
        return renumbering(files, self._benchmark, self._hints.numbering, where, self._warn)

    def _group(self, label: str, group: Sequence[Named]) -> Iterator[Found]:
        """The series of some files. One with a loose name gives way to one with a regular name."""
        example = next((f.where for f, n in group if n.swapped() != n), "")
        names = settle_order([n for _, n in group], self._benchmark, self._hints.order, example)
        numbers = self._numbers([(file, n) for (file, _), n in zip(group, names, strict=True)])
        how = f"numbered {spans(numbers)} as in the report" * any(
            k != v for k, v in numbers.items()
        )
        read = [
            (name.loose, Found(replace(series, reading=how * bool(name.number)), contents))
            for (file, _), name in zip(group, names, strict=True)
            for series, contents in self._read(
                file, replace(name, number=numbers.get(name.number or 0, name.number))
            )
        ]
        stated = {found.series.algorithm for _, found in read} - {""}
        labels = label_names(stated, label if label in self._labels else None) | {"": label}
        if self._benchmark.rules.milestones and stated == {n.prefix for n in names if n.number}:
            labels |= dict.fromkeys(
                stated if len(stated) == 1 else (), label
            )  # a table of the logs
        regular = {
            (labels[found.series.algorithm], found.series.case): found.series
            for loose, found in read
            if not loose
        }
        for loose, (series, contents) in read:
            algorithm = labels[series.algorithm]
            other = regular.get((algorithm, series.case)) if loose else None
            if other and bool(other.runs) == bool(series.runs):
                if not (series.milestones and np.array_equal(series.finals, other.finals)):
                    self._warn(f"{series.source}: its {series.case} is left out for {other.source}")
            elif kept := without_missing(replace(series, algorithm=algorithm), self._warn):
                yield Found(kept, contents)

    def series(self) -> Iterator[Series]:
        """All that the files hold, as errors."""
        yield from self._exported
        alike: defaultdict[tuple[str, str], list[Series]] = defaultdict(list)
        for label, group in self._named.items():
            for series, contents in self._group(label, group):
                alike[series.algorithm, contents].append(series)
        for (_, contents), found in alike.items():
            check_numbering(found, self._warn)
            hint = self._hints.contents or (VALUES if contents == VALUE else None)
            values = contents != ERROR and holds_values(found, hint, self._warn)
            yield from (_described(series, values) for series in found)
