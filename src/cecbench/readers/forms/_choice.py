"""Choose the form in which a document is read."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from cecbench.common import spans
from cecbench.readers.cells._document import Document
from cecbench.readers.cells._headings import (
    FEASIBLE,
    KEYS,
    OTHER,
    VIOLATION,
    Heading,
    has_bare_number,
    heading,
)
from cecbench.readers.cells._table import NamedTable
from cecbench.readers.finding._names import Name
from cecbench.readers.forms._constrained import of_pairs, of_two_files, of_two_sheets
from cecbench.readers.forms._digits import digits_in
from cecbench.readers.forms._functions import NoTable, functions_of
from cecbench.readers.forms._log import log_in
from cecbench.readers.forms._matrix import series_of
from cecbench.readers.forms._named import Found, series_in
from cecbench.readers.forms._reading import Reading
from cecbench.results import Series

_SAYS_RESULTS = re.compile(r"result|err|final|fitness", re.IGNORECASE)
_NUMBER = re.compile(r"(no|nr|num|number)\.?", re.IGNORECASE)


def _numbered_by_function(table: NamedTable) -> NamedTable:
    """Papers head the functions "No." in a table of statistics, with one row for each."""
    roles = {h.role for h in table.headings}
    if "mean" not in roles or roles & set(KEYS) or not _NUMBER.fullmatch(table.titles[0]):
        return table
    numbers = [cells[0] for _, cells in table.rows]
    if len(set(numbers)) < len(numbers) or not all(n.isdecimal() and int(n) for n in numbers):
        return table
    return replace(table, headings=[Heading("function"), *table.headings[1:]])


def named_table(document: Document, name: Name) -> NamedTable | None:
    """Its table, unless it is a matrix of one problem's runs that merely has a header."""
    table = document.table
    if table and not name.number:
        table = _numbered_by_function(table)
    if table is None or not (name.number or table.has("function")):
        return None
    is_matrix = any(h.run is not None for h in table.headings)
    return None if is_matrix and not (table.has("function") or table.has("algorithm")) else table


def of_problem(document: Document, reading: Reading) -> Series:
    """What a file without named columns holds of one problem."""
    if reading.case.benchmark.rules.layout == "pairs":
        return of_pairs(document.grid(), reading)
    counts_digits = reading.case.benchmark.rules.digits
    if counts_digits and (digits := digits_in(document.lines, document.file.where, reading)):
        return digits
    grid = document.grid()
    return log_in(grid, reading) or series_of(grid, reading)


def _check_headings(
    table: NamedTable, name: Name, file_name: str, warn: Callable[[str], None]
) -> None:
    """Raise NoTable unless a heading, or else the file's name, says that it has results."""
    guessed = table.is_vague and table.unknown and not any(h.algorithm for h in table.headings)
    if table.has_results and not guessed:
        return
    unused = [t for t, h in zip(table.titles, table.headings, strict=True) if h.role == OTHER]
    suspects = [*table.unknown] or [title for title in unused if heading(title).role != OTHER]
    advice = "".join(f". If {t!r} does, give --column error={t}" for t in suspects[-1:])
    if not table.has_results or not (
        name.number or name.is_given or _SAYS_RESULTS.search(file_name)
    ):
        raise NoTable(f"no heading says that a column holds errors or values{advice}")
    if table.unknown[0] != name.prefix:
        warn(f"{table.where}: its column {table.unknown[0]!r} was taken for the results")


def _check_name(table: NamedTable, name: Name, found: Sequence[Found], reading: Reading) -> None:
    """Raise ValueError if the columns give another problem than a name that gives a whole one."""
    cases, expected = [each.series.case for each in found], reading.case
    if not cases or not name.number or name.loose or name.is_given:
        return
    numbers, dims = {case.number for case in cases}, {case.dim for case in cases}
    other_function = expected.number not in numbers and not expected.benchmark.rules.renumbers
    if (name.marked or len(cases) == 1) and (other_function or expected.dim not in dims):
        raise ValueError(
            f"{table.where}: its name gives {expected}, but its columns give F{spans(numbers)} at "
            f'D={spans(dims)}. If the columns are right, give --pattern "*"'
        )


def _check_bare_numbers(table: NamedTable, name: Name) -> None:
    """Raise ValueError if headings such as "mean_50" stand against the name's dimension."""
    for title, found in zip(table.titles, table.headings, strict=True):
        if name.dim and found.dim not in (None, name.dim) and has_bare_number(title):
            raise ValueError(
                f"{table.where}: its name gives D = {name.dim}, but its heading {title!r} seems to "
                f"give {found.dim}. Take the dimension out of its name, or choose one column with "
                "--column mean=HEADING"
            )


def _of_table(document: Document, table: NamedTable, name: Name, reading: Reading) -> list[Found]:
    where = document.file.where
    # Headings such as "Digit 1" would be taken for algorithms.
    may_count = reading.case.benchmark.rules.digits and name.number and table.is_vague
    if (
        may_count
        and not table.has("function")
        and (digits := digits_in(document.lines, where, reading))
    ):
        return [Found(digits)]
    _check_bare_numbers(table, name)
    if table.rows:
        _check_headings(table, name, document.file.name, reading.warn)
    if not (found := list(series_in(table, reading))):
        raise NoTable(f"it holds no errors or values of {reading.case.suite}")
    _check_name(table, name, found, reading)
    if not all(each.series.algorithm.isascii() for each in found) and not document.is_unicode:
        reading.warn(f"{where}: it is not UTF-8, so its labels may have wrong letters")
    return found


def _check_violations(document: Document, found: Sequence[Found], reading: Reading) -> None:
    """Raise ValueError if a constrained competition's results say nothing of feasibility."""
    needs_them = reading.case.benchmark.rules.files_have_violations and not reading.is_vouched_for
    if needs_them and any(each.series.case.spec.constrained for each in found):
        raise ValueError(
            f"{document.file.where}: it does not give each run's violation, so infeasible runs "
            "would pass for good ones. Add a column 'violation' or a CV file or, if all runs are "
            "feasible, give --contents errors or values"
        )


def results_of_two(
    costs: Document, violations: Document, name: Name, reading: Reading
) -> list[Found]:
    """What a document of costs and its partner hold."""
    grids = costs.grid(), violations.grid()
    found = [of_two_files(*grids, reading)] if name.number else of_two_sheets(*grids, reading)
    return list(map(Found, found))


def results_of(document: Document, name: Name, reading: Reading) -> list[Found]:
    """What a document holds. A series has no label yet, unless the file gives one.

    Raises:
        NoTable: It holds no results, and may be skipped.
        ValueError: It seems to hold results, which cannot be read.
    """
    if table := named_table(document, name):
        found = _of_table(document, table, name, reading)
        has_column = table.has(VIOLATION) or table.has(FEASIBLE)
        is_known = has_column and all(each.series.runs for each in found)
    elif name.number is not None:
        found = [Found(of_problem(document, reading))]
        is_known = reading.case.benchmark.rules.layout == "pairs"
    else:
        found, is_known = list(map(Found, functions_of(document.grid(), reading))), False
    if not is_known:
        _check_violations(document, found, reading)
    return found
