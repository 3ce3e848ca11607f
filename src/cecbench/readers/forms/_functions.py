"""Files with all functions at one dimension: statistics, or final errors."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from cecbench.common import Array
from cecbench.readers._function_names import names_of
from cecbench.readers._words import is_beside_results, statistics_in
from cecbench.readers.cells._grid import Grid
from cecbench.readers.forms._matrix import counts_up
from cecbench.readers.forms._numbering import renumbering
from cecbench.readers.forms._reading import Reading, runs_lie_in_columns
from cecbench.readers.forms._totals import check_row_is_of_runs, without_totals
from cecbench.results import STATISTICS, Series
from cecbench.suites import ZERO

_MOST_RANKED = 200
#: On fewer problems, `check_are_runs` cannot tell statistics from runs by their order.
_FEWEST_TO_TEST = 15


class NoTable(ValueError):
    """The numbers are no table of this suite's functions."""


def _numberings(reading: Reading) -> dict[int, list[int]]:
    """The functions that each number of rows stands for: all, or those of the competition."""
    benchmark = reading.case.benchmark
    options = [
        benchmark.entered if benchmark.fixes_dims else benchmark.numbers(reading.case.dim),
        [spec.number for spec in benchmark.specs],
    ]
    return {len(numbers): numbers for numbers in options}


def _labelled(texts: tuple[str, ...], reading: Reading, where: str) -> list[int] | None:
    names = names_of(reading.case.benchmark)
    if not all(names.fitting(text, True) for text in texts):
        return None
    numbers = [names.number(text, where) for text in texts]
    return resolved(numbers, reading, where) if len(set(numbers)) == len(texts) > 0 else None


def resolved(numbers: list[int], reading: Reading, where: str) -> list[int]:
    """The program's numbers. A full table of CEC 2017 may follow the report, which counts to 29."""
    if (benchmark := reading.case.benchmark).rules.renumbers or reading.numbering:
        found = renumbering(numbers, benchmark, reading.numbering, where, reading.warn)
        return [found[number] for number in numbers]
    if numbers == list(range(1, len(numbers) + 1)):
        return _numberings(reading).get(len(numbers), numbers)
    return numbers


def _without_index(grid: Grid, reading: Reading) -> Grid:
    """Drop a first row and a first column that only count."""

    def kept(first: Array, size: int) -> range:
        numbered = counts_up(first) or first.tolist() in _numberings(reading).values()
        return range(int(numbered and size > 1), size)

    grid = grid.part(rows=kept(grid.numbers[0], len(grid.labels)))
    first, found = grid.numbers[:, 0], grid.part(columns=kept(grid.numbers[:, 0], len(grid.names)))
    is_dropped = len(found.names) < len(grid.names) and len(first) in _numberings(reading)
    if reading.numbering and is_dropped and first[0] == 1:  # the user says what it counts
        return replace(found, labels=tuple(f"F{number:.0f}" for number in first))
    return found


def _statistic_columns(grid: Grid) -> dict[str, int]:
    """Where the statistics stand: by the header, or in the prescribed order if they obey it."""
    names, matrix = grid.names, grid.numbers
    named = {s: i for i, name in enumerate(names) for s in statistics_in(name)[:1]}
    if "mean" in named:
        return named
    if matrix.shape[1] == len(STATISTICS):
        matrix = matrix[~np.isnan(matrix).any(axis=1)]
        best, worst, middle = matrix[:, :1], matrix[:, 1:2], matrix[:, 2:4]
        if ((best * (1 - 1e-6) - 1e-8 <= middle) & (middle <= worst * (1 + 1e-6) + 1e-8)).all():
            return {name: i for i, name in enumerate(STATISTICS)}
    return {}


