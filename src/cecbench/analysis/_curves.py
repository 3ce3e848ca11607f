"""Errors against evaluations: convergence, its spread, and the share of targets met."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from cecbench.common import Array
from cecbench.results import Series
from cecbench.runtime import PENALTY
from cecbench.store import StoredRun

_EASIEST_TARGET = 1e3
#: More points than this only make a figure's file larger.
_MOST_POINTS = 200


def is_geometric(series: Series) -> bool:
    """Whether its checkpoints crowd at the start of a linear axis."""
    counts = sorted(set(series.checkpoints))
    return len(counts) > 2 and counts[(len(counts) - 1) // 2] <= 0.11 * counts[-1]


def _with_traces(
    series: Series, at_checkpoints: Array, traced: Callable[[StoredRun], Array]
) -> tuple[Array, Array]:
    """Evaluation counts, and each run's figure there. Stored runs add those of their traces."""
    counts, figures = np.array(series.checkpoints, dtype=float), at_checkpoints
    if len(counts) > _MOST_POINTS:
        rows = np.linspace(0, len(counts) - 1, _MOST_POINTS).round().astype(int)
        return counts[rows], figures[rows]
    if series.stored:
        # The ends of the trace's slots, where it is exact.
        ends = np.array(
            [(m << k) - 1 for k in range(40) for m in range(16, 32, 1 + is_geometric(series))],
            dtype=float,
        )
        ends = ends[(ends > min(counts[0], counts[-1] / 100)) & (ends < counts[-1])]
        between = [
            np.append(np.inf, traced(run))[np.searchsorted(run.trace[:, 0], ends, "right")]
            for run in series.stored
        ]
        inner = np.where(series.ruled_out, np.inf, np.transpose(between))
        counts, figures = np.concatenate([counts, ends]), np.vstack([figures, inner])
    order = np.argsort(counts)
    return counts[order], figures[order]


def curve(series: Series) -> tuple[Array, Array]:
    """Evaluation counts, and each run's error there. It is infinite until the run is feasible."""
    spec = series.case.spec
    highest = np.nextafter(PENALTY, 0) - spec.offset if spec.constrained else np.inf
    return _with_traces(
        series, series.errors, lambda r: np.where(r.trace[:, 1] < highest, r.trace[:, 1], np.inf)
    )


def violation_curve(series: Series) -> tuple[Array, Array]:
    """The same of the violations, for a series that has them."""
    assert series.violations is not None
    return _with_traces(series, series.violations, lambda run: np.array(run.parts.trace))


def quartiles(errors: Array) -> Array:
    """The three quartiles along the last axis."""
    ordered = np.sort(errors, axis=-1)
    places = np.array([0.25, 0.5, 0.75]) * (errors.shape[-1] - 1)
    below, above = (ordered[..., near(places).astype(int)] for near in (np.floor, np.ceil))
    with np.errstate(invalid="ignore"):  # NumPy's own would give NaN beside an infinite error
        between = below + (above - below) * (places % 1)
    return np.moveaxis(np.where(below == above, below, between), -1, 0)


def _means(errors: Array) -> Array:
    """The mean along the last axis, in the middle of three rows. It has no band around it."""
    with np.errstate(over="ignore", invalid="ignore"):
        means = (errors / errors.shape[-1]).sum(axis=-1)
    return np.array([np.full_like(means, np.nan), means, np.full_like(means, np.nan)])


#: What a figure may draw of some runs: a line, with the ends of its band before and after it.
CURVES: dict[str, Callable[[Array], Array]] = {"median": quartiles, "mean": _means}


def target_range(compared: Sequence[Series]) -> tuple[float, float]:
    """The hardest and the easiest target. In a year without a target, they span the errors."""
    if (floor := compared[0].rules.floor) > 0:
        return floor, _EASIEST_TARGET
    known = [series for series in compared if series.case.spec.f_opt is not None]
    errors = np.concatenate([series.written.ravel() for series in known] or [np.empty(0)])
    powers = np.log10(errors[(errors > 0) & (errors < np.inf)]).clip(-300, 300)
    return (
        (10.0 ** np.floor(powers.min()), 10.0 ** np.ceil(powers.max())) if len(powers) else (1, 1)
    )


def share_of_targets(own: Sequence[Series], length: int, ends: tuple[float, float]) -> Array:
    """At each of the last checkpoints, the mean share of targets that the runs have met."""
    low, high = map(math.log10, ends)
    targets = np.logspace(low, high, round(5 * (high - low)) + 1)
    missed = [np.searchsorted(targets, s.errors[-length:]).mean(axis=1) for s in own]
    return np.asarray(1 - np.mean(missed, axis=0) / len(targets))
