"""What a comparison says: comparable problems, scores, ranks and tests. It draws nothing."""

from cecbench.analysis._analysis import Analysis
from cecbench.analysis._curves import curve, is_geometric, quartiles, share_of_targets, target_range
from cecbench.analysis._order_statistics import ORDER_STATISTICS, errors_by_checkpoint, success
from cecbench.analysis._rounding import ROUNDING_RULE, compared
from cecbench.analysis._statistics import ALPHA, BETTER, TIE, UNTESTABLE, WORSE, cliques
from cecbench.analysis._subsets import mean_ranks, ranks_on, seconds, signed_ranks, subsets
from cecbench.analysis._analysis import suites_of

__all__ = ["suites_of", 
    "ALPHA",
    "BETTER",
    "ORDER_STATISTICS",
    "ROUNDING_RULE",
    "TIE",
    "UNTESTABLE",
    "WORSE",
    "Analysis",
    "cliques",
    "compared",
    "curve",
    "errors_by_checkpoint",
    "is_geometric",
    "mean_ranks",
    "quartiles",
    "ranks_on",
    "seconds",
    "share_of_targets",
    "signed_ranks",
    "subsets",
    "success",
    "target_range",
]
