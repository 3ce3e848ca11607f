"""`cecbench.run`: a campaign from Python."""

import contextlib
import os
import secrets
import sys
import tempfile
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from cecbench.campaign._coordinator import Campaign
from cecbench.campaign._progress import Progress
from cecbench.campaign._specs import Named
from cecbench.common import Numbers, counted, in_notebook, path_of
from cecbench.function import AnySuite
from cecbench.results import Results, failed_runs, from_store
from cecbench.store import contents


def _finished_runs(path: Path) -> int:
    try:
        return sum(row["runs"] for row in contents(path))
    except (OSError, ValueError):  # what cannot be read now may still hold runs
        return int(path.exists())


@contextlib.contextmanager
def _store_for(out: str | os.PathLike[str] | None) -> Iterator[Path]:
    """The user's store, or a new one that stays only if the block fails with runs in it.

    That one lies in the working folder, where it is seen even if the process was killed.
    """
    if out is not None:
        yield path_of(out)
        return
    folder = Path.cwd() if os.access(".", os.W_OK) else Path(tempfile.gettempdir())
    path, runs = folder / f"cecbench-unfinished-{secrets.token_hex(4)}.db", 0
    try:
        yield path
    except BaseException as error:
        if runs := _finished_runs(path):
            text = (
                f"The campaign has stopped with {counted(runs, 'finished run')}, kept in {path}"
                f"\nTo go on, make the same call with out={str(path)!r}"
            )
            error.add_note(text)
            print(text, file=sys.stderr)  # the caller may swallow the exception
        raise
    finally:
        Path(f"{path}.lock").unlink(missing_ok=True)
        if not runs:
            path.unlink(missing_ok=True)


def run(
    suite: AnySuite,
    *optimizers: Named,
    dim: Numbers | None = None,
    functions: Numbers | None = None,
    variants: str | Iterable[str] | None = None,
    runs: int | None = None,
    budget: int | str | None = None,
    seed: int = 1,
    strict_bounds: bool = True,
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
    """Run a campaign: every optimizer, on every problem, many times.

    What you leave out takes the suite's value. If the store holds some of the runs already, only
    the others are done.

    Example:
        >>> results = cecbench.run(2022, "builtin:jSO", dim=10, functions=1, runs=2, budget=500)
        >>> results
        <Results of builtin:jSO: 2 runs, 0 failed>

    Args:
        suite: A suite's name or year, a suite from `define_suite`, a function from `define`, or
            either of these in a file, as "problems.py:plant".
        optimizers: Names such as "pymoo:DE" or "mine.py:optimize", functions `optimize(run, rng)`,
            a framework's own objects or classes, lists of these, a dictionary from labels to
            them, or a `grid`.
        dim: Dimensions, as 10, [10, 30] or "10,30".
        functions: Numbers, as 5, range(3, 11) or "1,3-10".
        variants: Names of variants, or "all".
        runs: The runs on each problem.
        budget: The evaluations of a run, as a number, or for each variable as in "1000D".
        seed: Each run's seed derives from this and its problem, unless the suite has a table.
        strict_bounds: With False, a point outside the bounds can become the best, and the built-in
            optimizers leave the box as their authors' programs do.
        out: The store to fill or resume. With None, a campaign that ends leaves no file. One that
            is interrupted leaves its runs in a store, which the exception names.
        jobs: Worker processes. By default there is one for each core.
        timeout: Seconds after which a run is ended and stored as failed.
        scheduler: The address of a Dask scheduler to run on.
        client: A `dask.distributed.Client` to run on.
        accept_edit: Resume although the code or the data of an optimizer or a problem have changed.
        redo: Replace the stored runs of this suite under these labels. A label's runs are dropped
            when its first new one has finished.
        debug: Run in this process, one run after another, and let an exception pass.
        progress: Show progress on standard error. By default it is shown only in a notebook.

    Returns:
        All that the store holds of this suite under these labels. If runs failed, a warning says
        so, and `Results.failures` gives the causes.

    Raises:
        ValueError: An argument is wrong, an optimizer would fail in every run, or the store holds
            runs under a label that were made with other settings or other code.
        ImportError: An optimizer needs a package that is missing.
        OSError: The store cannot be written, or the cluster cannot be reached.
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
    with contextlib.closing(campaign), _store_for(out) as path:
        shown = Progress(in_notebook() if progress is None else progress, live=not debug)
        campaign.run(path, shown, scheduler or client, accept_edit, redo)
        return _results_of(campaign, path, "the campaign" if out is None else "")


def _results_of(campaign: Campaign, path: Path, called: str) -> Results:
    labels = [o.label for o in campaign.optimizers if o.label not in campaign.not_redone]
    unstored = [run for runs in campaign.not_redone.values() for run in runs]
    results = from_store(path, str(campaign.benchmark.name), None, labels, unstored, called)
    if failed := failed_runs(results):
        label, first = failed[0]
        warnings.warn(
            f"{counted(len(failed), 'run')} failed, such as {label} on {first.case}: {first.cause}",
            stacklevel=3,
        )
    return results
