"""Join the runs of one problem that were saved in a file each."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from cecbench.common import spans
from cecbench.results import Series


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
            "and "
            "the largest count was read as their budget"
        )
    known = [series.spent for series in files if series.spent is not None]
    joined = replace(
        first, budget=budget, spent=np.concatenate(known) if len(known) == len(files) else None
    )
    if all(series.checkpoints == first.checkpoints for series in files):
        return replace(joined, errors=np.hstack([series.errors for series in files]))
    if any(len(series.checkpoints) > 1 for series in files):
        warn(
            f"{first.source}: the runs on {first.case} have different checkpoints, so only the "
            "last "
            "error of each was kept"
        )
    return replace(joined, errors=np.hstack([s.errors[-1:] for s in files]), checkpoints=(budget,))
