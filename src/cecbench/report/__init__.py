"""How a comparison looks: tables, LaTeX, figures and the page."""

from cecbench.report._landscape import draw
from cecbench.report._tables import ranking as ranking_table
from cecbench.report._write import write

__all__ = ["draw", "ranking_table", "write"]
