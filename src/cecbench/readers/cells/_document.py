"""A file or a sheet, which is taken apart once, when it is first asked for its cells."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, takewhile

from cecbench.common import Array
from cecbench.readers.cells._grid import Grid, grid_of
from cecbench.readers.cells._headings import AXES, ERROR, VALUE, Vocabulary
from cecbench.readers.cells._long import LongText, bare_matrix, long_text
from cecbench.readers.cells._matlab import Variable, variable_of
from cecbench.readers.cells._pairs import pairs_as_lines
from cecbench.readers.cells._table import NamedTable, table_of, table_under
from cecbench.readers.cells._text import Line, decode, lines_of, numbered_lines, with_decimal_points
from cecbench.readers.finding._files import MAX_FILE, File

#: A larger file is judged by so many of its first bytes.
_HEAD = 2**16
_TITLE_LINES = 12
#: A line of data begins with a number, or has a fraction that is no setting's value.
_FIGURE = re.compile(r"^\W*\d+(?![\d-]*[A-Za-z])|(?<![=:])[\s,;|]\d+[.,]\d|^\W*[Ff]\d+[\s,;]+\d")


@dataclass(frozen=True)
class Document:
    """Its cells take much memory, so keep none for long.

    Attributes:
        runs: The suite's number of runs, by which a MATLAB file's matrix is recognised.
        checkpoints: From a budget to the counts that may be checkpoints.
        tab: The title of its sheet, if it is one of several.
        is_frame: Its sheet is a frame's, in which the first line is the header and all else data.
    """

    file: File
    extension: str
    meaning: Vocabulary
    runs: int = 0
    checkpoints: Callable[[int], Collection[int]] = lambda _budget: ()
    sheet: list[Line] | None = None
    limit: int = MAX_FILE
    tab: str = ""
    is_frame: bool = False

    @property
    def _is_text(self) -> bool:
        return self.sheet is None and (self.extension != "mat" or not self.file.size)

    @cached_property
    def _content(self) -> bytes:
        return self.file.read(self.limit)

    @cached_property
    def _text(self) -> str:
        if self._is_text:
            return decode(self._content, self.file.where)
        return "\n".join(" ".join(cells) for _, cells in self.sheet or ())

    @cached_property
    def _numbered(self) -> list[tuple[int, str]]:
        return numbered_lines(self._text)

    @cached_property
    def _bare(self) -> Array | None:
        return bare_matrix(self._text) if self._is_text else None

    @cached_property
    def _long(self) -> LongText | None:
        return long_text(self._numbered, self.file.where) if self._is_text else None

    @cached_property
    def variable(self) -> Variable | None:
        """What holds its results, if it is a MATLAB file."""
        if self._is_text or self.sheet is not None:
            return None
        return variable_of(self._content, self.file.where, self.runs, self.meaning)

    @cached_property
    def lines(self) -> list[Line]:
        """Its cells."""
        if self.sheet is not None:
            return with_decimal_points(self.sheet, self.file.where)
        if self.variable:
            return self.variable.lines
        return lines_of(self._numbered, self.file.where)

    @property
    def is_empty(self) -> bool:
        """Whether it is a text or a sheet with nothing in it."""
        is_small = self.file.size <= _HEAD
        return is_small and (self._is_text or self.sheet is not None) and not self._text.strip()

    @property
    def is_one_line(self) -> bool:
        """Whether it is a text or a sheet that has one line, and that begins with a word."""
        is_short = (self._is_text or self.sheet is not None) and self.file.size <= _HEAD
        return is_short and len(self._numbered) == 1 and self._text.lstrip('"')[:1].isalpha()

    @property
    def top(self) -> str:
        """Its first lines, where a title may state settings."""
        if self.is_frame or self._bare is not None:
            return ""
        return "\n".join(islice(filter(None, self._text[:_HEAD].splitlines()), _TITLE_LINES))

    @property
    def title(self) -> str:
        """Those of its first lines that stand above all rows of numbers."""
        return "\n".join(takewhile(lambda line: not _FIGURE.search(line), self.top.splitlines()))

    def grid(self) -> Grid:
        """Its matrix of numbers."""
        if self._bare is not None:
            rows, columns = self._bare.shape
            return Grid(self.file.where, self._bare, ("",) * columns, ("",) * rows)
        if self._long and self._long.is_all_numbers:
            return grid_of(self._long.head, self.file.where, self._long.rest)
        return grid_of(self.lines, self.file.where)

    def _table_in(self, lines: list[Line]) -> NamedTable | None:
        return table_of(lines, self.file.where, self.meaning)

    def _long_table(self, long: LongText) -> NamedTable | None:
        if (head := self._table_in(long.head)) is None:
            return None
        roles = [h.role for h in head.headings]
        axis = next((roles.index(role) for role in AXES if role in roles), -1)
        if (places := long.rows_to_keep(axis, self.checkpoints)) is None:
            return self._table_in(self.lines)
        table = self._table_in(lines_of([self._numbered[i] for i in places], self.file.where))
        return table and replace(table, is_thinned=True)

    @cached_property
    def table(self) -> NamedTable | None:
        """Its columns by their names, if it has such."""
        if self.is_frame and self.sheet:
            return table_under(self.sheet[0][1], self.sheet[1:], self.file.where, self.meaning)
        if (self.sheet is None and not self._is_text) or self._bare is not None:
            return None
        if pairs := pairs_as_lines(self._text, self.meaning):
            return self._table_in(pairs)
        return self._long_table(self._long) if self._long else self._table_in(self.lines)

    @property
    def said(self) -> str:
        """Whether the user's `columns` say that it holds errors or values; else ""."""
        if self.variable:
            roles = [self.variable.role]
        else:
            given = map(self.meaning.given, self.table.titles if self.table else ())
            roles = [found.role for found in given if found]
        return next((role for role in (ERROR, VALUE) if role in roles), "")

    def header(self) -> NamedTable | None:
        """The table in its first lines."""
        if not self._is_text or self.file.size <= _HEAD:
            return self.table
        head = self.file.read(self.limit)[:_HEAD]
        text = decode(head if head[:4].count(0) else head.rpartition(b"\n")[0], self.file.where)
        return self._table_in(lines_of(numbered_lines(text)[:-1], self.file.where))

    @property
    def is_unicode(self) -> bool:
        """Whether its letters are certain. A code page has to be guessed."""
        try:
            return self.sheet is not None or b"\0" in self._content or bool(self._content.decode())
        except UnicodeDecodeError:
            return False
