"""Read the result files of one suite, an algorithm at a time."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from cecbench.common import counted, spans
from cecbench.exports import manifest
from cecbench.readers import _own_files
from cecbench.readers._cross_checks import (
    check_are_runs,
    check_dimension,
    check_third_numbers,
    check_title,
)
from cecbench.readers._options import Hints
from cecbench.readers.cells._document import Document
from cecbench.readers.cells._headings import ERROR, VALUE
from cecbench.readers.finding._algorithms import Named, algorithms, copies
from cecbench.readers.finding._choosing import Chooser
from cecbench.readers.finding._constrained import VIOLATIONS, partners
from cecbench.readers.finding._files import File
from cecbench.readers.finding._names import (
    Name,
    dims_of_folder,
    is_aside,
    settle_order,
    year_in,
)
from cecbench.readers.finding._patterns import is_skipped
from cecbench.readers.forms._choice import named_table, results_of, results_of_two
from cecbench.readers.forms._functions import NoTable
from cecbench.readers.forms._missing import without_missing
from cecbench.readers.forms._named import Found
from cecbench.readers.forms._numbering import check_numbering, renumbering
from cecbench.readers.forms._pooling import pooled
from cecbench.readers.forms._reading import Reading
from cecbench.readers.forms._statements import budget_in_title
from cecbench.readers.forms._values import VALUES, as_errors, holds_values
from cecbench.results import Series, label_names
from cecbench.suites import Case, SuiteSpec

#: A series, with the name of its file.
Read = tuple[Name, Found]


def _described(series: Series, values: bool) -> Series:
    """The series as errors, with how it was read."""
    shape = f"statistics ({', '.join(series.stated)})"
    if series.runs:
        n, runs = len(series.errors), counted(series.runs, "run")
        shape = f"{n} checkpoints by {runs}" if n > 1 else f"the ends of {runs}"
    how = [
        shape,
        "function values" if values or series.case.spec.f_opt is None else "errors",
        series.reading,
    ]
    if not series.runs and series.digit_counts is not None:
        how = [f"the evaluations to each digit of {counted(series.digit_counts.shape[1], 'run')}"]
    series = replace(series, reading=", ".join(filter(None, how)))
    return as_errors(series) if values else series


class Reader:
    """Collects files by algorithm with `add`, then reads them with `series`."""

    def __init__(
        self, benchmark: SuiteSpec, hints: Hints, warnings: list[str], skipped: list[str]
    ) -> None:
        self._benchmark, self._hints = benchmark, hints
        self._warn, self._skipped = warnings.append, skipped
        self._chooser = Chooser(benchmark, hints, self._skip)
        self._named: defaultdict[str, list[Named]] = defaultdict(list)
        self._documents: dict[File, Document] = {}
        self._partners: dict[File, File] = {}
        self._labels: set[str] = set()
        self._demanded: set[File] = set()
        self._exported: list[Series] = []
        #: The folders that state a dimension which some of their files have.
        self._borne_out: set[tuple[str, ...]] = set()

    def _skip(self, file: File, reason: str) -> None:
        if file in self._demanded:
            raise ValueError(f"{file.where}: {reason}")
        self._skipped.append(f"{file.where}: {reason}")

    def _without(self, named: Sequence[Named], unwanted: set[File], reason: str) -> list[Named]:
        for file in (file for file, _ in named if file in unwanted):
            self._skip(file, reason)
            del self._documents[file]
        return [(file, name) for file, name in named if file not in unwanted]

    def _of_other_years(self, named: Sequence[Named], single: bool) -> set[File]:
        """Files that name another CEC, beside some that name this one. Alone they get a warning."""
        years = {
            file: year_in(file.name if single else file.path)
            for file, name in named
            if not name.is_given
        }
        own = {self._benchmark.year, year_in(self._benchmark.archive)} - {None}
        others = [file for file, year in years.items() if year and year not in own]
        if own & set(years.values()):
            return set(others)
        for file in others[:1]:
            self._warn(
                f"{file.where}: its path names CEC {years[file]}, but it was read as "
                f"{self._benchmark.name}"
            )
        return set()

    def _results_among(self, files: Sequence[File], single: bool) -> list[Named]:
        named: list[Named] = []
        for file in files:
            for document, name in self._chooser.results_in(file):
                self._documents[document.file] = document
                named.append((document.file, name))
                if name.dim in dims_of_folder(file.folders, self._benchmark)[1]:
                    self._borne_out.add(file.folders)
        check_third_numbers(named, self._benchmark, self._warn)
        prefixes = {name.prefix for _, name in named if not name.is_given}
        aside = {prefix for prefix in prefixes if is_aside(prefix, prefixes)}
        unwanted = {file for file, name in named if name.prefix in aside}
        named = self._without(named, unwanted, "by its name, it holds something other than results")
        of_other_years = self._of_other_years(named, single)
        named = self._without(named, of_other_years, "its path names another suite")
        whole = [file for file, _ in named if self._documents[file].sheet is None]
        return self._without(named, copies(whole), "it is a copy of another file")

    def add(
        self, files: Sequence[File], label: str | None, *, single: bool, demanded: bool
    ) -> None:
        """Take the files of one source. A demanded file that is no result is an error."""
        self._demanded.update(files if demanded else ())
        own, foreign = _own_files.OwnFiles(files), []
        for file in files:
            if self._hints.skip and is_skipped(
                file.where.replace(" > ", "/") if single else file.path, self._hints.skip
            ):
                self._skipped.append(f"{file.where}: --skip names it")
            elif note := own.manifest_of(file):
                self._add_exported(own, file, label, note)
            elif own.is_of_report(file):
                self._skip(file, "it is part of a report")
            elif not own.is_extra(file):
                foreign.append(file)
        named = self._results_among(foreign, single)
        self._partners |= partners(named)
        named = [(file, name) for file, name in named if name.part != VIOLATIONS]
        for algorithm, group in self._groups(named, label, single).items():
            self._named[algorithm] += group

    def _groups(
        self, named: list[Named], label: str | None, single: bool
    ) -> dict[str, list[Named]]:
        """The files of each algorithm: as a pattern says, as the user has labelled, or as found."""
        given = dict.fromkeys(name.prefix for _, name in named if name.is_given and name.prefix)
        if given:
            labels = label_names(given, label)
            return {
                labels[prefix]: [each for each in named if each[1].prefix == prefix]
                for prefix in given
            }
        if label:
            self._labels.add(label)
            return {label: named}
        return algorithms(named, single)

    def _add_exported(
        self, own: _own_files.OwnFiles, file: File, label: str | None, note: manifest.Manifest
    ) -> None:
        if note.suite != self._benchmark.name:
            self._skip(file, f"it is of {note.suite}")
            return
        series, are_values = _own_files.read_exported(
            file, own.partner_of(file), note, self._benchmark, self._warn
        )
        self._exported.append(
            _described(replace(series, algorithm=label or note.algorithm), are_values)
        )

    def _variant(self, file: File, name: Name) -> str:
        variant = name.variant or self._hints.variant
        if variant is None and (variant := self._benchmark.variants[0]):
            raise ValueError(
                f"{file.where}: cannot tell its variant, since its name gives none. Give one, as "
                f"in --variants {variant} or variant={variant!r}"
            )
        return self._benchmark.variant(variant or None) or ""

    def _read(self, file: File, name: Name) -> list[Found]:
        document = self._documents.pop(file)  # which takes its cells along when it goes
        table = named_table(document, name)
        if not (table and table.has("dim")):
            is_borne_out = file.folders in self._borne_out
            check_dimension(file, name, self._benchmark, self._warn if is_borne_out else None)
        check_title(document, table, name, self._benchmark, self._warn)
        variant = "" if table and table.has("variant") else self._variant(file, name)
        reading = Reading(
            "",
            Case(self._benchmark.name, name.dim, variant, name.number or 1),
            0,
            self._hints.orientation,
            self._warn,
            statistic=name.statistic,
            numbering=self._hints.numbering,
            stated_budget=budget_in_title(document.top),
            called="" if name.is_given else document.tab or name.prefix,
            is_one_run=name.run is not None,
            is_demanded=file in self._demanded,
            is_vouched_for=self._hints.contents is not None,
        )
        reading = reading.on(name.number or 0, name.dim)
        if (
            name.number
            and name.is_given
            and not name.fits(self._benchmark)
            and not (table and table.has("dim"))
        ):
            raise ValueError(
                f"{file.where}: {self._benchmark.name} has no {reading.case}; check the pattern"
            )
        if partner := self._partners.get(file):
            return results_of_two(document, self._documents.pop(partner), name, reading)
        try:
            return results_of(document, name, reading)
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

    def _read_all(self, group: Sequence[Named]) -> Iterator[Read]:
        """Each file, once the whole set has settled how its name is meant."""
        example = next((f.where for f, n in group if n.swapped() != n), "")
        names = settle_order([n for _, n in group], self._benchmark, self._hints.order, example)
        group = [(file, name) for (file, _), name in zip(group, names, strict=True)]
        numbers = self._numbers(group)
        is_renumbered = any(ours != theirs for theirs, ours in numbers.items())
        for file, name in group:
            how = (
                f"numbered {spans(numbers)} as in the report"
                if is_renumbered and name.number
                else ""
            )
            own = replace(name, number=numbers.get(name.number or 0, name.number))
            yield from ((name, Found(replace(s, reading=how), c)) for s, c in self._read(file, own))

    def _labelled(self, label: str, read: Sequence[Read]) -> list[Read]:
        stated = {found.series.algorithm for _, found in read} - {""}
        labels = label_names(stated, label if label in self._labels else None) | {"": label}
        prefixes = {name.prefix for name, _ in read if name.number}
        if self._benchmark.rules.milestones and stated == prefixes and len(stated) == 1:
            labels[stated.pop()] = label  # a table of the logs beside it
        return [
            (name, Found(replace(s, algorithm=labels[s.algorithm]), c)) for name, (s, c) in read
        ]

    def _with_runs_joined(self, read: Sequence[Read]) -> Iterator[Read]:
        """Files of one run each become one series."""
        apart = defaultdict(list)
        for name, found in read:
            if found.series.runs == 1 and (name.run is not None or name.is_given):
                apart[found.series.algorithm, found.series.case].append((name, found))
            else:
                yield name, found
        for own in apart.values():
            own.sort(key=lambda each: each[0].run or 0)
            for (name, one), (other_name, other) in itertools.pairwise(own):
                if name.run is not None and name.run == other_name.run:
                    raise ValueError(
                        f"two files for run {name.run} of {one.series.case}: {one.series.source} "
                        f"and {other.series.source}. Leave one out with --skip"
                    )
            name, first = own[0]
            yield (
                name,
                Found(pooled([found.series for _, found in own], self._warn), first.contents),
            )

    def _group(self, label: str, group: Sequence[Named]) -> Iterator[Found]:
        """The series of some files. One with a loose name gives way to one with a regular name."""
        read = list(self._with_runs_joined(self._labelled(label, list(self._read_all(group)))))
        regular = {(s.algorithm, s.case): s for name, (s, _) in read if not name.loose}
        for name, (series, contents) in read:
            other = regular.get((series.algorithm, series.case)) if name.loose else None
            if other and bool(other.runs) == bool(series.runs):
                if not (series.milestones and np.array_equal(series.finals, other.finals)):
                    self._warn(f"{series.source}: its {series.case} is left out for {other.source}")
            elif kept := without_missing(series, self._warn):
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
            check_are_runs(found, self._hints.orientation)
            hint = self._hints.contents or (VALUES if contents == VALUE else None)
            values = contents != ERROR and holds_values(found, hint)
            yield from (_described(series, values) for series in found)
