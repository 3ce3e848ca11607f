"""Read the result files of one suite, an algorithm at a time."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from cecbench.common import budget_at, counted, spans
from cecbench.exports import manifest
from cecbench.readers import _own_files
from cecbench.readers._budgets import with_budgets_judged
from cecbench.readers._copies import Read, without_copied_folders, without_copies
from cecbench.readers._cross_checks import (
    check_are_runs,
    check_dimension,
    check_third_numbers,
    check_title,
)
from cecbench.readers._options import Hints
from cecbench.readers.cells._document import Document
from cecbench.readers.cells._text import Line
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
from cecbench.readers.forms._statements import budget_in_title, has_iterations
from cecbench.readers.forms._values import as_errors, holds_values
from cecbench.results import ASSUMED, UNSTATED, Series, label_names
from cecbench.suites import Case, SuiteSpec

#: The label of runs that have none.
UNNAMED = "mine"


def _changed(found: Found, **changes: Any) -> Found:
    return found._replace(series=replace(found.series, **changes))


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
        hints = replace(hints, meaning=hints.meaning.for_suite(benchmark))
        self._benchmark, self._hints = benchmark, hints
        #: The source of each file, and the sources from which something has been read.
        self._origins: dict[str, str] = {}
        self.fruitful: set[str] = set()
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

    def add_frame(self, lines: list[Line], label: str | None, origin: str) -> None:
        """Take a frame, which is a table with named columns."""
        file = File(origin, (), origin, 0, bytes)
        document = replace(self._chooser.document(file, ""), sheet=lines, is_frame=True)
        self._documents[file], self._origins[origin] = document, origin
        self._demanded.add(file)
        self._labels |= {label} if label else set()
        self._named[label or UNNAMED].append((file, Name("", None, 0, True, is_given=True)))

    def add(self, files: Sequence[File], label: str | None, origin: str, *, single: bool) -> None:
        """Take the files of one source, which may be a single file."""
        self._demanded.update(files if single else ())
        own, foreign = _own_files.OwnFiles(files), []
        for file in files:
            if self._hints.skip and is_skipped(
                file.where.replace(" > ", "/") if single else file.path, self._hints.skip
            ):
                self._skipped.append(f"{file.where}: --skip names it")
            elif note := own.manifest_of(file):
                self._origins[file.where] = origin
                self._add_exported(own, file, label, note)
            elif own.is_of_report(file):
                self._skip(file, "it is part of a report")
            elif not own.is_extra(file):
                foreign.append(file)
        named = self._results_among(foreign, single)
        self._origins |= {file.where: origin for file, _ in named}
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
        self.fruitful.add(self._origins[file.where])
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

    def _reading(self, document: Document, name: Name, variant: str) -> Reading:
        in_title, said = budget_in_title(document.top), self._hints.budget
        variable = document.variable
        is_curve = bool(variable and re.search("curve|conv|hist", variable.name, re.IGNORECASE))
        return Reading(
            "",
            Case(self._benchmark.name, name.dim, variant, name.number or 1),
            0,
            self._hints.orientation,
            self._warn,
            statistic="mean" if variable and variable.role == "mean" else name.statistic,
            numbering=self._hints.numbering,
            stated_budget=lambda dim: in_title(dim) or (budget_at(said, dim) if said else 0),
            called="" if name.is_given else document.tab or name.prefix,
            is_one_run=name.run is not None or is_curve,
            is_demanded=document.file in self._demanded,
            is_vouched_for=self._hints.contents is not None,
            stated_dim=self._hints.dim,
            budget_is=UNSTATED if has_iterations(document.title) else ASSUMED,
        ).on(name.number or 0, name.dim)

    def _read(self, file: File, name: Name) -> list[Found]:
        document = self._documents.pop(file)  # which takes its cells along when it goes
        table = named_table(document, name)
        if document.is_frame and not table:
            titles = ", ".join(document.table.titles[:20] if document.table else ())
            raise ValueError(
                f"{file.where}: no column gives the function; its columns are {titles}"
            )
        if not (has_dim := bool(table and table.has("dim"))):
            if not (name.dim or self._hints.dim or self._benchmark.fixes_dims):
                way = "a column 'dim'" if document.is_frame else "{dim} to the pattern"
                raise ValueError(f"{file.where}: it gives no dimension; add {way}, or give --dim")
            is_borne_out = file.folders in self._borne_out
            check_dimension(file, name, self._benchmark, self._warn if is_borne_out else None)
        check_title(document, table, name, self._benchmark, self._warn)
        variant = "" if table and table.has("variant") else self._variant(file, name)
        reading = self._reading(document, name, variant)
        if name.number and name.is_given and not name.fits(self._benchmark) and not has_dim:
            raise ValueError(
                f"{file.where}: {self._benchmark.name} has no {reading.case}; check the pattern"
            )
        try:
            if partner := self._partners.get(file):
                found = results_of_two(document, self._documents.pop(partner), name, reading)
            else:
                found = results_of(document, name, reading)
        except NoTable as error:
            self._skip(file, str(error).removeprefix(f"{file.where}: "))
            return []
        self.fruitful.add(origin := self._origins[file.where])
        said = document.said
        return [_changed(each, origin=origin)._replace(said=said) for each in found]

    def _numbers(self, group: Sequence[Named]) -> dict[int, int]:
        """The program's number for each in one algorithm's names, where those may differ."""
        files = {name.number: file for file, name in group if name.number}
        if not files or not (self._benchmark.rules.renumbers or self._hints.numbering):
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
            yield from ((name, _changed(each, reading=how)) for each in self._read(file, own))

    def _labelled(self, label: str, read: Sequence[Read]) -> list[Read]:
        stated = {found.series.algorithm for _, found in read} - {""}
        labels = label_names(stated, label if label in self._labels else None) | {"": label}
        prefixes = {name.prefix for name, _ in read if name.number}
        if self._benchmark.rules.milestones and stated == prefixes and len(stated) == 1:
            labels[stated.pop()] = label  # a table of the logs beside it
        return [(name, _changed(f, algorithm=labels[f.series.algorithm])) for name, f in read]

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
            joined = pooled([found.series for _, found in own], self._warn)
            yield name, Found(joined, first.contents, first.said, first.line * (len(own) == 1))

    def _group(self, label: str, group: Sequence[Named]) -> Iterator[Read]:
        """The series of some files. One with a loose name gives way to one with a regular name."""
        read = list(self._with_runs_joined(self._labelled(label, list(self._read_all(group)))))
        read = without_copies(read, self._skipped)
        regular = {(f.series.algorithm, f.series.case): f.series for n, f in read if not n.loose}
        for name, found in read:
            series = found.series
            other = regular.get((series.algorithm, series.case)) if name.loose else None
            if not other or bool(other.runs) != bool(series.runs):
                yield name, found
            elif not (series.milestones and np.array_equal(series.finals, other.finals)):
                self._warn(f"{series.source}: its {series.case} is left out for {other.source}")

    def _complete(self, own: Sequence[Found]) -> Iterator[Found]:
        """One algorithm's series, with their budgets judged and without what is missing."""
        said = self._hints.budget
        for found, series in zip(own, with_budgets_judged([f.series for f in own]), strict=True):
            if said and series.budget != budget_at(said, series.case.dim):
                self._warn(
                    f"{series.source}: it states a budget of {series.budget} itself, so --budget "
                    "is not for it"
                )
            if kept := without_missing(series, self._warn):
                yield found._replace(series=kept)

    def series(self) -> Iterator[Series]:
        """All that the files hold, as errors."""
        yield from self._exported
        by_label: defaultdict[str, list[Read]] = defaultdict(list)
        for label, group in self._named.items():
            for name, found in self._group(label, group):
                by_label[found.series.algorithm].append((name, found))
        alike: defaultdict[tuple[str, ...], list[Found]] = defaultdict(list)
        for own in without_copied_folders(by_label, self._labels, self._skipped):
            for found in self._complete(own):
                alike[found.series.algorithm, found.contents, found.said].append(found)
        for files in alike.values():
            every = [found.series for found in files]
            check_numbering(every, self._hints.numbering is not None, self._warn)
            check_are_runs(every, self._hints.orientation)
            values = holds_values(files, self._hints.contents, self._warn)
            yield from (_described(series, values) for series in every)
