"""Whether files that state no budget may be taken to have the suite's."""

from collections.abc import Sequence
from dataclasses import replace

from cecbench.results import ASSUMED, UNSTATED, Series


def _has_other_runs(series: Series) -> bool:
    """Whether it has another number of runs than its suite asks for."""
    return series.digit_counts is None and not series.rules.is_due(
        series.runs or series.stated_runs
    )


def with_budgets_judged(own: Sequence[Series]) -> list[Series]:
    """One algorithm's series, before any missing run is taken out.

    If most of those that show anything show another protocol, no budget is assumed for any. One
    lost run does not do that. A user's suite that sets no budget has none to assume.
    """
    telling = [
        series.budget_is == UNSTATED or _has_other_runs(series)
        for series in own
        if series.budget_is == UNSTATED or series.runs or series.stated_runs
    ]
    suite = own[0].case.benchmark
    has_none = suite.rules.any_budget and suite.description is not None
    if has_none or 2 * sum(telling) >= len(telling) > 0:
        return [replace(s, budget_is=UNSTATED) if s.budget_is == ASSUMED else s for s in own]
    return list(own)
