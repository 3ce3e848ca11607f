"""What a grid holds for one problem: which way the runs lie, and which numbers are no errors."""

import re
from dataclasses import replace

import numpy as np

from cecbench.common import MAX_BUDGET, Array
from cecbench.readers._words import ITERATION, statistics_in
from cecbench.readers.cells._grid import Grid
from cecbench.readers.forms._reading import COLUMNS, ROWS, Reading, runs_lie_in_columns
from cecbench.readers.forms._totals import (
    check_row_is_of_runs,
    without_bare_statistics,
    without_totals,
)
from cecbench.results import KNOWN, Series

#: So many final errors hardly fall in order by chance.
_FEWEST_IN_A_CURVE = 7
#: More falling numbers than this are no sorted final errors.
_MOST_RUNS = 2000
#: The share of steps that may rise in what are still curves, as noise or a slip makes them.
_FEW_RISES = 0.05
#: The share of checkpoints that differ. The first ones of a small budget coincide.
_DISTINCT = 0.7


def counts_up(values: Array) -> bool:
    """Whether these are 0, 1, 2, ... or 1, 2, 3, ..."""
    return (
        len(values) > 1
        and values[0] in (0, 1)
        and bool((values == values[0] + np.arange(len(values))).all())
    )


def _is_counter(values: Array) -> bool:
    """Whether these number runs, of which a few may be missing."""
    known = values[np.isfinite(values)]
    return counts_up(values) or bool(
        len(known) >= 10
        and 0 <= known[0] <= 2
        and known[-1] <= 1.25 * len(known)
        and (known == np.rint(known)).all()
        and (np.diff(known) > 0).all()
    )


def _rises(matrix: Array) -> float:
    """The share of steps down the columns that rise."""
    return float(np.mean(matrix[1:] > matrix[:-1])) if len(matrix) > 1 else 0.0


def _without_first_column(
    matrix: Array, reading: Reading, labelled: bool, may_count: bool
) -> tuple[Array, Array | None]:
    """Drop a first column that numbers the rows, or that holds checkpoints; give those too.

    Checkpoints that end at 1 are shares of the budget.
    """
    first, rest, forms = matrix[:, 0], matrix[:, 1:], reading.forms()
    if not rest.size:
        return matrix, None
    if _is_counter(first) or (labelled and len(first) == 1 and first[0] == 1):
        needed = (
            matrix.shape[1] in forms and rest.shape[1] not in forms and len(matrix) not in forms
        )
        return (matrix, None) if needed and not labelled else (rest, None)
    if (
        may_count
        and len(first) > 2
        and (first[1:] >= first[:-1]).all()
        and len(np.unique(first)) > _DISTINCT * len(first)
    ):
        fractions = first[-1] == 1
        falling = _rises(rest[:-1]) < _FEW_RISES  # CEC 2022's last row holds no errors
        if falling and (fractions or (first[0] > 0 and (first == np.rint(first)).all())):
            return rest, first
    return matrix, None


def _counters_first(matrix: Array) -> Array:
    """Move a later column of run numbers or evaluation counts to the front."""
    if len(matrix) < 3 or matrix.shape[1] < 2:
        return matrix
    whole = (matrix == np.rint(matrix)).all(axis=0) & (matrix[1:] > matrix[:-1]).all(axis=0)
    last = matrix.shape[1] - 1
    found = [
        i
        for i in sorted({*np.flatnonzero(matrix[-1] > matrix[1]).tolist(), last})
        if _is_counter(matrix[:, i])
    ]
    if whole[last] and not found and matrix[0, last] > 0 and _rises(matrix[:-1, :last]) == 0:
        others_fall = matrix[:, :last].any() and (matrix[0, :last] > matrix[-1, :last]).all()
        found = [last] if others_fall else []
    if not found or whole[0] or _is_counter(matrix[:, 0]):
        return matrix
    return np.column_stack([matrix[:, found[0]], np.delete(matrix, found, axis=1)])


def _unstacked(matrix: Array, where: str) -> Array:
    """Runs listed one below the other, beside a column of checkpoints that starts again."""
    if not 1 < matrix.shape[1] <= 5 or len(matrix) < 6:
        return matrix
    whole = (matrix == np.rint(matrix)).all(axis=0)
    for column in matrix.T[whole]:
        length = int(np.argmax(column[1:] <= column[:-1])) + 1
        if (
            length < 3
            or len(column) % length
            or (column != np.resize(column[:length], len(column))).any()
        ):
            continue
        runs = matrix[:, ~whole].T.reshape(-1, length)
        if (~whole).sum() != 1 or _rises(runs.T) > _FEW_RISES:
            raise ValueError(
                f"{where}: a column repeats every {length} lines, so it is no run. Give the "
                "columns a header, such as run, evaluations, error"
            )
        return np.column_stack([column[:length], runs.T]) if column[length - 1] > 100 else runs.T
    return matrix


