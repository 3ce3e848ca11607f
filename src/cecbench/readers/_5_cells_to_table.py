"""From rows of cells to a table whose columns are known by their names."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from cecbench.readers._4_text_to_cells import Line
from cecbench.readers._5_cells_to_grid import is_missing, number_in
from cecbench.readers._headings import (
    ERROR,
    KEYS,
    MEAN_AND_STD,
    NUMBER,
    OTHER,
    TIME,
    VALUE,
    Heading,
    function_in,
    heading,
    measure,
)
from cecbench.results import STATISTICS

MEASURES = (ERROR, VALUE, NUMBER, MEAN_AND_STD, *STATISTICS)
_TITLES, _SAMPLE, _LONGEST_REPORT = 12, 200, 200_000
_FIGURE = r"[-+]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:[eE][-+]?\d+)?|(?i:nan|n/a|inf)"
_PAIR = re.compile(
    rf"(?<![\w.])([A-Za-z][A-Za-z_. ]{{0,40}}?)(?:\([a-z]+\))?"
    rf"[\s=:,;|\"]{{1,40}}({_FIGURE})(?![\w.])"
)


@dataclass(frozen=True)
class Table:
    """The rows below a header, each with a cell for every heading if it is sound."""

    where: str
    titles: Sequence[str]
    headings: Sequence[Heading]
    rows: Sequence[Line]

    def has(self, role: str) -> bool:
        """Whether a column gives this key."""
        return any(h.role == role or getattr(h, role, None) is not None for h in self.headings)

    @property
    def is_vague(self) -> bool:
        """Whether no heading says that its numbers are errors, values or statistics."""
        return all(h.role == NUMBER or h.role not in MEASURES for h in self.headings)


def mean_and_std(cell: str) -> tuple[str, str] | None:
    """The two numbers of "1.2 ± 0.3" or "1.2 (0.3)", after which a test's sign may stand."""
    match = re.fullmatch(
        rf"({_FIGURE}) ?(?:±|\+/?-|\$?\\pm\$?|[(\[]±?) ?({_FIGURE})[)\]]? ?\(?[-+=≈~*†‡]?\)?", cell
    )
    return (match[1].replace(",", "."), match[2].replace(",", ".")) if match else None


def pairs_as_lines(text: str) -> list[Line] | None:
    """Text of the form "Mean = 1.2, Std = 0.3" as a header and rows. A repeated key starts one."""
    if len(text) > _LONGEST_REPORT:
        return None
    rows: list[tuple[int, dict[str, str]]] = []
    for number, line in enumerate(text.splitlines(), 1):
        if not re.search("[A-Za-z]{2}", line) and _is_figure(re.split(r"[\s,;]", line.strip())[0]):
            return None
        pairs = [(key.strip(), cell.replace(",", ".")) for key, cell in _PAIR.findall(line)]
        known = [(key, cell) for key, cell in pairs if heading(key).role not in ("", OTHER, TIME)]
        rest = _PAIR.sub("", line)
        if re.search(r"(?<![\w.])\d", rest) and (known or rows or not re.search("[a-z]{2}", rest)):
            return None
        for key, cell in known:
            if not rows or key in rows[-1][1]:
                rows.append((number, {}))
            rows[-1][1][key] = cell
    keys = list(dict.fromkeys(key for _, row in rows for key in row))
    if not any(measure(key) for key in keys):
        return None
    return [(0, keys), *((n, [row.get(key, "") for key in keys]) for n, row in rows)]


def _joined(cells: list[str]) -> list[str]:
    """Put "1.2 ± 0.3" together again, where spaces separate the columns."""
    if not any(cell in ("±", "+/-", "+-") or cell[:1] == "(" for cell in cells):
        return cells
    joined: list[str] = []
    for cell in cells:
        if (
            joined and (cell in ("±", "+/-", "+-") or joined[-1].endswith((" ±", " +/-", " +-")))
        ) or (joined and re.fullmatch(rf"\((?:{_FIGURE}|(?i:std|sd))\)", cell)):
            joined[-1] += f" {cell}"
        else:
            joined.append(cell)
    return joined


def _is_figure(cell: str) -> bool:
    return number_in(cell) is not None or mean_and_std(cell) is not None


def _is_header(cells: Sequence[str]) -> bool:
    return 2 * sum(map(_is_figure, cells)) < len(cells) or "algorithm" in (
        heading(cell).role for cell in cells[:5] if not _is_figure(cell)
    )


def _by_content(found: Heading, title: str, cells: Sequence[str], roles: set[str]) -> Heading:
    """Correct a heading by the cells below it."""
    cells = [cell for cell in cells if not is_missing(cell)]
    figures = 2 * sum(map(_is_figure, cells)) >= len(cells)
    if title.lower() == "f" and figures and not all(cell.isdecimal() for cell in cells):
        return Heading(VALUE, VALUE)
    if not figures and found.role in ("", OTHER, "suite", "function", "statistic"):
        if 2 * sum(function_in(cell) is not None for cell in cells) > len(cells):
            return Heading("function")
        if 2 * sum(measure(cell) is not None for cell in cells) > len(cells):
            return Heading("statistic")
        if found.role == "function" and not any(re.search(r"\d", cell) for cell in cells):
            return Heading(OTHER)
        if found.role in ("", OTHER) and not title and "algorithm" not in roles:
            return Heading("")
    counted = ([str(n + first) for n in range(len(cells))] for first in (0, 1))
    if found.role == "" and len(cells) > 2 and cells in counted:
        return Heading(OTHER)
    if found.role == "" and figures:
        return Heading(NUMBER, algorithm=title)
    return found


