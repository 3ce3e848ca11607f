"""What a comparison says: comparable problems, scores, ranks and tests. It draws nothing."""

from cecbench.analysis._comparison import Comparison
from cecbench.analysis._curves import curve, quartiles, share_of_targets
from cecbench.analysis._order_statistics import ORDER_STATISTICS, errors_by_checkpoint, success
from cecbench.analysis._statistics import ALPHA, BETTER, TIE, WORSE, cliques

__all__ = [
    "ALPHA",
    "BETTER",
    "ORDER_STATISTICS",
    "TIE",
    "WORSE",
    "Comparison",
    "cliques",
    "curve",
    "errors_by_checkpoint",
    "quartiles",
    "share_of_targets",
    "success",
]
