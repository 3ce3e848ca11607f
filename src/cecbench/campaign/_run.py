"""`cecbench.run`: a campaign from Python."""

import os
import tempfile
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from cecbench.campaign._coordinator import Campaign
from cecbench.campaign._progress import Progress
from cecbench.campaign._specs import Named
from cecbench.common import Numbers, counted, in_notebook, path_of
from cecbench.results import Results, failed_runs, from_store


def run(
    suite: str | int,
    *optimizers: Named,
    dim: Numbers | None = None,
    functions: Numbers | None = None,
    variants: str | Iterable[str] | None = None,
    runs: int | None = None,
    budget: int | None = None,
    seed: int = 1,
    strict_bounds: bool = False,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    timeout: float | None = None,
    scheduler: str | None = None,
    client: Any = None,
    accept_edit: bool = False,
    redo: bool = False,
    debug: bool = False,
    progress: bool | None = None,
) -> Results:
    """Run a campaign. What is left out takes the competition's value. See docs/campaigns.md.

    Args:
        optimizers: Names such as "pymoo:DE" or "mine.py:optimize", functions
            `optimize(run, rng)`, a framework's own objects or classes, lists of these, or a
            dictionary from labels to them.
        dim: Dimensions, as 10, [10, 30] or "10,30".
        functions: Numbers, as 5, range(3, 11) or "1,3-10".
        variants: Names of variants, or "all".
        seed: Where the year has no seed rule, each run's seed derives from this and its case.
        out: The store to fill or resume. With None the runs are kept in memory only.
        jobs: Worker processes; by default one for each core.
        timeout: Seconds after which a run is ended and stored as failed.
        scheduler: The address of a Dask scheduler to run on.
        client: A `dask.distributed.Client` to run on.
        accept_edit: Resume although an optimizer's code has changed.
        redo: Replace the stored runs of this suite under these labels. A label's runs are dropped
            when its first new one has finished.
        debug: Run in this process, one run after another, and let an exception pass.
        progress: Show progress on standard error; by default only in a notebook.

    Returns:
        All that the store holds of this suite under these labels. If runs failed, a warning
        says so and `failures()` gives the causes.
    """
    if scheduler is not None and client is not None:
        raise ValueError("give a scheduler's address or a client, not both")
    campaign = Campaign(
        suite,
        optimizers,
        dim=dim,
        functions=functions,
        variants=variants,
        runs=runs,
        budget=budget,
        seed=seed,
        strict_bounds=strict_bounds,
        jobs=jobs,
        timeout=timeout,
        debug=debug,
    )
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "results.db") if out is None else path_of(out)
        shown = Progress(in_notebook() if progress is None else progress, live=not debug)
        campaign.run(path, shown, scheduler or client, accept_edit, redo)
        labels = [o.label for o in campaign.optimizers if o.label not in campaign.not_redone]
        unstored = [run for runs in campaign.not_redone.values() for run in runs]
        results = from_store(path, campaign.benchmark.name, only=labels, also_failed=unstored)
    if failed := failed_runs(results):
        label, first = failed[0]
        warnings.warn(
            f"{counted(len(failed), 'run')} failed, "
            f"such as {label} on {first.case}: {first['cause']}",
            stacklevel=2,
        )
    return results
