"""The result files that each year asks for."""

import io
import itertools
import math
from collections.abc import Callable, Sequence

import numpy as np

from cecbench.common import Array, require, spans
from cecbench.exports import manifest
from cecbench.exports._writing import Files
from cecbench.results import Series, best_half, describe
from cecbench.runtime import decoded
from cecbench.store import StoredRun

_UNOFFICIAL = "{algorithm}_{number}_{dim}.txt"


def _matrix(rows: Array, separator: str = " ", nan: str = "") -> str:
    """Numbers in full. By default a NaN leaves its cell empty."""
    return "".join(
        separator.join(nan if math.isnan(v) else repr(v).removesuffix(".0") for v in row) + "\n"
        for row in rows.tolist()
    )


def _matlab(rows: Array) -> bytes:
    require("report", "Writing a .mat file")
    from scipy.io import savemat

    content = io.BytesIO()
    savemat(content, {"Min_EV": rows}, do_compression=True)
    return content.getvalue()


def _counts(series: Series) -> Array:
    """The evaluations to each digit, or NaN, and then those spent; by runs."""
    counts = np.array([[*run.digit_counts, run.evaluations] for run in series.stored]).T
    return np.where(np.isfinite(counts), counts, np.nan)


def _log(series: Series, name: str) -> Files:
    """Evaluations, function and error, for one run after another."""
    rows = dict(zip(series.checkpoints, series.written, strict=True))
    lines = ((n, series.case.number, row[i]) for i in range(series.runs) for n, row in rows.items())
    yield name, _matrix(np.array(list(lines)), ", ")


def _errors(series: Series, name: str) -> Files:
    own = series.case.spec.sign * series.written + 0.0
    yield name, _matrix(np.where(np.isinf(own), np.inf, own))


def _errors_and_evaluations(series: Series, name: str) -> Files:
    yield name, _matrix(np.vstack([series.written, series.terminations]))


def _start_and_errors(series: Series, name: str) -> Files:
    first = series.rules.written(np.array([run.first_error for run in series.stored]))
    rows = np.vstack([first, series.written])
    yield name, _matlab(rows) if name.endswith(".mat") else _matrix(rows)


def _digits(series: Series, name: str) -> Files:
    yield name, _matrix(_counts(series)[:, best_half(series)], "\t")


def _mean_and_median(series: Series, name: str) -> Files:
    values = series.written + series.case.spec.offset
    reported = [describe(row) for row in values[-(series.rules.reported or 0) :]]
    yield name, _matrix(np.array([[s[k] for s in reported] for k in ("mean", "median")]))
    yield name.replace("_expensive.txt", "_expensive_runs.txt"), _matrix(values.T)


def _costs_and_violations(series: Series, name: str) -> Files:
    costs = np.array([run.parts.costs[:-1] for run in series.stored]).T
    violations = np.zeros_like(costs) if series.violations is None else series.violations
    means = violations / max(1, sum(series.case.spec.counts or ()))
    yield name, _matrix(np.where(costs > -np.inf, costs, np.nan), nan="NaN")
    yield manifest.violations_name(name), _matrix(means)


def _pairs(series: Series, name: str) -> Files:
    """The first row is of the first evaluation. A cost is NaN until the run is feasible."""
    first = np.array([run.first_error for run in series.stored])
    costs = series.rules.written(np.vstack([decoded(first)[0], series.errors]))
    violations = np.array(
        [[_first_violation(run), *run.parts.violations[:-1]] for run in series.stored]
    ).T
    pairs = np.dstack([np.where(violations > 0, np.nan, costs), violations])
    rows = np.column_stack([(1, *series.checkpoints), pairs.reshape(len(pairs), -1)])
    yield name, _matlab(rows) if name.endswith(".mat") else _matrix(rows, nan="NaN")


def _first_violation(run: StoredRun) -> float:
    """The trace has it, unless the first point could not be the best."""
    if len(run.trace) and run.trace[0][0] == 1:
        return float(run.parts.trace[0])
    return float(decoded(np.array(run.first_error))[1])


