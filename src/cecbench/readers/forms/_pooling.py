"""Join the runs of one problem from a file each, and notice runs that should not be joined."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from cecbench.common import spans
from cecbench.readers.cells._headings import ASIDE, OTHER
from cecbench.readers.cells._table import NamedTable
from cecbench.readers.forms._melting import Figure, Where
from cecbench.results import BY_CHECKPOINT, Series


def pooled(files: Sequence[Series], warn: Callable[[str], None]) -> Series:
    """One series of all their runs, in this order."""
    first = files[0]
    if len(files) == 1:
        return first
    unsolved = {series.budget for series in files if not series.solved.all()}
    budget = max(unsolved or (series.budget for series in files))
    if len(unsolved) > 1:
        warn(
            f"{first.source}: the runs on {first.case} end after {spans(unsolved)} evaluations, "
            "and the largest count was read as their budget"
        )
    known = [series.spent for series in files if series.spent is not None]
    joined = replace(
        first, budget=budget, spent=np.concatenate(known) if len(known) == len(files) else None
    )
    if any(series.checkpoints != first.checkpoints for series in files):
        if any(len(series.checkpoints) > 1 for series in files):
            warn(
                f"{first.source}: the runs on {first.case} have different checkpoints, so only "
                "the last error of each was kept"
            )
        files = [series.part([-1]) for series in files]
        joined = joined.part([-1], checkpoints=(budget,))
    names = (name for name in BY_CHECKPOINT if getattr(first, name) is not None)
    arrays: dict[str, Any] = {n: np.hstack([getattr(s, n) for s in files]) for n in names}
    return replace(joined, **arrays)


def _splits_evenly(
    rows: Mapping[int, list[str]], column: int, figures: Sequence[Figure]
) -> set[str]:
    """The column's values, if each belongs to the same number of whole runs, as a setting's do."""
    by_run = {(f.run or f.line, rows[f.line][column]) for f in figures if not f.statistic}
    counts = Counter(value for _, value in by_run)
    is_steady = len(by_run) == len({run for run, _ in by_run})
    is_even = len(counts) > 1 and len(set(counts.values())) == 1 and len(by_run) > len(counts)
    return set(counts) if is_steady and is_even else set()


def refuse_pooling(table: NamedTable, figures: Mapping[Where, list[Figure]]) -> None:
    """Raise ValueError if an unused column divides the runs of every problem in the same way."""
    rows = dict(table.rows)
    for column, found in enumerate(table.headings):
        if found.role not in ("", OTHER, ASIDE) or not figures:
            continue
        splits = (_splits_evenly(rows, column, own) for own in figures.values())
        values = next(splits)
        if values and all(other == values for other in splits):
            title = table.titles[column]
            raise ValueError(
                f"{table.where}: its runs differ in the column {title!r}. If that tells algorithms "
                f"apart, give --column algorithm={title}, or else --column unused={title}"
            )
