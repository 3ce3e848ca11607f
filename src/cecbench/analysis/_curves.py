"""Errors against evaluations: convergence, its spread, and the share of targets met."""

import math
from collections.abc import Sequence

import numpy as np

from cecbench.common import Array
from cecbench.results import Series

_EASIEST_TARGET = 1e3


def is_geometric(series: Series) -> bool:
    """Whether its checkpoints crowd at the start of a linear axis."""
    counts = sorted(set(series.checkpoints))
    return len(counts) > 2 and counts[(len(counts) - 1) // 2] <= 0.11 * counts[-1]


def curve(series: Series) -> tuple[Array, Array]:
    """Evaluation counts, and each run's error there. Stored runs add their traces."""
    counts, errors = np.array(series.checkpoints, dtype=float), series.errors
    if series.stored:
        # The ends of the trace's slots, where it is exact.
        ends = np.array(
            [(m << k) - 1 for k in range(40) for m in range(16, 32, 1 + is_geometric(series))],
            dtype=float,
        )
        ends = ends[(ends > min(counts[0], counts[-1] / 100)) & (ends < counts[-1])]
        traces = [
            np.vstack([(0, np.inf), run.array("trace").reshape(-1, 2)]) for run in series.stored
        ]
        between = [t[np.searchsorted(t[:, 0], ends, "right") - 1, 1] for t in traces]
        counts, errors = np.concatenate([counts, ends]), np.vstack([errors, np.transpose(between)])
    order = np.argsort(counts)
    return counts[order], errors[order]


def quartiles(errors: Array) -> Array:
    """The three quartiles along the last axis."""
    with np.errstate(invalid="ignore"):  # between infinite errors
        return np.asarray(np.quantile(errors, (0.25, 0.5, 0.75), axis=-1))


def share_of_targets(own: Sequence[Series], length: int) -> Array:
    """At each of the last checkpoints, the mean share of targets that the runs have met."""
    low, high = math.log10(own[0].rules.target), math.log10(_EASIEST_TARGET)
    targets = np.logspace(low, high, round(5 * (high - low)) + 1)
    missed = [np.searchsorted(targets, s.errors[-length:]).mean(axis=1) for s in own]
    return np.asarray(1 - np.mean(missed, axis=0) / len(targets))
