"""The scores from CEC 2024 on, which compare the curves of all runs on one problem."""

import math
from collections.abc import Sequence

import numpy as np
import scipy

from cecbench.common import Array


def _by_algorithm(points: Array, curves: Sequence[Array]) -> Array:
    parts = np.split(points, np.cumsum([own.shape[1] for own in curves])[:-1])
    return np.array([part.sum() for part in parts])


def u_scores(curves: Sequence[Array], *, ties_as_listed: bool = False) -> Array:
    """From each algorithm's errors, checkpoints by runs. The target is the mean final error.

    Runs rank by the first checkpoint that meets it. Those that meet it at the last, or never,
    rank among themselves by their final errors.
    """
    errors = np.hstack(curves)
    finals, last = errors[-1], len(errors) - 1
    # The mean of equal numbers can round to below them, and then none would meet it.
    target = max(math.fsum(finals / len(finals)), finals.min())
    met = errors <= target
    first = np.where(met.any(axis=0), met.argmax(axis=0), last)
    keys = np.column_stack([first, np.where(first == last, finals, 0.0)])
    places = scipy.stats.rankdata(
        np.unique(keys, axis=0, return_inverse=True)[1].ravel(),
        "ordinal" if ties_as_listed else "average",
    )
    runs = np.array([own.shape[1] for own in curves])
    return np.asarray(_by_algorithm(len(places) + 1 - places, curves) - runs * (runs + 1) / 2)


def _wins(ours: Array, theirs: Array) -> Array:
    """Each run's points against all others, where the smaller number wins."""
    return np.asarray(((ours < theirs) + 0.5 * (ours == theirs)).sum(axis=1) - 0.5)


def accuracy_and_speed(curves: Sequence[Array]) -> tuple[Array, Array]:
    """The points of 2026. Two runs race to the larger of their final errors."""
    errors = np.minimum.accumulate(np.hstack(curves))
    finals = np.hstack(curves)[-1]
    first = np.array(
        [
            np.searchsorted(-curve, -np.maximum(final, finals))
            for curve, final in zip(errors.T, finals, strict=True)
        ]
    )
    accuracy, speed = _wins(finals[:, None], finals[None]), _wins(first, first.T)
    return _by_algorithm(accuracy, curves), _by_algorithm(speed, curves)
