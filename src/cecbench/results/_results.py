"""Results: what `cecbench.run` and `cecbench.load` give."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter
from typing import TYPE_CHECKING, Any
from warnings import warn

import numpy as np

from cecbench.common import (
    Numbers,
    counted,
    html_table,
    parse_numbers,
    path_of,
    require,
    spans,
    unknown,
)
from cecbench.recorder import Record
from cecbench.results._series import STATISTICS, UNSTATED, Series, describe
from cecbench.store import StoredRun, save
from cecbench.suites import Case

if TYPE_CHECKING:
    import pandas as pd

_CASE = ("suite", "algorithm", "function", "variant", "dim")
SUMMARY = (*_CASE, "runs", *STATISTICS)
RUNS = (*_CASE, "run", "seed", "checkpoint", "error", "evaluations", "stop")
FAILURES = (*_CASE, "run", "seed", "cause", "details")
LOGS = (*_CASE, "run", "name", "evaluations", "value")
MEASURES = ("algorithm", "function", "dim", "run", "name", "value")
#: The further columns of `RUNS` where there are constraints.
PARTS = ("cost", "violation")
TIMES = (*_CASE, "run", "seconds", "cpu_seconds")
Row = tuple[Any, ...]
_COUNTS_SHOWN = 12


def _key(series: Series) -> Row:
    case = series.case
    return case.suite, series.algorithm, case.number, case.variant, case.dim


def summary_table(many: Sequence[Series]) -> tuple[list[str], list[Row]]:
    """The header, and a row for each algorithm and problem. Three columns come only if needed."""
    header = list(SUMMARY)
    rows = [
        (
            *_key(s),
            s.runs or s.stated_runs or None,
            *(s.own_statistics[name] for name in STATISTICS),
        )
        for s in many
    ]
    extras: dict[str, list[Any]] = {}
    if any(series.may_be_infeasible for series in many):
        extras["feasible"] = [series.feasible_share for series in many]
    if any(series.violations is not None for series in many):
        extras["violation"] = [series.mean_violation if series.runs else None for series in many]
    if any(series.outside for series in many):
        extras["outside_box"] = [series.outside for series in many]
    for name, column in extras.items():
        header.append(name)
        rows = [(*row, cell) for row, cell in zip(rows, column, strict=True)]
    return header, rows


def log_rows(many: Sequence[Series]) -> Iterator[Row]:
    """A row for each value that an optimizer has logged."""
    for series in many:
        for run in series.stored:
            for name, points in run.logs.items():
                yield from ((*_key(series), run.run, name, int(n), v) for n, v in points)


def measure_rows(many: Sequence[Series]) -> Iterator[Row]:
    """A row for each run and measure."""
    for series in many:
        for run in series.stored:
            for measure in run.measures.items():
                yield series.algorithm, run.number, run.dim, run.run, *measure


def _parts_of_run(series: Series, i: int) -> Iterable[Row]:
    """A run's cost and violation at each checkpoint."""
    spec = series.case.spec
    costs = (series.errors if series.unmasked is None else series.unmasked)[:, i] + spec.offset
    if series.stored:
        costs = np.array(series.stored[i].parts.costs[:-1])
    violations = np.zeros(len(costs)) if series.violations is None else series.violations[:, i]
    return zip((spec.sign * costs).tolist(), violations.tolist(), strict=True)


def _run_rows(series: Series, with_parts: bool) -> Iterator[Row]:
    for i, errors in enumerate((series.case.spec.sign * series.written.T + 0.0).tolist()):
        about: Row = (i + 1, None, None if series.spent is None else int(series.spent[i]), None)
        if series.stored:
            about = attrgetter("run", "seed", "evaluations", "stop")(series.stored[i])
        parts = _parts_of_run(series, i) if with_parts else [()] * len(errors)
        rows = dict(zip(series.checkpoints, zip(errors, parts, strict=True), strict=True))
        is_unknown = series.budget_is == UNSTATED and len(rows) == 1
        for checkpoint, (error, own) in rows.items():
            yield (
                *_key(series),
                *about[:2],
                None if is_unknown else checkpoint,
                error,
                *about[2:],
                *own,
            )


