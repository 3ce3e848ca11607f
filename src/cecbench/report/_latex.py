"""LaTeX tables that need booktabs alone, a file each, and a document that holds them all."""

import re
from collections.abc import Iterator

from cecbench.analysis import Comparison
from cecbench.exports import Files, file_names
from cecbench.report import _tables
from cecbench.report._tables import Cell, Table

#: What fits a page.
_ALGORITHMS_ACROSS, _ROWS_DOWN = 4, 52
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


def _cell(cell: Cell) -> str:
    text = rf"\textbf{{{escape(cell.text)}}}" if cell.bold else escape(cell.text)
    return rf"{text}\,${cell.mark}$" if cell.mark else text


def _table(table: Table) -> str:
    columns = "l" * table.labels + "r" * (len(table.header) - table.labels)
    parts = []
    for start in range(0, len(table.rows), _ROWS_DOWN):
        rows = table.rows[start : start + _ROWS_DOWN]
        parts += [
            r"\begin{table}[htbp]\centering\footnotesize",
            rf"\caption{{{escape(table.title)}{' (continued)' if start else ''}}}",
            rf"\begin{{tabular}}{{{columns}}}",
            r"\toprule",
            " & ".join(map(escape, table.header)) + r" \\",
            r"\midrule",
            *(" & ".join(map(_cell, row)) + r" \\" for row in rows),
            r"\bottomrule",
            r"\end{tabular}",
            r"\end{table}",
        ]
    return "\n".join(parts) + "\n"


def _all(c: Comparison) -> Iterator[tuple[str, Table]]:
    if c.ranked:
        yield "ranking", _tables.ranking(c)
    stems = dict(zip(c.algorithms, file_names(c.algorithms), strict=True))
    legend = "mean (deviation) of the final error, best in bold"
    if any(c.tests.values()):
        legend += f"; +, = and - mark better than, tied with and worse than {c.baseline}"
    for (dim, variant), cases in c.groups.items():
        place = f"D{dim}" + (f"-{variant}" if variant else "")
        title = f"{c.year.name}, D = {dim}" + (f", variant {variant}" if variant else "")
        budgets = sorted({s.budget for case in cases for s in c.by_case[case].values()})
        title += f", {' or '.join(f'{budget:,}' for budget in budgets)} evaluations"
        for part, start in enumerate(range(0, len(c.order), _ALGORITHMS_ACROSS), 1):
            names = c.order[start : start + _ALGORITHMS_ACROSS]
            yield (
                f"comparison-{place}-{part}",
                _tables.side_by_side(c, f"{title}: {legend}", cases, names),
            )
        for name in c.order:
            own = [c.by_case[case][name] for case in cases if name in c.by_case[case]]
            heading = f"{name} on {title}: "
            tables = {"summary": _tables.own_summary(f"{heading}final errors", own)}
            if c.year.rules.order_statistics:
                rows = [(Cell(f"F{series.case.number}"), series) for series in own]
                tables |= zip(("errors", "success"), _tables.of_2005(heading, rows), strict=True)
            yield from (
                (f"{kind}-{place}-{stems[name]}", t) for kind, t in tables.items() if t.rows
            )


def files(c: Comparison) -> Files:
    """Each table's file, then `all.tex`."""
    tables = [(f"{name}.tex", _table(table)) for name, table in _all(c)]
    yield from tables
    yield "all.tex", _DOCUMENT % "".join(f"{text}\\clearpage\n" for _, text in tables)
