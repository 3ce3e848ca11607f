"""Take every number of a named table out, with the algorithm, problem and run that it is of."""

import functools
import math
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from cecbench.readers._function_names import OF_ANOTHER_SUITE, FunctionNames, names_of
from cecbench.readers._words import TOTAL
from cecbench.readers.cells._grid import is_missing, number_in
from cecbench.readers.cells._headings import AXES, KEYS, MEAN_AND_STD, Heading, measure
from cecbench.readers.cells._roles import MEASURES, mean_and_std
from cecbench.readers.cells._table import NamedTable
from cecbench.readers.forms._reading import Reading
from cecbench.readers.forms._statements import budget_in, own_suite_cells
from cecbench.results import STATISTICS

_FOOTER = re.compile(
    rf"\W*$|({TOTAL}|rank|wins?|w/|overall|friedman)",
    re.IGNORECASE,
)
#: A blank cell of these repeats the one above, as in merged cells.
_REPEATED = ("suite", "algorithm", "function", "dim", "budget", "runs")


class Figure(NamedTuple):
    """One number.

    Attributes:
        statistic: What it is, or "" for a run's own figure.
        contents: Whether its heading speaks of errors or of values, or "".
        at: Its place along the run.
        spent: The evaluations behind it.
        budget: The budget that its row states, or 0.
        runs: The number of runs that its row states, or 0.
    """

    line: int
    number: float
    statistic: str
    contents: str
    run: object
    at: float | None
    spent: float | None
    budget: int
    runs: int


class Where(NamedTuple):
    """An algorithm and a problem, as the table gives them."""

    algorithm: str
    number: int
    dim: int
    variant: str


def _number(table: NamedTable, line: int, cell: str, maximises: bool = False) -> float:
    number = math.nan if is_missing(cell) else number_in(cell)
    if number is None or (number == -math.inf and not maximises):
        raise ValueError(f"{table.where}, line {line}: {cell[:40]!r} is not a number")
    return number


@functools.lru_cache(maxsize=1024)
def _whole_in(cell: str) -> int | None:
    match = re.fullmatch(r"(?:d|dim)?[ =_]*(\d{1,4})(?:\.0+)?[ -]?d?", cell, re.IGNORECASE)
    number = int(match[1]) if match else None
    if number is None and (figure := number_in(cell)) is not None and figure in range(10_000):
        number = int(figure)
    return number


def _dim(table: NamedTable, line: int, cell: str) -> int:
    if (number := _whole_in(cell)) is None:
        raise ValueError(f"{table.where}, line {line}: {cell[:40]!r} names no dim")
    return number


def _function(table: NamedTable, line: int, cell: str, names: FunctionNames) -> int | None:
    """The number of a row's function; None if it is of another suite."""
    if (number := _whole_in(cell)) is not None:
        return number
    number = names.number(cell, f"{table.where}, line {line}")
    return None if number == OF_ANOTHER_SUITE else number


def _key_columns(table: NamedTable) -> dict[str, int]:
    for found, count in Counter(table.headings).items():
        if count > 1 and found.role in (*KEYS, *MEASURES):
            names = [t for t, h in zip(table.titles, table.headings, strict=True) if h == found]
            raise ValueError(
                f"{table.where}: the columns {names[0]!r} and {names[1]!r} mean the same; "
                "remove or rename one"
            )
    return {h.role: i for i, h in enumerate(table.headings) if h.role in KEYS}


def _is_footer(
    table: NamedTable, keys: Mapping[str, str], cells: list[str], names: FunctionNames
) -> bool:
    """Whether a row repeats the header, or sums up those above it."""
    is_named = bool(names.fitting(keys.get("function", ""), True))
    if cells == table.titles or (cells[0].lower() in ("total", "sum") and not is_named):
        return True
    roles = ["run"] if is_named else ["function", "run"]
    return any(keys.get(role) and _FOOTER.match(keys[role]) for role in roles)