def runs_table(many: Sequence[Series]) -> tuple[Sequence[str], Iterator[Row]]:
    """The header, and a row for each run and distinct checkpoint. What is not known is None."""
    with_parts = any(series.violations is not None for series in many)
    rows = (row for series in many for row in _run_rows(series, with_parts))
    return (*RUNS, *PARTS) if with_parts else RUNS, rows


def _frame(rows: Iterable[Row], columns: Sequence[str]) -> "pd.DataFrame":
    require("report", "A data frame")
    import pandas as pd

    return pd.DataFrame(list(rows), columns=list(columns))


def _cases_with(cases: set[Case], dim: Numbers | None, functions: Numbers | None) -> set[Case]:
    """Each dimension that is asked for must be there, and at least one of the functions."""
    if dim is not None:
        there, wanted = {case.dim for case in cases}, set(parse_numbers("dim", dim))
        if wanted - there:
            raise _no_results("dim", wanted, there)
        cases = {case for case in cases if case.dim in wanted}
    if functions is not None:
        there, wanted = {case.number for case in cases}, set(parse_numbers("functions", functions))
        if there and not wanted & there:
            raise _no_results("functions", wanted, there)
        cases = {case for case in cases if case.number in wanted}
    return cases


def _left_out(labels: Sequence[str], present: Sequence[str]) -> list[str]:
    absent = (label for label in labels if label not in present)
    return [f"{label} has no results on the chosen problems, and is left out" for label in absent]


def _no_results(name: str, wanted: set[int], there: set[int]) -> ValueError:
    return ValueError(
        f"there are no results for {name} {spans(wanted - there)}, only for {spans(there)}"
    )


