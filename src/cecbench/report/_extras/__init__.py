"""The tables that only some suites have. A suite names its own in `Rules.tables`."""

from cecbench.analysis import Analysis
from cecbench.report._extras._base import WHERE, Extra, Sheet, function_label, points_table, where
from cecbench.report._extras._bias import CentreBias
from cecbench.report._extras._designs import Designs
from cecbench.report._extras._digits import Digits
from cecbench.report._extras._measures import Measures
from cecbench.report._extras._milestones import Milestones
from cecbench.report._extras._order_statistics import OrderStatistics, Success
from cecbench.report._extras._ordered_runs import Ordered
from cecbench.suites import ExtraTable

__all__ = ["WHERE", "Extra", "Sheet", "function_label", "of", "points_table", "where"]

_EXTRAS: dict[ExtraTable, Extra] = {
    "order statistics": OrderStatistics(),
    "ordered runs": Ordered(),
    "success": Success(),
    "digits": Digits(),
    "milestones": Milestones(),
    "designs": Designs(),
    "measures": Measures(),
    "centre bias": CentreBias(),
}


def of(c: Analysis) -> list[Extra]:
    """Those of a comparison's suite."""
    return [_EXTRAS[name] for name in c.benchmark.rules.tables]
