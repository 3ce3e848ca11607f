"""LaTeX tables that need booktabs alone, a file each, and a document that holds them all."""

import functools
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from cecbench.report._cells import Cell, Table, evenly
from cecbench.report._latex_text import escape

#: What fits a two-column IEEE paper, in points, rows and letters.
_COLUMN_WIDTH, _PAGE_WIDTH, _PADDING, _ROWS_DOWN, _LONGEST_LINE = 250, 512, 4, 52, 24
#: A column of sentences, in points and in letters.
_PROSE_WIDTH, _PROSE_LETTERS = 185, 46
_DOCUMENT = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage[a4paper,margin=15mm]{geometry}
\usepackage{booktabs}
\begin{document}
%s\end{document}
"""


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


def _points(cell: Cell) -> float:
    """An upper estimate of a cell's width at 8 points, in Times or Computer Modern."""

    def width(letter: str) -> float:
        if letter in "MW@%m" or not letter.isascii():
            return 8.5
        if letter.isupper() or letter in "+=#&w":
            return 6.6
        return 3.3 if letter in " .,()-/:ilI" else 4.4

    widest = max(sum(map(width, line)) for line in _lines(cell.text))
    extras = sum(map(width, f" {cell.note}" if cell.note else "")) + (9 if cell.mark else 0)
    return widest * (1.13 if cell.bold else 1) + extras


def _cell(cell: Cell) -> str:
    lines = list(map(escape, _lines(cell.text)))
    text = lines[0] if len(lines) == 1 else r"\shortstack[l]{" + r"\\".join(lines) + "}"
    text = rf"\textbf{{{text}}}" if cell.bold else text
    text = rf"{text}\,{escape(cell.note)}" if cell.note else text
    return rf"{text}\,${cell.mark}$" if cell.mark else text


def _widths(table: Table) -> list[float]:
    columns = zip(map(Cell, table.header), *table.rows, *table.footer, strict=True)
    return [
        (_PROSE_WIDTH if i in table.prose else max(map(_points, set(column)))) + 2 * _PADDING
        for i, column in enumerate(columns)
    ]


def _with_columns(table: Table, columns: Sequence[int]) -> Table:
    return replace(
        table,
        header=[table.header[i] for i in columns],
        rows=[[row[i] for i in columns] for row in table.rows],
        footer=[[row[i] for i in columns] for row in table.footer],
    )


def across(table: Table, most: int) -> list[Table]:
    """The fewest even parts that fit the page, with at most so many columns of their own."""
    widths, fixed = _widths(table), table.labels + table.pinned
    if sum(widths) <= _PAGE_WIDTH and len(widths) - fixed <= most:
        return [table]
    for size in range(max(1, most), 0, -1):
        parts = [
            [*range(fixed), *(fixed + i for i in own)] for own in evenly(len(widths) - fixed, size)
        ]
        if all(sum(widths[i] for i in part) <= _PAGE_WIDTH for part in parts):
            break
    return [_with_columns(table, part) for part in parts]


def _height(table: Table, row: Sequence[Cell]) -> int:
    return max(
        math.ceil(len(cell.text) / _PROSE_LETTERS) if i in table.prose else len(_lines(cell.text))
        for i, cell in enumerate(row)
    )


def _down(table: Table) -> list[Table]:
    """The fewest even parts that fit the page. The last has the footer."""
    heights, step = [_height(table, row) for row in table.rows], table.together
    for size in range(_ROWS_DOWN // step, 0, -1):
        parts = [slice(p.start * step, p.stop * step) for p in evenly(len(heights) // step, size)]
        if all(sum(heights[part]) <= _ROWS_DOWN for part in parts):
            break
    return [
        replace(table, rows=table.rows[part], footer=table.footer if part is parts[-1] else ())
        for part in parts
    ]


def _row(table: Table, row: Sequence[Cell]) -> str:
    cells = (
        rf"\raggedright {_caption(cell.text)}" if i in table.prose else _cell(cell)
        for i, cell in enumerate(row)
    )
    return " & ".join(cells) + (r" \tabularnewline" if table.prose else r" \\")


def _float(table: Table, caption: str, label: str) -> Iterator[str]:
    """One that is too wide for a column is starred."""
    kind = "table*" if sum(_widths(table)) > _COLUMN_WIDTH else "table"
    alignment = "".join(
        f"p{{{_PROSE_WIDTH}pt}}" if i in table.prose else "l" if i < table.labels else "r"
        for i in range(len(table.header))
    )
    yield rf"\begin{{{kind}}}[htbp]\centering\footnotesize\setlength{{\tabcolsep}}{{{_PADDING}pt}}"
    yield rf"\caption{{{caption}}}"
    yield rf"\label{{{label}}}"
    yield rf"\begin{{tabular}}{{{alignment}}}"
    header = [[Cell(text) for text in table.header]]
    for rule, block in (
        (r"\toprule", header),
        (r"\midrule", table.rows),
        (r"\midrule", table.footer),
    ):
        if block:
            yield rule
            yield from (_row(table, row) for row in block)
    yield from (r"\bottomrule", r"\end{tabular}", rf"\end{{{kind}}}")


def latex(tables: Sequence[Table], label: str, continues: str = "") -> str:
    """The parts of a table, as one or more floats each.

    Args:
        tables: The parts.
        label: That of the first float. The others have :2, :3 and so on after it.
        continues: The label of a table of which this whole one is a further part.
    """
    parts = [part for t in tables for wide in across(t, len(t.header)) for part in _down(wide)]
    lines: list[str] = []
    for i, part in enumerate(parts, 1):
        caption = _caption(part.title)
        if i > 1 or continues:
            caption += rf" (continued from Table~\ref{{{continues or label}}})"
        lines += _float(part, caption, label if i == 1 else f"{label}:{i}")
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
