"""The result files that each year asks for."""

from collections.abc import Sequence

import numpy as np

from cecbench.common import Array
from cecbench.exports import manifest
from cecbench.exports._writing import Files
from cecbench.results import Series, describe


def _matrix(rows: Array) -> str:
    return "".join(
        " ".join(repr(v).removesuffix(".0") for v in row) + "\n" for row in rows.tolist()
    )


def _files(series: Series, algorithm: str) -> Files:
    case, rules = series.case, series.rules
    name = rules.file_name.format(algorithm=algorithm, **case._asdict())
    if rules.layout == "errors":
        yield name, _matrix(series.written)
    elif rules.layout == "errors and evaluations":
        yield name, _matrix(np.vstack([series.written, series.terminations]))
    else:
        values = series.written + case.spec.f_opt
        reported = [describe(row) for row in values[-(rules.reported or 0) :]]
        yield name, _matrix(np.array([[s[kind] for s in reported] for kind in ("mean", "median")]))
        yield name.replace("_expensive.txt", "_expensive_runs.txt"), _matrix(values.T)


def submission(own: Sequence[Series], algorithm: str) -> Files:
    """One algorithm's files, and their manifest."""
    entries = {}
    for series in own:
        case, successes = series.case, None
        if series.rules.order_statistics:
            successes = [run["accuracy_evaluations"] for run in series.stored]
        for name, text in _files(series, algorithm):
            entries[name] = manifest.Entry(
                case.number, case.dim, case.variant, series.budget, successes
            )
            yield name, text
    yield manifest.NAME, manifest.Manifest(own[0].algorithm, own[0].case.suite, entries).text()
