"""LaTeX tables that need booktabs alone, a file each, and a document that holds them all."""

import functools
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from cecbench.report._cells import Cell, Table, evenly
from cecbench.report._latex_text import escape
from cecbench.report._type_widths import ems

#: What fits a two-column IEEE paper, in points and letters.
_COLUMN_WIDTH, _PAGE_WIDTH, _LONGEST_LINE = 250, 510, 24
#: A note is at least so wide.
_NOTE_WIDTH = 220
#: A column of sentences, in points and in letters.
_PROSE_WIDTH, _PROSE_LETTERS = 185, 46
_DOCUMENT = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage[a4paper,margin=15mm]{geometry}
\usepackage{booktabs}
\renewcommand{\rmdefault}{ptm}
\begin{document}
%s\end{document}
"""


class _Size(NamedTuple):
    """A size of type, with its points, the space on each side of a cell, and the rows that fit."""

    command: str
    points: int
    padding: float
    rows: int


#: The second is taken only where it spares a split.
_USUAL, _TIGHT = _Size("footnotesize", 8, 4, 60), _Size("scriptsize", 7, 2, 68)


def _caption(text: str) -> str:
    """A long label may break after its punctuation."""
    pieces = (
        re.split("(?<=[:(,=_/])", word) if len(word) > _LONGEST_LINE else [word]
        for word in text.split(" ")
    )
    return " ".join(
        r"\hspace{0pt}".join(escape(line) for p in each for line in _lines(p)) for each in pieces
    )


@functools.lru_cache(maxsize=4096)
def _lines(text: str) -> list[str]:
    """Text in lines that fit a column. Only long labels need more than one."""
    if len(text) <= _LONGEST_LINE:
        return [text]
    lines = [""]
    for piece in re.findall(
        rf".{{1,{_LONGEST_LINE}}}?(?:[:(,/ ]|$)|.{{{_LONGEST_LINE}}}", text, re.DOTALL
    ):
        if lines[-1] and len(lines[-1] + piece) > _LONGEST_LINE:
            lines.append("")
        lines[-1] += piece
    return lines


def _ems(cell: Cell) -> float:
    """A cell's width, with a thin space before its note and before its mark."""
    widest = max(ems(line, cell.bold) for line in _lines(cell.text))
    return widest + (0.17 + ems(cell.note, False) if cell.note else 0) + (1.06 if cell.mark else 0)


def _cell(cell: Cell) -> str:
    lines = list(map(escape, _lines(cell.text)))
    text = lines[0] if len(lines) == 1 else r"\shortstack[l]{" + r"\\".join(lines) + "}"
    text = rf"\textbf{{{text}}}" if cell.bold else text
    text = rf"{text}\,{escape(cell.note)}" if cell.note else text
    return rf"{text}\,${cell.mark}$" if cell.mark else text


def _widths(table: Table, size: _Size) -> list[float]:
    columns = zip(map(Cell, table.header), *table.rows, *table.footer, strict=True)
    return [
        (_PROSE_WIDTH if i in table.prose else size.points * max(map(_ems, set(column))))
        + 2 * size.padding
        for i, column in enumerate(columns)
    ]


def _with_columns(table: Table, columns: Sequence[int]) -> Table:
    return replace(
        table,
        header=[table.header[i] for i in columns],
        rows=[[row[i] for i in columns] for row in table.rows],
        footer=[[row[i] for i in columns] for row in table.footer],
    )


def _columns_across(table: Table, size: _Size) -> list[list[int]]:
    widths, fixed = _widths(table, size), table.labels + table.pinned
    parts = [list(range(len(widths)))]
    for most in range(len(widths) - fixed, 0, -1):
        parts = [
            [*range(fixed), *(fixed + i for i in own)] for own in evenly(len(widths) - fixed, most)
        ]
        if all(sum(widths[i] for i in part) <= _PAGE_WIDTH for part in parts):
            break
    return parts


def across(table: Table) -> list[Table]:
    """The fewest even parts that fit the page's width."""
    parts = _columns_across(table, _TIGHT)
    return [table] if len(parts) == 1 else [_with_columns(table, part) for part in parts]