def _settled(headings: list[Heading], titles: Sequence[str]) -> list[Heading]:
    """Decide what depends on the other columns."""
    plain = {h.role for h in headings if h.algorithm is None}
    names = {h.algorithm for h in headings} - {None}
    numbered = len(names) > 7 and len({re.sub(r"[\d.]", "", name or "") for name in names}) == 1
    if numbered or plain & {*MEASURES, "algorithm"}:  # unknown columns are then no algorithms
        headings = [Heading(OTHER) if h.algorithm is not None else h for h in headings]
    elif len(names) == 1 and ("function" not in plain or "run" in plain):
        headings = [h._replace(algorithm=None) for h in headings]
    if "algorithm" in plain and not plain & set(MEASURES):  # numbers head checkpoints, or runs
        has_rows = bool(plain & {"run", "seed"})
        headings = [
            (Heading(NUMBER, checkpoint=int(t)) if has_rows else Heading(NUMBER, run=int(t)))
            if re.fullmatch(r"[0-9]{1,12}", t)
            else h
            for h, t in zip(headings, titles, strict=True)
        ]
    has_runs = "function" not in plain or plain & {"run", "seed", "step", "evaluations"}
    if has_runs and not plain & {"mean", "median", "worst", MEAN_AND_STD, ERROR, VALUE}:
        headings = [
            h._replace(role=h.contents or NUMBER) if h.role == "best" else h for h in headings
        ]
    if any(h.contents == ERROR for h in headings):
        headings = [Heading(OTHER) if h.contents == VALUE else h for h in headings]
    return headings


def table_of(lines: Sequence[Line], where: str) -> Table | None:
    """The table, if its header tells what the numbers are."""
    lines = [line for line in lines if any(line[1])]
    start = next(
        (
            i
            for i, (_, cells) in enumerate(lines[:_TITLES])
            if any(map(_is_figure, cells))
            and not cells[0].startswith(("#", "%"))
            and len(cells) > len(lines[min(i + 1, len(lines) - 1)][1]) / 2
            and (i or not _is_header(cells))
        ),
        0,
    )
    while start > 1 and any(map(is_missing, filter(None, lines[start - 1][1]))):
        start -= 1
    if not start:
        return None
    rows = [(n, _joined(c)) for n, c in lines[start:] if not c[0].startswith(("# ", "%"))]
    titles = _joined([c for c in lines[start - 1][1] if c not in ("#", "%")])
    width = Counter(len(cells) for _, cells in rows).most_common(1)[0][0]
    if len(titles) == width - 1:  # the index has no heading, or the rows end in a separator
        titles = ["", *titles] if any(cells[-1] for _, cells in rows) else [*titles, ""]
    if len(titles) != width:
        return None
    headings = [heading(title) for title in titles]
    if start > 1 and sum(h.role == "mean" for h in headings) > 1:  # algorithms stand above
        above, name = lines[start - 2][1], ""
        for i, cell in enumerate(above if len(above) == width else ()):
            if headings[i].role in STATISTICS and (name := cell or name):
                headings[i] = headings[i]._replace(algorithm=name)
            elif not titles[i]:
                headings[i] = heading(cell)
    sample, roles = [c for _, c in rows[:_SAMPLE] if len(c) == width], {h.role for h in headings}
    headings = _settled(
        [
            _by_content(found, title, [cells[i] for cells in sample], roles)
            for i, (found, title) in enumerate(zip(headings, titles, strict=True))
        ],
        titles,
    )
    roles = {h.role for h in headings}
    nameless = sum(
        h.role == OTHER and (not title or _is_figure(title)) and _is_figure(cell)
        for h, title, cell in zip(headings, titles, sample[0], strict=True)
    )
    if nameless > 1 or any(map(is_missing, filter(None, titles))):  # a title, or a row of data
        return None
    if TIME in roles and all(
        h.role in (TIME, *KEYS) or not t for h, t in zip(headings, titles, strict=True)
    ):
        return Table(where, titles, headings, [])
    is_comment = lines[start - 1][1][0].startswith(("#", "%"))
    unnamed = all(h.algorithm is not None for h in headings if h.role in MEASURES)
    if not roles & set(MEASURES) or (
        unnamed and not roles & set(KEYS) and (is_comment or _all_fall(sample))
    ):
        return None
    return Table(where, titles, headings, rows)


def _all_fall(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the columns could be curves, under headings that name runs in some unknown way."""
    numbers = [[number_in(cell) or 0.0 for cell in cells[1:] or cells] for cells in rows]
    return all(
        b <= a for upper, lower in pairwise(numbers) for a, b in zip(upper, lower, strict=True)
    )
