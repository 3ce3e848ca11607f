"""Which files, or sheets of them, are results, by their names and their headers."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from cecbench.readers._function_names import names_of
from cecbench.readers._options import Hints
from cecbench.readers.cells._document import Document
from cecbench.readers.cells._headings import VIOLATION, heading
from cecbench.readers.cells._matlab import objection_to_variables
from cecbench.readers.cells._workbooks import is_workbook, sheets_of
from cecbench.readers.finding import _names
from cecbench.readers.finding._algorithms import is_plain
from cecbench.readers.finding._constrained import COSTS, VIOLATIONS, respelt
from cecbench.readers.finding._files import MAX_FILE, MAX_TABLE, File
from cecbench.readers.finding._names import Name, is_conclusion, is_other, parse, split_extension
from cecbench.readers.finding._patterns import is_skipped, suggested
from cecbench.readers.forms._statements import dim_in_title
from cecbench.suites import SuiteSpec

_ARCHIVES = (".rar", ".7z", ".tar", ".gz", ".tgz")
_WORKBOOKS = ("xlsx", "xlsm", "xls")
_OTHER_WORKBOOKS = (".ods", ".xlsb", ".numbers")
_REMARKS = re.compile(r"notes?|param(eter)?|info\w*|about|read me", re.IGNORECASE)
_BY_NAME = "by its name or its folder's, it holds something other than results"


def _is_text(file: File) -> bool:
    if not 0 < file.size <= MAX_FILE:
        return False
    return bool(re.fullmatch(rb"[-+.,\deEnaif\s]+", file.read()[:200], re.IGNORECASE))


def _is_remark(document: Document, title: str) -> bool:
    """Whether one of several sheets holds no results."""
    cells = (cell for _, row in document.sheet or () for cell in row)
    has_figures = any(re.match(r"[-+]?\d(?!\d{3}-)", cell) for cell in cells)
    is_named_so = _REMARKS.fullmatch(title.strip()) or is_other(title) or is_conclusion(title)
    return bool(is_named_so or not has_figures)


@dataclass(frozen=True)
class Chooser:
    """Looks at each file of a source. It tells `skip` of those that are no results, and why."""

    benchmark: SuiteSpec
    hints: Hints
    skip: Callable[[File, str], None]

    def _checkpoints(self, budget: int) -> set[int]:
        rules = self.benchmark.rules
        budgets = [(dim, each) for dim, own in rules.budgets.items() for each in (own, budget)]
        return {count for dim, each in budgets for count in rules.checkpoints(dim, each)}

    def document(self, file: File, extension: str) -> Document:
        """A file that is to be read."""
        return Document(
            file, extension, self.hints.meaning, self.benchmark.rules.runs, self._checkpoints
        )

    def _advice(self, file: File) -> str:
        return f'--pattern "{suggested(file, self.benchmark)}"'

    def _objection(self, file: File, stem: str, extension: str | None) -> str:
        """Why a file is not even opened, if it is not."""
        if file.name.lower().endswith(_ARCHIVES):
            return "only zip archives are read; unpack it"
        if file.name.lower().endswith(_OTHER_WORKBOOKS):
            return "this kind of workbook is not read; save it as .xlsx or .csv"
        if file.name.startswith((".", "~$")):
            return "not a result file"
        if self.hints.pattern:
            return ""
        if extension is None:
            could_be = file.name.lower().endswith((".log", ".text", ".asc", ".data", ".result"))
            pattern = suggested(file, self.benchmark, "*." + file.name.rpartition(".")[2])
            advice = f' by its extension; to read it, give --pattern "{pattern}"'
            return "not a result file" + (advice if could_be else "")
        return _BY_NAME if is_other(stem, file.folders[1:]) else ""

    def _of_matlab(self, file: File, extension: str | None) -> str:
        """Why a MATLAB file's variables show that it holds no results, if they do."""
        is_matlab = extension == "mat" and file.size <= MAX_FILE
        return objection_to_variables(file.read(), self.hints.meaning) if is_matlab else ""

    def _sheets(self, whole: Document, stem: str) -> list[tuple[Document, str | None]]:
        """Each sheet, with its title."""
        file = whole.file
        try:
            sheets = sheets_of(file.read(), file.where)
        except ValueError as error:
            if parse(stem, self.benchmark) or self.hints.pattern:
                raise
            self.skip(file, str(error))
            return []
        files = [
            file if len(sheets) == 1 else replace(file, where=f"{file.where} > {title}")
            for title, _ in sheets
        ]
        found = [
            (replace(whole, file=f, sheet=lines, tab=t if len(sheets) > 1 else ""), t)
            for f, (t, lines) in zip(files, sheets, strict=True)
        ]
        return [*found] or [(replace(whole, sheet=[]), None)]

    def _documents(
        self, file: File, stem: str, extension: str
    ) -> list[tuple[Document, str | None]]:
        if extension == "mat" and _is_text(file):  # MATLAB's `save -ascii` keeps the extension
            extension = "txt"
        whole = self.document(file, extension)
        is_table = extension in ("csv", "tsv") and not parse(stem, self.benchmark)
        if is_table or (self.hints.pattern and extension != "mat"):
            whole = replace(whole, limit=MAX_TABLE)
        is_old_text = extension == "xls" and not is_workbook(file.read())
        return (
            self._sheets(whole, stem)
            if extension in _WORKBOOKS and not is_old_text
            else [(whole, None)]
        )

    def _by_name_alone(
        self, stem: str, title: str | None, folders: tuple[str, ...], alone: bool
    ) -> Name:
        """The best reading of a name. It has no number if the file must be a table."""
        benchmark = self.benchmark
        tab = title and names_of(benchmark).numbered(title)
        stems = [*([stem] if alone else []), *([f"{stem}_{tab}"] if tab else [])]
        first = next(filter(None, (parse(each, benchmark) for each in stems)), None)
        within = _names.parse_within(stem, benchmark)
        if (
            within
            and alone
            and not (first and first.number and first.marked and first.fits(benchmark))
        ):
            loosely = _names.parse_loosely(stem, folders, benchmark)
            return (
                loosely
                if loosely.number == within.number and not within.run and loosely.marked
                else within
            )
        if first and first.fits_either_way(benchmark):
            return _names.in_folders_dimension(first, stem, folders, benchmark)
        name = _names.parse_loosely(stem, folders, benchmark)
        if title and not alone and is_plain(name.prefix) and not re.match(r"Sheet\d", title):
            name = replace(name, prefix=title)
        return name

    def _by_header(self, document: Document, name: Name, stem: str) -> Name | str:
        """The name of what can only be a table of several functions, or why it is none."""
        if document.is_empty:
            return "it is empty"
        try:
            table = document.header()
        except ValueError as error:
            return f"its name gives no function and dimension, and it cannot be read: {error}"
        if not table and document.is_one_line:
            return "it has a single line, and no numbers below that"
        if cause := self._unknown_functions(document):
            return cause
        if not (table and table.has("function")):
            of_suite = f" of {self.benchmark.name}" if parse(stem, self.benchmark) else ""
            return (
                f"its name gives no function and dimension{of_suite}, and no column gives the "
                f"function. Say where they stand, as in {self._advice(document.file)}, or with "
                "--column function=HEADING"
            )
        if name.dim or self.benchmark.fixes_dims or table.has("dim"):
            return name
        if dim := dim_in_title(document.title, self.benchmark):
            return replace(name, dim=dim)
        if self.hints.dim:
            return name
        return (
            "it gives no dimension; name its column with --column dim=HEADING or, if all of it has "
            "one dimension, state that with --dim"
        )

    def _unknown_functions(self, document: Document) -> str:
        """Why a column that is headed as that of the functions gives none, if there is one."""
        table = document.header()
        if table is None or table.has("function"):
            return ""
        names = names_of(self.benchmark)
        for i, title in enumerate(table.titles):
            for line, cells in table.rows if heading(title).role == "function" else ():
                try:
                    names.number("".join(cells[i : i + 1]), f"line {line} of its column {title!r}")
                except ValueError as error:
                    return str(error)
        return ""

    def _at_stated_dim(self, name: Name, stem: str, file: File) -> Name:
        """The user's dimension serves a function's file as a folder above all others would."""
        other = self._by_name_alone(stem, None, (f"D{self.hints.dim}", *file.folders), alone=True)
        return other if other.number and name.number in (None, other.number) else name

    def _name(self, document: Document, stem: str, title: str | None, alone: bool) -> Name | str:
        """What a document's name gives, or why it is no result."""
        if title and not alone and _is_remark(document, title):
            return "not a sheet of results"
        name = self._by_name_alone(stem, title, document.file.folders, alone)
        if self.hints.dim:
            name = self._at_stated_dim(name, stem if alone else f"{stem}_{title}", document.file)
        if name.number is not None:
            return _BY_NAME if name.loose and _names.ends_in_aside(stem) else name
        if is_conclusion(stem) or any(map(_names.is_conclusion, document.file.folders[1:][-1:])):
            return "by its name or its folder's, it holds ranks, tests or settings"
        if name.dim and (not name.loose or parse(stem, self.benchmark)):
            return name
        if (
            not name.dim
            and title
            and (own := parse(title, self.benchmark))
            and own.fits(self.benchmark)
        ):
            name = replace(own, prefix=name.prefix, loose=True)
        return self._by_header(document, name, stem)

    def _given(self, document: Document, name: Name, title: str | None, alone: bool) -> Name | str:
        """What the pattern has said. A sheet's title may add to it."""
        if title and not alone:
            if _is_remark(document, title):
                return "not a sheet of results"
            if own := parse(f"_{title}", self.benchmark):
                name = replace(name, number=name.number or own.number, dim=name.dim or own.dim)
        return name

    def _is_pair_of_sheets(self, documents: list[tuple[Document, str | None]]) -> bool:
        """Whether they are the costs and then the violations, as the organisers' workbooks are."""
        if self.benchmark.rules.layout != "costs and violations" or len(documents) != 2:
            return False
        (first, one), (second, other) = documents
        are_unnamed = re.sub(r"\d", "", str(one)) == re.sub(r"\d", "", str(other))
        is_titled_so = heading(str(other)).role == VIOLATION
        is_sound = is_titled_so or (are_unnamed and not parse(str(one), self.benchmark))
        return is_sound and not (first.table or second.table)

    def _variant_of_folder(self, file: File) -> str | None:
        codes = (folder.strip("()") for folder in reversed(file.folders))
        return next((code for code in codes if code in self.benchmark.variants), None)

    def results_in(self, file: File) -> Iterator[tuple[Document, Name]]:
        """The file with its name; for a workbook of several sheets, each sheet."""
        stem, extension = split_extension(file.name)
        stem, part = respelt(stem, self.benchmark)
        if extension is not None:
            stem = names_of(self.benchmark).numbered(stem)
        given = self.hints.pattern and self.hints.pattern.name_of(
            file, self.benchmark, self.hints.dim
        )
        if self.hints.pattern and not given:
            return self.skip(file, f"it does not match the pattern {self.hints.pattern.text!r}")
        if objection := self._objection(file, stem, extension) or self._of_matlab(file, extension):
            return self.skip(file, objection)
        documents = self._documents(file, stem, extension or "txt")
        if self._is_pair_of_sheets(documents):
            whole = given or self._by_name_alone(stem, None, file.folders, alone=True)
            for (document, _), part in zip(documents, (COSTS, VIOLATIONS), strict=True):
                yield document, replace(whole, part=part)
            return None
        code = self._variant_of_folder(file)
        for document, title in documents:
            alone = len(documents) == 1
            name = (
                self._given(document, given, title, alone)
                if given
                else self._name(document, stem, title, alone)
            )
            if title and is_skipped(title, self.hints.skip) and not alone:
                name = "--skip names it"
            if isinstance(name, str):
                self.skip(document.file, name)
            else:
                yield (
                    document,
                    replace(name, variant=name.variant or code, part=part),
                )
        return None