class Results:
    """The runs of some algorithms. Get them from `cecbench.run` or `cecbench.load`.

    Errors in the frames follow the suite's rule that writes tiny errors as 0. Those in `records`
    are raw. For a problem that is maximised, the frames have the objective's own sign.
    The frames need pandas, which `pip install "cecbench[report]"` brings.

    Example:
        >>> results = cecbench.run(2022, "builtin:jSO", dim=10, functions="1-2", runs=3, budget=500)
        >>> results.summary()[["algorithm", "function", "runs"]]
             algorithm  function  runs
        0  builtin:jSO         1     3
        1  builtin:jSO         2     3

    Attributes:
        warnings: What looked wrong or had to be assumed, in a sentence each.
        skipped: The files that were not read, each with the reason.
    """

    #: All labels of the sources, in any suite and before any selection. They fix the styles.
    _roster: tuple[str, ...] = ()
    _is_selection = False

    def __init__(
        self,
        series: Sequence[Series],
        failed: Sequence[tuple[str, StoredRun]] = (),
        warnings: Sequence[str] = (),
        skipped: Sequence[str] = (),
        *,
        roster: Iterable[str] = (),
        is_selection: bool = False,
    ) -> None:
        self._roster, self._is_selection = tuple(dict.fromkeys(roster)), is_selection
        self._series, self._failed = tuple(series), tuple(failed)
        self.warnings, self.skipped = tuple(warnings), tuple(skipped)

    @property
    def algorithms(self) -> tuple[str, ...]:
        """The labels, in the order in which they were given."""
        labels = [series.algorithm for series in self._series] + [a for a, _ in self._failed]
        return tuple(dict.fromkeys(labels))

    def summary(self) -> "pd.DataFrame":
        """Tabulate the statistics of the final errors.

        Returns:
            A row for each algorithm and problem, with the columns suite, algorithm, function,
            variant, dim, runs, best, worst, median, mean and std. With constraints, the statistics
            are those of the feasible runs, and the column feasible gives their share. The column
            violation has the mean over all runs. If any run's best point lies outside the bounds,
            the column outside_box counts such runs.
        """
        header, rows = summary_table(self._series)
        return _frame(rows, header)

    def runs(self) -> "pd.DataFrame":
        """Tabulate every run's errors.

        Returns:
            A row for each run and checkpoint, with the columns suite, algorithm, function, variant,
            dim, run, seed, checkpoint, error, evaluations and stop. An error is infinite until the
            run has found a feasible point. With constraints, the columns cost and violation give
            those of the best point, feasible or not.
        """
        header, rows = runs_table(self._series)
        return _frame(rows, header)

    def measures(self) -> "pd.DataFrame":
        """Tabulate what the `measures` of your problems gave at each run's best point.

        Returns:
            A row for each, with the columns algorithm, function, dim, run, name and value.
        """
        return _frame(measure_rows(self._series), MEASURES)

    def logs(self) -> "pd.DataFrame":
        """Tabulate what the optimizers have noted with `Recorder.log`.

        Returns:
            A row for each kept value, with the columns suite, algorithm, function, variant, dim,
            run, name, evaluations and value.
        """
        return _frame(log_rows(self._series), LOGS)

    def times(self) -> "pd.DataFrame":
        """Tabulate how long each run of a campaign took.

        Returns:
            A row for each stored run, with the columns suite, algorithm, function, variant, dim,
            run, seconds and cpu_seconds. The seconds are wall time, which grows when workers share
            a core. Runs stored in format 3 or earlier have no CPU time.
        """
        rows = (
            (*_key(series), run.run, run.seconds, run.cpu_seconds)
            for series in self._series
            for run in series.stored
        )
        return _frame(rows, TIMES).astype({"seconds": float, "cpu_seconds": float})

    def failures(self) -> "pd.DataFrame":
        """Tabulate the runs that failed.

        Returns:
            A row for each, with its problem, its run and seed, the cause, and a traceback as
            details.
        """
        rows = (
            (run.suite, label, run.number, *attrgetter(*FAILURES[3:])(run))
            for label, run in self._failed
        )
        return _frame(rows, FAILURES)

    def records(self, algorithm: str | None = None) -> list[Record]:
        """List the full records of the runs. Runs that were read from result files have none.

        Args:
            algorithm: Only those of this label. An unknown one gives a warning and no records.

        Returns:
            The records, by algorithm, problem and run.
        """
        if algorithm not in (None, *self.algorithms):
            warn(str(unknown("algorithm", str(algorithm), self.algorithms)), stacklevel=2)
        chosen = (s for s in self._series if algorithm in (None, s.algorithm))
        return [run.record for series in chosen for run in series.stored]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the runs to a store, from which they can be exported, merged and reported.

        They join what the store holds, all or none. To save the same runs again changes nothing.

        Args:
            path: The store. It is made if it is not there.

        Raises:
            ValueError: Some results are from files, and so have no records. Or the store has
                other runs under one of these labels.
        """
        for series in (each for each in self._series if not each.stored):
            raise ValueError(
                f"the results of {series.algorithm} are from {series.source}, and have no records "
                "to store. Choose the others with `select`, or keep them with `runs().to_csv`"
            )
        finished = [(series.algorithm, run) for series in self._series for run in series.stored]
        save(path_of(path), finished, self._failed)

    @property
    def readings(self) -> tuple[str, ...]:
        """How each algorithm's files were read, such as "14 checkpoints by 51 runs, errors"."""
        counts = Counter((s.algorithm, s.reading) for s in self._series if s.reading)
        return tuple(f"{a}: {how}, on {counted(n, 'problem')}" for (a, how), n in counts.items())

    @property
    def credits(self) -> tuple[str, ...]:
        """Each published entry's citation, its official rank and the origin of its files."""
        return tuple(dict.fromkeys(f"{s.algorithm}: {s.credit}" for s in self._series if s.credit))

    def select(
        self,
        algorithms: str | Iterable[str] | None = None,
        *,
        dim: Numbers | None = None,
        functions: Numbers | None = None,
    ) -> "Results":
        """Choose some of the runs.

        Args:
            algorithms: Only these labels, in this order.
            dim: Only these dimensions, as 10, [10, 30] or "10,30".
            functions: Only these functions, as 5, range(3, 11) or "1,3-10".

        Returns:
            New results. These stay as they are.

        Raises:
            ValueError: A label or a dimension has no results, or nothing is left.
        """
        if isinstance(algorithms, str):
            algorithms = [algorithms]
        labels = self.algorithms if algorithms is None else tuple(dict.fromkeys(algorithms))
        for label in set(labels).difference(self.algorithms):
            raise unknown("algorithm", label, self.algorithms)
        cases = {s.case for s in self._series} | {run.case for _, run in self._failed}
        cases = _cases_with(cases, dim, functions)
        series = [s for a in labels for s in self._series if s.algorithm == a and s.case in cases]
        failed = [(a, run) for a, run in self._failed if a in labels and run.case in cases]
        if not series and not failed:
            raise ValueError(
                f"there are no results of {', '.join(labels) or 'no algorithm'} on those problems"
            )
        absent = _left_out(labels, Results(series, failed).algorithms)
        asked = any(each is not None for each in (algorithms, dim, functions))
        notes = [*self.warnings, *absent], self.skipped
        return Results(
            series, failed, *notes, roster=roster(self), is_selection=asked or self._is_selection
        )

    def __repr__(self) -> str:
        runs = counted(sum(series.runs for series in self._series), "run")
        return f"<Results of {', '.join(self.algorithms)}: {runs}, {len(self._failed)} failed>"

    def _repr_html_(self) -> str:
        groups = defaultdict(list)
        for series in self._series:
            groups[series.algorithm, series.case.suite, series.case.table_dim or "own"].append(
                series
            )
        rows = [
            (
                *key,
                len(own),
                sum(series.runs for series in own),
                sum(int(series.solved.sum()) for series in own),
                f"{describe(np.array([s.own_statistics['mean'] for s in own]))['median']:.2e}",
            )
            for key, own in groups.items()
        ]
        header = ("Algorithm", "Suite", "D", "Problems", "Runs", "Solved", "Median of mean errors")
        return html_table(
            f"{repr(self)[1:-1]}, {counted(len(self.warnings), 'warning')}", header, rows
        )


