"""LaTeX tables that need booktabs alone, a file each, and a document that holds them all."""

import functools
import itertools
import re
from collections.abc import Iterator, Mapping, Sequence

from cecbench.report import _tables
from cecbench.report._tables import Cell, Table

#: What fits a two-column IEEE paper, in points, rows and letters.
_COLUMN_WIDTH, _PAGE_WIDTH, _PADDING, _ROWS_DOWN, _LONGEST_LINE = 250, 512, 4, 52, 24
_ESCAPES = str.maketrans(
    {
        **{c: f"\\{c}" for c in "&%$#_{}"},
        **{c: f"{{{c}}}" for c in "[]*`'"},  # they would start an option or form a ligature
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "\n": " ",
        "\r": " ",
    }
)
_DOCUMENT = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage[a4paper,margin=15mm]{geometry}
\usepackage{booktabs}
\begin{document}
%s\end{document}
"""


def escape(text: str) -> str:
    """Text that LaTeX prints as it is."""
    return re.sub("-(?=-)", "-{}", text.translate(_ESCAPES)).replace(_tables.UNKNOWN, "--")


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
    return widest * (1.13 if cell.bold else 1) + 9 * bool(cell.mark)


def _cell(cell: Cell) -> str:
    lines = list(map(escape, _lines(cell.text)))
    text = lines[0] if len(lines) == 1 else r"\shortstack[l]{" + r"\\".join(lines) + "}"
    text = rf"\textbf{{{text}}}" if cell.bold else text
    return rf"{text}\,${cell.mark}$" if cell.mark else text


def _across(table: Table, widths: Sequence[float]) -> list[list[int]]:
    """The columns of each part that fits the page."""
    fixed = list(range(table.labels + table.pinned))
    parts = [fixed.copy()]
    for i in range(len(fixed), len(widths)):
        if len(parts[-1]) > len(fixed) and sum(widths[k] for k in (*parts[-1], i)) > _PAGE_WIDTH:
            parts.append(fixed.copy())
        parts[-1].append(i)
    return parts


def _down(rows: Sequence[Sequence[Cell]]) -> list[list[Sequence[Cell]]]:
    """The rows of each part that fits the page."""
    parts: list[list[Sequence[Cell]]] = [[]]
    used = 0
    for row in rows:
        height = len(_lines(max((cell.text for cell in row), key=len)))
        if used + height > _ROWS_DOWN:
            parts.append([])
            used = 0
        parts[-1].append(row)
        used += height
    return parts


def latex(name: str, table: Table) -> str:
    """One or more floats, with the label `tab:name`. Those too wide for a column are starred."""
    header = [Cell(text) for text in table.header]
    widths = [
        max(map(_points, set(column))) + 2 * _PADDING
        for column in zip(header, *table.rows, *table.footer, strict=True)
    ]
    down, lines = _down(table.rows), []
    for part, (columns, rows) in enumerate(itertools.product(_across(table, widths), down), 1):
        kind = "table*" if sum(widths[i] for i in columns) > _COLUMN_WIDTH else "table"
        alignment = "".join("l" if i < table.labels else "r" for i in columns)
        lines += [
            rf"\begin{{{kind}}}[htbp]\centering\footnotesize\setlength{{\tabcolsep}}{{{_PADDING}pt}}",
            rf"\caption{{{_caption(table.title)}{' (continued)' * (part > 1)}}}",
            rf"\label{{tab:{name}{f':{part}' * (part > 1)}}}",
            rf"\begin{{tabular}}{{{alignment}}}",
        ]
        footer = table.footer if rows is down[-1] else ()
        for rule, block in ((r"\toprule", [header]), (r"\midrule", rows), (r"\midrule", footer)):
            lines += [rule] * bool(block)
            lines += (" & ".join(_cell(row[i]) for i in columns) + r" \\" for row in block)
        lines += [r"\bottomrule", r"\end{tabular}", rf"\end{{{kind}}}"]
    return "\n".join(lines) + "\n"


def files(suite: str, tables: Mapping[str, Table]) -> Iterator[tuple[str, str]]:
    """Each table's file, then `all.tex`."""
    texts = [(f"{name}.tex", latex(f"{suite}-{name}", table)) for name, table in tables.items()]
    yield from texts
    yield "all.tex", _DOCUMENT % "".join(f"{text}\\clearpage\n" for _, text in texts)
