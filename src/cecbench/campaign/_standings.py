"""How each optimizer stands at the end of a campaign, for the summary that the command prints."""

import itertools
import math
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from cecbench.store import Store, StoredRun
from cecbench.suites import Case

_COLUMNS = (
    "dim, variant, number, stop, best_f, best_error, best_x, out_of_bounds, seconds, cpu_seconds, "
    "budget, evaluations, largest_batch"
)


@dataclass(frozen=True)
class Standing:
    """One optimizer at one dimension, over the runs that the campaign asks for.

    Attributes:
        dim: The dimension, or 0 where each function has its own.
        outside: The runs whose best point lies outside the box.
        median_error: That of the feasible runs.
        cpu_seconds: NaN if a run is from a release that did not keep them.
    """

    label: str
    dim: int
    finished: int
    failed: int
    solved: int
    quit: int
    infeasible: int
    outside: int
    median_error: float
    seconds: float
    cpu_seconds: float


def standings(store: Store, label: str, cases: Sequence[Case], runs: int) -> Iterator[Standing]:
    """A label's standing at each dimension."""
    for dim, group in itertools.groupby(cases, lambda case: case.table_dim):
        own = list(group)
        found = [
            StoredRun(row, case.suite)
            for case in own
            for row in store.finished(label, case, runs, _COLUMNS)
        ]
        stops = [run.stop for run in found]
        feasible = [run.case.spec.sign * run.best_error for run in found if run.is_feasible]
        errors = own[0].benchmark.rules.written(np.array(feasible)).tolist()
        yield Standing(
            label,
            dim,
            finished=len(found),
            failed=len(own) * runs - len(found),
            solved=stops.count("target"),
            quit=sum(run.quit_early for run in found),
            infeasible=len(found) - len(feasible),
            outside=sum(run.is_outside for run in found),
            median_error=statistics.median(errors) if errors else math.nan,
            seconds=sum(run.seconds or 0 for run in found),
            cpu_seconds=sum(math.nan if r.cpu_seconds is None else r.cpu_seconds for r in found),
        )