#: The writer of each `Rules.layout`.
_WRITERS: dict[str, Callable[[Series, str], Files]] = {
    "errors": _errors,
    "errors and evaluations": _errors_and_evaluations,
    "start and errors": _start_and_errors,
    "digits": _digits,
    "log": _log,
    "mean and median": _mean_and_median,
    "costs and violations": _costs_and_violations,
    "pairs": _pairs,
}


def _files(series: Series, algorithm: str) -> Files:
    case, rules = series.case, series.rules
    pattern = _UNOFFICIAL if rules.renumbers and not case.official else rules.file_name
    name = pattern.format(
        algorithm=algorithm, place=case.benchmark.place(case.number), **case._asdict()
    )
    return _WRITERS[rules.layout](series, name)


def _readme(own: Sequence[Series]) -> str:
    first = own[0]
    title = f"{first.algorithm} on {first.case.benchmark.title}, D = {first.case.dim}.\n\n"
    if first.rules.layout == "pairs":
        return (
            f"{title}Each file has a column of evaluation counts, and then two for each of "
            f"{spans(s.runs for s in own)} runs:\nthe least feasible cost, or NaN, and the total "
            "violation of the best point so far.\nIts first row is of the first evaluation.\n"
        )
    return (
        f"{title}"
        "File 1 is the program's function 1, and each later file J is its function J + 1.\n"
        f"Each has a column for each of {spans(s.runs for s in own)} runs. Its first row is the "
        f"error of the first evaluation.\nThe other {len(first.checkpoints)} are the best errors "
        f"at equal steps up to {first.budget} evaluations. Errors below 1e-8 are 0.\n"
    )


def _milestone_table(own: Sequence[Series], algorithm: str) -> str:
    """The form of the organisers' comparison site, which averages the rows of a milestone."""
    lines = [",".join(["alg", "milestone", *(f"F{series.case.number}" for series in own)]) + "\n"]
    for n in own[0].milestones:
        errors = (series.written[series.checkpoints.index(n)] for series in own)
        rows = _matrix(np.array(list(itertools.zip_longest(*errors, fillvalue=np.nan))), ",")
        lines += [f"{algorithm},{n},{row}" for row in rows.splitlines(keepends=True)]
    return "".join(lines)


def _entry(series: Series) -> manifest.FileNote:
    case, successes, runs = series.case, None, None
    if "success" in series.rules.tables:
        successes = [run.accuracy_evaluations for run in series.stored]
    if series.rules.digits:
        columns = np.vstack([series.errors, _counts(series)]).T.tolist()
        runs = [[v if math.isfinite(v) else None for v in run] for run in columns]
    parts = None
    if series.violations is not None:  # JSON has no infinity
        rows = slice(-1 if series.rules.layout == "pairs" else None, None)
        parts = np.array([series.violations, series.unmasked])[:, rows].astype(str).tolist()
    return manifest.FileNote(
        case.number, case.dim, case.variant, series.budget, successes, runs, series.outside, parts
    )


def submission(own: Sequence[Series], algorithm: str) -> Files:
    """One algorithm's files, and their manifest."""
    entries: dict[str, manifest.FileNote] = {}
    extras, partners, first = {}, [], own[0]
    for series in own:
        for name, content in _files(series, algorithm):
            is_partner = any(name == manifest.violations_name(other) for other in [*entries][-1:])
            if is_partner:
                partners.append(name)
            else:
                entries[name] = _entry(series)
            yield name, content
    if (first.rules.renumbers or first.rules.layout == "pairs") and first.case.official:
        extras["Readme.txt"] = _readme(own)
    if first.rules.layout == "log":
        extras[f"{algorithm}_milestones.csv"] = _milestone_table(own, algorithm)
    yield from extras.items()
    note = manifest.Manifest(first.algorithm, first.case.suite, entries, [*partners, *extras])
    yield manifest.NAME, note.text()
