"""How a comparison looks: tables, LaTeX, the workbook, figures and the page."""

from cecbench.report._compare import compare, compare_each, single_dim, write_together
from cecbench.report._single import draw, draw_search, plot_search, write_table
from cecbench.report._view import Comparison, headline

__all__ = [
    "Comparison",
    "compare",
    "compare_each",
    "draw",
    "draw_search",
    "headline",
    "plot_search",
    "single_dim",
    "write_table",
    "write_together",
]