def _counts_in_text(texts: tuple[str, ...]) -> Array | None:
    """Checkpoints from labels such as "FEs = 1000"."""
    if not all(texts):
        return None
    found = [
        re.search(r"(?:FEs?|evaluations)\W+(\d{1,12})$", text, re.IGNORECASE) for text in texts
    ]
    counts = [float(match[1]) for match in found if match]
    return np.array(counts) if len(counts) == len(texts) > 2 else None


def _error_column(grid: Grid, f_opt: float) -> Array | None:
    """In a file with one row a run and the value beside the error, the errors."""
    columns = grid.numbers.T
    whole = columns[:, np.isfinite(columns).all(axis=0)]
    named = [i for i, name in enumerate(grid.names) if re.search(r"\berr(or)?\b", name)]
    if len(named) == 1 and len(columns) > 1:
        return np.asarray(columns[named[0]])
    if f_opt and 1 < len(columns) <= 6 and whole.shape[1] > 2:
        for i, error in enumerate(whole):
            if any(
                np.allclose(value, error + f_opt, rtol=1e-5, atol=0)
                and not np.allclose(value, error, rtol=1e-4)
                for value in whole
            ):
                return np.asarray(columns[i])
    return None


def _single_line(
    matrix: Array, reading: Reading, regular: list[bool], falls: list[bool]
) -> bool | None:
    """Whether a single row or column, one run's curve or many final errors, is runs in columns."""
    rules, is_row = reading.case.benchmark.rules, len(matrix) == 1
    if reading.is_one_run or matrix.size == 1:
        return None if matrix.size == 1 and reading.orientation else not is_row
    if regular[is_row] and falls[is_row]:
        is_curve = reading.statistic or is_row == (rules.layout == "mean and median")
        return not is_row if is_curve else None
    steady = _rises(matrix.reshape(-1, 1)) == 0 and len(np.unique(matrix)) >= _FEWEST_IN_A_CURVE
    if steady and (reading.statistic or matrix.size > _MOST_RUNS):
        return not is_row
    return is_row if not steady or matrix.size == rules.runs else None


def _by_shape_and_fall(
    matrix: Array, runs: int, regular: list[bool], falls: list[bool]
) -> bool | None:
    """The two must not disagree."""
    if regular[0] != regular[1]:
        chosen = regular.index(True)
        is_plausible = (
            falls[chosen] or not falls[1 - chosen] or matrix.shape[1 - chosen] in (runs, 2, 3)
        )
        return chosen == 0 if is_plausible else None
    if falls[0] != falls[1]:
        return falls[0]
    if all(falls) and (len(matrix) == runs) != (matrix.shape[1] == runs):
        return len(matrix) != runs
    return None


def _seem_in_columns(matrix: Array, reading: Reading) -> bool | None:
    """Whether the shape and the direction in which errors fall put the runs in columns."""
    matrix = reading.case.spec.sign * matrix
    forms, sides = reading.forms(), (matrix, matrix.T)
    regular = [len(side) in forms for side in sides]
    rises = [_rises(side[: len(forms.get(len(side), side))]) for side in sides]
    falls = [rises[i] == 0 or rises[i] < min(2 * _FEW_RISES, rises[1 - i] / 3) for i in range(2)]
    if 1 in matrix.shape:
        return _single_line(matrix, reading, regular, falls)
    return _by_shape_and_fall(matrix, reading.case.benchmark.rules.runs, regular, falls)


def _mean_and_median(grid: Grid, reading: Reading) -> Series | None:
    """Two rows of statistics by checkpoint, as CEC 2015 asks for."""
    if len(grid.numbers) != 2:
        return None
    kinds = [next(iter(statistics_in(text)), "") for text in grid.labels]
    if set(kinds) != {"mean", "median"}:
        prescribed = grid.numbers.shape[1] == reading.case.benchmark.rules.reported
        if not prescribed or any(grid.labels) or (reading.orientation and not reading.certain):
            return None
        if not reading.certain:
            reading.warn(
                f"{grid.where}: its two rows were read as the mean and the median; if they are two "
                f"runs, give --orientation {ROWS}"
            )
        kinds = ["mean", "median"]
    return reading.summary(grid, **dict(zip(kinds, grid.numbers[:, -1].tolist(), strict=True)))


def _checkpoints_by_runs(grid: Grid, reading: Reading) -> tuple[Array, Array | None]:
    """The errors with a column for each run, and each row's evaluation count if given."""
    matrix = _counters_first(_unstacked(grid.numbers, grid.where).T).T
    matrix = _counters_first(matrix)
    said = reading.orientation
    matrix, across = _without_first_column(matrix.T, reading, False, said != COLUMNS)
    matrix, down = _without_first_column(matrix.T, reading, any(grid.labels), said != ROWS)
    if down is None:
        down = _counts_in_text(grid.labels)
    seeming = across is None and (down is not None or _seem_in_columns(matrix, reading))
    if not runs_lie_in_columns(reading, replace(grid, numbers=matrix), seeming):
        matrix, down = matrix.T, across
    return matrix, None if down is None else down[-len(matrix) :]


