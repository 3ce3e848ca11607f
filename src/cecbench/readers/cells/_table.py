"""From rows of cells to a table whose columns are known by their names."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from cecbench.readers.cells._grid import is_missing
from cecbench.readers.cells._headings import (
    ASIDE,
    KEYS,
    NUMBER,
    OTHER,
    Heading,
    Vocabulary,
    heading,
)
from cecbench.readers.cells._roles import FIGURE, MEASURES, all_fall, is_figure, roles_of
from cecbench.readers.cells._text import Line

#: The most lines of titles above a header, and the rows by which columns are judged.
_TITLES, _SAMPLE = 12, 200


@dataclass(frozen=True)
class NamedTable:
    """The rows below a header, each with a cell for every heading if it is sound.

    Attributes:
        unknown: The headings of columns of numbers that say nothing that we know.
        is_thinned: Rows between the checkpoints of long curves were left out.
    """

    where: str
    titles: Sequence[str]
    headings: Sequence[Heading]
    rows: Sequence[Line]
    unknown: Sequence[str] = ()
    is_thinned: bool = False

    def has(self, role: str) -> bool:
        """Whether a column gives this key."""
        return any(h.role == role or getattr(h, role, None) is not None for h in self.headings)

    @cached_property
    def rows_by_line(self) -> dict[int, list[str]]:
        """The cells of each line."""
        return dict(self.rows)

    @property
    def has_results(self) -> bool:
        """Whether any column is taken for results."""
        return any(h.role in MEASURES for h in self.headings)

    @property
    def is_vague(self) -> bool:
        """Whether no heading says that its numbers are errors, values or statistics."""
        return all(h.role == NUMBER or h.role not in MEASURES for h in self.headings)


def _joined(cells: list[str]) -> list[str]:
    """Put "1.2 ± 0.3" together again, where spaces separate the columns."""
    if not any(cell in ("±", "+/-", "+-") or cell[:1] == "(" for cell in cells):
        return cells
    joined: list[str] = []
    for cell in cells:
        if (
            joined and (cell in ("±", "+/-", "+-") or joined[-1].endswith((" ±", " +/-", " +-")))
        ) or (joined and re.fullmatch(rf"\((?:{FIGURE}|(?i:std|sd))\)", cell)):
            joined[-1] += f" {cell}"
        else:
            joined.append(cell)
    return joined


def _is_header(cells: Sequence[str]) -> bool:
    return 2 * sum(map(is_figure, cells)) < len(cells) or "algorithm" in (
        heading(cell).role for cell in cells[:5] if not is_figure(cell)
    )


def _first_row(lines: Sequence[Line]) -> int:
    """The place of the first line of data; 0 if no header stands above it."""
    for i, (_, cells) in enumerate(lines[:_TITLES]):
        is_full = len(cells) > len(lines[min(i + 1, len(lines) - 1)][1]) / 2
        is_data = any(map(is_figure, cells)) and not cells[0].startswith(("#", "%"))
        if is_full and is_data and (i or not _is_header(cells)):
            while i > 1 and any(map(is_missing, filter(None, lines[i - 1][1]))):
                i -= 1
            return i
    return 0


def _titles(header: list[str], rows: Sequence[Line]) -> list[str] | None:
    """A title for each column, if the header fits the rows."""
    titles = _joined([cell for cell in header if cell not in ("#", "%")])
    width = Counter(len(cells) for _, cells in rows).most_common(1)[0][0]
    if len(titles) == width - 1:  # the index has no heading, or the rows end in a separator
        titles = ["", *titles] if any(cells[-1] for _, cells in rows) else [*titles, ""]
    return titles if len(titles) == width else None


def _is_no_header(titles: Sequence[str], headings: Sequence[Heading], first: list[str]) -> bool:
    """Whether it is a title, or a row of data."""
    nameless = sum(
        h.role == OTHER and (not title or is_figure(title)) and is_figure(cell)
        for h, title, cell in zip(headings, titles, first, strict=True)
    )
    return nameless > 1 or any(map(is_missing, filter(None, titles)))


def _could_be_matrix(table: NamedTable, sample: list[list[str]], is_comment: bool) -> bool:
    """Whether its unknown headings may as well name runs."""
    unnamed = all(h.algorithm is not None for h in table.headings if h.role in MEASURES)
    has_key = any(h.role in KEYS for h in table.headings)
    return unnamed and not has_key and (is_comment or all_fall(sample))


def _has_only_asides(table: NamedTable) -> bool:
    """Whether each heading says that its column holds something other than results."""
    roles = {h.role for h, title in zip(table.headings, table.titles, strict=True) if title}
    counts_runs = roles & {"run", "seed"} and len(roles) > 1 and all(table.titles)
    return bool(ASIDE in roles or counts_runs) and roles <= {ASIDE, *KEYS}


def _says_enough(table: NamedTable, sample: list[list[str]], is_comment: bool) -> bool:
    """Whether its headings name results, or at least whose rows they are and of what."""
    if table.has_results:
        return not _could_be_matrix(table, sample, is_comment)
    return table.has("function") and (table.has("algorithm") or table.has("run"))


def _sample(titles: list[str], rows: Sequence[Line]) -> list[list[str]]:
    return [cells for _, cells in rows[:_SAMPLE] if len(cells) == len(titles)] or [titles]


def table_under(
    titles: list[str],
    rows: Sequence[Line],
    where: str,
    meaning: Vocabulary,
    above: Sequence[str] = (),
) -> NamedTable:
    """The table of some rows under what is known to be their header, or its second row."""
    headings, unknown = roles_of(titles, above, _sample(titles, rows), meaning, where)
    return NamedTable(where, titles, headings, rows, unknown)


def table_of(lines: Sequence[Line], where: str, meaning: Vocabulary) -> NamedTable | None:
    """The table, if its header tells what the numbers are, or at least whose and of what."""
    lines = [line for line in lines if any(line[1])]
    if not (start := _first_row(lines)):
        return None
    rows = [(n, _joined(c)) for n, c in lines[start:] if not c[0].startswith(("# ", "%"))]
    if (titles := _titles(lines[start - 1][1], rows)) is None:
        return None
    table = table_under(titles, rows, where, meaning, lines[start - 2][1] if start > 1 else ())
    sample = _sample(titles, rows)
    if _is_no_header(titles, table.headings, sample[0]):
        return None
    if _has_only_asides(table):
        return replace(table, rows=[])
    is_comment = lines[start - 1][1][0].startswith(("#", "%"))
    return table if _says_enough(table, sample, is_comment) else None