def check_are_results(rows: Array, where: str, reading: Reading, *, may_be_settings: bool) -> None:
    """Raise NoTable if a row of numbers for each function holds ranks or settings.

    Rows that are all alike prove less than ranks that vary. So a file of those gets only a
    warning if the user has named it alone.
    """
    if reading.is_vouched_for:
        return
    if is_beside_results(reading.called):
        raise refusal_by_name(reading.called, where)
    are_alike = len(rows) > 2 and bool((rows == rows[0]).all()) and rows.min() > ZERO
    if _are_ranks(rows):
        doubt = f"{where}: its numbers look like ranks"
    elif are_alike and may_be_settings:
        doubt = f"{where}: its numbers are the same on all functions, like settings"
    else:
        return
    if not (reading.is_demanded and (rows == rows[0]).all()):
        raise NoTable(f"{doubt}. If they are results, give --contents errors or values")
    reading.warn(f"{doubt}, but they were read as results")


def refusal_by_name(word: str, where: str) -> NoTable:
    """The error for a table without telling headings, whose name speaks against it."""
    return NoTable(
        f"{where}: by the word {word!r} in its name, it holds neither means nor runs. If it does, "
        "give --contents errors or values"
    )


def _are_ranks(rows: Array) -> bool:
    """Whether each row holds the ranks of its columns, with ties averaged or taking the least."""
    if min(rows.shape) < 2 or rows.shape[1] > _MOST_RANKED or (rows == 1).all():
        return False
    smaller = (rows[:, None, :] < rows[:, :, None]).sum(axis=2)
    equal = (rows[:, None, :] == rows[:, :, None]).sum(axis=2)
    dense = np.array([np.unique(row, return_inverse=True)[1] for row in rows])
    return any(
        (rows == ranks).all() for ranks in (smaller + (equal + 1) / 2, smaller + 1, dense + 1)
    )


def _check_are_runs(grid: Grid, rows: Array, reading: Reading) -> None:
    check_are_results(rows, grid.where, reading, may_be_settings=False)
    if len(rows) < _FEWEST_TO_TEST:
        check_row_is_of_runs(grid, reading)


def functions_of(grid: Grid, reading: Reading) -> list[Series]:
    """A series for each function of the table."""
    numberings = _numberings(reading)
    grid = _without_index(without_totals(grid, columns=False), reading)
    matrix = grid.numbers
    statistics = _statistic_columns(grid)
    down, across = (
        _labelled(grid.labels, reading, grid.where),
        _labelled(grid.names, reading, grid.where),
    )
    if not down and not across:
        down, across = (
            numberings.get(len(matrix)),
            None if statistics else numberings.get(matrix.shape[1]),
        )
    if down and across:
        down = down if runs_lie_in_columns(reading, grid, None) else None
    numbers, rows = (down, matrix) if down else (across, matrix.T)
    benchmark = reading.case.benchmark
    if not numbers or min(numbers) < 1 or max(numbers) > len(benchmark.specs) or rows.shape[1] < 2:
        raise NoTable(
            f"{grid.where}: {matrix.shape[0]} x {matrix.shape[1]} numbers are no table of the "
            f"{len(benchmark.specs)} functions of {benchmark.name}, and the name gives no function"
        )
    if not statistics:
        _check_are_runs(grid, rows, reading)
    return _series_of_rows(
        grid, zip(numbers, rows, strict=True), statistics if down else {}, reading
    )


def _series_of_rows(
    grid: Grid, rows: Iterable[tuple[int, Array]], statistics: Mapping[str, int], reading: Reading
) -> list[Series]:
    benchmark, found = reading.case.benchmark, []
    for number, row in rows:
        one = reading.on(number, reading.case.dim)
        if np.isnan(row).all() and one.case.dim not in benchmark.spec(number).dims:
            continue
        if benchmark.mixes_dims and one.case.dim not in one.case.spec.dims:
            raise ValueError(
                f"{grid.where}: F{number} has no dimension {one.case.dim}. If each function ran "
                "at its own, take the dimension out of the name"
            )
        stated = {name: float(row[i]) for name, i in statistics.items()}
        found.append(one.summary(grid, **stated) if stated else one.series(grid, row[None]))
    return found