def _height(table: Table, row: Sequence[Cell]) -> int:
    return max(
        math.ceil(len(cell.text) / _PROSE_LETTERS) if i in table.prose else len(_lines(cell.text))
        for i, cell in enumerate(row)
    )


def _down(table: Table, size: _Size) -> list[Table]:
    """The fewest even parts that fit the page. The last has the footer."""
    heights, step = [_height(table, row) for row in table.rows], table.together
    for most in range(size.rows // step, 0, -1):
        parts = [slice(p.start * step, p.stop * step) for p in evenly(len(heights) // step, most)]
        if all(sum(heights[part]) <= size.rows for part in parts):
            break
    return [
        replace(table, rows=table.rows[part], footer=table.footer if part is parts[-1] else ())
        for part in parts
    ]


def _size_for(table: Table) -> _Size:
    is_wide = sum(_widths(table, _USUAL)) > _PAGE_WIDTH
    return _TIGHT if is_wide or len(_down(table, _TIGHT)) < len(_down(table, _USUAL)) else _USUAL


def _row(table: Table, row: Sequence[Cell]) -> str:
    cells = (
        rf"\raggedright {_caption(cell.text)}" if i in table.prose else _cell(cell)
        for i, cell in enumerate(row)
    )
    return " & ".join(cells) + (r" \tabularnewline" if table.prose else r" \\")


def _float(table: Table, size: _Size, caption: str, label: str) -> Iterator[str]:
    """One that is too wide for a column is starred."""
    width = sum(_widths(table, size))
    kind = "table*" if width > _COLUMN_WIDTH else "table"
    alignment = "".join(
        f"p{{{_PROSE_WIDTH}pt}}" if i in table.prose else "l" if i < table.labels else "r"
        for i in range(len(table.header))
    )
    yield rf"\begin{{{kind}}}[htbp]\centering"
    yield rf"\caption{{{caption}}}"
    yield rf"\label{{{label}}}"
    yield rf"\{size.command}\setlength{{\tabcolsep}}{{{size.padding:g}pt}}"
    yield rf"\begin{{tabular}}{{{alignment}}}"
    header = [[Cell(text) for text in table.header]]
    for rule, block in (
        (r"\toprule", header),
        (r"\midrule", table.rows),
        (r"\midrule", table.footer),
    ):
        if block:
            yield rule
        for i, row in enumerate(block):
            if block is table.rows and table.together > 2 and i and i % table.together == 0:
                yield r"\addlinespace[2pt]"
            yield _row(table, row)
    yield from (r"\bottomrule", r"\end{tabular}")
    if table.note:
        room = min(max(width, _NOTE_WIDTH), _PAGE_WIDTH)
        yield rf"\par\smallskip\parbox{{{room:.0f}pt}}{{\scriptsize\raggedright"
        yield f"{_caption(table.note)}}}"
    yield rf"\end{{{kind}}}"


def latex(tables: Sequence[Table], label: str, continues: str = "") -> str:
    """The parts of a table, as one or more floats each.

    Args:
        tables: The parts.
        label: That of the first float. The others have :2, :3 and so on after it.
        continues: The label of a table of which this whole one is a further part.
    """
    sized = [(wide, _size_for(wide)) for table in tables for wide in across(table)]
    parts = [(part, size) for wide, size in sized for part in _down(wide, size)]
    lines: list[str] = []
    for i, (part, size) in enumerate(parts, 1):
        caption = _caption(part.title)
        if i > 1 or continues:
            caption += rf" (continued from Table~\ref{{{continues or label}}})"
        lines += _float(part, size, caption, label if i == 1 else f"{label}:{i}")
    return "\n".join(lines) + "\n"


def texts(tables: Mapping[str, Table], label_of: Callable[[str], str]) -> dict[str, str]:
    """Each table's floats, by its name."""
    return {
        name: latex([table], label_of(name), table.continues and label_of(table.continues))
        for name, table in tables.items()
    }


def files(tables: Mapping[str, Table], label_of: Callable[[str], str]) -> Iterator[tuple[str, str]]:
    """Each table's file, then `all.tex`."""
    found = texts(tables, label_of)
    yield from ((f"{name}.tex", text) for name, text in found.items())
    yield "all.tex", _DOCUMENT % "".join(f"{text}\\clearpage\n" for text in found.values())
