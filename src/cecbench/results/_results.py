"""Results: what `cecbench.run` and `cecbench.load` give."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any
from warnings import warn

import numpy as np

from cecbench.common import Numbers, counted, parse_numbers, require, spans, unknown
from cecbench.recorder import Record
from cecbench.results._html import html_table
from cecbench.results._series import STATISTICS, Series, describe
from cecbench.store import StoredRun

if TYPE_CHECKING:
    import pandas as pd

_CASE = ("suite", "algorithm", "function", "variant", "dim")
SUMMARY = (*_CASE, "runs", *STATISTICS)
RUNS = (*_CASE, "run", "seed", "checkpoint", "error", "evaluations", "stop")
FAILURES = (*_CASE, "run", "seed", "cause", "details")
Row = tuple[Any, ...]


def _key(series: Series) -> Row:
    case = series.case
    return case.suite, series.algorithm, case.number, case.variant, case.dim


def summary_rows(many: Sequence[Series]) -> Iterator[Row]:
    """A row for each algorithm and problem."""
    for series in many:
        yield *_key(series), series.runs or None, *(series.statistics[s] for s in STATISTICS)


def run_rows(many: Sequence[Series]) -> Iterator[Row]:
    """A row for each run and distinct checkpoint. What a file does not say is None."""
    for series in many:
        for i, errors in enumerate(series.written.T.tolist()):
            about: Row = (i + 1, None, None if series.spent is None else int(series.spent[i]), None)
            if series.stored:
                about = tuple(series.stored[i][c] for c in ("run", "seed", "evaluations", "stop"))
            for checkpoint, error in dict(zip(series.checkpoints, errors, strict=True)).items():
                yield *_key(series), *about[:2], checkpoint, error, *about[2:]


def _frame(rows: Iterator[Row], columns: Sequence[str]) -> "pd.DataFrame":
    require("report", "A data frame")
    import pandas as pd

    return pd.DataFrame(list(rows), columns=list(columns))


class Results:
    """The runs of some algorithms. Make it with `cecbench.run` or `cecbench.load`.

    Errors in the frames follow each year's zero rule. Those in `records` are raw.

    Attributes:
        warnings: What looked wrong or had to be assumed, a sentence each.
        skipped: The files that were not read, each with the reason.
    """

    def __init__(
        self,
        series: Sequence[Series],
        failed: Sequence[tuple[str, StoredRun]] = (),
        warnings: Sequence[str] = (),
        skipped: Sequence[str] = (),
    ) -> None:
        self._series, self._failed = tuple(series), tuple(failed)
        self.warnings, self.skipped = tuple(warnings), tuple(skipped)

    @property
    def algorithms(self) -> tuple[str, ...]:
        """The labels, in the order in which they were given."""
        labels = [series.algorithm for series in self._series] + [a for a, _ in self._failed]
        return tuple(dict.fromkeys(labels))

    def summary(self) -> "pd.DataFrame":
        """Statistics of the final errors, a row for each algorithm and problem."""
        return _frame(summary_rows(self._series), SUMMARY)

    def runs(self) -> "pd.DataFrame":
        """The errors, a row for each run and checkpoint."""
        return _frame(run_rows(self._series), RUNS)

    def failures(self) -> "pd.DataFrame":
        """The runs that failed, with their causes."""
        rows = (
            (run["suite"], label, run["number"], *(run[name] for name in FAILURES[3:]))
            for label, run in self._failed
        )
        return _frame(rows, FAILURES)

    def records(self, algorithm: str | None = None) -> list[Record]:
        """The full records of the runs from a store or from records, by problem and run."""
        if algorithm not in (None, *self.algorithms):
            warn(str(unknown("algorithm", str(algorithm), self.algorithms)), stacklevel=2)
        chosen = (s for s in self._series if algorithm in (None, s.algorithm))
        return [run.record for series in chosen for run in series.stored]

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
        """Some of the runs: by labels, in that order; by dimensions; by functions, as "1,3-10"."""
        if isinstance(algorithms, str):
            algorithms = [algorithms]
        labels = self.algorithms if algorithms is None else tuple(dict.fromkeys(algorithms))
        for label in set(labels).difference(self.algorithms):
            raise unknown("algorithm", label, self.algorithms)
        cases = {s.case for s in self._series} | {run.case for _, run in self._failed}
        for name, field, given in (("dim", "dim", dim), ("functions", "number", functions)):
            there = {getattr(case, field) for case in cases}
            wanted = there if given is None else set(parse_numbers(name, given))
            if (wanted - there) if name == "dim" else (there and not wanted & there):
                raise ValueError(
                    f"there are no results for {name} {spans(wanted - there)}, "
                    f"only for {spans(there)}"
                )
            cases = {case for case in cases if getattr(case, field) in wanted}
        series = [s for a in labels for s in self._series if s.algorithm == a and s.case in cases]
        failed = [(a, run) for a, run in self._failed if a in labels and run.case in cases]
        if not series and not failed:
            raise ValueError(
                f"there are no results of {', '.join(labels) or 'no algorithm'} on those problems"
            )
        present = {s.algorithm for s in series} | {label for label, _ in failed}
        absent = [
            f"{label} has no results on the chosen problems, and is left out"
            for label in labels
            if label not in present
        ]
        return Results(series, failed, [*self.warnings, *absent], self.skipped)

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
                f"{describe(np.array([s.statistics['mean'] for s in own]))['median']:.2e}",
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


def failed_runs(results: Results) -> tuple[tuple[str, StoredRun], ...]:
    """The failed runs, each with its label."""
    return results._failed
