"""From rows of cells to a table whose columns are known by their names."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from cecbench.readers.cells._grid import is_missing, number_in
from cecbench.readers.cells._headings import (
    ASIDE,
    COST,
    ERROR,
    KEYS,
    MEAN_AND_STD,
    NUMBER,
    OTHER,
    VALUE,
    Heading,
    Vocabulary,
    function_in,
    heading,
    measure,
)
from cecbench.readers.cells._text import Line
from cecbench.results import STATISTICS

MEASURES = (ERROR, VALUE, NUMBER, MEAN_AND_STD, *STATISTICS)
#: The most lines of titles above a header, and the rows by which columns are judged.
_TITLES, _SAMPLE = 12, 200
#: More unknown columns than this that differ only in their numbers are runs, not algorithms.
_MOST_NUMBERED = 7
FIGURE = r"[-+]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:[eE][-+]?\d+)?|(?i:nan|n/a|inf)"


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


def mean_and_std(cell: str) -> tuple[str, str] | None:
    """The two numbers of "1.2 ± 0.3" or "1.2 (0.3)", after which a test's sign may stand."""
    match = re.fullmatch(
        rf"({FIGURE}) ?(?:±|\+/?-|\$?\\pm\$?|[(\[]±?) ?({FIGURE})[)\]]? ?\(?[-+=≈~*†‡]?\)?", cell
    )
    return (match[1].replace(",", "."), match[2].replace(",", ".")) if match else None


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


def is_figure(cell: str) -> bool:
    return number_in(cell) is not None or mean_and_std(cell) is not None


def _is_header(cells: Sequence[str]) -> bool:
    return 2 * sum(map(is_figure, cells)) < len(cells) or "algorithm" in (
        heading(cell).role for cell in cells[:5] if not is_figure(cell)
    )


def _of_text(found: Heading, title: str, cells: Sequence[str], roles: set[str]) -> Heading:
    """Correct the heading of a column that holds text."""
    if found.role not in ("", OTHER, ASIDE, "suite", "function", "statistic"):
        return found
    if 2 * sum(function_in(cell) is not None for cell in cells) > len(cells):
        return Heading("function")
    if 2 * sum(measure(cell) is not None for cell in cells) > len(cells):
        return Heading("statistic")
    if found.role == "function" and not any(re.search(r"\d", cell) for cell in cells):
        return Heading(OTHER)
    is_nameless = found.role == OTHER and not title
    return Heading("") if is_nameless and "algorithm" not in roles else found


def _of_letter_f(title: str, cells: Sequence[str], others: Sequence[str]) -> Heading:
    """It stands for the function, for its value, and for the factor of differential evolution."""
    roles = {heading(other).role for other in others}
    if all(cell.isdecimal() for cell in cells) and "function" not in roles:
        return Heading("function")
    is_constant = len(cells) > 1 and len(set(cells)) == 1
    has_settings = any(other.lower() in ("cr", "np") for other in others)
    is_setting = has_settings or roles & set(MEASURES) or (title == "F" and is_constant)
    return Heading(OTHER) if is_setting else Heading(VALUE, VALUE)


def _by_content(found: Heading, title: str, cells: Sequence[str], others: Sequence[str]) -> Heading:
    """Correct a heading by the cells below it, and by the other headings."""
    if found.run is not None:  # no cell would change that, and a matrix has many such columns
        return found
    cells = [cell for cell in cells if not is_missing(cell)]
    if 2 * sum(map(is_figure, cells)) < len(cells):
        return _of_text(found, title, cells, {heading(other).role for other in others})
    if title.lower() == "f":
        return _of_letter_f(title, cells, others)
    if found.role:
        return found
    counted = ([str(n + first) for n in range(len(cells))] for first in (0, 1))
    is_index = len(cells) > 2 and cells in counted
    return Heading(OTHER) if is_index else Heading(NUMBER, algorithm=title)


def _unknown_settled(headings: list[Heading], plain: set[str]) -> list[Heading]:
    """Columns with unknown headings are algorithms, unless the other columns speak against it."""
    names = {h.algorithm for h in headings} - {None}
    stems = {re.sub(r"[\d.]", "", name or "") for name in names}
    if (len(names) > _MOST_NUMBERED and len(stems) == 1) or plain & {*MEASURES, "algorithm"}:
        return [Heading(OTHER) if h.algorithm is not None else h for h in headings]
    if len(names) == 1 and ("function" not in plain or "run" in plain):
        return [h._replace(algorithm=None) for h in headings]
    return headings


