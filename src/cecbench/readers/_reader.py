"""Read the result files of one suite, an algorithm at a time."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cecbench.exports import manifest
from cecbench.readers._1_paths_to_files import File
from cecbench.readers._2_names_to_problems import Name, parse, settle_order, split_extension
from cecbench.readers._3_files_to_algorithms import Named, algorithms
from cecbench.readers._4_workbooks_to_cells import grid, sheets_of
from cecbench.readers._5_cells_to_grid import Grid, grid_of
from cecbench.readers._6_grid_to_series import COLUMNS, ROWS, Reading, series_of
from cecbench.readers._6_table_to_series import NoTable, table_of
from cecbench.readers._7_values_to_errors import as_errors, check_numbering, holds_values
from cecbench.results import Series
from cecbench.suites import Case, Year

_ARCHIVES = (".rar", ".7z", ".tar", ".gz", ".tgz")


@dataclass(frozen=True)
class Hints:
    """The user's answers to what files may leave open."""

    order: str | None
    orientation: str | None
    contents: str | None
    variant: str | None


def manifests(files: Sequence[File]) -> dict[tuple[str, ...], manifest.Manifest]:
    """The manifests among some files, by their folder."""
    return {f.folders: manifest.parse(f.read(), f.where) for f in files if f.name == manifest.NAME}


class Reader:
    """Collects files by algorithm with `add`, then reads them with `series`."""

    def __init__(self, year: Year, hints: Hints, warnings: list[str], skipped: list[str]) -> None:
        self._year, self._hints, self._warn, self._skipped = year, hints, warnings.append, skipped
        self._named: defaultdict[str, list[Named]] = defaultdict(list)
        self._grids: dict[File, Callable[[], Grid]] = {}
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
        notes = manifests(files)
        named: list[Named] = []
        for file in files:
            note = notes.get(file.folders)
            if note and file.name in note.files:
                if note.suite == self._year.name:
                    self._exported.append(self._read_exported(file, label or note.algorithm, note))
                else:
                    self._skip(file, f"it is of {note.suite}")
            elif file.name != manifest.NAME:
                named += self._name(file)
        groups = {label: named} if label else algorithms(named, single)
        for algorithm, group in groups.items():
            self._named[algorithm] += group

    def _name(self, file: File) -> Iterator[Named]:
        """The file with its name; for a workbook of several sheets, each sheet."""
        stem, extension = split_extension(file.name)
        if file.name.startswith((".", "~$")) or extension is None:
            packed = file.name.lower().endswith(_ARCHIVES)
            self._skip(
                file, "only zip archives are read; unpack it" if packed else "not a result file"
            )
            return
        parts: list[tuple[File, list[str], Callable[[], Grid]]]
        parts = [(file, [stem], partial(grid, file, extension, self._year.rules.runs))]
        if extension == "xlsx":
            try:
                sheets = list(sheets_of(file.read(), file.where))
            except ValueError:
                if parse(stem, self._year):
                    raise
                sheets = []
            parts = [] if sheets else [(file, [stem], partial(grid_of, [], file.where))]
            for title, lines in sheets:
                sheet = file if len(sheets) == 1 else replace(file, where=f"{file.where} > {title}")
                stems = [stem, f"{stem}_{title}"] if len(sheets) == 1 else [f"{stem}_{title}"]
                parts.append((sheet, stems, partial(grid_of, lines, sheet.where)))
        for part, stems, read in parts:
            name = next(filter(None, (parse(each, self._year) for each in stems)), None)
            if name is None:
                self._skip(part, "its name gives no function and dimension")
            elif not (name.fits(self._year) or name.swapped().fits(self._year)):
                self._skip(part, f"its name gives no function and dimension of {self._year.name}")
            else:
                self._grids[part] = read
                codes = [
                    f.strip("()") for f in part.folders if f.strip("()") in self._year.variants
                ]
                yield part, replace(name, variant=name.variant or (codes[-1] if codes else None))

    def _read_exported(self, file: File, algorithm: str, note: manifest.Manifest) -> Series:
        entry, by_rows = note.files[file.name], self._year.rules.layout == "mean and median"
        case = Case(note.suite, entry.dim, entry.variant, entry.number)
        reading = Reading(
            algorithm, case, entry.budget, ROWS if by_rows else COLUMNS, self._warn, True
        )
        series = series_of(grid(file, "txt", 0), reading)
        if entry.successes and len(entry.successes) == series.runs:
            series = replace(
                series, successes=np.array([n or np.inf for n in entry.successes], float)
            )
        return as_errors(series) if by_rows else series

    def _variant(self, file: File, name: Name) -> str:
        variant = name.variant or self._hints.variant
        if variant is None and (variant := self._year.variants[0]):
            self._warn(
                f"{file.where}: its name gives no variant, so {variant} was assumed; --variants "
                "with one variant settles it"
            )
        return variant or ""

    def _read(self, algorithm: str, file: File, name: Name) -> list[Series]:
        case = Case(self._year.name, name.dim, self._variant(file, name), name.number or 1)
        budget = self._year.rules.budget(name.dim)
        reading = Reading(algorithm, case, budget, self._hints.orientation, self._warn)
        if name.number is not None:
            return [series_of(self._grids[file](), reading)]
        try:
            return table_of(self._grids[file](), reading)
        except NoTable as error:
            self._skip(file, str(error).removeprefix(f"{file.where}: "))
            return []

    def series(self) -> Iterator[Series]:
        """All that the files hold, as errors."""
        yield from self._exported
        for algorithm, group in self._named.items():
            if not group:
                continue
            example = next((f.where for f, n in group if n.swapped() != n), "")
            names = settle_order([n for _, n in group], self._year, self._hints.order, example)
            found = [
                s
                for (file, _), name in zip(group, names, strict=True)
                for s in self._read(algorithm, file, name)
            ]
            check_numbering(found, self._warn)
            values = holds_values(found, self._hints.contents, self._warn)
            yield from map(as_errors, found) if values else found
