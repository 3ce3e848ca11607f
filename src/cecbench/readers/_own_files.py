"""The files that cecbench itself has written: exports and reports."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from cecbench.common import Array
from cecbench.exports import REPORT_INVENTORY, manifest
from cecbench.readers.cells._document import Document
from cecbench.readers.cells._headings import Vocabulary
from cecbench.readers.finding._constrained import COSTS, missing_partner
from cecbench.readers.finding._files import MAX_TABLE, File
from cecbench.readers.finding._names import split_extension
from cecbench.readers.forms._choice import of_problem
from cecbench.readers.forms._constrained import of_two_files
from cecbench.readers.forms._digits import with_all_runs
from cecbench.readers.forms._reading import COLUMNS, ROWS, Reading
from cecbench.readers.forms._statements import suite_cells
from cecbench.readers.forms._values import as_errors
from cecbench.results import LOGS, MEASURES, Series
from cecbench.suites import BUILT_IN, Case, SuiteSpec, offered

#: A header lies within so many first bytes.
_HEADER_BYTES = 4096


class OwnFiles:
    """What cecbench's notes among some files say of the others."""

    def __init__(self, files: Sequence[File]) -> None:
        self._files, self._by_place = files, {(file.folders, file.name): file for file in files}
        self._manifests = {
            f.folders: manifest.parse(f.read(MAX_TABLE), f.where)
            for f in files
            if f.name == manifest.NAME
        }
        # Of a report, only the summary is wanted, and only if that report is the source itself.
        self._reported = {
            (*file.folders, *name.split("/"))
            for file in files
            if file.name == REPORT_INVENTORY
            for name in file.read().decode(errors="replace").splitlines()
            if len(file.folders) > 1 or name != "summary.csv"
        }

    def manifest_of(self, file: File) -> manifest.Manifest | None:
        """The manifest that describes an exported file."""
        note = self._manifests.get(file.folders)
        return note if note and file.name in note.files else None

    def partner_of(self, file: File) -> File | None:
        """The file of violations beside one of costs."""
        return self._by_place.get((file.folders, manifest.violations_name(file.name)))

    def is_of_report(self, file: File) -> bool:
        """Whether a report wrote it."""
        return (*file.folders, file.name) in self._reported

    def is_extra(self, file: File) -> bool:
        """Whether it belongs to an export, but holds no results of its own."""
        if header := {manifest.LOGS_NAME: LOGS, manifest.MEASURES_NAME: MEASURES}.get(file.name):
            return file.content().startswith(",".join(header).encode())
        note = self._manifests.get(file.folders)
        return file.name in (manifest.NAME, manifest.SUITES_NAME, *(note.extras if note else ()))

    def suites(self) -> list[str]:
        """The suites of the exports. The name of a defined one leads to its description."""
        notes = (file for file in self._files if file.name == manifest.SUITES_NAME)
        described = (manifest.parse_suites(file.read(MAX_TABLE), file.where) for file in notes)
        return [note.suite for note in self._manifests.values()] + [
            n for each in described for n in each.values()
        ]


def suites_in_columns(files: Sequence[File]) -> set[str]:
    """The suites of cecbench's that CSV files name in a column."""
    cells, known = set(), (*BUILT_IN, *offered())
    for file in (file for file in files if split_extension(file.name)[1] == "csv"):
        with contextlib.suppress(ValueError):  # it is told when the file is read
            content = file.read(MAX_TABLE).replace(b"\0", b"").lower()
            if b"suite" in content[:_HEADER_BYTES] or b"benchmark" in content[:_HEADER_BYTES]:
                document = Document(file, "csv", Vocabulary({}), limit=MAX_TABLE)
                names_several = sum(name.encode() in content for name in known) > 1
                table = document.table if names_several else document.header()
                cells |= suite_cells(table) if table else set()
    return {cell.lower() for cell in cells if cell.lower() in known}


def _with_parts(series: Series, parts: Array) -> Series:
    """The series with the last rows that a manifest keeps, unless its file has been edited."""
    own = np.array([series.violations, series.unmasked], float)
    last = own[:, -parts.shape[1] :] if own.ndim == parts.ndim == 3 else own
    if last.shape != parts.shape or ((parts[0] > 0) != (last[0] != 0)).any():
        return series
    last[:] = parts
    return replace(series, violations=own[0], unmasked=own[1])


def read_exported(
    file: File,
    partner: File | None,
    note: manifest.Manifest,
    suite: SuiteSpec,
    warn: Callable[[str], None],
) -> tuple[Series, bool]:
    """An exported file's series, and whether it holds function values."""
    entry, by_rows = note.files[file.name], suite.rules.layout == "mean and median"
    case = Case(note.suite, entry.dim, entry.variant, entry.number)
    reading = Reading("", case, entry.budget, ROWS if by_rows else COLUMNS, warn, certain=True)
    document = Document(file, split_extension(file.name)[1] or "txt", Vocabulary({}))
    if suite.rules.layout != "costs and violations":
        series = of_problem(document, reading)
    elif partner is None:
        raise missing_partner(COSTS, file)
    else:
        violations = replace(document, file=partner).grid()
        series = as_errors(of_two_files(document.grid(), violations, reading))
    if entry.parts:
        series = _with_parts(series, np.array(entry.parts, float))
    if entry.runs:
        series = with_all_runs(series, entry.runs)
    if entry.successes and len(entry.successes) == series.runs:
        series = replace(series, successes=np.array([n or np.inf for n in entry.successes], float))
    return replace(series, stated_outside=entry.outside), by_rows