def _numbered(found: Heading, title: str, has_runs: bool) -> Heading:
    """In a row for each run, numbers head checkpoints. In a row for each algorithm, runs."""
    if not re.fullmatch(r"[0-9]{1,12}", title):
        return found
    return Heading(NUMBER, checkpoint=int(title)) if has_runs else Heading(NUMBER, run=int(title))


def _settled(headings: list[Heading], titles: Sequence[str]) -> list[Heading]:
    """Decide what depends on the other columns."""
    plain = {h.role for h in headings if h.algorithm is None}
    headings = _unknown_settled(headings, plain)
    if "algorithm" in plain and not plain & set(MEASURES):
        has_rows = bool(plain & {"run", "seed"})
        headings = [_numbered(h, t, has_rows) for h, t in zip(headings, titles, strict=True)]
    has_runs = "function" not in plain or plain & {"run", "seed", "step", "evaluations"}
    if has_runs and not plain & {"mean", "median", "worst", MEAN_AND_STD, ERROR, VALUE}:
        headings = [
            h._replace(role=h.contents or NUMBER) if h.role == "best" else h for h in headings
        ]
    if any(h.contents == ERROR for h in headings):
        headings = [
            Heading(COST if h.role == VALUE else OTHER) if h.contents == VALUE else h
            for h in headings
        ]
    return headings


def _as_given(headings: list[Heading], titles: Sequence[str], meaning: Vocabulary) -> list[Heading]:
    """A column that the user has named takes the place of any other in its role."""
    given = [meaning.given(title) for title in titles]
    taken = {h.role for h in given if h}
    if taken & {ERROR, VALUE}:
        taken |= set(MEASURES)
    elif taken & set(STATISTICS):
        taken |= {ERROR, VALUE, NUMBER}
    pairs = zip(given, headings, strict=True)
    return [own or (Heading(OTHER) if h.role in taken else h) for own, h in pairs]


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


def _under(above: Sequence[str], titles: Sequence[str]) -> list[Heading]:
    """The headings of a header's second row. Its first names algorithms or dimensions."""
    headings, name = list(map(heading, titles)), ""
    if len(above) != len(titles) or sum(h.role == "mean" for h in headings) < 2:
        return headings
    for i, cell in enumerate(above):
        if headings[i].role in STATISTICS and (name := cell or name):
            group = heading(name)
            algorithm = group.algorithm if group.dim else name
            if group.role in (ERROR, VALUE, NUMBER, "statistic") and not group.dim:
                algorithm = None  # such as "Results", which is nobody's name
            headings[i] = headings[i]._replace(
                algorithm=algorithm, dim=group.dim or headings[i].dim
            )
        elif not titles[i]:
            headings[i] = heading(cell)
    return headings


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
    return unnamed and not has_key and (is_comment or _all_fall(sample))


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


def table_of(lines: Sequence[Line], where: str, meaning: Vocabulary) -> NamedTable | None:
    """The table, if its header tells what the numbers are, or at least whose and of what."""
    lines = [line for line in lines if any(line[1])]
    if not (start := _first_row(lines)):
        return None
    rows = [(n, _joined(c)) for n, c in lines[start:] if not c[0].startswith(("# ", "%"))]
    if (titles := _titles(lines[start - 1][1], rows)) is None:
        return None
    sample = [cells for _, cells in rows[:_SAMPLE] if len(cells) == len(titles)] or [titles]
    guessed = [
        _by_content(found, titles[i], [cells[i] for cells in sample], titles[:i] + titles[i + 1 :])
        for i, found in enumerate(_under(lines[start - 2][1] if start > 1 else (), titles))
    ]
    guessed = _as_given(guessed, titles, meaning)
    unknown = [title for title, h in zip(titles, guessed, strict=True) if h.algorithm == title]
    table = NamedTable(where, titles, _settled(guessed, titles), rows, unknown)
    if _is_no_header(titles, table.headings, sample[0]):
        return None
    if _has_only_asides(table):
        return replace(table, rows=[])
    is_comment = lines[start - 1][1][0].startswith(("#", "%"))
    return table if _says_enough(table, sample, is_comment) else None


def _all_fall(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the columns could be curves, under headings that name runs in some unknown way."""
    numbers = [[number_in(cell) or 0.0 for cell in cells[1:] or cells] for cells in rows]
    return all(
        b <= a for upper, lower in pairwise(numbers) for a, b in zip(upper, lower, strict=True)
    )
