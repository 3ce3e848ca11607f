"""What a table with named columns says of its runs' constraints."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cecbench.readers.cells._grid import is_missing, number_in
from cecbench.readers.cells._headings import COST, FEASIBLE, VIOLATION
from cecbench.readers.cells._table import NamedTable
from cecbench.readers.forms._melting import Figure
from cecbench.results import Series

_TRUTHS = dict.fromkeys(("true", "yes", "y", "t", "1", "1.0", "feasible"), True)
_TRUTHS |= dict.fromkeys(("false", "no", "n", "f", "0", "0.0", "infeasible"), False)


def _violation(where: str, violation: str | None, feasible: str | None) -> float:
    """That of one row. An infeasible point's is infinite if the row gives no size."""
    if violation is not None and (size := number_in(violation)) is not None and size >= 0:
        return 0.0 if _TRUTHS.get(str(feasible).lower()) else size
    if feasible is not None and feasible.lower() in _TRUTHS:
        return 0.0 if _TRUTHS[feasible.lower()] else math.inf
    cell = str(feasible if violation is None else violation)
    what = "says neither yes nor no" if violation is None else "is no violation, which is 0 or more"
    raise ValueError(
        f"{where}: {cell[:40]!r} {what}. If the column is not of constraints, give "
        "--column unused=HEADING"
    )


def _parts(table: NamedTable, figure: Figure, series: Series) -> tuple[float, float]:
    """The violation and the unmasked error of one figure."""
    cells, spec = table.rows_by_line[figure.line], series.case.spec
    found = {h.role: cell for h, cell in zip(table.headings, cells, strict=True)}
    where = f"{table.where}, line {figure.line}"
    violation = _violation(where, found.get(VIOLATION), found.get(FEASIBLE))
    if math.isfinite(figure.number) or is_missing(found.get(COST, "")):
        return violation, spec.sign * figure.number if math.isfinite(figure.number) else math.nan
    return violation, spec.sign * (number_in(found[COST]) or 0.0) - spec.offset


def with_violations(table: NamedTable, runs: Sequence[Sequence[Figure]], series: Series) -> Series:
    """The series that was made of some runs' figures, with what their rows say of constraints."""
    if not (series.case.spec.constrained and (table.has(VIOLATION) or table.has(FEASIBLE))):
        return series
    rows = len(series.errors)
    if rows > 1 and len(runs[0]) != rows:  # the checkpoints were picked from finer curves
        counts = [figure.at or 0 for figure in runs[0]]
        places = np.searchsorted(counts, series.checkpoints).clip(max=len(counts) - 1).tolist()
    else:
        places = list(range(-rows, 0))
    parts = np.transpose([[_parts(table, run[i], series) for i in places] for run in runs])
    errors = np.where(np.isnan(series.errors) | np.isnan(parts[1]), series.errors, parts[1])
    return replace(series, errors=errors, violations=parts[0], unmasked=parts[1])
