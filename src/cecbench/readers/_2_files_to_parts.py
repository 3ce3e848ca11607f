"""Which files, or sheets of them, are results, by their names and their headers."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from cecbench.readers._1_paths_to_files import MAX_FILE, MAX_TABLE, File
from cecbench.readers._2_names_to_problems import (
    Name,
    in_folders_dimension,
    is_other,
    parse,
    parse_loosely,
    split_extension,
)
from cecbench.readers._3_files_to_algorithms import is_plain
from cecbench.readers._4_text_to_cells import Line, decode, lines_of, with_decimal_points
from cecbench.readers._4_workbooks_to_cells import matrix_lines, sheets_of
from cecbench.readers._5_cells_to_table import Table, pairs_as_lines, table_of
from cecbench.suites import Benchmark

_ARCHIVES = (".rar", ".7z", ".tar", ".gz", ".tgz")
_HEAD = 2**16
_REMARKS = re.compile(
    r"settings?|notes?|param(eter)?s?|config\w*|info\w*|about|read me", re.IGNORECASE
)


@dataclass(frozen=True)
class Part:
    """A file, or a sheet of a workbook, that is read when asked. Keep none for long."""

    file: File
    extension: str
    runs: int
    sheet: list[Line] | None = None
    limit: int = MAX_FILE

    @cached_property
    def _text(self) -> str:
        return decode(self.file.read(self.limit), self.file.where)

    @cached_property
    def lines(self) -> list[Line]:
        """Its cells."""
        if self.sheet is not None:
            return with_decimal_points(self.sheet, self.file.where)
        if self.extension == "mat" and self.file.size:
            return matrix_lines(self.file.read(), self.file.where, self.runs)
        return lines_of(self._text, self.file.where)

    def table(self) -> Table | None:
        """Its columns by their names, if it has such."""
        if self.extension == "mat":
            return None
        text = self._text if self.sheet is None else "\n".join(" ".join(c) for _, c in self.sheet)
        return table_of(pairs_as_lines(text) or self.lines, self.file.where)

    def header(self) -> Table | None:
        """The table in its first lines."""
        if self.sheet is not None or self.extension == "mat" or self.file.size <= _HEAD:
            return replace(self).table()
        head = self.file.read(self.limit)[:_HEAD]
        text = decode(head if head[:4].count(0) else head.rpartition(b"\n")[0], self.file.where)
        return table_of(lines_of(text.rpartition("\n")[0], self.file.where), self.file.where)

    @property
    def is_unicode(self) -> bool:
        """Whether its letters are certain. A code page has to be guessed."""
        try:
            return (
                self.sheet is not None
                or b"\0" in (data := self.file.read(self.limit))
                or bool(data.decode())
            )
        except UnicodeDecodeError:
            return False


def _is_text(file: File) -> bool:
    if not 0 < file.size <= MAX_FILE:
        return False
    return bool(re.fullmatch(rb"[-+.,\deE\s]+", file.read()[:200]))


def _sheets(part: Part, stem: str, benchmark: Benchmark) -> Iterator[tuple[Part, str | None]]:
    """Each sheet, with its title if there are several."""
    file = part.file
    try:
        sheets = list(sheets_of(file.read(), file.where))
    except ValueError:
        if parse(stem, benchmark):
            raise
        sheets = []
    if not sheets:
        yield replace(part, sheet=[]), None
    for title, lines in sheets:
        own = file if len(sheets) == 1 else replace(file, where=f"{file.where} > {title}")
        yield replace(part, file=own, sheet=lines), title


def _name(
    part: Part, stem: str, title: str | None, benchmark: Benchmark, alone: bool
) -> Name | str:
    """What a part's name gives, or why it is no result."""
    if title and not alone:
        has_figures = any(
            re.match(r"[-+]?\d(?!\d{3}-)", c) for _, row in part.sheet or () for c in row
        )
        if not has_figures or _REMARKS.fullmatch(title.strip()) or is_other(title):
            return "not a sheet of results"
    stems = [stem] * alone + [f"{stem}_{title}"] * bool(title)
    names = [name for each in stems if (name := parse(each, benchmark))]
    if names and names[0].fits_either_way(benchmark):
        return in_folders_dimension(names[0], stem, part.file.folders, benchmark)
    name = parse_loosely(stem, part.file.folders, benchmark)
    if title and not alone and is_plain(name.prefix) and not re.match(r"Sheet\d", title):
        name = replace(name, prefix=title)
    if name.number is not None or (name.dim and parse(stem, benchmark)):
        return name
    if not name.dim and title and (own := parse(title, benchmark)) and own.fits(benchmark):
        name = replace(own, prefix=name.prefix, loose=True)
    try:
        table = part.header()
    except ValueError as error:
        return f"its name gives no function and dimension, and it cannot be read: {error}"
    if table and table.has("function") and (name.dim or benchmark.fixes_dims or table.has("dim")):
        return name
    if table and table.has("function"):
        return "it gives no dimension; add a column 'dim', or '_D10' to its name"
    return "its name gives no function and dimension" + f" of {benchmark.name}" * bool(names)


def parts_of(
    file: File, benchmark: Benchmark, skip: Callable[[File, str], None]
) -> Iterator[tuple[Part, Name]]:
    """The file with its name; for a workbook of several sheets, each sheet."""
    stem, extension = split_extension(file.name)
    if file.name.lower().endswith(_ARCHIVES):
        return skip(file, "only zip archives are read; unpack it")
    if file.name.startswith((".", "~$")) or extension is None:
        return skip(file, "not a result file")
    if is_other(stem, file.folders[1:]):
        return skip(file, "by its name or its folder's, it holds something other than results")
    if extension == "mat" and _is_text(file):  # MATLAB's `save -ascii` keeps the extension
        extension = "txt"
    whole = Part(file, extension, benchmark.rules.runs)
    if extension in ("csv", "tsv") and not parse(stem, benchmark):
        whole = replace(whole, limit=MAX_TABLE)
    parts = list(_sheets(whole, stem, benchmark)) if extension == "xlsx" else [(whole, None)]
    for part, title in parts:
        name = _name(part, stem, title, benchmark, len(parts) == 1)
        if isinstance(name, str):
            skip(part.file, name)
        else:
            codes = [f.strip("()") for f in file.folders if f.strip("()") in benchmark.variants]
            yield part, replace(name, variant=name.variant or (codes[-1] if codes else None))
    return None