def all_series(results: Results) -> tuple[Series, ...]:
    """The series. Functions, unlike attributes, let other rooms in and keep users out."""
    return results._series


def roster(results: Results) -> tuple[str, ...]:
    """All labels of the sources, also those that were left out or are of another suite."""
    return tuple(dict.fromkeys((*results._roster, *results.algorithms)))


def is_selection(results: Results) -> bool:
    """Whether some algorithms or problems were chosen from the sources."""
    return results._is_selection


def failed_runs(results: Results) -> tuple[tuple[str, StoredRun], ...]:
    """The failed runs, each with its label."""
    return results._failed


def cut_at(results: Results, evaluations: int) -> Results:
    """The results as they stood after so many evaluations.

    Raises:
        ValueError: That count is no checkpoint of some runs.
    """
    series = all_series(results)
    for each in (each for each in series if each.budget_is == UNSTATED):
        raise ValueError(f"the budget of {each.algorithm} is unknown; give --budget to state it")
    if lacking := [each for each in series if evaluations not in each.known_counts]:
        shared = sorted(set.intersection(*(each.known_counts for each in series)))
        nearest = sorted(sorted(shared, key=lambda n: abs(n - evaluations))[:_COUNTS_SHOWN])
        advice = f"All have {', '.join(map(str, nearest))}" if shared else "They share none"
        raise ValueError(
            f"{evaluations} evaluations is no checkpoint of {lacking[0].algorithm} on "
            f"{lacking[0].case}. {advice}"
        )
    cut = [each.cut_at(evaluations) for each in series]
    notes = results.warnings, results.skipped
    return Results(cut, failed_runs(results), *notes, roster=roster(results), is_selection=True)
