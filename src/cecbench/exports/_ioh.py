"""The log format that IOHanalyzer and iohinspector read."""

import itertools
import json
import math
import re
from collections.abc import Sequence

import numpy as np

from cecbench.exports._writing import Files
from cecbench.results import Series
from cecbench.store import StoredRun

#: A function's name stands in paths.
_LONGEST_NAME = 60
#: The format has no infinity, and its readers add values up. This is above every penalty.
_NO_VALUE = 1e18


def _run(run: StoredRun) -> tuple[str, dict[str, object]]:
    """A run's block of rows, which must start at evaluation 1, and its description."""
    record = run.record
    reached = {
        n: e
        for n, e in zip(record.checkpoints, record.errors, strict=True)
        if n <= record.evaluations
    }
    rows = {
        1: record.first_error,
        **reached,
        **dict(record.crossings),
        **dict(record.trace),
        max(1, record.evaluations): record.best_error,
    }
    counts = sorted(rows)
    errors = np.array([rows[n] for n in counts])
    if record.out_of_bounds and record.strict_bounds and dict(record.trace[:1]).keys() != {1}:
        errors[0] = np.inf  # the first point lay outside the box, and met no target
    if run.is_outside and not run.is_feasible:
        errors[:] = np.inf
    ceiling = errors[errors < np.inf].max(initial=_NO_VALUE)
    rows = dict(
        zip(counts, (run.case.spec.sign * np.minimum(errors, ceiling)).tolist(), strict=True)
    )
    found_at = record.trace[-1][0] if record.trace else 1
    best = {
        "evals": found_at,
        "y": rows[found_at],
        "x": [x for x in record.best_x or () if math.isfinite(x)],
    }
    block = "evaluations raw_y\n" + "".join(f"{n} {error!r}\n" for n, error in rows.items())
    return block, {"instance": 1, "evals": record.evaluations, "seed": run.seed, "best": best}


def logs(own: Sequence[Series], _algorithm: str) -> Files:
    """One algorithm's files."""

    def function(series: Series) -> tuple[int, str]:
        return series.case.number, series.case.variant

    for (number, variant), group in itertools.groupby(sorted(own, key=function), function):
        by_dim = list(group)
        first = by_dim[0]
        name = re.sub(r"\W", "", first.case.spec.name.title())[:_LONGEST_NAME]
        name += f"_{variant}" if variant else ""
        scenarios = []
        for series in by_dim:
            path = f"data_f{number}_{name}/IOHprofiler_f{number}_DIM{series.case.dim}.dat"
            blocks, runs = zip(*(_run(run) for run in series.stored), strict=True)
            scenarios.append({"dimension": series.case.dim, "path": path, "runs": runs})
            yield path, "".join(blocks)
        # Readers tell functions apart by id alone, so a variant takes the id of its own hundred.
        offset = 100 * first.case.benchmark.variants.index(variant or None)
        description = {
            "version": "0.4.2",
            "suite": first.case.suite,
            "function_id": offset + number,
            "function_name": name,
            "maximization": first.case.spec.maximize,
            "algorithm": {"name": first.algorithm, "info": first.stored[0].spec},
            "attributes": ["evaluations", "raw_y"],
            "run_attributes": ["seed"],
            "scenarios": scenarios,
        }
        yield f"IOHprofiler_f{number}_{name}.json", json.dumps(description) + "\n"