def _as_evaluations(counts: Array, grid: Grid, reading: Reading) -> tuple[Array | None, Reading]:
    """The counts along the runs may be shares or iterations. Only others state a budget."""
    if counts[-1] == 1:
        return np.rint(counts * reading.budget), reading
    if any(re.fullmatch(ITERATION, text.lower()) for text in (grid.names[0], grid.labels[0])):
        return None, reading.off_protocol()
    return counts, reading.stating(counts[-1]) if 1 <= counts[-1] <= MAX_BUDGET else reading


def series_of(grid: Grid, reading: Reading) -> Series:
    """The runs, or the statistics, in one problem's file."""
    if summary := _mean_and_median(grid, reading):
        return summary
    grid = without_totals(grid, columns=True)
    if len(set(grid.labels)) > 1 and all(re.fullmatch(r"\D+[=:]", text) for text in grid.labels):
        raise ValueError(
            f"{grid.where}: {grid.labels[0][:40]!r} names neither a run nor a statistic"
        )
    matrix, counts = grid.numbers, None
    if reading.certain:
        matrix = matrix if reading.orientation == COLUMNS else matrix.T
    elif (finals := _error_column(grid, reading.case.spec.offset)) is not None:
        return reading.series(grid, finals[None])
    elif matrix.shape[1] == 1 and all(re.fullmatch(r"Run\d+:", text) for text in grid.labels):
        return reading.series(grid, matrix.T)
    else:
        matrix, counts = _checkpoints_by_runs(grid, reading)
    if counts is not None:
        counts, reading = _as_evaluations(counts, grid, reading)
    if reading.statistic and matrix.shape[1] == 1:
        reading = reading if len(matrix) in (1, *reading.forms()) else reading.off_protocol()
        return reading.summary(grid, mean=float(matrix[-1, 0]))
    if len(matrix) == 1 and not reading.certain:
        if len(grid.numbers) == 1:
            check_row_is_of_runs(grid, reading)
        matrix = without_bare_statistics(matrix[0], grid.where, reading)[None]
    return on_checkpoints(grid, matrix, counts, reading)


def _ends_in_counts(matrix: Array, reading: Reading) -> bool:
    """Whether the last row holds evaluation counts, which make the curves rise."""
    before, last = matrix[-2:]
    whole = ((last == np.rint(last)) & (last >= 1) & (last <= reading.budget)).all()
    return not reading.certain and bool(
        whole and ((last == reading.budget).all() or not (last <= before).all())
    )


def _at_checkpoints(grid: Grid, matrix: Array, counts: Array, reading: Reading) -> Series | None:
    """Of a finer curve, the rows at the checkpoints, or at least at the milestones."""
    rules, dim = reading.case.benchmark.rules, reading.case.dim
    every = rules.checkpoints(dim, reading.budget)
    if rules.milestones and np.isin(rules.milestones(dim, reading.budget), counts).all():
        kept = np.isin(counts, every)
        return reading.series(grid, matrix[kept], tuple(map(int, counts[kept])))
    if (
        len(matrix) not in reading.forms()
        and np.isin(every, counts).all()
        and (np.diff(counts) > 0).all()
    ):
        return reading.series(grid, matrix[np.searchsorted(counts, every)], every)
    return None


def on_checkpoints(grid: Grid, matrix: Array, counts: Array | None, reading: Reading) -> Series:
    """A series of checkpoints by runs, or of its final errors if they are not the year's."""
    rules, checkpoints = reading.case.benchmark.rules, reading.forms().get(len(matrix))
    if counts is not None and (picked := _at_checkpoints(grid, matrix, counts, reading)):
        return picked
    has_extra_row = checkpoints is not None and len(matrix) > len(checkpoints)
    if (
        has_extra_row
        and rules.layout == "start and errors"
        and not _ends_in_counts(matrix, reading)
    ):
        matrix, counts = matrix[1:], None if counts is None else counts[1:]
    if (
        checkpoints
        and counts is not None
        and np.abs(counts[: len(checkpoints)] - checkpoints).max() > 1
    ):
        checkpoints = None
    if checkpoints is None:
        if len(matrix) > 1:
            reading = reading.off_protocol()
            own, due = (
                "" if reading.is_thinned else f"{len(matrix)} ",
                max(map(len, reading.forms().values())),
            )
            if counts is None and len(matrix) < _FEWEST_IN_A_CURVE and not reading.orientation:
                raise ValueError(
                    f"{grid.where}: cannot tell what the {len(matrix)} numbers of each run are. "
                    "Give each a heading, such as error or time. If they are checkpoints, give "
                    f"--orientation {COLUMNS} or {ROWS}"
                )
            reading.warn(
                f"{grid.where}: its {own}checkpoints are not the {due} of {reading.case.suite}, so "
                f"only the final errors were kept"
            )
        return reading.series(grid, matrix[-1:])
    series = reading.series(grid, matrix[: len(checkpoints)], checkpoints)
    if len(matrix) == len(checkpoints):
        return series
    ends = matrix[-1][~series.solved]  # those of the unsolved runs bear the budget out
    is_borne_out = len(ends) > 0 and (ends == series.budget).all()
    return replace(series, spent=matrix[-1], budget_is=KNOWN if is_borne_out else series.budget_is)
