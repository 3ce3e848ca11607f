"""The large-scale recorder's file: a line of evaluations, function and error at each checkpoint."""

import numpy as np

from cecbench.common import MAX_BUDGET, counted
from cecbench.readers.cells._grid import Grid
from cecbench.readers.forms._matrix import on_checkpoints
from cecbench.readers.forms._reading import Reading
from cecbench.results import Series


def log_in(grid: Grid, reading: Reading) -> Series | None:
    """The runs, if it is such a file. A new one begins where the count does not rise."""
    benchmark, matrix = reading.case.benchmark, grid.numbers
    if benchmark.rules.layout != "log" or matrix.shape[1] != 3:
        return None
    counts, numbers = matrix[:, 0], matrix[:, 1]
    is_count = (counts == np.rint(counts)) & (counts >= 1) & (counts <= MAX_BUDGET)
    fits = is_count & np.isin(numbers, benchmark.entered)
    if not fits.all():
        if np.mean(numbers == reading.case.number) <= 0.5:
            return None
        raise ValueError(
            f"{grid.where}: row {np.argmin(fits) + 1} of its numbers does not begin with an "
            "evaluation count and a function's number, as the lines of a log do"
        )
    if others := set(numbers.tolist()) - {reading.case.number}:
        raise ValueError(
            f"{grid.where}: its name gives F{reading.case.number}, but it has lines of "
            f"F{min(others):.0f}"
        )
    runs = np.split(matrix, np.flatnonzero(counts[1:] <= counts[:-1]) + 1)
    axis = max(runs, key=len)[:, 0]
    for i, run in enumerate(runs, 1):
        if (run[:, 0] != axis[: len(run)]).any():
            raise ValueError(
                f"{grid.where}: run {i} has other checkpoints than the longest. Did two runs "
                "write to the file at once, or is a line lost?"
            )
    if short := [i for i, run in enumerate(runs, 1) if len(run) < len(axis)]:
        reading.warn(
            f"{grid.where}: {counted(len(short), 'interrupted run')} left out, first run {short[0]}"
        )
    if axis[-1] < reading.budget:
        reading.warn(
            f"{grid.where}: no run goes beyond {axis[-1]:,.0f} evaluations, which was read as its "
            "budget. Were they interrupted?"
        )
    errors = np.column_stack([run[:, 2] for run in runs if len(run) == len(axis)])
    return on_checkpoints(grid, errors, axis, reading.stating(axis[-1]))
