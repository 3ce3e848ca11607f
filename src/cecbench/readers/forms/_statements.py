"""What a file states beside its results: their suite, their dimension and their budget."""

import re
from collections.abc import Callable

from cecbench.common import MAX_BUDGET
from cecbench.readers._words import DIM_MARK, ITERATION
from cecbench.readers.cells._grid import number_in
from cecbench.readers.cells._table import NamedTable
from cecbench.suites import BUILT_IN, SuiteSpec, is_reserved, stored_name

_OTHER_SUITES = re.compile(r"bbob|coco|soco|gecco", re.IGNORECASE)
#: The words by which a year's further suites are known.
_KINDS = {
    "lsgo": "lsgo|large",
    "learning": "learning",
    "real-world": r"real[\W_]*world|rwco?p?\b",
    "constrained": r"(?<!bound.)(?<!bound)(?<!un)constr|csop",
}
_PER_VARIABLE = r" ?[*x\N{MULTIPLICATION SIGN}]? ?(?:d|dim)\b"
_BUDGET = rf"(\d[\d,_]*(?:\.\d+)?(?:e\+?\d+)?)(k\b)?({_PER_VARIABLE})?"
_IN_TITLE = re.compile(
    rf"(?:max(?:imum)?[ _]?n?(?:fes?|evals?|evaluations)|budget) ?[=:] ?({_BUDGET})(?! ?[*^])",
    re.IGNORECASE,
)


def budget_in(text: str, dim: int) -> int | None:
    """The budget in "5000", "1e5", "100k" or "10000*D"; None if it is none."""
    if not (match := re.fullmatch(_BUDGET, text.strip(), re.IGNORECASE)):
        return None
    number = number_in(re.sub("[,_]", "", match[1])) or 0
    number *= (1000 if match[2] else 1) * (dim if match[3] else 1)
    return int(number) if 1 <= number <= MAX_BUDGET and number % 1 == 0 else None


def budget_in_title(top: str) -> Callable[[int], int]:
    """From a file's first lines: what gives the budget that they state for a dimension, or 0."""
    titles = (line for line in top.lower().splitlines() if "max" in line or "budget" in line)
    stated = {match[1].rstrip(",") for line in titles for match in _IN_TITLE.finditer(line)}
    text = stated.pop() if len(stated) == 1 else ""
    return lambda dim: budget_in(text, dim) or 0


def has_iterations(title: str) -> bool:
    """Whether a title states a number of iterations, as in "Max_iter = 500"."""
    return bool(re.search(rf"(?:{ITERATION}) ?[=:] ?\d|\d iterations", title, re.IGNORECASE))


def dim_in_title(title: str, suite: SuiteSpec) -> int:
    """The one dimension that a title states, as in "D = 10"; else 0. "100D" may be a budget."""
    marks = (mark for mark in DIM_MARK.finditer(title) if mark[1])
    stated = {int(mark[1]) for mark in marks if not re.search(r"[*/] ?$", title[: mark.start()])}
    return stated.pop() if len(stated) == 1 and stated <= set(suite.dims) else 0


def suite_named(cell: str) -> str | None:
    """The suite that "cec2017", "CEC'17", "2013 LSGO" or "BBOB" names; None if it is unknown."""
    if is_reserved(cell) and not re.fullmatch(r"(cec)?\W*20\d\d", cell.strip(), re.IGNORECASE):
        return stored_name(cell)
    if year := re.search(r"cec[\W_]*(?:20)?(\d\d)(?!\d)|^20(\d\d)(?!\d)", cell, re.IGNORECASE):
        name = f"cec20{year[1] or year[2]}"
        kinds = (kind for kind, words in _KINDS.items() if re.search(words, cell, re.IGNORECASE))
        return next((f"{name}-{kind}" for kind in kinds if f"{name}-{kind}" in BUILT_IN), name)
    return cell if _OTHER_SUITES.search(cell) else None


def suite_cells(table: NamedTable) -> set[str]:
    """All that stands in its column of suites."""
    columns = [i for i, h in enumerate(table.headings) if h.role == "suite"]
    cells = {
        row[i] for _, row in table.rows if row != table.titles for i in columns if i < len(row)
    }
    return cells - {""}


def own_suite_cells(table: NamedTable, suite: SuiteSpec, warn: Callable[[str], None]) -> set[str]:
    """Those that mean the suite that is being read. Rows with any other are of another one."""
    cells = suite_cells(table)
    ours = {cell for cell in cells if suite.name in (cell.removeprefix("'"), suite_named(cell))}
    unknown = sorted(cell for cell in cells - ours if suite_named(cell) is None)
    if unknown and not ours:
        if len(cells) > 1:
            raise ValueError(
                f"{table.where}: cannot tell which of the suites {', '.join(sorted(cells)[:5])} is "
                f"{suite.name}. Write {suite.name} in its rows"
            )
        warn(f"{table.where}: its suite {unknown[0]!r} was taken for {suite.name}")
        return {"", *unknown}
    if ours and (others := sorted(cell for cell in cells - ours if not is_reserved(cell))):
        warn(f"{table.where}: its rows of {', '.join(others[:5])} are left out")
    return {"", *ours}
