"""The constrained competitions' scores that rest on final results. Each is for one problem."""

from collections.abc import Sequence

import numpy as np

from cecbench.analysis._order_statistics import success
from cecbench.analysis._ordered_runs import OF_ORDERED_RUNS, ordered
from cecbench.analysis._races import places
from cecbench.analysis._rounding import compared
from cecbench.common import Array
from cecbench.results import Series

FOUR_MEASURES = ("mean", "feasible_rate", "success_rate", "success_performance")
#: The real-world score's three parts, in the organisers' order, with their shares of the total.
NORMALISED_PARTS = {"best": 0.5, "mean": 0.3, "median": 0.2}


def _ranks(*keys: Sequence[float] | Array) -> Array:
    """Equal algorithms share the best of their ranks, and an unknown figure is the worst."""
    return places(*(np.where(np.isnan(key), np.inf, key) for key in keys), ties="min")


def ranks_on_four_measures(row: Sequence[Series]) -> Array:
    """CEC 2006's ranks, by measure and algorithm."""
    rates, performances = np.array([success(series)[-2:] for series in row]).T
    shares = [-series.feasible_share for series in row]
    return np.array([_ranks(key) for key in (compared(row, "mean"), shares, -rates, performances)])


def ranks_by_feasibility(row: Sequence[Series], statistic: str, zero: float) -> Array:
    """By the median run, or else by the feasible rate, the mean violation and the mean cost."""
    found, i = [ordered(series, zero=zero) for series in row], OF_ORDERED_RUNS.index(statistic)
    rates = [-each.feasible_rate if statistic == "mean" else 0.0 for each in found]
    return _ranks(rates, [each.violations[i] for each in found], [each.errors[i] for each in found])


def normalised_terms(row: Sequence[Series | None], statistic: str) -> Array:
    """From 0 for the best algorithm to 1 for the worst, and for any that has no result."""
    i, missing = OF_ORDERED_RUNS.index(statistic), (np.nan, np.nan)
    found = (series and ordered(series) for series in row)
    costs, violations = np.array(
        [(o.errors[i], o.violations[i]) if o else missing for o in found]
    ).T
    feasible = costs[(violations == 0) & np.isfinite(costs)]
    adjusted = np.where(
        violations == 0, costs, violations + (feasible.max() if len(feasible) else 0)
    )
    terms, is_known = np.ones(len(row)), np.isfinite(adjusted)
    if is_known.any():
        known = adjusted[is_known]
        terms[is_known] = (known - known.min()) / (np.ptp(known) or 1.0)
    return terms
