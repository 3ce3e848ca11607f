"""What a comparison says: comparable problems, scores, ranks and tests. It draws nothing."""

from cecbench.analysis._analysis import Analysis, suites_of
from cecbench.analysis._bias import BIAS_RULE, SHIFTED, is_biased, mean_ratio, shifts
from cecbench.analysis._curves import (
    CURVES,
    curve,
    is_geometric,
    quartiles,
    share_of_targets,
    target_range,
    violation_curve,
)
from cecbench.analysis._designs import Design, as_printed, best_design
from cecbench.analysis._order_statistics import ORDER_STATISTICS, errors_by_checkpoint, success
from cecbench.analysis._ordered_runs import OF_ORDERED_RUNS, OrderedRuns, ordered_runs
from cecbench.analysis._rounding import compared, evened, rounding_rule
from cecbench.analysis._statistics import ALPHA, BETTER, TIE, UNTESTABLE, WORSE, cliques
from cecbench.analysis._studies import (
    Study,
    across_dims,
    configurations,
    log_curves,
    logged_names,
    studies,
)
from cecbench.analysis._subsets import mean_ranks, ranks_on, seconds, signed_ranks, subsets

__all__ = [
    "ALPHA",
    "BETTER",
    "BIAS_RULE",
    "CURVES",
    "OF_ORDERED_RUNS",
    "ORDER_STATISTICS",
    "SHIFTED",
    "TIE",
    "UNTESTABLE",
    "WORSE",
    "Analysis",
    "Design",
    "OrderedRuns",
    "Study",
    "across_dims",
    "as_printed",
    "best_design",
    "cliques",
    "compared",
    "configurations",
    "curve",
    "errors_by_checkpoint",
    "evened",
    "is_biased",
    "is_geometric",
    "log_curves",
    "logged_names",
    "mean_ranks",
    "mean_ratio",
    "ordered_runs",
    "quartiles",
    "ranks_on",
    "rounding_rule",
    "seconds",
    "share_of_targets",
    "shifts",
    "signed_ranks",
    "studies",
    "subsets",
    "success",
    "suites_of",
    "target_range",
    "violation_curve",
]