def _keyed_rows(
    table: NamedTable, reading: Reading
) -> Iterator[tuple[int, dict[str, str], list[str]]]:
    """The rows of data on our suite, with their keys."""
    columns, above = _key_columns(table), dict[str, str]()
    ours = own_suite_cells(table, reading.case.benchmark, reading.warn)
    names = names_of(reading.case.benchmark)
    for line, cells in table.rows:
        keys = {role: cells[i] for role, i in columns.items() if i < len(cells)}
        if _is_footer(table, keys, cells, names):
            above = {}
            continue
        if len(cells) != len(table.titles):
            if cells[0].startswith("#") and not is_missing(cells[0]):
                continue
            raise ValueError(
                f"{table.where}, line {line}: {len(cells)} cells, ending in {cells[-1][:40]!r}, "
                f"where the header has {len(table.titles)}"
            )
        keys |= {role: above.get(role, "") for role in _REPEATED if keys.get(role) == ""}
        if keys.get("function") == "" and not above and line > table.rows[0][0]:
            continue  # the rest of a footer
        above = keys
        if keys.get("suite", "") in ours:
            yield line, keys, cells


@functools.lru_cache(maxsize=1024)
def _label(cell: str) -> str:
    """Undo the apostrophe that keeps a spreadsheet from taking a label for a formula."""
    return unicodedata.normalize("NFC", cell[1:] if re.match("'[-=+@]", cell) else cell)


def _statistics_in(cell: str, role: str) -> Iterator[tuple[str, str]]:
    """What a cell holds: its statistic, or "", and its number; or a mean and a deviation."""
    if pair := None if number_in(cell) is not None else mean_and_std(cell):
        yield from zip(("mean", "std"), pair, strict=True)
    else:
        yield "mean" if role == MEAN_AND_STD else role if role in STATISTICS else "", cell


def _of_row(table: NamedTable, line: int, keys: Mapping[str, str], axis: str, dim: int) -> Figure:
    """What a row's keys say of all its numbers."""
    at, spent = (
        _number(table, line, keys[role].rstrip("% ")) if role in keys else None
        for role in (axis, "evaluations")
    )
    run = (keys.get("run"), keys.get("seed")) if "run" in keys or "seed" in keys else None
    budget = 0 if is_missing(keys.get("budget", "")) else budget_in(keys["budget"], dim)
    if budget is None:
        raise ValueError(f"{table.where}, line {line}: {keys['budget'][:40]!r} is no budget")
    runs = number_in(keys.get("runs", "")) or 0
    return Figure(
        line, math.nan, "", "", run, at, spent, budget, int(runs) if 0 < runs < 1e9 else 0
    )


def _of_column(row: Figure, column: Heading) -> Figure:
    run = row.run if column.run is None else column.run
    place = column.step if column.checkpoint is None else column.checkpoint
    at = row.at if place is None else place
    return row if (run, at) == (row.run, row.at) else row._replace(run=run, at=at)


def _of_our_functions(
    table: NamedTable, reading: Reading
) -> Iterator[tuple[int, dict[str, str], list[str], int]]:
    """The keyed rows, each with its function's number."""
    names, foreign = names_of(reading.case.benchmark), []
    for line, keys, cells in _keyed_rows(table, reading):
        cell = keys.get("function")
        number = reading.case.number if cell is None else _function(table, line, cell, names)
        if number is None:
            foreign.append(cell)
        else:
            yield line, keys, cells, number
    if foreign:
        reading.warn(f"{table.where}: its rows of other suites, such as {foreign[0]}, are left out")


def melt(table: NamedTable, reading: Reading) -> dict[Where, list[Figure]]:
    """Every number of the table, under its algorithm and problem."""
    case, figures = reading.case, defaultdict(list)
    maximises = any(spec.maximize for spec in case.benchmark.specs)
    axis = next((role for role in AXES if table.has(role)), "")
    measures = [(i, h) for i, h in enumerate(table.headings) if h.role in MEASURES]
    for line, keys, cells, number in _of_our_functions(table, reading):
        dim = _dim(table, line, keys["dim"]) if "dim" in keys else case.dim
        in_row = measure(keys["statistic"]) if "statistic" in keys else None
        if "statistic" in keys and in_row is None:
            continue
        row, variant = _of_row(table, line, keys, axis, dim), keys.get("variant") or case.variant
        for i, column in measures:
            name = _label(column.algorithm or keys.get("algorithm") or "")
            where = Where(name, column.function or number, column.dim or dim, variant)
            (role, contents), own = (in_row or column)[:2], _of_column(row, column)
            for statistic, cell in _statistics_in(cells[i], role):
                found = _number(table, line, cell, maximises)
                figures[where].append(Figure(line, found, statistic, contents, *own[4:]))
    return figures
